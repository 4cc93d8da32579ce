//! The command line, as its users run it.

#[path = "common/shop.rs"]
mod shop;

use shop::{Shop, assert_within};

const BROKEN: &str = "G21\nG1 X1,5 F100.\nM30\n";

#[test]
fn the_exit_status_tells_clean_from_faulty_from_unusable() {
    let shop = Shop::new();
    shop.write("bad.nc", BROKEN);
    let statuses =
        ["lint plate.nc shaft.nc --fail-on warning", "lint bad.nc", "lint absent.nc", "lint plate.nc --material tofu"];
    assert_eq!(statuses.map(|arguments| shop.run(arguments).status), [0, 1, 2, 2]);
}

#[test]
fn every_format_of_findings_names_the_rule_and_the_line() {
    let shop = Shop::new();
    shop.write("bad.nc", BROKEN);
    let lint = |format: &str| shop.run(&format!("lint bad.nc --format {format}"));
    assert!(lint("text").out.contains("G1 X1,5") && lint("concise").out.starts_with("bad.nc:2:"));
    assert!(lint("github").out.starts_with("::error file=bad.nc,line=2"));
    assert_eq!(lint("json").json()["programs"][0]["diagnostics"][0]["rule"], "syntax");
    assert_eq!(
        lint("sarif").json()["runs"][0]["results"][0]["locations"][0]["physicalLocation"]["region"]["startLine"],
        2
    );
}

#[test]
fn optimizing_a_folder_mirrors_it_and_goes_on_past_a_bad_file() {
    let shop = Shop::new();
    for name in ["shaft.nc", "shaft.chipload.toml"] {
        shop.write(&format!("in/lathe/{name}"), shop.read(name).unwrap());
    }
    shop.write("in/bad.nc", BROKEN);
    assert_eq!(shop.run("optimize in --out out").status, 1);
    assert!(shop.read("out/bad.nc").is_none());
    assert!(shop.read("out/lathe/shaft.nc").is_some_and(|text| Some(text) != shop.read("shaft.nc")));
}

#[test]
fn check_passes_once_a_program_is_optimized() {
    let shop = Shop::new();
    let statuses =
        ["--check", "--in-place", "--check"].map(|flag| shop.run(&format!("optimize plate.nc {flag}")).status);
    assert_eq!(statuses, [1, 0, 0]);
}

#[test]
fn init_writes_a_job_that_loads_and_overwrites_none() {
    let shop = Shop::new();
    shop.write(
        "new/a.nc",
        "(T3 D=6. CR=0. - FLAT END MILL)\nG21\nT3 M6\nS9000 M3\nG0 X0. Y0. Z5.\nG1 Z-1. F200.\nX30.\nM30\n",
    );
    assert_eq!(shop.run("init new/a.nc --material 6061").status, 0);
    assert!(shop.read("new/chipload.toml").unwrap().contains("diameter = 6"));
    assert!(shop.run("analyze new/a.nc --format json").json()["programs"][0]["peak"]["power_kw"].is_number());
    assert_eq!(shop.run("init new/a.nc").status, 2);
}

#[test]
fn one_programs_result_is_the_next_ones_stock() {
    let shop = Shop::new();
    let job = "tool = [{ number = 1, diameter = 10 }]\n";
    shop.write("one.chipload.toml", format!("{job}stock = {{ min = [0, 0, -10], max = [60, 40, 0] }}"));
    shop.write("two.chipload.toml", format!("{job}stock.file = 'one.stl'"));
    for (name, depth) in [("one.nc", 2), ("two.nc", 5)] {
        shop.write(name, format!("G21\nT1 M6\nS3000 M3\nG0 X-10. Y20.\nZ-{depth}.\nG1 X70. F300.\nM30\n"));
    }
    assert_eq!(shop.run("analyze one.nc --export-stock one.stl").status, 0);
    assert_within(
        0.03,
        &shop.run("analyze two.nc --format json").json()["programs"][0]["removed_mm3"],
        60.0 * 10.0 * 3.0,
    );
}

#[test]
fn a_comment_stays_text_in_a_report() {
    let shop = Shop::new();
    shop.write("=a.nc", "G21\n(=1+1 </script><img src=x>)\nT1 M6\nS3000 M3\nG1 X70. F300.\nM30\n");
    assert_eq!(["q.html", "q.csv"].map(|out| shop.run(&format!("report =a.nc --out {out}")).status), [0, 0]);
    assert!(!shop.read("q.html").unwrap().contains("<img"));
    let sheet = shop.read("q.csv").unwrap();
    assert!(
        sheet.contains("=a.nc") && !sheet.split([',', '\n']).any(|cell| cell.trim_start_matches('"').starts_with('='))
    );
}

#[test]
fn a_stopwatch_time_moves_the_planner_towards_it() {
    let shop = Shop::new();
    let seconds = |extra: &str| {
        shop.run(&format!("analyze plate.nc --no-stock --format json {extra}")).json()["programs"][0]["time"]["total_s"]
            .clone()
    };
    let measured = seconds("").as_f64().unwrap() * 1.06;
    shop.write("times.csv", format!("program,seconds\nplate.nc,{measured}\n"));
    shop.write("fitted.toml", shop.run("calibrate time times.csv").out);
    assert_within(0.03, &seconds("--config fitted.toml"), measured);
}

#[test]
fn a_linuxcnc_tool_table_becomes_tool_tables() {
    let shop = Shop::new();
    shop.write("tool.tbl", "T4 P4 D0.25 Z1.2 ;1/4 ball end mill\n");
    let tools = serde_json::json!(shop.run("import-tools tool.tbl --units inch").out.parse::<toml::Table>().unwrap());
    assert_eq!((&tools["tool"][0]["number"], &tools["tool"][0]["type"]), (&4.into(), &"ball".into()));
    assert_within(1e-9, &tools["tool"][0]["diameter"], 6.35);
}

#[test]
fn every_command_has_an_example_in_its_help() {
    let shop = Shop::new();
    let commands = "lint,analyze,optimize,report,calc,calc turn,calc mill,calc drill,calc tap,calc orthogonal,calibrate,\
                    calibrate time,calibrate force,calibrate life,init,list,explain,import-tools,schema,completions";
    for command in commands.split(',') {
        assert!(shop.run(&format!("{command} --help")).out.contains(&format!("chipload {command}")), "{command}");
    }
    assert!(shop.run("schema").json()["properties"]["machine"].is_object());
}
