//! What the stages' tests share.

use crate::analysis::{Analysis, Context, Program};
use crate::config::Layer;
use crate::syntax::Source;
use std::path::Path;
use std::sync::Arc;

pub(crate) fn program(config: &str, text: &str) -> Program {
    layered(&[config], text)
}

/// Each configuration overrides those before it.
pub(crate) fn layered(configs: &[&str], text: &str) -> Program {
    let mut stated = Layer::default();
    for config in configs {
        stated.merge(&Layer::parse("test", (*config).to_owned(), Path::new("")).unwrap().expanded().unwrap());
    }
    Program::load(Source::new("test.nc", text.into()), Arc::new(Context { stated, ..Context::default() })).unwrap()
}

pub(crate) fn analyze(config: &str, text: &str) -> Analysis {
    crate::Job::from_toml(config).unwrap().analyze("test.nc", text.as_bytes()).unwrap()
}

#[track_caller]
pub(crate) fn assert_within(share: f64, found: f64, expected: f64) {
    assert!((found - expected).abs() <= share * expected.abs(), "{found} is not within {share} of {expected}");
}

/// The manual's reference pages are made from the tables in the code. `UPDATE_DOCS=1 cargo test` rewrites them.
#[test]
fn the_generated_pages_are_current() {
    let pages = [
        ("keys.md", crate::config::key_reference()),
        ("codes.md", crate::interp::code_reference()),
        ("rules.md", crate::lint::rule_reference()),
    ];
    for (name, text) in pages {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(name);
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&path, &text).unwrap();
        }
        let stored = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        assert!(stored == text, "docs/{name} is out of date: run the tests with UPDATE_DOCS=1");
    }
}
