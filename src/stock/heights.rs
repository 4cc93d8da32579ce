//! The top of a milled part: a quadtree whose leaves are level squares or tiles. A square divides only where a tool
//! leaves something that is not level, and only as finely as that tool needs, so time and memory follow the cut
//! and not the size of the stock.

use super::cutter::{Cutter, Sweep, larger, smaller};
use super::tile::{CELLS, NO_SWEEP, NODES, SIDE, Square, Tile};
use glam::{Vec2, Vec3};
use std::f32::consts::FRAC_1_SQRT_2;

const MOST_LEVELS: u32 = 22;
/// A tile with its share of the tree and a usual list of edges.
const TILE_BYTES: usize = size_of::<Tile>() + 300;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Link {
    Level,
    Tile(u32),
    /// The first of four nodes.
    Split(u32),
}

#[derive(Clone, Copy, Debug)]
struct Node {
    low: f32,
    high: f32,
    link: Link,
}

impl Node {
    fn level(z: f32) -> Self {
        Self { low: z, high: z, link: Link::Level }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Heights {
    root: Square,
    levels: u32,
    /// Nothing is cut outside this rectangle.
    extent: [Vec2; 2],
    nodes: Vec<Node>,
    tiles: Vec<Tile>,
    spare_nodes: Vec<u32>,
    spare_tiles: Vec<u32>,
    most_tiles: usize,
    sweeps: Vec<Sweep>,
    pub(super) cutters: Vec<Cutter>,
    /// A tile was wanted beyond the memory allowed.
    pub(super) exhausted: bool,
}

struct Pass {
    sweep: Sweep,
    cutter: Cutter,
    id: u32,
    tile_size: f32,
}

impl Heights {
    /// A level top over a rectangle centred on the origin.
    pub(super) fn new(half_size: Vec2, top: f32, cutters: Vec<Cutter>, memory_bytes: usize) -> Self {
        let finest = cutters.iter().map(Cutter::cell).fold(1.0, smaller) * CELLS;
        let extent = half_size + 2.0;
        let levels = ((2.0 * extent.max_element() / finest).log2().ceil().max(0.0) as u32).min(MOST_LEVELS);
        let size = (finest * (1 << levels) as f32).max(2.0 * extent.max_element());
        Self {
            root: Square { corner: -extent, size },
            levels,
            extent: [-extent, extent],
            nodes: vec![Node::level(top)],
            tiles: Vec::new(),
            spare_nodes: Vec::new(),
            spare_tiles: Vec::new(),
            most_tiles: memory_bytes / TILE_BYTES,
            sweeps: Vec::new(),
            cutters,
            exhausted: false,
        }
    }

    pub(super) fn cut(&mut self, from: Vec3, to: Vec3, cutter: u32) {
        let sweep = Sweep::new(from, to, cutter);
        let Some(&cutter) = self.cutters.get(cutter as usize).filter(|_| sweep.start.z < self.nodes[0].high) else {
            return;
        };
        // Each quarter of the memory that is used up halves the resolution of new tiles. Walls stay exact.
        let coarsening = 1 << (4 * self.tiles_in_use() / self.most_tiles.max(1)).min(3);
        let pass = Pass {
            sweep,
            cutter,
            id: self.sweeps.len() as u32,
            tile_size: cutter.cell() * CELLS * 1.001 * coarsening as f32,
        };
        self.sweeps.push(sweep);
        let reach = [from.min(to).truncate() - cutter.radius, from.max(to).truncate() + cutter.radius];
        self.cut_node(0, self.root, &pass, &[reach[0].max(self.extent[0]), reach[1].min(self.extent[1])]);
    }

    /// Whether two copies stay well within the memory allowed, even with fine tiles everywhere.
    pub(super) fn fits_twice(&self) -> bool {
        let tiles = (self.extent[1] - self.extent[0]) / (self.root.size / (1_u32 << self.levels) as f32) + 2.0;
        tiles.element_product() < self.most_tiles as f32 / 2.0
    }

    fn tiles_in_use(&self) -> usize {
        self.tiles.len() - self.spare_tiles.len()
    }

    fn cut_node(&mut self, index: usize, square: Square, pass: &Pass, reach: &[Vec2; 2]) {
        let (node, sweep, cutter) = (self.nodes[index], &pass.sweep, &pass.cutter);
        let center = square.center();
        let (distance, half_diagonal) =
            (sweep.distance_squared(center.x, center.y).sqrt(), square.size * FRAC_1_SQRT_2);
        if distance - half_diagonal > cutter.radius
            || sweep.start.z + cutter.rise(distance - half_diagonal) >= node.high
        {
            return;
        }
        if sweep.slope == 0.0 && distance + half_diagonal <= cutter.flat_radius && sweep.start.z <= node.low {
            self.release(node.link);
            self.nodes[index] = Node::level(sweep.start.z);
            return;
        }
        let too_coarse = square.size > pass.tile_size;
        let link = match node.link {
            Link::Level | Link::Tile(_)
                if (too_coarse || node.link == Link::Level) && self.tiles_in_use() + 4 > self.most_tiles =>
            {
                self.exhausted = true;
                return;
            }
            Link::Level if too_coarse => self.split([node; 4]),
            Link::Level => Link::Tile(self.store(Tile::level(node.high))),
            Link::Tile(tile) if too_coarse => self.refine(tile, square),
            link => link,
        };
        self.nodes[index] = match link {
            Link::Tile(number) => {
                let tile = &mut self.tiles[number as usize];
                let [low, high] = tile.cut(square, sweep, cutter, pass.id);
                if low == high && tile.edges.is_empty() {
                    self.release(link);
                    Node::level(high)
                } else {
                    Node { low: smaller(smaller(low, node.low), sweep.start.z), high, link }
                }
            }
            Link::Split(first) => {
                for which in quarters_reached(square, reach) {
                    self.cut_node((first + which) as usize, square.quarter(which), pass, reach);
                }
                let quarters = &self.nodes[first as usize..][..4];
                let low = quarters.iter().map(|quarter| quarter.low).fold(f32::INFINITY, smaller);
                let high = quarters.iter().map(|quarter| quarter.high).fold(f32::NEG_INFINITY, larger);
                if low == high {
                    self.release(link);
                    Node::level(high)
                } else {
                    Node { low, high, link }
                }
            }
            Link::Level => node,
        };
    }

    fn store(&mut self, tile: Tile) -> u32 {
        match self.spare_tiles.pop() {
            Some(spare) => {
                self.tiles[spare as usize] = tile;
                spare
            }
            None => {
                self.tiles.push(tile);
                self.tiles.len() as u32 - 1
            }
        }
    }

    fn split(&mut self, quarters: [Node; 4]) -> Link {
        let first = self.spare_nodes.pop().unwrap_or_else(|| {
            self.nodes.extend(quarters);
            self.nodes.len() as u32 - 4
        });
        self.nodes[first as usize..][..4].copy_from_slice(&quarters);
        Link::Split(first)
    }

    fn release(&mut self, link: Link) {
        match link {
            Link::Level => {}
            Link::Tile(tile) => {
                self.tiles[tile as usize].edges = Vec::new();
                self.spare_tiles.push(tile);
            }
            Link::Split(first) => {
                (first..first + 4).for_each(|quarter| self.release(self.nodes[quarter as usize].link));
                self.spare_nodes.push(first);
            }
        }
    }

    /// Replaces a tile by four finer ones, for a smaller tool.
    fn refine(&mut self, number: u32, square: Square) -> Link {
        let quarters = [0, 1, 2, 3].map(|which| {
            let (coarse, quarter) = (&self.tiles[number as usize], square.quarter(which));
            let mut fine = Tile::level(0.0);
            for node in 0..NODES {
                let (x, y) = quarter.node(node);
                (fine.z[node], fine.owner[node]) =
                    self.exact(coarse, cell_of(square.corner, CELLS / square.size, x, y), x, y);
            }
            let (mut low, high) =
                (fine.z.into_iter().fold(f32::INFINITY, smaller), fine.z.into_iter().fold(f32::NEG_INFINITY, larger));
            for edge in &coarse.edges {
                let sweep = &self.sweeps[edge.sweep as usize];
                fine.note_edge(quarter, sweep, &self.cutters[sweep.cutter as usize], edge.sweep, high);
            }
            low = fine.edges.iter().map(|edge| edge.bottom).fold(low, smaller);
            if low == high { Node::level(high) } else { Node { low, high, link: Link::Tile(self.store(fine)) } }
        });
        self.release(Link::Tile(number));
        self.split(quarters)
    }

    #[inline(always)]
    fn sweep_height(&self, id: u32, x: f32, y: f32) -> f32 {
        match self.sweeps.get(id as usize) {
            Some(sweep) => sweep.height(&self.cutters[sweep.cutter as usize], x, y),
            None => f32::INFINITY,
        }
    }

    #[inline(always)]
    fn sweep_clears(&self, id: u32, x: f32, y: f32, z: f32) -> bool {
        self.sweeps.get(id as usize).is_some_and(|sweep| sweep.clears(&self.cutters[sweep.cutter as usize], x, y, z))
    }

    /// The height at a point of a tile, and the sweep that made it.
    fn exact(&self, tile: &Tile, cell: usize, x: f32, y: f32) -> (f32, u32) {
        let mut best = (corners(&tile.z, cell).into_iter().fold(f32::NEG_INFINITY, larger), NO_SWEEP);
        let mut tried = NO_SWEEP;
        for owner in
            corners(&tile.owner, cell).into_iter().filter(|&owner| std::mem::replace(&mut tried, owner) != owner)
        {
            let z = self.sweep_height(owner, x, y);
            best = if z <= best.0 { (z, owner) } else { best };
        }
        for edge in tile.edges.iter().rev() {
            if edge.cells >> cell & 1 != 0 && edge.bottom < best.0 {
                let z = self.sweep_height(edge.sweep, x, y);
                best = if z < best.0 { (z, edge.sweep) } else { best };
            }
        }
        best
    }

    /// No point of a rectangle is higher than this.
    pub(super) fn highest_within(&self, reach: &[Vec2; 2], fine_to: f32) -> f32 {
        let mut highest = f32::NEG_INFINITY;
        self.raise(0, self.root, reach, fine_to, &mut highest);
        highest
    }

    fn raise(&self, index: u32, square: Square, reach: &[Vec2; 2], fine_to: f32, highest: &mut f32) {
        match self.nodes[index as usize] {
            Node { high, .. } if high <= *highest => {}
            Node { link: Link::Split(first), .. } if square.size > fine_to => {
                quarters_reached(square, reach)
                    .for_each(|which| self.raise(first + which, square.quarter(which), reach, fine_to, highest));
            }
            Node { high, .. } => *highest = high,
        }
    }

    /// Whether a disc holds a point that is higher than `z` and at which `solid` finds material. `solid` is given
    /// the rectangle that such points fill.
    pub(super) fn any_above(&self, center: Vec2, radius: f32, z: f32, solid: &impl Fn([Vec2; 2]) -> bool) -> bool {
        self.any_in_node(0, self.root, (center, radius, z), solid)
    }

    fn any_in_node(
        &self,
        index: u32,
        square: Square,
        disc: (Vec2, f32, f32),
        solid: &impl Fn([Vec2; 2]) -> bool,
    ) -> bool {
        let (node, (center, radius, z)) = (self.nodes[index as usize], disc);
        let rectangle = [square.corner, square.corner + square.size];
        if node.high <= z || center.clamp(rectangle[0], rectangle[1]).distance_squared(center) > radius * radius {
            return false;
        }
        match node.link {
            Link::Level => solid(rectangle),
            Link::Split(first) => {
                (0..4).any(|which| self.any_in_node(first + which, square.quarter(which), disc, solid))
            }
            Link::Tile(tile) => (0..NODES).any(|node| {
                let point = Vec2::from(square.node(node));
                self.tiles[tile as usize].z[node] > z
                    && point.distance_squared(center) <= radius * radius
                    && solid([point, point])
            }),
        }
    }

    pub(super) fn reader(&self) -> Reader<'_> {
        Reader {
            heights: self,
            corner: Vec2::INFINITY,
            scale: 1.0,
            tile: None,
            high: 0.0,
            to_grid: (1_u32 << self.levels) as f32 / self.root.size,
        }
    }
}

fn quarters_reached(square: Square, reach: &[Vec2; 2]) -> impl Iterator<Item = u32> + use<> {
    let center = square.center();
    let columns = (u32::from(reach[0].x <= center.x) * 0b0101) | (u32::from(reach[1].x >= center.x) * 0b1010);
    let rows = (u32::from(reach[0].y <= center.y) * 0b0011) | (u32::from(reach[1].y >= center.y) * 0b1100);
    (0..4).filter(move |which| (columns & rows) >> which & 1 != 0)
}

#[inline(always)]
fn cell_of(corner: Vec2, scale: f32, x: f32, y: f32) -> usize {
    let step = |offset: f32| ((offset * scale) as i32).clamp(0, SIDE as i32 - 2) as usize;
    step(y - corner.y) * SIDE + step(x - corner.x)
}

#[inline(always)]
fn corners<T: Copy>(nodes: &[T; NODES], cell: usize) -> [T; 4] {
    [0, 1, SIDE, SIDE + 1].map(|step| nodes[(cell + step) % NODES])
}

/// Looks up heights, remembering the last leaf, since one point is mostly near the one before.
pub(super) struct Reader<'a> {
    heights: &'a Heights,
    to_grid: f32,
    corner: Vec2,
    /// Cells to the mm.
    scale: f32,
    tile: Option<&'a Tile>,
    high: f32,
}

