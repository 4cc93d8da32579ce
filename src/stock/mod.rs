//! What each move removes, and where on the tool. Nothing here depends on feeds or speeds.

mod blank;
mod contact;
mod cutter;
mod export;
mod heights;
mod infer;
mod insert;
mod mesh;
mod mill;
mod probe;
mod sampling;
mod section;
mod surface;
#[cfg(test)]
mod tests;
mod tile;
mod turn;

pub(crate) use contact::{Contact, Touch};
pub(crate) use export::Machined;

use crate::config::{Job, StockShape, Tool};
use crate::error::Result;
use crate::ir::{Flags, Move, Op, Section, Site};
use crate::survey::StockHint;
use blank::Blank;
use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

/// A program has at most as many work offsets as a control has.
const MOST_COPIES: usize = 400;

/// A program to simulate.
#[derive(Clone, Copy)]
pub(crate) struct Request<'a> {
    pub(crate) ops: &'a [Op],
    pub(crate) sections: &'a [Section],
    pub(crate) job: &'a Job,
    pub(crate) hint: Option<StockHint>,
    /// Whether rapids may go `[straight, dog-leg]`.
    pub(crate) rapid_paths: [bool; 2],
    /// Tell air that is near material from air that is clear of it, as the optimizer needs.
    pub(crate) measures_clearance: bool,
}

impl<'a> Request<'a> {
    fn tool(&self, step: &Move) -> Option<&'a Tool> {
        self.job.tools.get(&self.sections.get(step.section as usize)?.tool)
    }

    fn kienzle_exponent(&self) -> f64 {
        self.job.material.as_ref().map_or(crate::config::USUAL_MC, |material| material.mc)
    }
}

/// Where the simulation had to stop.
#[derive(Clone, Debug)]
pub(crate) struct Gap {
    pub(crate) site: Site,
    pub(crate) why: String,
}

/// The tool's contact with the stock along a whole program.
#[derive(Debug, Default)]
pub(crate) struct Engagement {
    contacts: Arc<Vec<Contact>>,
    /// Each op's contacts; none for events, and for moves that could not be simulated.
    by_op: Vec<Range<u32>>,
    pub(crate) gaps: Vec<Gap>,
    pub(crate) assumptions: Vec<String>,
    /// One for each copy of the stock.
    pub(crate) machined: Vec<Arc<Machined>>,
}

impl Engagement {
    /// A move's contacts in order, which share its length among them.
    #[inline]
    pub(crate) fn of(&self, op: usize) -> &[Contact] {
        self.by_op
            .get(op)
            .and_then(|range| self.contacts.get(range.start as usize..range.end as usize))
            .unwrap_or_default()
    }

    /// The same contacts for a program with the same moves, given the old number of each of its ops.
    pub(crate) fn renumbered(&self, origins: &[u32]) -> Self {
        let by_op = origins.iter().map(|&origin| self.by_op.get(origin as usize).cloned().unwrap_or(0..0)).collect();
        Self {
            contacts: Arc::clone(&self.contacts),
            by_op,
            gaps: self.gaps.clone(),
            assumptions: self.assumptions.clone(),
            machined: self.machined.clone(),
        }
    }

    /// The volume of the stock before any cut, in all of its copies.
    pub(crate) fn blank_mm3(&self) -> Option<f64> {
        self.machined.iter().map(|part| part.blank_mm3()).reduce(|a, b| a + b)
    }

    pub(crate) fn simulate(request: Request<'_>) -> Result<Self> {
        let mut engagement = Self { by_op: vec![0..0; request.ops.len()], ..Self::default() };
        let copies = engagement.plan(request);
        let given = request.job.stock.as_ref().map(Blank::load).transpose()?.map(Arc::new);
        let memory = request.job.limits.stock_bytes / copies.len().max(1);
        let mut contacts = Vec::new();
        for indices in copies.into_values() {
            let moves: Vec<Cut<'_>> = indices.iter().filter_map(|&index| Cut::at(request, index)).collect();
            let Some(blank) = given.clone().or_else(|| engagement.infer(&moves, request)) else { continue };
            let mut track = Track::default();
            engagement.machined.push(Arc::new(if request.job.is_lathe() {
                Machined::Turned(turn::simulate(blank, &moves, request, &mut track).into_part())
            } else {
                Machined::Milled(mill::simulate(blank, &moves, request, memory, &mut track))
            }));
            let (base, mut from) = (contacts.len() as u32, 0);
            for (cut, &end) in moves.iter().zip(&track.ends) {
                engagement.by_op[cut.op as usize] = base + std::mem::replace(&mut from, end)..base + end;
            }
            if contacts.is_empty() {
                contacts = track.contacts
            } else {
                contacts.extend(track.contacts)
            }
            engagement.gaps.extend(track.gap);
        }
        Ok(Self { contacts: Arc::new(contacts), ..engagement })
    }

