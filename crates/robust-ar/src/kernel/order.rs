//! Order statistics by counting.
//!
//! Counting the values below a threshold takes no branch and few instructions, and a handful of
//! interpolated guesses find a threshold with just the wanted number below it.

use adstat_simd::prelude::*;

use super::columns::{lanes, stencil};
use super::precision::{Precision, Vector};
use crate::irls::NORMAL_MAD;

/// Ties can leave no such threshold. After this many guesses, a scalar selection takes over.
const GUESSES: usize = 24;

/// Two neighbours in sorted order. Past the last value comes infinity.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Neighbors {
    pub(super) lower: f64,
    pub(super) upper: f64,
}

pub(super) struct Order<S: Simd, E: Precision> {
    simd: S,
    count: usize,
    values: Vec<Vector<S, E>>,
    /// 0 for a value and infinity for padding, which puts the padding last.
    padding: Vec<Vector<S, E>>,
}

impl<S: Simd, E: Precision> Order<S, E> {
    pub(super) fn new(simd: S, count: usize) -> Self {
        let padding = stencil(simd, count, E::of(0.0), E::of(f64::INFINITY));
        Self { simd, count, values: padding.clone(), padding }
    }

    /// Takes in the distances of finite `values` from `center`.
    #[inline(always)]
    pub(super) fn load_distances(&mut self, values: &[Vector<S, E>], center: f64) {
        for ((out, &value), &padding) in self.values.iter_mut().zip(values).zip(&self.padding) {
            *out = (value - E::of(center)).abs() + padding;
        }
    }

    /// The robust scale of residuals whose size is roughly `typical`.
    pub(super) fn scale(&mut self, residuals: &[Vector<S, E>], typical: f64) -> f64 {
        vectorized!(self.simd, {
            for ((out, &value), &pad) in self.values.iter_mut().zip(residuals).zip(&self.padding) {
                *out = value + pad;
            }
            let center = self.median(0.0, 2.5 * typical);
            self.load_distances(residuals, center);
            self.median(0.65 * typical, 1.6 * typical) / NORMAL_MAD
        })
    }

    fn median(&self, guess: f64, width: f64) -> f64 {
        let Neighbors { lower, upper } = self.select(self.count.div_ceil(2), guess, width);
        if self.count % 2 == 1 { lower } else { lower.midpoint(upper) }
    }

    /// The `rank`-th smallest value, counted from 1, and the next.
    ///
    /// Only the speed depends on the `guess` and on `width`, one over the density there.
    pub(super) fn select(&self, rank: usize, guess: f64, width: f64) -> Neighbors {
        vectorized!(self.simd, {
            let (mut threshold, mut spacing) = (guess, width / self.count as f64);
            // The nearest guesses on either side, each with how many values too many lie below.
            let mut bracket = [(f64::NAN, 0.0); 2];
            for _ in 0..GUESSES {
                let below = count_below::<S, E>(&self.values, E::of(threshold));
                if below == rank {
                    return self.around(E::of(threshold));
                }
                let excess = (below as i64 - rank as i64) as f64;
                bracket[usize::from(below > rank)] = (threshold, excess);
                let [(low, low_excess), (high, high_excess)] = bracket;
                let between = low + (high - low) * low_excess / (low_excess - high_excess);
                spacing *= 1.5;
                threshold = if between.is_nan() { threshold - excess * spacing } else { between };
            }
            self.select_plainly(rank)
        })
    }

    #[inline(always)]
    fn around(&self, threshold: E) -> Neighbors {
        let far = Vector::<S, E>::splat(self.simd, E::of(f64::INFINITY));
        let (mut lower, mut upper) = (-far, far);
        for &value in &self.values {
            let below = value.simd_lt(threshold);
            lower = lower.max(below.select(value, -far));
            upper = upper.min(below.select(far, value));
        }
        Neighbors { lower: lower.reduce_max().into(), upper: upper.reduce_min().into() }
    }

    #[cold]
    fn select_plainly(&self, rank: usize) -> Neighbors {
        let mut values: Vec<f64> = lanes(&self.values).map(Into::into).collect();
        let (_, &mut lower, above) = values.select_nth_unstable_by(rank - 1, f64::total_cmp);
        Neighbors { lower, upper: above.iter().copied().fold(f64::INFINITY, f64::min) }
    }
}

#[inline(always)]
pub(super) fn count_below<S: Simd, E: Precision>(values: &[Vector<S, E>], threshold: E) -> usize {
    let mut count = 0;
    for value in values {
        count += value.simd_lt(threshold).to_bitmask().count_ones() as usize;
    }
    count
}
