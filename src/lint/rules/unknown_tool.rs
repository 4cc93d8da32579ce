use crate::config::Level;
use crate::ir::{Event, Op};
use crate::lint::findings::{Detail, Findings};
use crate::lint::{Rule, Scene, Watch};
use std::collections::BTreeSet;

pub(super) const RULE: Rule = Rule {
    name: "unknown-tool",
    group: "state",
    summary: "A tool that cuts, and that neither the configuration nor a comment describes.",
    why: "From its first cut on, the stock cannot be simulated. It is a warning when the configuration lists \
        other tools, as the T number may be a slip.",
    advice: "add a `[[tool]]` with its number, type and diameter",
    example: "T9 M6\nS900 M3\nG43 H9 Z50.\nG1 X5. F100.",
    watch: Some(|| Box::new(UnknownTool::default())),
    ..Rule::BLANK
};

#[derive(Default)]
struct UnknownTool {
    change: Option<Op>,
    checked_section: Option<u32>,
    reported: BTreeSet<u32>,
}

impl Watch for UnknownTool {
    fn scan(&mut self, ops: &[Op], first: usize, scene: &Scene<'_>, out: &mut Findings<'_>) {
        for (number, op) in (first..).zip(ops) {
            match op {
                Op::Event { event: Event::ToolChange { .. }, .. } => self.change = Some(*op),
                Op::Move(step) if self.checked_section != Some(step.section) && !step.is_rapid() => {
                    self.checked_section = Some(step.section);
                    let (tool, listed) = (scene.tool_number(step), scene.job.tools.values().any(|tool| tool.stated));
                    if !scene.job.tools.contains_key(&tool)
                        && (listed || scene.engagement.is_some())
                        && self.reported.insert(tool)
                    {
                        let message = if self.change.is_some() {
                            format!("the size of T{tool} is unknown")
                        } else {
                            "the program names no tool".into()
                        };
                        out.add(
                            self.change.as_ref().unwrap_or(op),
                            number,
                            if listed { Level::Warning } else { Level::Note },
                            0.0,
                            || Detail::new(message),
                        );
                    }
                }
                _ => {}
            }
        }
    }
}
