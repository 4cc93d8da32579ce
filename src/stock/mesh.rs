//! A blank from an STL file.

use crate::error::{Error, Result};
use crate::ir::Bounds;
use glam::{DVec2, DVec3};
use std::io::Cursor;
use std::path::Path;

const MOST_TRIANGLES: usize = 5_000_000;
const MOST_BIN_ENTRIES: usize = 40_000_000;
const MOST_SLICES: usize = 4000;

#[derive(Debug)]
pub(super) struct Mesh {
    pub(super) bounds: Bounds,
    pub(super) volume_mm3: f64,
    triangles: Vec<[DVec3; 3]>,
    /// The triangles that a vertical line through each square may cross, row by row.
    bins: Vec<Vec<u32>>,
    side: usize,
}

impl Mesh {
    pub(super) fn load(path: &Path, scale: f64) -> Result<Self> {
        let wrong = |why: &str| Error::new(format!("{}: {why}", path.display()));
        if path.metadata().is_ok_and(|about| about.len() > 2 << 30) {
            return Err(wrong("an STL file may be 2 GiB at most"));
        }
        let mut bytes = std::fs::read(path).map_err(|error| Error::io(path, &error))?;
        let counted = bytes.get(80..84).and_then(|count| count.try_into().ok()).map(u32::from_le_bytes);
        if counted.is_some_and(|count| 84 + 50 * count as usize == bytes.len()) {
            // Some programs start a binary file with "solid", which would pass for text.
            bytes[..80].fill(0);
        } else {
            bytes = crate::syntax::decode_text(bytes)
                .trim_start()
                .to_lowercase()
                .replacen("solid", "solid ", 1)
                .into_bytes();
        }
        let mut reader = Cursor::new(bytes);
        let triangles: Vec<[DVec3; 3]> = stl_io::create_stl_reader(&mut reader)
            .and_then(|read| {
                read.take(MOST_TRIANGLES + 1)
                    .map(|t| Ok(t?.vertices.map(|v| DVec3::from(v.0.map(f64::from)) * scale)))
                    .collect()
            })
            .map_err(|error| wrong(&format!("not a readable STL file: {error}")))?;
        let mut bounds = Bounds::EMPTY;
        triangles.iter().flatten().for_each(|&corner| bounds.include(corner));
        if triangles.len() > MOST_TRIANGLES {
            return Err(wrong("an STL file may have 5,000,000 triangles at most"));
        } else if triangles.iter().flatten().any(|corner| !corner.abs().cmplt(DVec3::splat(1e5)).all()) {
            return Err(wrong("the solid reaches further than 100 m from the work zero"));
        } else if bounds.is_empty() || bounds.size().min_element() < 1e-3 {
            return Err(wrong("the file holds no solid"));
        }
        let volume_mm3 = triangles.iter().map(|[a, b, c]| a.dot(b.cross(*c))).sum::<f64>().abs() / 6.0;
        let mut mesh =
            Self { bounds, volume_mm3, side: triangles.len().isqrt().clamp(1, 1024), triangles, bins: Vec::new() };
        mesh.sort_into_bins();
        Ok(mesh)
    }

    fn bin_of(&self, at: DVec2) -> [usize; 2] {
        let share = (at - self.bounds.min.truncate()) / self.bounds.size().truncate();
        share.to_array().map(|share| ((share * self.side as f64) as usize).min(self.side - 1))
    }

    fn sort_into_bins(&mut self) {
        let covered = |mesh: &Self, [a, b, c]: &[DVec3; 3]| {
            let upright = (*b - *a).truncate().perp_dot((*c - *a).truncate()).abs() < 1e-12;
            (!upright).then(|| [a.min(*b).min(*c), a.max(*b).max(*c)].map(|corner| mesh.bin_of(corner.truncate())))
        };
        let entries = |mesh: &Self| -> usize {
            mesh.triangles
                .iter()
                .filter_map(|t| covered(mesh, t))
                .map(|[low, high]| (high[0] - low[0] + 1) * (high[1] - low[1] + 1))
                .sum()
        };
        while self.side > 1 && entries(self) > MOST_BIN_ENTRIES {
            self.side /= 2;
        }
        let mut bins = vec![Vec::new(); self.side * self.side];
        for (index, [low, high]) in self.triangles.iter().enumerate().filter_map(|(i, t)| Some((i, covered(self, t)?)))
        {
            for row in low[1]..=high[1] {
                bins[row * self.side..][low[0]..=high[0]].iter_mut().for_each(|bin| bin.push(index as u32));
            }
        }
        self.bins = bins;
    }

    /// The lowest and highest crossing of a vertical line. A cavity between them counts as material.
    pub(super) fn column(&self, at: DVec2) -> Option<[f64; 2]> {
        let [column, row] = self.bin_of(at);
        let heights = self.bins[row * self.side + column].iter().filter_map(|&index| {
            let [a, b, c] = self.triangles[index as usize];
            let [pa, pb, pc] = [a, b, c].map(|corner| corner.truncate() - at);
            let weights = DVec3::new(pb.perp_dot(pc), pc.perp_dot(pa), pa.perp_dot(pb));
            let weights = weights / weights.element_sum();
            (weights.min_element() >= -1e-9).then(|| weights.dot(DVec3::new(a.z, b.z, c.z)))
        });
        heights.map(|z| [z, z]).reduce(|[low, high], [z, _]| [low.min(z), high.max(z)]).filter(|[low, high]| high > low)
    }

    pub(super) fn rings(&self, slices: usize) -> Vec<[f32; 2]> {
        let count = slices.min(MOST_SLICES).min((200_000_000 / self.triangles.len().max(1)).max(50));
        let (low, thickness) = (self.bounds.min.z, self.bounds.size().z / count as f64);
        // The nearest and furthest point of the outline, and how many times it crosses a ray from the axis.
        let mut found = vec![(f64::INFINITY, 0.0_f64, 0_u32); count];
        let ray = DVec2::from_angle(0.123);
        for corners in &self.triangles {
            let [bottom, top] = [f64::min, f64::max].map(|pick| pick(pick(corners[0].z, corners[1].z), corners[2].z));
            let [first, last] =
                [bottom, top].map(|z| (((z - low) / thickness - 0.5).ceil().max(0.0) as usize).min(count));
            for (slice, (near, far, crossings)) in found.iter_mut().enumerate().take(last).skip(first) {
                let z = low + (slice as f64 + 0.5) * thickness;
                let mut ends =
                    (0..3).map(|i| (corners[i], corners[(i + 1) % 3])).filter(|(a, b)| (a.z > z) != (b.z > z));
                let mut end = || ends.next().map(|(a, b)| a.lerp(b, (z - a.z) / (b.z - a.z)).truncate());
                let (Some(a), Some(b)) = (end(), end()) else { continue };
                (*near, *far) = (near.min(a.length()).min(b.length()), far.max(a.length()).max(b.length()));
                let (side_a, side_b) = (ray.perp_dot(a), ray.perp_dot(b));
                *crossings +=
                    u32::from((side_a > 0.0) != (side_b > 0.0) && a.lerp(b, side_a / (side_a - side_b)).dot(ray) > 0.0);
            }
        }
        let ring = |(near, far, crossings): (f64, f64, u32)| {
            [if crossings % 2 == 1 { 0.0 } else { near.min(far) as f32 }, far as f32]
        };
        (0..slices).map(|slice| ring(found[slice * count / slices])).collect()
    }
}
