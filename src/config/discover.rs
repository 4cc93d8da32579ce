//! Finds the layers that apply to a program, and stacks them.

use super::layer::Layer;
use super::presets::{find, machine_presets, material_presets};
use super::table::Origin;
use crate::error::{Error, Result};
use crate::syntax::decode_text;
use std::io::Read;
use std::path::Path;

const PROJECT_FILE: &str = "chipload.toml";
const MAX_TEXT_BYTES: u64 = 64 << 20;

/// Reads a configuration, CSV or tool file in whichever encoding an editor gave it.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    let mut raw = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(MAX_TEXT_BYTES + 1).read_to_end(&mut raw))
        .map_err(|error| Error::io(path, &error))?;
    if raw.len() as u64 > MAX_TEXT_BYTES {
        return Err(Error::new(format!("{} is larger than the limit of 64 MiB for such a file", path.display())));
    }
    Ok(decode_text(raw))
}

impl Layer {
    pub(crate) fn load(path: &Path) -> Result<Self> {
        Self::parse(&path.display().to_string(), read_text(path)?, path.parent().unwrap_or(Path::new("")))?.expanded()
    }

    /// The layer on top of the presets and tool libraries that it names.
    pub(crate) fn expanded(self) -> Result<Self> {
        let mut below = Self::default();
        for library in self.root.texts("tool_libraries") {
            let tools =
                super::import_tools(Path::new(library), None).map_err(|e| self.root.blame("tool_libraries", e))?;
            below.merge(&Self { tools, ..Self::default() });
        }
        let mut names = Self::default();
        for section in ["machine", "material"] {
            let table = self.root.table(section);
            let Some(base) = table.text("base") else { continue };
            let presets = if section == "machine" { machine_presets()? } else { material_presets()? };
            let (name, preset) = find(presets, section, base).map_err(|error| table.blame("base", error))?;
            let origin = if table.stated("base") { Origin::Stated } else { Origin::Program };
            below.root.set(section, preset.clone().with_origin(origin), origin);
            names.set(section, "base", name, origin);
        }
        below.merge(&self);
        below.merge(&names);
        Ok(below)
    }
}

/// What `--config` and flags say, which wins over the files beside a program.
#[derive(Clone, Debug, Default)]
pub(crate) struct Overrides {
    pub(crate) layer: Layer,
}

impl Overrides {
    pub(crate) fn add_file(&mut self, path: &Path) -> Result<()> {
        self.layer.merge(&Layer::load(path)?);
        Ok(())
    }

    /// Sets one key, as a flag does.
    pub(crate) fn add(&mut self, table: &str, key: &str, value: &str) -> Result<()> {
        self.add_assignments(&[format!("{table}.{key}={}", toml::Value::from(value))])
    }

    /// Sets keys from lines of `table.key = value`, where a value that is not TOML is taken as text. `tool` is tool 1.
    pub(crate) fn add_assignments(&mut self, assignments: &[String]) -> Result<()> {
        for assignment in assignments {
            let wrong = || Error::new(format!("`{assignment}` is not of the form table.key=value"));
            let (path, value) =
                assignment.split_once('=').map(|(path, value)| (path.trim(), value.trim())).ok_or_else(wrong)?;
            let value = if value.parse::<toml::Value>().is_ok() {
                value.to_owned()
            } else {
                toml::Value::from(value).to_string()
            };
            let text = match path.split_once('.').ok_or_else(wrong)? {
                ("tool", key) => format!("[[tool]]\nnumber = 1\n{key} = {value}"),
                _ => format!("{path} = {value}"),
            };
            let layer = Layer::parse("", text, Path::new("")).and_then(Layer::expanded);
            self.layer.merge(&layer.map_err(|error| Error { place: None, ..error })?);
        }
        Ok(())
    }

    /// A preset's name, or a file with that table.
    pub(crate) fn add_preset_or_file(&mut self, table: &str, name: &str) -> Result<()> {
        let path = Path::new(name);
        if path.is_file() || path.extension().is_some_and(|extension| extension == "toml") {
            self.add_file(path)
        } else {
            self.add(table, "base", name)
        }
    }

    /// Everything stated for a program: the nearest project file, the program's own file, then these overrides.
    pub(crate) fn stated_for(&self, program: &Path) -> Result<Layer> {
        let absolute = std::path::absolute(program).map_err(|error| Error::io(program, &error))?;
        let folder = absolute.parent().unwrap_or(&absolute);
        // Through `..`, the folders above a path are not the ones that its text names.
        let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
        let project = folder.ancestors().map(|above| above.join(PROJECT_FILE)).find(|file| file.is_file());
        let own = Some(program.with_extension(PROJECT_FILE)).filter(|file| file.is_file());
        let here = std::env::current_dir().unwrap_or_default();
        let mut layer = Layer::default();
        for file in project.into_iter().chain(own) {
            layer.merge(&Layer::load(file.strip_prefix(&here).unwrap_or(&file))?);
        }
        layer.merge(&self.layer);
        Ok(layer)
    }
}
