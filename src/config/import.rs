//! Tool libraries: chipload's own TOML, LinuxCNC tool tables and Fusion libraries.

use super::discover::read_text;
use super::keys::TOOL;
use super::layer::Layer;
use super::table::{Origin, Table, Value};
use crate::error::{Error, Result};
use crate::ir::MM_PER_INCH;
use crate::text::decimal;
use serde_json::Value as Json;
use std::collections::BTreeMap;
use std::path::Path;

/// The tools of a library. `inch` is the unit of a LinuxCNC table, which does not name its own.
pub(crate) fn import_tools(path: &Path, inch: Option<bool>) -> Result<BTreeMap<u32, Table>> {
    let (name, text) = (path.display().to_string(), read_text(path)?);
    let tools = match path.extension().and_then(|extension| extension.to_str()).map(str::to_lowercase).as_deref() {
        Some("toml") => return Ok(Layer::parse(&name, text, Path::new(""))?.tools),
        _ if text.starts_with("PK") => {
            Err(Error::new("a .tools file is a zip archive").help("export the library as JSON"))
        }
        _ if text.trim_start().starts_with('{') => fusion(&text),
        _ => linuxcnc(&text, inch),
    };
    let named = |error: Error| Error { message: format!("{name}: {}", error.message), place: None, ..error };
    let tools = tools.map_err(named)?;
    if tools.is_empty() {
        return Err(named(Error::new("no tools found")));
    }
    // Reading them back as TOML puts them through the same checks as tools typed by hand.
    let toml: String = tools.iter().map(|(number, tool)| tool_toml(*number, tool)).collect();
    Ok(Layer::parse(&name, toml, Path::new("")).map_err(named)?.tools)
}

/// A tool as a `[[tool]]` table.
pub(crate) fn tool_toml(number: u32, tool: &Table) -> String {
    let line = |key: &str| match tool.get(key).filter(|_| key != "number")? {
        Value::Table(_) => None,
        value => Some(format!("{key} = {}\n", literal(value))),
    };
    format!("\n[[tool]]\nnumber = {number}\n{}", TOOL.iter().filter_map(|key| line(key.name)).collect::<String>())
}

fn literal(value: &Value) -> String {
    match value {
        Value::Number(number) => decimal(*number, 4),
        Value::Flag(flag) => flag.to_string(),
        Value::Text(text) => toml::Value::from(text.as_str()).to_string(),
        Value::List(items) => format!("[{}]", items.iter().map(literal).collect::<Vec<_>>().join(", ")),
        Value::Table(_) => "{}".to_owned(),
    }
}

fn linuxcnc(text: &str, inch: Option<bool>) -> Result<Vec<(u32, Table)>> {
    let says =
        |unit: &str| text.lines().any(|line| line.trim().trim_start_matches(';').trim().eq_ignore_ascii_case(unit));
    let scale = match inch.or(says("inch").then_some(true)).or(says("mm").then_some(false)) {
        Some(true) => MM_PER_INCH,
        Some(false) => 1.0,
        None => {
            return Err(Error::new("a LinuxCNC tool table does not say whether it is in mm or inches")
                .help("add a line `; mm` or `; inch` to it, or convert it with `chipload import-tools --units`"));
        }
    };
    let mut tools = Vec::new();
    for (index, line) in text.lines().enumerate() {
        let (words, comment) = line.split_once(';').unwrap_or((line, ""));
        let mut values = BTreeMap::new();
        for word in words.split_whitespace() {
            let mut characters = word.chars();
            let (letter, value) =
                (characters.next().map(|c| c.to_ascii_uppercase()), characters.as_str().parse::<f64>());
            let value =
                value.map_err(|_| Error::new(format!("line {}: `{word}` is not a letter and a number", index + 1)))?;
            values.insert(letter, value);
        }
        let value = |letter: char| values.get(&Some(letter)).copied().filter(|&value| value != 0.0);
        let Some(number) = values.get(&Some('T')) else { continue };
        let mut tool = Table::default();
        if !comment.trim().is_empty() {
            tool.set("name", comment.trim(), Origin::Stated);
        }
        let diameter_mm = value('D').map(|diameter| diameter.abs() * scale);
        // A lathe tool has an orientation, and its D is the diameter of the nose.
        match (value('Q').map(|orientation| orientation as u32), diameter_mm) {
            (Some(orientation @ (1..=4 | 6 | 8)), nose) => {
                tool.set("type", if matches!(orientation, 3 | 4 | 8) { "boring-bar" } else { "turn" }, Origin::Stated);
                tool.set("hand", if matches!(orientation, 1 | 4) { "left" } else { "right" }, Origin::Stated);
                tool.set("nose_radius", nose.unwrap_or(0.0) / 2.0, Origin::Stated);
            }
            (_, Some(diameter)) => {
                tool.set("diameter", diameter, Origin::Stated);
                type_named(comment).into_iter().for_each(|kind| tool.set("type", kind, Origin::Stated));
            }
            _ => {}
        }
        tools.push((*number as u32, tool));
    }
    Ok(tools)
}

