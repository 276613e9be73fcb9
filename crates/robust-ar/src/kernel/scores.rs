//! Many scores of one set of residuals, sharing their roots and logarithms.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

use adstat_simd::prelude::*;

use super::columns::{dots, lanes, stencil};
use super::order::Order;
use crate::score::{Score, order_index};

/// How a score is computed.
#[derive(Clone, Copy)]
enum Method {
    /// A power mean whose q is this many quarters, by products of roots.
    Quarters(usize),
    GeometricMean,
    /// Any other power mean that is in no danger of overflow or of losing its digits.
    Logarithms(f64),
    /// An order statistic, with hints for its search in units of the mean |e|.
    Rank {
        rank: usize,
        guess: f64,
        width: f64,
    },
    Plain(Score),
}

impl Method {
    fn new(score: Score, rows: usize) -> Self {
        match score {
            Score::Mrevr(0.0) => Self::GeometricMean,
            Score::Mrevr(q) if !(0.01..=16.0).contains(&q) => Self::Plain(score),
            Score::Mrevr(q) if q <= 4.0 && (4.0 * q).fract() == 0.0 => {
                Self::Quarters((4.0 * q) as usize)
            }
            Score::Mrevr(q) => Self::Logarithms(q),
            Score::Mqr(q) => {
                let rank = order_index(q, rows) + 1;
                // The quantile of |e| and its slope for logistic errors, in units of the mean |e|.
                let share = (rank as f64 + 0.5) / (rows as f64 + 1.0);
                Self::Rank { rank, guess: share.atanh() / LN_2, width: 1.0 / (1.0 - share * share) }
            }
        }
    }
}

pub(super) struct Scorer<S: Simd> {
    simd: S,
    rows: usize,
    methods: Vec<Method>,
    /// 1 for a residual and 0 for padding.
    is_row: Vec<S::f64s>,
    /// |e| to the powers 1/4, 1/2, 1, 2 and 4: one for each bit of a number of quarters.
    powers: [Vec<S::f64s>; 5],
    /// Every bit that is set in some number of quarters.
    bits: usize,
    /// ln |e|; empty if no score needs it.
    logs: Vec<S::f64s>,
    order: Order<S, f64>,
    summands: Vec<S::f64s>,
}

impl<S: Simd> Scorer<S> {
    pub(super) fn new(simd: S, rows: usize, scores: &[Score]) -> Self {
        let is_row: Vec<S::f64s> = stencil(simd, rows, 1.0, 0.0);
        let methods: Vec<Method> = scores.iter().map(|&score| Method::new(score, rows)).collect();
        let (mut bits, mut logs) = (0, Vec::new());
        for method in &methods {
            match method {
                Method::Quarters(quarters) => bits |= quarters,
                Method::GeometricMean | Method::Logarithms(_) => logs.clone_from(&is_row),
                Method::Rank { .. } | Method::Plain(_) => {}
            }
        }
        let (powers, summands) = (std::array::from_fn(|_| is_row.clone()), is_row.clone());
        let order = Order::new(simd, rows);
        Self { simd, rows, methods, is_row, powers, bits, logs, order, summands }
    }

    /// Scores the zero-padded residuals of a standardised segment.
    pub(super) fn score(&mut self, residuals: &[S::f64s], out: &mut [f64]) {
        vectorized!(self.simd, {
            self.prepare(residuals);
            let mut mean_size = None;
            for (index, out) in out.iter_mut().enumerate() {
                *out = match self.methods[index] {
                    Method::Quarters(quarters) => self.power_mean_by_roots(quarters),
                    Method::GeometricMean => self.mean(&self.logs).exp(),
                    Method::Logarithms(q) => {
                        for (summand, &log) in self.summands.iter_mut().zip(&self.logs) {
                            *summand = adstat_simd::exp(self.simd, log * q);
                        }
                        self.mean(&self.summands).powf(q.recip())
                    }
                    Method::Rank { rank, guess, width } => {
                        let size = mean_size.unwrap_or_else(|| self.load_order(residuals));
                        mean_size = Some(size);
                        self.order.select(rank, guess * size, width * size).lower
                    }
                    Method::Plain(score) => {
                        score.of(&lanes(residuals).take(self.rows).collect::<Vec<_>>())
                    }
                };
            }
        });
    }

    #[inline(always)]
    fn prepare(&mut self, residuals: &[S::f64s]) {
        let [quarter, half, size, square, fourth] = &mut self.powers;
        for (i, &residual) in residuals.iter().enumerate() {
            size[i] = residual.abs();
            square[i] = residual * residual;
            fourth[i] = square[i] * square[i];
        }
        if self.bits & 0b11 != 0 {
            for ((quarter, half), size) in quarter.iter_mut().zip(half).zip(&*size) {
                *half = size.sqrt();
                *quarter = half.sqrt();
            }
        }
        for (log, &size) in self.logs.iter_mut().zip(&*size) {
            *log = ln(self.simd, size);
        }
    }

    /// Readies the order statistics of |e|, and gives its mean.
    fn load_order(&mut self, residuals: &[S::f64s]) -> f64 {
        vectorized!(self.simd, {
            self.order.load_distances(residuals, 0.0);
            self.mean(&self.powers[2])
        })
    }

    #[inline(always)]
    fn power_mean_by_roots(&mut self, quarters: usize) -> f64 {
        let lowest = quarters.trailing_zeros() as usize;
        let mut summands = &self.powers[lowest];
        if !quarters.is_power_of_two() {
            self.summands.copy_from_slice(summands);
            for bit in (lowest + 1..self.powers.len()).filter(|bit| quarters >> bit & 1 == 1) {
                for (summand, &power) in self.summands.iter_mut().zip(&self.powers[bit]) {
                    *summand *= power;
                }
            }
            summands = &self.summands;
        }
        self.mean(summands).powf(4.0 / quarters as f64)
    }

    /// The mean, without the padding.
    #[inline(always)]
    fn mean(&self, values: &[S::f64s]) -> f64 {
        let mut sum = [0.0];
        dots(self.simd, values, 0, &self.is_row, &mut sum);
        sum[0] / self.rows as f64
    }
}

/// ln x to 1e-15, for a normal positive x. Zero gives −10³⁰⁰, which acts as −∞ but can be masked.
#[inline(always)]
fn ln<S: Simd>(simd: S, x: S::f64s) -> S::f64s {
    const TWO_TO_52: f64 = 4_503_599_627_370_496.0;
    // x = 2ᵏ m with m between √½ and √2, and ln m = 2 atanh((m − 1)/(m + 1)).
    let biased = (x.to_bits() + (1.0_f64.to_bits() - FRAC_1_SQRT_2.to_bits())) >> 52;
    let m = S::f64s::from_bits(x.to_bits() + 1.0_f64.to_bits() - (biased << 52));
    let k = S::f64s::from_bits(biased + TWO_TO_52.to_bits()) - (TWO_TO_52 + 1023.0);
    let ratio = (m - 1.0) / (m + 1.0);
    let mut series = S::f64s::splat(simd, 2.0 / 17.0);
    for odd in [15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0] {
        series = series.mul_add(ratio * ratio, 2.0 / odd);
    }
    x.simd_gt(0.0).select(k.mul_add(LN_2, series * ratio), S::f64s::splat(simd, -1e300))
}
