use crate::ir::FaultKind;
use crate::lint::Rule;

pub(super) const RULE: Rule = Rule {
    name: "comp-gouge",
    group: "reading",
    summary: "A compensated contour that the tool is too large to follow.",
    why: "An inside arc smaller than the tool, or a step shorter than its radius, makes the control alarm or \
        cut into the part.",
    advice: "use a smaller tool, or state `compensation = \"wear\"` if the path is for the tool's centre",
    example: "G0 X-20. Y0.\nG41 D1 G1 X0. F300.\nX20.\nG3 X22. Y2. R2.\nG1 Y30.\nG40 X0.",
    fault: Some(FaultKind::CompGouge),
    ..Rule::BLANK
};
