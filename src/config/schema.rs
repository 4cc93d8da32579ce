//! The table of keys as a JSON Schema for editors, and as the reference page.

use super::keys::{FILE, Key, Shape};
use super::layer::AXES;
use super::units::Unit;
use serde_json::{Map, Value, json};

pub(crate) fn json_schema() -> Value {
    let mut schema = json!({ "$schema": "http://json-schema.org/draft-07/schema#", "title": "chipload configuration" });
    if let (Some(head), Value::Object(body)) = (schema.as_object_mut(), shape_schema(Shape::Record(FILE))) {
        head.extend(body);
    }
    schema
}

fn shape_schema(shape: Shape) -> Value {
    let list = |items: Value, length: usize| json!({ "type": "array", "items": items, "minItems": length, "maxItems": length });
    let record = |properties: Map<String, Value>| json!({ "type": "object", "properties": properties, "additionalProperties": false });
    let quantity = json!({ "type": ["number", "string"] });
    match shape {
        Shape::Number(_, range) => json!({ "type": ["number", "string"], "minimum": range.least }),
        Shape::Whole(range) => json!({ "type": "integer", "minimum": range.least, "maximum": range.most }),
        Shape::Flag => json!({ "type": "boolean" }),
        Shape::Text | Shape::Path => json!({ "type": "string" }),
        Shape::Choice(names) => json!({ "enum": names }),
        Shape::List(item, Some(length)) => list(shape_schema(*item), length),
        Shape::List(item, None) => json!({ "type": "array", "items": shape_schema(*item) }),
        Shape::Interval(_) | Shape::CurvePoint => list(quantity, 2),
        Shape::Axes(..) => {
            let by_axis = record(AXES.iter().map(|&axis| (axis.to_owned(), quantity.clone())).collect());
            json!({ "anyOf": [quantity.clone(), list(quantity, 3), by_axis] })
        }
        Shape::Record(keys) => record(keys.iter().map(|key| (key.name.to_owned(), key_schema(key))).collect()),
        Shape::Map(_, _, inner) => json!({ "type": "object", "additionalProperties": shape_schema(*inner) }),
    }
}

fn key_schema(key: &Key) -> Value {
    let mut schema = shape_schema(key.shape);
    schema["description"] = format!("{} ({})", key.about, describe(key.shape)).into();
    schema
}

fn describe(shape: Shape) -> String {
    match shape {
        Shape::Number(Unit::Plain, _) => "number".into(),
        Shape::Number(Unit::Share, _) => "share".into(),
        Shape::Number(unit, _) => unit.symbol().replace("um", "µm").replace('2', "²").replace('3', "³"),
        Shape::Whole(_) => "whole number".into(),
        Shape::Flag => "true, false".into(),
        Shape::Text => "text".into(),
        Shape::Path => "path".into(),
        Shape::Choice(names) => names.join(", "),
        Shape::List(item, Some(length)) => format!("{length} × {}", describe(*item)),
        Shape::List(item, None) => format!("list of {}", describe(*item)),
        Shape::Interval(unit) => format!("[least, greatest] {}", unit.symbol()),
        Shape::Axes(unit, range) => format!("{} per axis", describe(Shape::Number(unit, range))),
        Shape::CurvePoint => "[rpm, kW]".into(),
        Shape::Record(_) | Shape::Map(..) => "table".into(),
    }
}

/// Markdown tables of every key.
#[cfg(test)]
pub(crate) fn key_reference() -> String {
    let table = |title: &str, keys: &mut dyn Iterator<Item = &Key>| {
        let rows: String =
            keys.map(|key| format!("| `{}` | {} | {} |\n", key.name, describe(key.shape), key.about)).collect();
        format!("\n## {title}\n\n| Key | Value | Meaning |\n|---|---|---|\n{rows}")
    };
    let section = |key: &Key| match key.shape {
        Shape::Record(keys) => Some(table(&format!("`[{}]`", key.name), &mut keys.iter())),
        Shape::List(Shape::Record(keys), _) => Some(table(&format!("`[[{}]]`", key.name), &mut keys.iter())),
        _ => None,
    };
    let top = table("Top level", &mut FILE.iter().filter(|key| section(key).is_none()));
    format!("# Configuration keys\n{top}{}", FILE.iter().filter_map(section).collect::<String>())
}
