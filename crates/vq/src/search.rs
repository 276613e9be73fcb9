//! Passes over all the points: their nearest codes, and the totals of each cell.

use adstat_base::parallel;
use adstat_simd::fearless_simd::f64x4;
use adstat_simd::{Level, dispatch, prelude::*};

use crate::points::Points;
use crate::screen::{Screen, TILE, Tile};

/// Points in one thread's job. It is fixed, so that sums do not depend on the thread count.
const JOB: usize = 256 * TILE;

/// The nearest code of each point. A tie goes to the first code.
pub(crate) fn nearest(level: Level, points: Points<'_>, codes: &[f64]) -> Vec<usize> {
    let (screen, mut tile) = (Screen::new(codes, points.width), Tile::new(points.width));
    let mut cells = Vec::with_capacity(points.count());
    for rows in points.values.chunks(TILE * points.width) {
        let found = dispatch!(level, simd => match points.width {
            2 => *screen.search(simd, &mut tile, rows, 2),
            width => *screen.search(simd, &mut tile, rows, width),
        });
        cells.extend(found[..rows.len() / points.width].iter().map(|&cell| cell as usize));
    }
    cells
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
        let screen = Screen::new(codes, points.width);
        let zero = || Self {
            sums: vec![0.0; codes.len()],
            masses: vec![0.0; codes.len() / points.width],
            error: 0.0,
        };
        let parts = parallel::map(points.count().div_ceil(JOB), |job| {
            let (mut tally, points) = (zero(), points.part(job, JOB));
            dispatch!(level, simd => match points.width {
                2 => tally.add(simd, points, &screen, 2),
                3 => tally.add(simd, points, &screen, 3),
                4 => tally.add(simd, points, &screen, 4),
                width => tally.add(simd, points, &screen, width),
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

    /// Takes coordinates four at a time on every processor, so that all of them round alike.
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, points: Points<'_>, screen: &Screen<'_>, width: usize) {
        let mut tile = Tile::new(width);
        let masses = self.masses.as_mut_slice();
        let sums = &mut self.sums[..masses.len() * width];
        let codes = &screen.codes[..sums.len()];
        for (index, rows) in points.values.chunks(TILE * width).enumerate() {
            let cells = screen.search(simd, &mut tile, rows, width);
            let weights = points.weights.map_or(&[1.0; TILE][..], |all| &all[index * TILE..]);
            let (mut errors, mut error) = (f64x4::splat(simd, 0.0), 0.0);
            for ((row, &weight), &cell) in rows.chunks_exact(width).zip(weights).zip(cells) {
                let cell = cell as u32 as usize;
                masses[cell] += weight;
                let span = cell * width..(cell + 1) * width;
                let (sum, code) = (&mut sums[span.clone()], &codes[span]);
                for four in (0..width / 4).map(|block| 4 * block..4 * block + 4) {
                    let x = f64x4::from_slice(simd, &row[four.clone()]);
                    let gap = x - f64x4::from_slice(simd, &code[four.clone()]);
                    errors += gap * gap * weight;
                    let sum = &mut sum[four];
                    (f64x4::from_slice(simd, sum) + x * weight).store_slice(sum);
                }
                let mut rest = -0.0;
                for axis in width / 4 * 4..width {
                    rest += (row[axis] - code[axis]) * (row[axis] - code[axis]) * weight;
                    sum[axis] += row[axis] * weight;
                }
                error += rest;
            }
            self.error += error + errors.iter().sum::<f64>();
        }
    }
}

#[cfg(test)]
mod tests {
    use adstat_testkit::{assert_all_close, assert_close, noise, seeded};
    use proptest::prelude::*;

    use super::*;
    use crate::points::nearest_code;

    fn check(points: Points<'_>, codes: &[f64]) {
        let cells =
            Vec::from_iter(points.values.chunks(points.width).map(|x| nearest_code(x, codes)));
        let distances = points.distances(codes, &cells);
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
            assert_eq!(nearest(level, points, codes), cells, "{level:?}");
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
            (seed, count, width, codes) in (any::<u64>(), 1..200_usize, 1..11_usize, 1..20_usize),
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
    fn points_beside_a_border_fall_on_the_right_side() {
        for (seed, (unit, outlier)) in
            (0..).zip([(1.0, 1.0), (1e-90, 1.0), (1e80, 1e6), (1.0, 1e25)])
        {
            let mut codes = Vec::from_iter(noise(seed, 4 * 9).iter().map(|x| x * unit));
            codes[35] *= outlier;
            let mut values = Vec::new();
            for (index, nudge) in noise(!seed, 4000).into_iter().enumerate() {
                let share = 0.5 + nudge * 0.1_f64.powi(index as i32 % 13);
                let (a, b) = (&codes[index % 9 * 4..][..4], &codes[index % 7 * 4..][..4]);
                values.extend(a.iter().zip(b).map(|(a, b)| a + share * (b - a)));
            }
            values[0] = 1e100;
            let cells = Vec::from_iter(values.chunks(4).map(|x| nearest_code(x, &codes)));
            for level in adstat_simd::levels() {
                assert_eq!(nearest(level, Points::unweighted(&values, 4), &codes), cells);
            }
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
