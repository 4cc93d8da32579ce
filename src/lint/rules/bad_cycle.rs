use crate::ir::FaultKind;
use crate::lint::Rule;

pub(super) const RULE: Rule = Rule {
    name: "bad-cycle",
    group: "reading",
    summary: "A canned cycle with missing or impossible words.",
    why: "A peck of zero never ends, a bottom above the R level drills upward, and a roughing cycle needs a \
        depth of cut and a profile that it can follow.",
    advice: "correct the cycle's words",
    example: "G0 X50. Y30.\nG83 Z-10. R2. Q0. F100.\nG80",
    fault: Some(FaultKind::BadCycle),
    ..Rule::BLANK
};
