//! What a program does, free of any dialect: moves and events in millimetres, in G54 coordinates, with a lathe's X as
//! a radius.

mod fault;
mod op;
mod path;

pub(crate) use fault::{Fault, FaultKind};
pub(crate) use op::{Blend, Event, Flags, Move, Op, Rate, Section, Site, Speed, Spindle, Turn, WordRef};
pub(crate) use path::{Arc, Bounds, Path, Plane};

pub(crate) const MM_PER_INCH: f64 = 25.4;
