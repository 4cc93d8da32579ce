use crate::ir::FaultKind;
use crate::lint::Rule;

pub(super) const RULE: Rule = Rule {
    name: "modal-conflict",
    group: "reading",
    summary: "Two codes of one group, or one address twice, in a block.",
    why: "A Fanuc takes the last and other controls alarm, so one of the two is a slip. It is an error where \
        the stated control alarms.",
    advice: "keep one of the two",
    example: "G90 G91 X5.",
    fault: Some(FaultKind::ModalConflict),
    ..Rule::BLANK
};
