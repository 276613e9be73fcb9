use std::ops::Range;

use adstat_simd::{Level, dispatch, prelude::*};
use ndarray::{Array2, ArrayView1, ArrayView2, s};

use crate::autoregression::RobustAr;
use crate::error::{Error, check_finite};
use crate::irls::Stop;
use crate::kernel::Kernel;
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

/// Fits and scores the segments of `length` samples that begin at `starts`.
pub(crate) struct Scanner<'a> {
    pub(crate) model: &'a RobustAr,
    pub(crate) signal: &'a [f64],
    pub(crate) starts: &'a [usize],
    pub(crate) length: usize,
    pub(crate) scores: &'a [Score],
}

impl Scanner<'_> {
    pub(crate) fn run(&self, level: Level) -> Result<Scan, Error> {
        dispatch!(level, simd => self.run_on(simd))
    }

    fn run_on<S: Simd>(&self, simd: S) -> Result<Scan, Error> {
        let mut kernel = Kernel::new(simd, self.model, self.length, self.scores);
        self.run_with(&mut |samples, coefficients, scores| {
            kernel.fit(samples, coefficients, scores)
        })
    }

    /// Tries `quick` on each segment, and the plain solver where it declines.
    fn run_with(&self, quick: &mut QuickFit<'_>) -> Result<Scan, Error> {
        let (count, terms) = (self.starts.len(), self.model.terms());
        let mut scan = Scan {
            starts: Vec::with_capacity(count),
            scores: self.scores.iter().map(|_| Vec::with_capacity(count)).collect(),
            coefficients: Array2::zeros((0, terms)),
            flat: 0,
            exact: 0,
            rank_deficient: 0,
            unconverged: 0,
        };
        let mut coefficients = Array2::zeros((count, terms));
        let (mut row, mut scores) = (vec![0.0; terms], vec![0.0; self.scores.len()]);
        for &start in self.starts {
            let samples = &self.signal[start..start + self.length];
            let stop = if let Some(stop) = quick(samples, &mut row, &mut scores) {
                stop
            } else if let Some(segment) = standardize(samples) {
                let fit = self.model.solve(&segment)?;
                scores = self.scores.iter().map(|score| score.of(&fit.residuals)).collect();
                row = fit.coefficients;
                scan.rank_deficient += usize::from(fit.rank < terms);
                fit.stop
            } else {
                scan.flat += 1;
                continue;
            };
            coefficients.row_mut(scan.starts.len()).assign(&ArrayView1::from(&row));
            scan.starts.push(start);
            scan.scores.iter_mut().zip(&scores).for_each(|(column, &score)| column.push(score));
            scan.exact += usize::from(stop == Stop::ExactFit);
            scan.unconverged += usize::from(stop == Stop::IterationLimit);
        }
        scan.coefficients = coefficients.slice_move(s![..scan.starts.len(), ..]);
        Ok(scan)
    }
}

/// Takes a segment's samples, and writes its coefficients and scores.
type QuickFit<'a> = dyn FnMut(&[f64], &mut [f64], &mut [f64]) -> Option<Stop> + 'a;

#[cfg(test)]
mod tests {
    use adstat_testkit::{assert_all_close, noise, seeded};
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;
    use crate::{Basis, Loss, Scale};

    /// Noise with heavy tails, through `passes` resonant filters that worsen its conditioning.
    fn signal(seed: u64, length: usize, passes: usize) -> Vec<f64> {
        let pairs = noise(seed, length).into_iter().zip(noise(!seed, length));
        let mut signal: Vec<f64> = pairs.map(|(x, spread)| x * (0.6 * spread).exp()).collect();
        for _ in 0..passes {
            (2..length).for_each(|t| signal[t] += 1.5 * signal[t - 1] - 0.7 * signal[t - 2]);
        }
        signal
    }

    fn models() -> impl Strategy<Value = RobustAr> {
        let shape = prop_oneof![4 => (1..19_usize, Just(1)), 1 => (1..4_usize, Just(2))];
        let options = (select(&Loss::ALL), select(&Scale::ALL), select(&[2, 100, 100, 100]));
        (shape, 1..4_usize, options).prop_map(|((history, degree), step, (loss, scale, limit))| {
            let model = RobustAr::new(history).basis(Basis::Polynomial(degree)).step(step);
            model.loss(loss).scale(scale).max_iterations(limit)
        })
    }

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_kernel_follows_the_plain_solver_on_every_instruction_set(
            model in models(),
            seed: u64,
            length in 70..170_usize,
            passes in 0..4_usize,
            // Powers below 1/2 call for double precision.
            (power, bound) in select(&[(0.0, 1e-7), (0.3, 1e-7), (0.5, 1e-5), (2.0, 1e-5)]),
        ) {
            let means = [power, 0.75, 1.0, 1.1, 2.25, 3.75, 4.0, 20.0].map(Score::Mrevr);
            let scores = &[&means[..], &[0.001, 0.25, 0.5, 0.9, 1.0].map(Score::Mqr)].concat();
            let signal = &signal(seed, 2 * length, passes);
            let scanner = Scanner { model: &model, signal, starts: &[0, length], length, scores };
            let plain = scanner.run_with(&mut |_, _, _| None).unwrap();
            for level in adstat_simd::levels() {
                let quick = scanner.run(level).unwrap();
                assert_all_close(quick.coefficients(), plain.coefficients(), bound);
                for (quick, plain) in quick.scores.iter().zip(&plain.scores) {
                    assert_all_close(quick, plain, bound);
                }
                let counts = |scan: &Scan| [scan.exact, scan.rank_deficient, scan.unconverged];
                prop_assert_eq!(counts(&quick), counts(&plain));
            }
        }
    }

    #[test]
    fn the_kernel_accepts_ordinary_and_ill_conditioned_segments() {
        for (level, loss) in
            adstat_simd::levels().into_iter().flat_map(|l| Loss::ALL.map(|x| (l, x)))
        {
            let model = RobustAr::new(10).loss(loss);
            let accepts = |segment: &[f64]| {
                dispatch!(level, simd => {
                    Kernel::new(simd, &model, 150, &[]).fit(segment, &mut [0.0; 10], &mut [])
                })
            };
            for passes in 0..6 {
                assert_eq!(accepts(&signal(0, 300, passes)[150..]), Some(Stop::Converged));
            }
        }
    }
}
