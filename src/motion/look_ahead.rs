//! Plans speeds over a moving window of segments, in constant time for each.
//!
//! The tool may leave a segment no faster than lets it slow down for every junction in the window and stop at the
//! window's end. With `reach` the running sum of `2 · accel · length`, that squared speed is the least of
//! `entry² + reach` over the later segments, less the `reach` at the exit: a sliding minimum.

use super::{Lap, Tag};
use std::collections::VecDeque;

#[derive(Clone, Copy, Debug)]
pub(super) struct Segment {
    pub(super) tag: Tag,
    pub(super) length: f64,
    pub(super) speed: f64,
    pub(super) accel: f64,
    /// The limit that the junction before it sets.
    pub(super) entry_squared: f64,
}

#[derive(Debug)]
pub(super) struct LookAhead {
    window: usize,
    /// Each with the reach at its end.
    queue: VecDeque<(Segment, f64)>,
    /// Rising candidates for the minimum, each with its segment's number.
    minima: VecDeque<(u64, f64)>,
    added: u64,
    reach: f64,
    speed: f64,
    pub(super) laps: Vec<Lap>,
}

impl LookAhead {
    pub(super) fn new(window: usize) -> Self {
        Self {
            window,
            queue: VecDeque::new(),
            minima: VecDeque::new(),
            added: 0,
            reach: 0.0,
            speed: 0.0,
            laps: Vec::new(),
        }
    }

    pub(super) fn is_at_rest(&self) -> bool {
        self.queue.is_empty()
    }

    pub(super) fn wait(&mut self, tag: Tag, seconds: f64) {
        if seconds != 0.0 {
            self.laps.push(Lap { tag, seconds });
        }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, segment: Segment) {
        let slower = self.queue.back().map_or(0.0, |(before, _)| before.speed.min(segment.speed));
        let bound = segment.entry_squared.min(slower * slower) + self.reach;
        while self.minima.back().is_some_and(|&(_, other)| other >= bound) {
            self.minima.pop_back();
        }
        self.minima.push_back((self.added, bound));
        self.reach += 2.0 * segment.accel * segment.length;
        self.added += 1;
        self.queue.push_back((segment, self.reach));
        if self.queue.len() >= self.window.max(2) {
            self.retire();
        }
    }

    pub(super) fn stop(&mut self) {
        while !self.queue.is_empty() {
            self.retire();
        }
        (self.reach, self.speed) = (0.0, 0.0);
    }

    #[inline(always)]
    fn retire(&mut self) {
        let number = self.added - self.queue.len() as u64;
        let Some((segment, reach)) = self.queue.pop_front() else { return };
        if self.minima.front().is_some_and(|&(front, _)| front == number) {
            self.minima.pop_front();
        }
        let ahead = self.minima.front().map_or(self.reach, |&(_, bound)| bound.min(self.reach)) - reach;
        // Most segments are passed at their own speed from end to end. The sums in `ahead` carry a little rounding.
        if self.speed == segment.speed && ahead >= self.speed * self.speed * (1.0 - 1e-7) {
            return self.laps.push(Lap { tag: segment.tag, seconds: segment.length / segment.speed });
        }
        let exit = ahead.min(self.speed * self.speed + 2.0 * segment.accel * segment.length).max(0.0).sqrt();
        let exit = if exit > segment.speed * (1.0 - 1e-7) { segment.speed } else { exit };
        self.laps.push(Lap {
            tag: segment.tag,
            seconds: trapezoid_s(segment.length, self.speed, segment.speed, exit, segment.accel),
        });
        self.speed = exit;
    }
}

/// The time to cover a length between two speeds, going no faster than `cruise`.
#[inline]
pub(super) fn trapezoid_s(length: f64, entry: f64, cruise: f64, exit: f64, accel: f64) -> f64 {
    let peak_squared = accel * length + f64::midpoint(entry * entry, exit * exit);
    let peak = if peak_squared >= cruise * cruise { cruise } else { peak_squared.sqrt() };
    // Each ramp takes longer than cruising over the same distance by Δv² / (2 · accel · peak).
    (length + ((peak - entry).powi(2) + (peak - exit).powi(2)) / (2.0 * accel)) / peak.max(1e-12)
}
