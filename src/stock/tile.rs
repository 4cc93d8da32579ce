//! A square of 8 × 8 heights, each with the sweep that made it, and the walls that run between them.
//!
//! The heights bound the surface and tell which sweeps matter. The surface itself comes from those sweeps' own
//! geometry, so a wall stands exactly where it was cut, whatever its angle to the grid.

use super::cutter::{Corner, Cutter, Sweep, WithSurface, larger, smaller};
use glam::Vec2;
use multiversion::multiversion;

pub(super) const SIDE: usize = 8;
pub(super) const NODES: usize = SIDE * SIDE;
/// Neighbouring tiles share their border nodes, so every cell has its four corners in one tile.
pub(super) const CELLS: f32 = 7.0;
pub(super) const NO_SWEEP: u32 = u32::MAX;
/// One bit for each cell, at its first corner.
const ALL_CELLS: u64 = 0x007F_7F7F_7F7F_7F7F;
const MOST_EDGES: usize = 256;

const fn steps(across: bool) -> [f32; NODES] {
    let mut steps = [0.0; NODES];
    let mut node = 0;
    while node < NODES {
        steps[node] = (if across { node % SIDE } else { node / SIDE }) as f32;
        node += 1;
    }
    steps
}

const COLUMN: [f32; NODES] = steps(true);
const ROW: [f32; NODES] = steps(false);

/// A sweep that may cut between the nodes: a wall, a point, or a corner too small for the grid.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub(super) cells: u64,
    pub(super) sweep: u32,
    /// Equal for sweeps that are the same seen from above.
    outline: u32,
    /// The lowest point of the whole sweep, and of the part of it that the nodes cannot show.
    pub(super) bottom: f32,
    sharp_from: f32,
}

#[derive(Clone, Debug)]
pub(super) struct Tile {
    pub(super) z: [f32; NODES],
    pub(super) owner: [u32; NODES],
    pub(super) edges: Vec<Edge>,
    /// The length of `edges` at which to look for those that later cuts have covered.
    tidy_at: usize,
}

/// Where a tile lies.
#[derive(Clone, Copy, Debug)]
pub(super) struct Square {
    pub(super) corner: Vec2,
    pub(super) size: f32,
}

impl Square {
    #[inline(always)]
    pub(super) fn node(&self, node: usize) -> (f32, f32) {
        let cell = self.size / CELLS;
        (self.corner.x + COLUMN[node] * cell, self.corner.y + ROW[node] * cell)
    }

    pub(super) fn center(&self) -> Vec2 {
        self.corner + self.size / 2.0
    }

    pub(super) fn quarter(&self, which: u32) -> Self {
        let size = self.size / 2.0;
        Self { corner: self.corner + Vec2::new((which & 1) as f32, (which >> 1) as f32) * size, size }
    }
}

struct Lower<'a> {
    tile: &'a mut Tile,
    square: Square,
    id: u32,
}

impl WithSurface for Lower<'_> {
    type Output = ();
    #[inline(always)]
    fn apply(self, height: impl Fn(f32, f32) -> f32) {
        for node in 0..NODES {
            let (x, y) = self.square.node(node);
            let (new, old) = (height(x, y), self.tile.z[node]);
            self.tile.owner[node] = if new < old { self.id } else { self.tile.owner[node] };
            self.tile.z[node] = smaller(new, old);
        }
    }
}

/// Lowers the nodes to a sweep, and gives the lowest and the highest.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2", "aarch64+neon"))]
fn lower(tile: &mut Tile, square: Square, sweep: &Sweep, cutter: &Cutter, id: u32) -> [f32; 2] {
    sweep.with_surface(cutter, Lower { tile, square, id });
    let (mut low, mut high) = ([f32::INFINITY; SIDE], [f32::NEG_INFINITY; SIDE]);
    for row in tile.z.chunks_exact(SIDE) {
        for lane in 0..SIDE {
            (low[lane], high[lane]) = (smaller(low[lane], row[lane]), larger(high[lane], row[lane]));
        }
    }
    [low.into_iter().fold(f32::INFINITY, smaller), high.into_iter().fold(f32::NEG_INFINITY, larger)]
}