    fn infer(&mut self, moves: &[Cut<'_>], request: Request<'_>) -> Option<Arc<Blank>> {
        let shape: StockShape = infer::stock(moves, request.job.is_lathe(), request.hint)?;
        if self.machined.len() < 4 {
            self.assumptions.push(infer::sentence(&shape, request.hint.is_some()));
        }
        Blank::load(&shape).ok().map(Arc::new)
    }

    /// The moves on each copy of the stock, up to the first that cannot be simulated.
    fn plan(&mut self, request: Request<'_>) -> BTreeMap<u16, Vec<u32>> {
        struct Copy {
            moves: Vec<u32>,
            /// Where the rotary axes stood at the first cut.
            attitude: Option<[f32; 3]>,
            stopped: bool,
        }
        let mut copies: BTreeMap<u16, Copy> = BTreeMap::new();
        let mut attitude = [0.0_f32; 3];
        for (index, step) in request.ops.iter().enumerate().filter_map(|(index, op)| Some((index, op.as_move()?))) {
            // A lathe's C axis leaves a round part as it is.
            attitude =
                [0, 1, 2].map(|axis| attitude[axis] + if request.job.is_lathe() { 0.0 } else { step.turn_deg[axis] });
            let crowded = copies.len() >= MOST_COPIES;
            let copy = copies.entry(step.frame).or_insert(Copy { moves: Vec::new(), attitude: None, stopped: false });
            if copy.stopped {
                continue;
            }
            let turned =
                copy.attitude.is_some_and(|first| (0..3).any(|axis| (first[axis] - attitude[axis]).abs() > 1e-3));
            let tool = request.tool(step);
            let why = match tool {
                _ if step.is_rapid() => None,
                _ if turned || step.turns_rotary() && !request.job.is_lathe() => {
                    Some("a rotary axis has turned the part".to_owned())
                }
                _ if step.flags.contains(Flags::BEYOND_STOCK) => {
                    Some("of a driven tool, a back bore, or a block that is not fully understood".to_owned())
                }
                None => Some(format!(
                    "the size of T{} is unknown",
                    request.sections.get(step.section as usize).map_or(0, |s| s.tool)
                )),
                Some(tool) if tool.kind.is_insert() && !request.job.is_lathe() => {
                    Some(format!("T{} is a lathe tool", tool.number))
                }
                Some(_) if crowded && copy.moves.is_empty() => {
                    Some(format!("there are more than {MOST_COPIES} work offsets"))
                }
                Some(_) => None,
            };
            if let Some(why) = why {
                self.gaps.push(Gap { site: step.site, why });
                copy.stopped = true;
            } else if !turned && !step.flags.contains(Flags::BEYOND_STOCK) {
                copy.attitude = copy.attitude.or((!step.is_rapid()).then_some(attitude));
                copy.moves.push(index as u32);
            }
        }
        let wanted = |copy: &Copy| copy.attitude.is_some() || request.job.stock.is_some() && !copy.stopped;
        let used: Vec<(u16, Copy)> = copies.into_iter().filter(|(_, copy)| wanted(copy)).collect();
        // An offset that is only travelled through, as on the way to a parking place, holds no part.
        let any_cut = used.iter().any(|(_, copy)| copy.attitude.is_some());
        used.into_iter()
            .filter(|(_, copy)| copy.attitude.is_some() || !any_cut)
            .map(|(frame, copy)| (frame, copy.moves))
            .collect()
    }
}

/// A move with a known tool.
#[derive(Clone, Copy)]
struct Cut<'a> {
    op: u32,
    step: &'a Move,
    tool: &'a Tool,
}

impl<'a> Cut<'a> {
    fn at(request: Request<'a>, op: u32) -> Option<Self> {
        let step = request.ops.get(op as usize)?.as_move()?;
        Some(Self { op, step, tool: request.tool(step)? })
    }
}

/// The contacts of the moves on one copy of the stock.
#[derive(Default)]
struct Track {
    contacts: Vec<Contact>,
    /// Where each move's contacts end.
    ends: Vec<u32>,
    gap: Option<Gap>,
}

impl Track {
    fn end_move(&mut self) {
        self.ends.push(self.contacts.len() as u32);
    }
}
