use super::Unit;
use crate::Job;
use crate::testing::{assert_within, program};

#[test]
fn units_in_strings_are_converted() {
    let cases = [
        (Unit::Mm, "1/2 in", 12.7),
        (Unit::Kw, "10 hp", 7.457),
        (Unit::MPerMin, "500 sfm", 152.4),
        (Unit::MmPerMin, "100 ipm", 2540.0),
        (Unit::Seconds, "2 min", 120.0),
    ];
    for (unit, text, expected) in cases {
        assert_within(1e-4, unit.parse(text).unwrap(), expected);
    }
    assert!(Unit::Mm.parse("3 kW").is_err());
}

#[test]
fn a_mistake_is_reported_with_its_line_and_the_nearest_name() {
    let message = |text| Job::from_toml(text).unwrap_err().to_string();
    let misspelt = message("[machine]\nbase = 'haas-vf2'\nmax_rmp = 5000");
    assert!(misspelt.contains(":3:") && misspelt.contains("max_rpm"), "{misspelt}");
    assert!(message("machine.base = 'has-vf2'").contains("haas-vf2"));
    assert!(message("\n[[tool]]\nnumber = 1\ndiameter = -4").contains(":4:"));
    assert!(message("format = 2").contains("format"));
}

#[test]
fn a_key_overrides_its_preset_and_aliases_name_presets() {
    let job = program("machine = { base = 'haas-vf2', power = 5 }\nmaterial.base = '1045'", "").job;
    assert_eq!(job.machine.power_kw.value, 5.0);
    assert_eq!(job.machine.torque_nm.value, 122.0);
    assert_eq!(job.material.unwrap().kc11_n_mm2, 1500.0);
}

#[test]
fn every_preset_loads_and_names_its_source() {
    let root = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("config");
    let read = |path| std::fs::read_to_string(path).unwrap().parse::<toml::Table>().unwrap();
    for entry in std::fs::read_dir(root.join("machines")).unwrap() {
        let path = entry.unwrap().path();
        Job::from_toml(&format!("machine.base = {:?}", path.file_stem().unwrap())).unwrap();
        assert!(read(path)["machine"].get("source").is_some());
    }
    let materials = read(root.join("materials.toml"))["material"].as_table().unwrap().clone();
    assert!(materials.len() >= 25);
    for (name, material) in materials {
        Job::from_toml(&format!("material.base = '{name}'")).unwrap();
        assert!(material.get("source").is_some(), "{name}");
    }
}