/// The nodes within each of two distances of a sweep's line, as bits.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2", "aarch64+neon"))]
fn nodes_within(square: Square, sweep: &Sweep, radii: [f32; 2]) -> [u64; 2] {
    let mut bits = [0, 0];
    for node in 0..NODES {
        let (x, y) = square.node(node);
        let squared = sweep.distance_squared(x, y);
        bits[0] |= u64::from(squared <= radii[0] * radii[0]) << node;
        bits[1] |= u64::from(squared <= radii[1] * radii[1]) << node;
    }
    bits
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq+avx512bw", "x86_64+avx2", "aarch64+neon"))]
pub(super) fn nodes_above(heights: &[f32; NODES], z: f32) -> u64 {
    heights.iter().enumerate().fold(0, |bits, (node, &height)| bits | u64::from(height > z) << node)
}

/// The cells that have one of these nodes as a corner.
fn cells_at(nodes: u64) -> u64 {
    (nodes | nodes >> 1 | nodes >> SIDE | nodes >> (SIDE + 1)) & ALL_CELLS
}

impl Tile {
    pub(super) fn level(z: f32) -> Self {
        Self { z: [z; NODES], owner: [NO_SWEEP; NODES], edges: Vec::new(), tidy_at: 8 }
    }

    /// Cuts the tile, and gives the range of its heights.
    #[inline]
    pub(super) fn cut(&mut self, square: Square, sweep: &Sweep, cutter: &Cutter, id: u32) -> [f32; 2] {
        let [low, high] = lower(self, square, sweep, cutter, id);
        self.note_edge(square, sweep, cutter, id, high);
        if self.edges.len() >= self.tidy_at || low == high && !self.edges.is_empty() {
            self.tidy();
        }
        [low, high]
    }

    /// Lists a sweep in the cells where the nodes alone would not show it.
    #[inline]
    pub(super) fn note_edge(&mut self, square: Square, sweep: &Sweep, cutter: &Cutter, id: u32, high: f32) {
        let cell = square.size / CELLS;
        let smooth = matches!(cutter.corner, Corner::Round { radius } if radius >= 3.9 * cell);
        let (sharp_from, inner) =
            if smooth { (sweep.start.z + cutter.shoulder, cutter.radius) } else { (sweep.start.z, cutter.flat_radius) };
        if sharp_from >= high {
            return;
        }
        // The rim can bulge this far into a cell without passing one of its corners.
        let bulge = (cell * cell / (4.0 * cutter.radius)).min(0.71 * cell).max(if cutter.radius < cell {
            0.71 * cell
        } else {
            0.0
        });
        let [inside, near] = nodes_within(square, sweep, [inner, cutter.radius + bulge]);
        let cells = cells_at(near) & cells_at(!inside) & cells_at(nodes_above(&self.z, sharp_from));
        if cells != 0 {
            let ends = [sweep.start.truncate(), sweep.start.truncate() + Vec2::from(sweep.heading) * sweep.length];
            let hash = |end: Vec2| {
                ((end.x * 2048.0).round() as i32 as u32).wrapping_mul(0x9E37_79B1).rotate_left(13)
                    ^ ((end.y * 2048.0).round() as i32 as u32).wrapping_mul(0x85EB_CA6B)
            };
            let outline = hash(ends[0]).wrapping_add(hash(ends[1])).wrapping_add(sweep.cutter);
            let top = sweep.start.z + sweep.slope * sweep.length;
            // A contour cut level by level needs only its deepest pass.
            self.edges.retain(|edge| edge.outline != outline || edge.bottom < top);
            self.edges.push(Edge { cells, sweep: id, outline, bottom: sweep.start.z, sharp_from });
        }
    }

    /// Drops the edges whose cells have since been cut deeper. Past the limit the oldest go too, which can only leave
    /// more material, and within one cell of a wall.
    fn tidy(&mut self) {
        let heights = &self.z;
        self.edges.retain_mut(|edge| {
            edge.cells &= cells_at(nodes_above(heights, edge.sharp_from));
            edge.cells != 0
        });
        self.edges.drain(..self.edges.len().saturating_sub(MOST_EDGES * 3 / 4));
        self.tidy_at = (self.edges.len() * 3 / 2 + 6).min(MOST_EDGES);
    }
}
