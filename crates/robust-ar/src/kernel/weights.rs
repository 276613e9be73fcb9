//! [`Loss::weight`] on vectors.

use std::f64::consts::PI;

use adstat_simd::prelude::*;

use super::precision::{Precision, Vector};
use crate::loss::Loss;

/// The series of sin(x)/x in x².
const SINC: [f64; 14] = {
    let mut terms = [1.0; 14];
    let mut k = 1;
    while k < terms.len() {
        terms[k] = -terms[k - 1] / (2 * k * (2 * k + 1)) as f64;
        k += 1;
    }
    terms
};

/// Writes the weight of each residual, where `cutoff` is the tuning constant times the scale.
///
/// `None` if a residual lies so near a jump in the weight that rounding could decide its side.
pub(super) fn weigh<S: Simd, E: Precision>(
    simd: S,
    loss: Loss,
    cutoff: f64,
    residuals: &[Vector<S, E>],
    weights: &mut [Vector<S, E>],
) -> Option<()> {
    let factor = E::of(cutoff.recip());
    vectorized!(simd, {
        let zero = Vector::<S, E>::splat(simd, E::of(0.0));
        let one = Vector::<S, E>::splat(simd, E::of(1.0));
        let mut margin = one;
        // A macro, because a closure here might be compiled for the baseline instruction set.
        macro_rules! each {
            ($ratio:ident => $weight:expr) => {
                for (weight, &residual) in weights.iter_mut().zip(residuals) {
                    let $ratio = residual * factor;
                    *weight = $weight;
                }
            };
        }
        match loss {
            Loss::LeastSquares => weights.fill(one),
            Loss::Tukey => each!(ratio => {
                let root = ratio.mul_add(-ratio, one).max(zero);
                root * root
            }),
            Loss::Huber => each!(ratio => one / ratio.abs().max(one)),
            Loss::Andrews => each!(ratio => {
                let square = (ratio * ratio).min(E::of(PI * PI));
                let mut sum = Vector::<S, E>::splat(simd, E::of(SINC[E::SINC_TERMS - 1]));
                for k in (0..E::SINC_TERMS - 1).rev() {
                    sum = sum.mul_add(square, E::of(SINC[k]));
                }
                square.simd_lt(E::of(PI * PI)).select(sum, zero)
            }),
            Loss::Welsch => each!(ratio => E::decay(simd, ratio * ratio)),
            Loss::Talwar => each!(ratio => {
                margin = margin.min((ratio.abs() - one).abs());
                ratio.abs().simd_le(one).select(one, zero)
            }),
        }
        (margin.reduce_min().into() > 10.0 * E::RESOLUTION).then_some(())
    })
}
