//! SARIF 2.1.0.

use super::findings::file_of;
use crate::analysis::{Diagnostic, Lint};
use crate::lint::RULES;
use serde_json::{Value, json};

fn uri(path: &str) -> String {
    let escape = |byte: u8| match byte {
        b'\\' if cfg!(windows) => "/".to_owned(),
        b'A'..=b'Z' | b'a'..=b'z' | b'0'..=b'9' | b'-' | b'.' | b'_' | b'~' | b'/' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    let encoded: String = path.strip_prefix("./").unwrap_or(path).bytes().map(escape).collect();
    if encoded.starts_with('/') { format!("file://{encoded}") } else { encoded }
}

fn result(program: &Lint, diagnostic: &Diagnostic) -> Value {
    let place = |file: &str, region: Value| json!({ "artifactLocation": { "uri": uri(file) }, "region": region });
    let cause = |excerpt: &crate::analysis::Excerpt| json!({ "physicalLocation": place(&excerpt.file, json!({ "startLine": excerpt.line })), "message": { "text": excerpt.label } });
    json!({
        "ruleId": diagnostic.rule,
        "ruleIndex": RULES.iter().position(|rule| rule.name == diagnostic.rule),
        "level": diagnostic.severity.name(),
        "message": { "text": diagnostic.message },
        "locations": [{
            "physicalLocation": place(file_of(program, diagnostic), json!({ "startLine": diagnostic.line.max(1), "startColumn": diagnostic.column })),
        }],
        "relatedLocations": diagnostic.excerpts.iter().skip(1).map(cause).collect::<Vec<_>>(),
    })
}

pub(crate) fn sarif(programs: &[Lint]) -> Value {
    let describe = |rule: &crate::lint::Rule| json!({ "id": rule.name, "shortDescription": { "text": rule.summary }, "fullDescription": { "text": rule.why }, "help": { "text": rule.advice } });
    json!({
        "$schema": "https://json.schemastore.org/sarif-2.1.0.json",
        "version": "2.1.0",
        "runs": [{
            "tool": { "driver": { "name": "chipload", "version": env!("CARGO_PKG_VERSION"), "rules": RULES.iter().map(describe).collect::<Vec<_>>() } },
            "columnKind": "unicodeCodePoints",
            "results": programs.iter().flat_map(|program| program.diagnostics.iter().map(|diagnostic| result(program, diagnostic))).collect::<Vec<_>>(),
        }],
    })
}
