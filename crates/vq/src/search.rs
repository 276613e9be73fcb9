//! The nearest code of each point, with a point in each vector lane.
//!
//! Distances are sums of squared differences. Expanding them into dot products would save a
//! subtraction, and lose every digit when the points lie far from the origin.

use adstat_base::parallel;
use adstat_simd::{Level, dispatch, prelude::*};

use crate::points::Points;

/// Points that are searched together: a whole number of `VECTORS` at every vector width.
const TILE: usize = 64;
/// Vectors of points that share each load of a code, and hide each other's latency.
const VECTORS: usize = 4;
/// Points in one thread's job. It is fixed, so that sums do not depend on the thread count.
const JOB: usize = 256 * TILE;

/// The nearest code of each point, and the squared distance to it. A tie goes to the first code.
pub(crate) fn nearest(level: Level, points: Points<'_>, codes: &[f64]) -> (Vec<usize>, Vec<f64>) {
    let count = points.count();
    let (mut cells, mut distances) = (Vec::with_capacity(count), Vec::with_capacity(count));
    let mut tile = Tile::new(points.width);
    for rows in points.values.chunks(TILE * points.width) {
        let filled = rows.len() / points.width;
        dispatch!(level, simd => match points.width {
            2 => tile.search(simd, rows, codes, 2),
            4 => tile.search(simd, rows, codes, 4),
            width => tile.search(simd, rows, codes, width),
        });
        cells.extend(tile.cells[..filled].iter().map(|&cell| cell as usize));
        distances.extend_from_slice(&tile.distances[..filled]);
    }
    (cells, distances)
}

/// The weighted totals of the points in each cell.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Tally {
    /// Cells by coordinates.
    pub(crate) sums: Vec<f64>,
    pub(crate) masses: Vec<f64>,
    /// Of the squared distances to the nearest code, over all cells.
    pub(crate) error: f64,
}

impl Tally {
    pub(crate) fn new(level: Level, points: Points<'_>, codes: &[f64]) -> Self {
        let zero = || Self {
            sums: vec![0.0; codes.len()],
            masses: vec![0.0; codes.len() / points.width],
            error: 0.0,
        };
        let parts = parallel::map(points.count().div_ceil(JOB), |job| {
            let (mut tally, points) = (zero(), points.part(job, JOB));
            // A constant width lets the compiler unroll the loops over coordinates.
            dispatch!(level, simd => match points.width {
                2 => tally.add(simd, points, codes, 2),
                3 => tally.add(simd, points, codes, 3),
                4 => tally.add(simd, points, codes, 4),
                width => tally.add(simd, points, codes, width),
            });
            tally
        });
        parts.iter().fold(zero(), |mut total, part| {
            total.sums.iter_mut().zip(&part.sums).for_each(|(total, part)| *total += part);
            total.masses.iter_mut().zip(&part.masses).for_each(|(total, part)| *total += part);
            total.error += part.error;
            total
        })
    }

    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, points: Points<'_>, codes: &[f64], width: usize) {
        let mut tile = Tile::new(width);
        let (sums, masses) = (self.sums.as_mut_slice(), self.masses.as_mut_slice());
        let mut error = 0.0;
        for (index, rows) in points.values.chunks(TILE * width).enumerate() {
            tile.search(simd, rows, codes, width);
            let weights = points.weights.map_or(&[1.0; TILE][..], |all| &all[index * TILE..]);
            let found = tile.cells.iter().zip(&tile.distances);
            for ((row, weight), (&cell, distance)) in
                rows.chunks_exact(width).zip(weights).zip(found)
            {
                let cell = cell as usize;
                for (sum, x) in sums[cell * width..][..width].iter_mut().zip(row) {
                    *sum += weight * x;
                }
                masses[cell] += weight;
                error += weight * distance;
            }
        }
        self.error += error;
    }
}

/// Working space for up to `TILE` points.
struct Tile {
    /// One coordinate of every point in each.
    columns: Vec<[f64; TILE]>,
    cells: [u64; TILE],
    distances: [f64; TILE],
}

impl Tile {
    fn new(width: usize) -> Self {
        Self { columns: vec![[0.0; TILE]; width], cells: [0; TILE], distances: [0.0; TILE] }
    }

