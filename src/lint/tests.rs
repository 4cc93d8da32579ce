use super::RULES;
use crate::Severity;
use crate::analysis::Depth;
use crate::testing::{analyze, layered};

fn rules(config: &str, text: &str) -> Vec<(String, Severity)> {
    analyze(config, text).program.diagnostics.into_iter().map(|finding| (finding.rule, finding.severity)).collect()
}

#[test]
fn each_rules_example_gets_its_finding() {
    let missed = |rule: &&super::Rule| {
        let start = if rule.name == "unsafe-first-move" { "G21" } else { super::EXAMPLE_START };
        let text = format!("{start}\n{}\nM30\n", rule.example);
        let program = layered(&[super::EXAMPLE_JOB, rule.example_config], &text);
        !program.run(Depth::Stock).unwrap().findings.iter().any(|finding| finding.rule.name == rule.name)
    };
    assert_eq!(RULES.iter().filter(missed).map(|rule| rule.name).collect::<Vec<_>>(), [""; 0]);
}

const LONG_DWELL: &str = "G21\nG4 X500.\nM30\n";

#[test]
fn severity_and_ignoring_follow_the_configuration() {
    assert_eq!(rules("", LONG_DWELL), [("long-dwell".to_owned(), Severity::Warning)]);
    assert_eq!(rules("lint.severity.long-dwell = 'error'", LONG_DWELL)[0].1, Severity::Error);
    assert_eq!(rules("lint.ignore = ['long-dwell']", LONG_DWELL), []);
}

#[test]
fn a_comment_silences_a_rule_on_its_line() {
    assert_eq!(rules("", "G21\nG4 X500. (chipload: allow long-dwell)\nM30\n"), []);
}

#[test]
fn an_arc_that_lost_its_g2_is_a_typing_slip() {
    let found = rules("", "G21 G0 Z5.\nG1 X5. Y0. F100.\nX15. I5.\nM30\n");
    assert!(found.contains(&("typing-slip".to_owned(), Severity::Warning)), "{found:?}");
}

#[test]
fn a_routers_habits_are_no_errors() {
    let found = rules("", "G21 G90\nG0 Z5\nX10 Y10\nG1 Z-1 F300\nX50\nG0 Z5\nM2\n");
    assert!(found.iter().all(|(_, severity)| *severity == Severity::Note), "{found:?}");
}

#[test]
fn a_dog_leg_hits_what_a_straight_rapid_clears() {
    let config = |rapids: &str| {
        format!(
            "machine = {{ dialect = 'fanuc', rapid = 20000, rapids = '{rapids}' }}
             stock = {{ min = [25, 30, -10], max = [45, 50, 0] }}
             tool = [{{ number = 1, diameter = 6 }}]"
        )
    };
    let text = "G21 G90\nT1 M6\nS2000 M3\nG43 H1 G0 Z20.\nX0. Y0.\nZ-5.\nX140. Y40.\nZ20.\nM30\n";
    let collides = |rapids| rules(&config(rapids), text).iter().any(|(name, _)| name == "rapid-into-stock");
    assert!(collides("dog-leg") && !collides("straight"));
}
