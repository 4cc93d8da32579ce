//! The machined part, as samples for pictures and as an STL file.

use super::section::Section;
use super::surface::Surface;
use crate::ir::Bounds;
use glam::{DVec2, DVec3};
use std::f64::consts::TAU;

const STL_CELLS: usize = 600;
const STL_SEGMENTS: u32 = 120;

#[derive(Debug)]
pub(crate) enum Machined {
    Milled(Surface),
    Turned(Section),
}

/// The bottom and top of a milled part at the middles of a grid of cells, row by row.
#[derive(Debug)]
pub(crate) struct Relief {
    pub(crate) columns: usize,
    pub(crate) cell_mm: DVec2,
    pub(crate) spans: Vec<Option<[f64; 2]>>,
}

impl Machined {
    pub(crate) fn bounds(&self) -> Bounds {
        match self {
            Self::Milled(Surface { blank, .. }) | Self::Turned(Section { blank, .. }) => blank.bounds,
        }
    }

    pub(crate) fn blank_mm3(&self) -> f64 {
        match self {
            Self::Milled(Surface { blank, .. }) | Self::Turned(Section { blank, .. }) => blank.volume_mm3(),
        }
    }

    pub(crate) fn stl(&self) -> std::io::Result<Vec<u8>> {
        let mut quads = Vec::new();
        match self {
            Self::Milled(surface) => prisms(&surface.relief(STL_CELLS), self.bounds().min.truncate(), &mut quads),
            Self::Turned(section) => revolved(&section.outline(0.002), &mut quads),
        }
        let triangle = |corners: [DVec3; 3]| {
            let normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]).try_normalize()?;
            let vector = |point: DVec3| stl_io::Vector::new(point.as_vec3().to_array());
            Some(stl_io::Triangle { normal: vector(normal), vertices: corners.map(vector) })
        };
        let triangles: Vec<_> =
            quads.iter().flat_map(|&[a, b, c, d]| [[a, b, c], [a, c, d]]).filter_map(triangle).collect();
        let mut bytes = Vec::new();
        stl_io::write_stl(&mut bytes, triangles.iter())?;
        Ok(bytes)
    }
}

impl Surface {
    /// With so many cells along the longer side.
    pub(crate) fn relief(&self, cells: usize) -> Relief {
        let size = self.blank.bounds.size().truncate();
        let counts = (size / size.max_element() * cells as f64).ceil().max(DVec2::ONE);
        let (columns, cell_mm, mut reader) = (counts.x as usize, size / counts, self.heights.reader());
        let middle = |cell: usize| {
            self.blank.bounds.min.truncate()
                + (DVec2::new((cell % columns) as f64, (cell / columns) as f64) + 0.5) * cell_mm
        };
        Relief {
            columns,
            cell_mm,
            spans: (0..columns * counts.y as usize).map(|cell| self.column_in_g54(&mut reader, middle(cell))).collect(),
        }
    }
}

impl Section {
    /// `[z, inner radius, outer radius]` wherever the part bends by more than a tolerance.
    pub(crate) fn outline(&self, tolerance_mm: f64) -> Vec<DVec3> {
        let at =
            |slice: usize| DVec3::new(self.middle(slice), f64::from(self.inner[slice]), f64::from(self.outer[slice]));
        let (count, mut kept, mut start) = (self.outer.len(), vec![at(0).with_x(self.blank.bounds.min.z)], 0);
        // The range of slopes from the last kept point that pass every slice since within the tolerance.
        let mut slopes = [DVec3::NEG_INFINITY, DVec3::INFINITY];
        for slice in 1..count {
            let narrowed = |start: usize, [low, high]: [DVec3; 2]| {
                let (rise, run) = (at(slice) - at(start), (slice - start) as f64);
                [low.max((rise - tolerance_mm) / run), high.min((rise + tolerance_mm) / run)]
            };
            slopes = narrowed(start, slopes);
            if slopes[0].cmpgt(slopes[1]).any() {
                start = slice - 1;
                kept.push(at(start));
                slopes = narrowed(start, [DVec3::NEG_INFINITY, DVec3::INFINITY]);
            }
        }
        kept.push(at(count - 1).with_x(self.blank.bounds.max.z));
        kept
    }
}

