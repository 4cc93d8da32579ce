//! The table of rules.

mod arc_radius;
mod bad_cycle;
mod chip_too_thick;
mod comp_gouge;
mod css_unclamped;
mod flute_length;
mod holder_collision;
mod limit;
mod lone_g53;
mod long_dwell;
mod macro_error;
mod missing_decimal;
mod missing_end;
mod missing_feed;
mod missing_label;
mod missing_length_offset;
mod missing_subprogram;
mod modal_conflict;
mod mode_left_on;
mod offset_mismatch;
mod over_feed;
mod over_force;
mod over_power;
mod over_rpm;
mod over_torque;
mod over_travel;
mod rapid_into_stock;
mod rough_finish;
mod rubbing;
mod runaway_loop;
mod spindle_direction;
mod spindle_off;
mod stale_feed;
mod syntax;
mod tap_feed;
mod tool_life;
mod typing_slip;
mod unknown_code;
mod unknown_tool;
mod unsafe_first_move;
mod unsupported;

pub(crate) static RULES: &[super::Rule] = &[
    syntax::RULE,
    unknown_code::RULE,
    unsupported::RULE,
    modal_conflict::RULE,
    missing_decimal::RULE,
    arc_radius::RULE,
    bad_cycle::RULE,
    comp_gouge::RULE,
    missing_subprogram::RULE,
    missing_label::RULE,
    runaway_loop::RULE,
    macro_error::RULE,
    missing_end::RULE,
    typing_slip::RULE,
    limit::RULE,
    missing_feed::RULE,
    lone_g53::RULE,
    spindle_off::RULE,
    spindle_direction::RULE,
    missing_length_offset::RULE,
    offset_mismatch::RULE,
    tap_feed::RULE,
    css_unclamped::RULE,
    long_dwell::RULE,
    unknown_tool::RULE,
    mode_left_on::RULE,
    stale_feed::RULE,
    unsafe_first_move::RULE,
    over_travel::RULE,
    over_rpm::RULE,
    over_feed::RULE,
    over_power::RULE,
    over_torque::RULE,
    rapid_into_stock::RULE,
    flute_length::RULE,
    holder_collision::RULE,
    over_force::RULE,
    chip_too_thick::RULE,
    rubbing::RULE,
    rough_finish::RULE,
    tool_life::RULE,
];
