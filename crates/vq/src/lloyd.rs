//! Lloyd's steps: each code moves to the mean of its cell.

use adstat_simd::Level;

use crate::error::Error;
use crate::points::Points;
use crate::search::{Tally, nearest};

/// How Lloyd's steps ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The last step lowered the distortion by no more than the tolerance.
    Converged,
    /// The iterations ran out first.
    IterationLimit,
}

pub(crate) struct Refined {
    pub(crate) codes: Vec<f64>,
    pub(crate) tally: Tally,
    pub(crate) iterations: usize,
    pub(crate) stop: Stop,
}

pub(crate) fn refine(
    points: Points<'_>,
    mut codes: Vec<f64>,
    tolerance: f64,
    max_iterations: usize,
) -> Result<Refined, Error> {
    let mut tally = tally_without_empty_cells(points, &mut codes)?;
    for iterations in 1..=max_iterations {
        for (index, coordinate) in codes.iter_mut().enumerate() {
            *coordinate = tally.sums[index] / tally.masses[index / points.width];
        }
        let before = tally.error;
        tally = tally_without_empty_cells(points, &mut codes)?;
        if before - tally.error <= tolerance * before {
            return Ok(Refined { codes, tally, iterations, stop: Stop::Converged });
        }
    }
    Ok(Refined { codes, tally, iterations: max_iterations, stop: Stop::IterationLimit })
}

/// Moves the code of each empty cell onto the point that is served worst.
///
/// That point then stays with that code, so no code moves twice and the loop ends.
fn tally_without_empty_cells(points: Points<'_>, codes: &mut [f64]) -> Result<Tally, Error> {
    let level = Level::new();
    loop {
        let tally = Tally::new(level, points, codes);
        let Some(empty) = tally.masses.iter().position(|&mass| mass == 0.0) else {
            return Ok(tally);
        };
        let distances = points.distances(codes, &nearest(level, points, codes));
        let worst = (0..points.count())
            .filter(|&index| points.weight(index) > 0.0 && distances[index] > 0.0)
            .min_by(|&a, &b| distances[b].total_cmp(&distances[a]));
        let Some(worst) = worst else {
            let distinct = tally.masses.iter().filter(|&&mass| mass > 0.0).count();
            return Err(Error::TooManyCodes { codes: tally.masses.len(), distinct });
        };
        codes[empty * points.width..][..points.width].copy_from_slice(points.row(worst));
    }
}