/// Each row's runs of equal cells as closed boxes, which keeps level faces small in the file.
fn prisms(relief: &Relief, corner: DVec2, quads: &mut Vec<[DVec3; 4]>) {
    let rows: Vec<&[Option<[f64; 2]>]> = relief.spans.chunks(relief.columns).collect();
    let place =
        |column: usize, row: usize, z: f64| (corner + DVec2::new(column as f64, row as f64) * relief.cell_mm).extend(z);
    // The parts of one span that stand clear of its neighbour.
    let exposed = |[low, high]: [f64; 2], other: Option<[f64; 2]>| {
        let [under, over] = other.unwrap_or([high, high]);
        [[low, high.min(under)], [low.max(over), high]].into_iter().filter(|[from, to]| to > from)
    };
    for (row, spans) in rows.iter().enumerate() {
        let mut start = 0;
        for run in spans.chunk_by(|a, b| a == b) {
            let (first, end) = (start, start + run.len());
            start = end;
            let Some(span @ [low, high]) = run[0] else { continue };
            quads.push([
                place(first, row, high),
                place(end, row, high),
                place(end, row + 1, high),
                place(first, row + 1, high),
            ]);
            quads.push([
                place(first, row, low),
                place(first, row + 1, low),
                place(end, row + 1, low),
                place(end, row, low),
            ]);
            let mut wall = |a: [usize; 2], b: [usize; 2], beyond: Option<[f64; 2]>| {
                quads.extend(exposed(span, beyond).map(|[from, to]| {
                    [place(a[0], a[1], from), place(b[0], b[1], from), place(b[0], b[1], to), place(a[0], a[1], to)]
                }));
            };
            wall([first, row + 1], [first, row], first.checked_sub(1).and_then(|before| spans[before]));
            wall([end, row], [end, row + 1], spans.get(end).copied().flatten());
            for (neighbour, edge) in [(row.checked_sub(1), row), (Some(row + 1), row + 1)] {
                let beside =
                    |column: usize| neighbour.and_then(|other| rows.get(other)).and_then(|other| other[column]);
                let columns: Vec<usize> = (first..end).collect();
                for stretch in columns.chunk_by(|&a, &b| beside(a) == beside(b)) {
                    let ends = [[stretch[0], edge], [stretch[0] + stretch.len(), edge]];
                    wall(ends[usize::from(edge != row)], ends[usize::from(edge == row)], beside(stretch[0]));
                }
            }
        }
    }
}

fn revolved(outline: &[DVec3], quads: &mut Vec<[DVec3; 4]>) {
    let mut band = |a: (f64, f64), b: (f64, f64)| {
        let point = |(z, radius): (f64, f64), segment: u32| {
            (DVec2::from_angle(TAU * f64::from(segment % STL_SEGMENTS) / f64::from(STL_SEGMENTS)) * radius).extend(z)
        };
        quads.extend(
            (0..STL_SEGMENTS)
                .map(|segment| [point(a, segment), point(a, segment + 1), point(b, segment + 1), point(b, segment)]),
        );
    };
    for pair in outline.windows(2).filter(|pair| pair.iter().any(|ring| ring.z > ring.y)) {
        band((pair[0].x, pair[0].z), (pair[1].x, pair[1].z));
        band((pair[1].x, pair[1].y), (pair[0].x, pair[0].y));
    }
    if let (Some(first), Some(last)) = (outline.first(), outline.last()) {
        band((first.x, first.y), (first.x, first.z));
        band((last.x, last.z), (last.x, last.y));
    }
}