impl Reader<'_> {
    #[inline(always)]
    fn seek(&mut self, x: f32, y: f32) {
        let (u, v) = ((x - self.corner.x) * self.scale, (y - self.corner.y) * self.scale);
        if (0.0..=CELLS).contains(&u) & (0.0..=CELLS).contains(&v) {
            return;
        }
        let heights = self.heights;
        let step = |offset: f32| ((offset * self.to_grid) as i32).clamp(0, (1 << heights.levels) - 1) as u32;
        let (column, row) = (step(x - heights.root.corner.x), step(y - heights.root.corner.y));
        let (mut node, mut shift) = (&heights.nodes[0], heights.levels);
        while let Link::Split(first) = node.link {
            shift = shift.saturating_sub(1);
            node = &heights.nodes[(first + (column >> shift & 1) + 2 * (row >> shift & 1)) as usize];
        }
        self.corner = heights.root.corner
            + Vec2::new((column >> shift << shift) as f32, (row >> shift << shift) as f32) / self.to_grid;
        self.scale = CELLS * self.to_grid / (1_u32 << shift) as f32;
        self.high = node.high;
        self.tile = if let Link::Tile(tile) = node.link { heights.tiles.get(tile as usize) } else { None };
    }

    /// The height at a point. One at or below `floor` may be given as any other that is.
    #[inline]
    pub(super) fn height(&mut self, x: f32, y: f32, floor: f32) -> f32 {
        self.seek(x, y);
        let Some(tile) = self.tile.filter(|_| self.high > floor) else { return self.high };
        let cell = cell_of(self.corner, self.scale, x, y);
        match corners(&tile.z, cell).into_iter().fold(f32::NEG_INFINITY, larger) {
            cap if cap <= floor => cap,
            _ => self.heights.exact(tile, cell, x, y).0,
        }
    }

    /// Whether the top is above a point.
    #[inline]
    pub(super) fn covers(&mut self, x: f32, y: f32, z: f32) -> bool {
        self.seek(x, y);
        let Some(tile) = self.tile.filter(|_| self.high > z) else { return self.high > z };
        let cell = cell_of(self.corner, self.scale, x, y);
        let [a, b, c, d] = corners(&tile.z, cell);
        if larger(larger(a, b), larger(c, d)) <= z {
            return false;
        }
        // A smooth hollow dips below the cell's corners by less than an eighth of the cell.
        if (smaller(smaller(a, b), smaller(c, d)) - z) * self.scale <= 0.125 {
            let mut tried = NO_SWEEP;
            let mut owners =
                corners(&tile.owner, cell).into_iter().filter(|&owner| std::mem::replace(&mut tried, owner) != owner);
            if owners.any(|owner| self.heights.sweep_clears(owner, x, y, z)) {
                return false;
            }
        }
        !tile.edges.iter().rev().any(|edge| {
            edge.cells >> cell & 1 != 0 && edge.bottom <= z && self.heights.sweep_clears(edge.sweep, x, y, z)
        })
    }
}