/// The type of rotating tool that a description names, in English or German.
pub(crate) fn type_named(description: &str) -> Option<&'static str> {
    #[rustfmt::skip]
    const WORDS: &[(&str, &[&str])] = &[
        ("thread-mill", &["thread mill", "threadmill", "gewindefr"]),
        ("tap", &["tap", "taps", "gewindebohr"]),
        ("spot", &["spot", "spotdrill", "center drill", "centre drill", "centerdrill", "chamdrill", "zentrier", "anbohr"]),
        ("reamer", &["reamer", "reibahle"]),
        ("drill", &["drill", "bohrer", "spiralbohr"]),
        ("ball", &["ball", "spher", "bm", "kugel"]),
        ("bull", &["bull", "torus", "radienfr"]),
        ("face", &["face mill", "facemill", "shell mill", "fly cut", "planfr", "messerkopf"]),
        ("chamfer", &["chamfer mill", "chamfer tool", "v bit", "vbit", "engrav", "countersink", "counter sink", "csink", "fasen"]),
        ("bore", &["boring"]),
        ("flat", &["end mill", "endmill", "flat", "e m", "em", "counter bore", "schaftfr", "freza"]),
    ];
    let letters: String = description.to_lowercase().chars().map(|c| if c.is_alphabetic() { c } else { ' ' }).collect();
    let spaced = format!(" {} ", letters.split_whitespace().collect::<Vec<_>>().join(" "));
    // Short words must stand alone; longer ones may go on, as in "ballnose".
    let found = |word: &&str| spaced.contains(&format!(" {word}{}", if word.len() <= 3 { " " } else { "" }));
    WORDS.iter().find(|(_, words)| words.iter().any(found)).map(|(kind, _)| *kind)
}

fn fusion(text: &str) -> Result<Vec<(u32, Table)>> {
    let library: Json = serde_json::from_str(text).map_err(|error| Error::new(format!("not valid JSON: {error}")))?;
    let entries =
        library["data"].as_array().ok_or_else(|| Error::new("not a Fusion tool library: it has no `data` list"))?;
    Ok(entries.iter().filter_map(fusion_tool).collect())
}

/// `None` for holders, probes and tools of shapes that cannot be simulated.
fn fusion_tool(entry: &Json) -> Option<(u32, Table)> {
    let figure = |value: &Json| value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
    let number = figure(&entry["post-process"]["number"]).filter(|number| *number >= 0.0)? as u32;
    let scale = if entry["unit"] == "inches" { MM_PER_INCH } else { 1.0 };
    let kind = match entry["type"].as_str()? {
        "turning general" => "turn",
        "turning boring" => "boring-bar",
        "turning grooving" => "groove",
        "turning threading" => "thread",
        other => type_named(other)?,
    };
    let mut tool = Table::default();
    tool.set("type", kind, Origin::Stated);
    if let Some(name) = entry["description"].as_str().filter(|name| !name.is_empty()) {
        tool.set("name", name, Origin::Stated);
    }
    match entry["BMC"].as_str() {
        Some(material @ ("hss" | "carbide")) => tool.set("material", material, Origin::Stated),
        Some("ceramics") => tool.set("material", "ceramic", Origin::Stated),
        _ => {}
    }
    let corner = if matches!(kind, "turn" | "boring-bar" | "groove") { "nose_radius" } else { "corner_radius" };
    let angle = if kind == "chamfer" { ("TA", "point_angle", 2.0) } else { ("SIG", "point_angle", 1.0) };
    let fields = [
        ("DC", "diameter", scale),
        ("RE", corner, scale),
        ("LCF", "flute_length", scale),
        ("LB", "stickout", scale),
        ("SFDM", "shank_diameter", scale),
        ("TP", "pitch", scale),
        ("tip-diameter", "tip_diameter", scale),
        ("NOF", "flutes", 1.0),
        angle,
    ];
    for (field, key, factor) in fields {
        if let Some(value) = figure(&entry["geometry"][field]).filter(|&value| value > 0.0) {
            tool.set(key, value * factor, Origin::Stated);
        }
    }
    if entry["geometry"]["HAND"] == false {
        tool.set("hand", "left", Origin::Stated);
    }
    Some((number, tool))
}
