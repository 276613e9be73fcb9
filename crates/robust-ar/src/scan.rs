use std::ops::Range;

use ndarray::{Array2, ArrayView1, ArrayView2, Axis};

use crate::autoregression::RobustAr;
use crate::error::{Error, check_finite};
use crate::irls::Stop;
use crate::score::Score;
use crate::units::standardize;

/// The result of [`RobustAr::scan`]: one entry for each segment that is not flat.
#[derive(Debug, Clone, PartialEq)]
pub struct Scan {
    starts: Vec<usize>,
    scores: Vec<Vec<f64>>,
    coefficients: Array2<f64>,
    flat: usize,
    exact: usize,
    rank_deficient: usize,
    unconverged: usize,
}

impl Scan {
    /// The index in the signal of each segment's first sample.
    pub fn starts(&self) -> &[usize] {
        &self.starts
    }

    /// Each segment's value of the score that was given at `index`; empty if there was none.
    pub fn scores(&self, index: usize) -> &[f64] {
        self.scores.get(index).map_or(&[], Vec::as_slice)
    }

    /// The coefficients: a row for each segment and a column for each term.
    pub fn coefficients(&self) -> ArrayView2<'_, f64> {
        self.coefficients.view()
    }

    /// How many segments were skipped because they are constant, to within rounding.
    pub fn flat(&self) -> usize {
        self.flat
    }

    /// How many segments ended in [`Stop::ExactFit`]. They are kept.
    pub fn exact(&self) -> usize {
        self.exact
    }

    /// How many segments are [rank-deficient](crate::RobustArFit::is_rank_deficient). They are kept.
    pub fn rank_deficient(&self) -> usize {
        self.rank_deficient
    }

    /// How many segments ended in [`Stop::IterationLimit`]. They are kept.
    pub fn unconverged(&self) -> usize {
        self.unconverged
    }
}

/// Where the whole segments begin, once they are known to be finite.
pub(crate) fn segment_starts(
    signal: &[f64],
    ranges: &[Range<usize>],
    length: usize,
) -> Result<Vec<usize>, Error> {
    let mut starts = Vec::new();
    for &Range { start, end } in ranges {
        let invalid = Error::InvalidRange { start, end, length: signal.len() };
        let samples = signal.get(start..end).ok_or(invalid)?;
        let count = samples.len() / length;
        check_finite(&samples[..count * length], start)?;
        starts.extend((0..count).map(|segment| start + segment * length));
    }
    if starts.is_empty() {
        let longest = ranges.iter().map(Range::len).max().unwrap_or(0);
        return Err(Error::TooShort { length: longest, needed: length });
    }
    Ok(starts)
}

pub(crate) fn run(
    model: &RobustAr,
    signal: &[f64],
    starts: &[usize],
    length: usize,
    scores: &[Score],
) -> Result<Scan, Error> {
    let mut scan = Scan {
        starts: Vec::new(),
        scores: vec![Vec::new(); scores.len()],
        coefficients: Array2::zeros((0, model.terms())),
        flat: 0,
        exact: 0,
        rank_deficient: 0,
        unconverged: 0,
    };
    for &start in starts {
        let Some(segment) = standardize(&signal[start..start + length]) else {
            scan.flat += 1;
            continue;
        };
        let fit = model.solve(&segment)?;
        scan.starts.push(start);
        for (column, score) in scan.scores.iter_mut().zip(scores) {
            column.push(score.of(&fit.residuals));
        }
        scan.coefficients.push(Axis(0), ArrayView1::from(&fit.coefficients)).expect("one a term");
        scan.exact += usize::from(fit.stop == Stop::ExactFit);
        scan.rank_deficient += usize::from(fit.rank < model.terms());
        scan.unconverged += usize::from(fit.stop == Stop::IterationLimit);
    }
    Ok(scan)
}
