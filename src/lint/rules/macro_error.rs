use crate::ir::FaultKind;
use crate::lint::Rule;

pub(super) const RULE: Rule = Rule {
    name: "macro-error",
    group: "reading",
    summary: "An expression with no value, an alarm that the program raises, or a move that depends on an unknown \
        variable.",
    why: "Division by zero and `#3000` stop the control. A variable from #500 on keeps its value between \
        programs, so chipload cannot know it.",
    advice: "correct the expression, or give the values in `setup.variables`",
    example: "#1=1/0",
    fault: Some(FaultKind::Macro),
    ..Rule::BLANK
};
