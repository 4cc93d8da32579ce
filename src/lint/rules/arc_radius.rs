use crate::ir::FaultKind;
use crate::lint::Rule;

pub(super) const RULE: Rule = Rule {
    name: "arc-radius",
    group: "reading",
    summary: "An arc whose ends do not lie on its circle.",
    why: "The control alarms beyond its tolerance and cuts a spiral within it. Common causes are the wrong \
        plane, absolute centres, and too few decimals.",
    advice: "correct the end point or the centre, or state `machine.arc_tolerance`",
    example: "G0 X0. Y0.\nG2 X20.4 Y0. I10. J0. F300.",
    fault: Some(FaultKind::ArcRadius),
    ..Rule::BLANK
};