    #[inline(always)]
    fn search<S: Simd>(&mut self, simd: S, rows: &[f64], codes: &[f64], width: usize) {
        let columns = &mut self.columns[..width];
        for (point, row) in (0..TILE).zip(rows.chunks_exact(width)) {
            for (column, &x) in columns.iter_mut().zip(row) {
                column[point] = x;
            }
        }
        let lanes = S::f64s::LEN;
        for group in 0..TILE / (VECTORS * lanes) {
            let span = |vector: usize| {
                let first = (group * VECTORS + vector) * lanes;
                first..first + lanes
            };
            let mut least = [S::f64s::splat(simd, f64::INFINITY); VECTORS];
            let mut cells = [S::u64s::splat(simd, 0); VECTORS];
            for (cell, code) in codes.chunks_exact(width).enumerate() {
                let mut distances = [S::f64s::splat(simd, 0.0); VECTORS];
                for (column, &coordinate) in columns.iter().zip(code) {
                    for (vector, distance) in distances.iter_mut().enumerate() {
                        let gap = S::f64s::from_slice(simd, &column[span(vector)]) - coordinate;
                        *distance = gap.mul_add(gap, *distance);
                    }
                }
                let cell = S::u64s::splat(simd, cell as u64);
                for vector in 0..VECTORS {
                    let nearer = distances[vector].simd_lt(least[vector]);
                    cells[vector] = nearer.select(cell, cells[vector]);
                    least[vector] = least[vector].min(distances[vector]);
                }
            }
            for vector in 0..VECTORS {
                cells[vector].store_slice(&mut self.cells[span(vector)]);
                least[vector].store_slice(&mut self.distances[span(vector)]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use adstat_testkit::{assert_all_close, assert_close, noise, seeded};
    use proptest::prelude::*;

    use super::*;
    use crate::points::squared_distance;

    fn plain_nearest(points: Points<'_>, codes: &[f64]) -> (Vec<usize>, Vec<f64>) {
        let nearest = |index| {
            let distances =
                codes.chunks(points.width).map(|c| squared_distance(points.row(index), c));
            distances.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
        };
        (0..points.count()).map(nearest).unzip()
    }

    fn check(points: Points<'_>, codes: &[f64]) {
        let (cells, distances) = plain_nearest(points, codes);
        let (mut sums, mut masses) =
            (vec![0.0; codes.len()], vec![0.0; codes.len() / points.width]);
        let mut error = 0.0;
        for (index, &cell) in cells.iter().enumerate() {
            for (axis, x) in points.row(index).iter().enumerate() {
                sums[cell * points.width + axis] += points.weight(index) * x;
            }
            masses[cell] += points.weight(index);
            error += points.weight(index) * distances[index];
        }
        for level in adstat_simd::levels() {
            let found = nearest(level, points, codes);
            assert_eq!(found.0, cells, "{level:?}");
            assert_all_close(&found.1, &distances, 1e-14);
            let tally = Tally::new(level, points, codes);
            assert_all_close(&tally.sums, &sums, 1e-11);
            assert_all_close(&tally.masses, &masses, 1e-12);
            assert_close(tally.error, error, 1e-12);
        }
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn every_level_agrees_with_the_plain_search(
            (seed, count, width, codes) in (any::<u64>(), 1..200_usize, 1..8_usize, 1..20_usize),
            (weighted, tied, offset) in (any::<bool>(), any::<bool>(), prop_oneof![Just(0.0), Just(1e9)]),
        ) {
            let draw = |seed, count: usize| -> Vec<f64> {
                let values = noise(seed, count * width).into_iter();
                values.map(|x| offset + if tied { x.round() } else { x }).collect()
            };
            let weights: Vec<f64> = noise(seed ^ 1, count).iter().map(|x| x.clamp(0.0, 1.0)).collect();
            let weights = weighted.then_some(weights.as_slice());
            check(Points { values: &draw(seed, count), width, weights }, &draw(!seed, codes));
        }
    }

    #[test]
    fn jobs_add_up() {
        let count = 2 * JOB + 3;
        let weights: Vec<f64> = (0..count).map(|index| (index % 7) as f64 / 7.0).collect();
        check(
            Points { values: &noise(0, 2 * count), width: 2, weights: Some(&weights) },
            &noise(1, 6),
        );
    }
}
