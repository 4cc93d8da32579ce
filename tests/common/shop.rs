//! A folder to run the binary in.

use std::process::{Command, Stdio};

pub(crate) struct Shop(tempfile::TempDir);

pub(crate) struct Ran {
    pub(crate) status: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Ran {
    pub(crate) fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("{}{}", self.out, self.err))
    }
}

impl Shop {
    /// With the fixtures in it.
    pub(crate) fn new() -> Self {
        let shop = Self(tempfile::tempdir().unwrap());
        for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/fixtures")).unwrap().flatten() {
            std::fs::copy(entry.path(), shop.0.path().join(entry.file_name())).unwrap();
        }
        shop
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> Option<String> {
        std::fs::read_to_string(self.0.path().join(name)).ok()
    }

    /// The arguments are split at blanks.
    pub(crate) fn run(&self, arguments: &str) -> Ran {
        let mut command = Command::new(env!("CARGO_BIN_EXE_chipload"));
        let output =
            command.args(arguments.split_whitespace()).current_dir(&self.0).stdin(Stdio::null()).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ran { status: output.status.code().unwrap(), out, err }
    }
}

#[track_caller]
pub(crate) fn assert_within(share: f64, found: &serde_json::Value, expected: f64) {
    let near = found.as_f64().is_some_and(|found| (found - expected).abs() <= share * expected.abs());
    assert!(near, "{found} is not within {share} of {expected}");
}
