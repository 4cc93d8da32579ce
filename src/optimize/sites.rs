//! Which moves must share a feed.
//!
//! A site is a block that feeds, however often it runs. It can have a feed of its own if an F word leads to it or one
//! can be added to it. Otherwise it inherits from whichever site ran before, and the two fall into one class.

use super::plan::Alone;
use crate::ir::{Flags, Op, Rate, WordRef};
use std::collections::HashMap;

pub(super) const NO_SITE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) struct Site {
    pub(super) first_op: u32,
    /// An F word may be added to the block.
    pub(super) takes_word: bool,
    pub(super) runs_again: bool,
    /// It runs under more than one F word.
    varies: bool,
    parent: u32,
    /// Valid on the root of a class.
    alone: Option<Alone>,
}

#[derive(Debug)]
pub(super) struct Sites {
    pub(super) all: Vec<Site>,
    /// For each op.
    pub(super) of_op: Vec<u32>,
    /// The ops of each class, class after class.
    members: Vec<u32>,
    class_ends: Vec<u32>,
    pub(super) class_of_site: Vec<u32>,
    pub(super) class_alone: Vec<Option<Alone>>,
}

impl Sites {
    /// `alone` gives the reason to leave an op as it is, if there is one.
    pub(super) fn of(ops: &[Op], alone: impl Fn(usize) -> Option<Alone>) -> Self {
        let mut sites = Self {
            all: Vec::new(),
            of_op: vec![NO_SITE; ops.len()],
            members: Vec::new(),
            class_ends: Vec::new(),
            class_of_site: Vec::new(),
            class_alone: Vec::new(),
        };
        sites.gather(ops, alone);
        // Leaving a class alone can leave another site unable to take a word, and so on. Each pass settles one more step.
        const PASSES: usize = 6;
        for pass in 1..=PASSES {
            if !sites.tie(ops, pass == PASSES) {
                break;
            }
        }
        sites.number_classes();
        sites
    }

    fn gather(&mut self, ops: &[Op], alone: impl Fn(usize) -> Option<Alone>) {
        // Blocks that come in order are found by their place, and only the others need a table.
        let mut in_order: Vec<(u32, u32)> = Vec::new();
        let mut others: HashMap<(u16, u32), u32> = HashMap::new();
        let mut previous = NO_SITE;
        for (number, op) in ops.iter().enumerate() {
            let step = match op {
                Op::Move(step) if !step.is_rapid() => step,
                Op::Event { event: crate::ir::Event::Branch { .. }, .. } => {
                    // On another path the feed in force here would govern moves that were not simulated.
                    self.all
                        .get_mut(previous as usize)
                        .into_iter()
                        .for_each(|site| site.alone = site.alone.or(Some(Alone::Branch)));
                    continue;
                }
                _ => continue,
            };
            let (start, fresh) = (step.site.span.start, self.all.len() as u32);
            let index = if step.site.file == 0 && in_order.last().is_none_or(|&(last, _)| start > last) {
                in_order.push((start, fresh));
                fresh
            } else {
                let known =
                    in_order.binary_search_by_key(&start, |&(start, _)| start).ok().filter(|_| step.site.file == 0);
                known.map_or_else(|| *others.entry((step.site.file, start)).or_insert(fresh), |place| in_order[place].1)
            };
            let takes_word = step.site.file == 0
                && !step.flags.intersects(Flags::NO_NEW_WORDS | Flags::PROTECTED | Flags::SYNCHRONIZED);
            if index == fresh {
                self.all.push(Site {
                    first_op: number as u32,
                    takes_word,
                    runs_again: false,
                    varies: false,
                    parent: index,
                    alone: None,
                });
            }
            let site = &mut self.all[index as usize];
            let first = ops[site.first_op as usize].as_move().unwrap_or(step);
            let same_units = std::mem::discriminant(&first.rate) == std::mem::discriminant(&step.rate)
                && first.flags & Flags::INCH == step.flags & Flags::INCH;
            site.alone = site.alone.or(alone(number)).or((!same_units).then_some(Alone::Shared));
            site.takes_word &= takes_word && !matches!(step.rate, Rate::InverseMin(_));
            site.varies |= first.feed_word != step.feed_word;
            site.runs_again |= index != fresh && index != previous;
            (self.of_op[number], previous) = (index, index);
        }
    }

    fn root(&mut self, mut site: u32) -> u32 {
        while self.all[site as usize].parent != site {
            let above = self.all[self.all[site as usize].parent as usize].parent;
            self.all[site as usize].parent = above;
            site = above;
        }
        site
    }

    fn join(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.root(a), self.root(b));
        let (low, high) = (a.min(b) as usize, a.max(b) as usize);
        self.all[high].parent = low as u32;
        self.all[low].alone = self.all[low].alone.or(self.all[high].alone);
        a != b
    }

    /// Joins each site that cannot have its own feed to where it gets it from. True if any were joined.
    fn tie(&mut self, ops: &[Op], strictly: bool) -> bool {
        let mut led: HashMap<WordRef, u32> = HashMap::new();
        let (mut previous, mut joined) = (NO_SITE, false);
        for (number, op) in ops.iter().enumerate() {
            let (index, Some(step)) = (self.of_op[number], op.as_move()) else { continue };
            if index == NO_SITE {
                continue;
            }
            let (site, root) = (self.all[index as usize], self.root(index));
            // A site that is left alone keeps its feed by a copy of its F word, which needs that to be always the same.
            let cannot_copy =
                (site.varies || step.feed_word.fixed) && (strictly || self.all[root as usize].alone.is_some());
            if step.flags.contains(Flags::FRESH_FEED) {
                let own =
                    step.feed_word.span().is_some_and(|span| step.site.span.range().contains(&(span.start as usize)));
                joined |= !own && self.join(*led.entry(step.feed_word).or_insert(index), index);
            } else if previous != NO_SITE && (!site.takes_word || cannot_copy) {
                joined |= self.join(previous, index);
            }
            previous = index;
        }
        joined
    }

    fn number_classes(&mut self) {
        for index in 0..self.all.len() as u32 {
            let root = self.root(index);
            if root == index {
                self.class_of_site.push(self.class_alone.len() as u32);
                self.class_alone.push(self.all[index as usize].alone);
            } else {
                self.class_of_site.push(self.class_of_site[root as usize]);
            }
        }
        let mut members: Vec<u32> =
            (0..self.of_op.len() as u32).filter(|&op| self.of_op[op as usize] != NO_SITE).collect();
        members.sort_by_key(|&op| self.class_of(op as usize));
        let runs = members.chunk_by(|&a, &b| self.class_of(a as usize) == self.class_of(b as usize));
        self.class_ends = runs.scan(0, |end, run| Some(*end + run.len() as u32).inspect(|&next| *end = next)).collect();
        self.members = members;
    }

    /// `None` for rapids and events.
    #[inline]
    pub(super) fn class_of(&self, op: usize) -> Option<usize> {
        self.class_of_site.get(self.of_op[op] as usize).map(|&class| class as usize)
    }

    pub(super) fn classes(&self) -> usize {
        self.class_ends.len()
    }

    /// The ops of a class, in order.
    #[inline]
    pub(super) fn members(&self, class: usize) -> &[u32] {
        &self.members
            [class.checked_sub(1).map_or(0, |before| self.class_ends[before] as usize)..self.class_ends[class] as usize]
    }

    pub(super) fn alone(&self, op: usize) -> Option<Alone> {
        self.class_alone[self.class_of(op)?]
    }
}
