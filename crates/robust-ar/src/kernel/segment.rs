//! From raw samples to the columns of the regression.

use adstat_simd::prelude::*;

use super::columns::stencil;
use crate::autoregression::RobustAr;

pub(super) struct Segment<S: Simd> {
    simd: S,
    /// The standardised samples, and room for a padded column to reach past them.
    values: Vec<f64>,
    /// For each term and then the target, where in `values` each of its factors begins.
    offsets: Vec<Vec<usize>>,
    /// 1 for a sample and 0 for padding.
    is_sample: Vec<S::f64s>,
    /// 1 for a row and 0 for padding.
    is_row: Vec<S::f64s>,
}

impl<S: Simd> Segment<S> {
    pub(super) fn new(simd: S, model: &RobustAr, length: usize) -> Self {
        let newest = model.history - 1;
        let mut offsets = model.basis.terms(model.history);
        offsets.iter_mut().flatten().for_each(|lag| *lag = newest - *lag);
        offsets.push(vec![newest + model.step]);
        Self {
            simd,
            values: vec![0.0; length + S::f32s::LEN],
            offsets,
            is_sample: stencil(simd, length, 1.0, 0.0),
            is_row: stencil(simd, model.rows(length), 1.0, 0.0),
        }
    }

    /// Takes in a segment, unless it is nearly flat or its squares leave the range of a float.
    pub(super) fn standardize(&mut self, samples: &[f64]) -> Option<()> {
        let (simd, width, count) = (self.simd, S::f64s::LEN, samples.len() as f64);
        let (values, is_sample) = (&mut self.values[..], &self.is_sample[..]);
        values[..samples.len()].copy_from_slice(samples);
        values[samples.len()..].fill(samples[0]);
        vectorized!(simd, {
            let mut sum = S::f64s::splat(simd, 0.0);
            for chunk in values.chunks_exact(width) {
                sum += S::f64s::from_slice(simd, chunk) - samples[0];
            }
            let mean = sum.reduce_sum() / count;
            let mut squares = S::f64s::splat(simd, 0.0);
            for (chunk, &is_sample) in values.chunks_exact_mut(width).zip(is_sample) {
                let centered = (S::f64s::from_slice(simd, chunk) - samples[0] - mean) * is_sample;
                centered.store_slice(chunk);
                squares += centered * centered;
            }
            let deviation = (squares.reduce_sum() / (count - 1.0)).sqrt();
            let factor = deviation.recip();
            values[..samples.len()].iter_mut().for_each(|value| *value *= factor);
            ((1e-140..1e140).contains(&deviation) && deviation > 1e-12 * samples[0].abs())
                .then_some(())
        })
    }

    /// Writes a term's column, or after the last term the target, with zeros as padding.
    #[inline(always)]
    pub(super) fn write_column(&self, index: usize, column: &mut [S::f64s]) {
        let factor = |offset: usize| self.values[offset..].chunks_exact(S::f64s::LEN);
        let offsets = &self.offsets[index];
        for ((out, chunk), &is_row) in column.iter_mut().zip(factor(offsets[0])).zip(&self.is_row) {
            *out = S::f64s::from_slice(self.simd, chunk) * is_row;
        }
        for &offset in &offsets[1..] {
            for (out, chunk) in column.iter_mut().zip(factor(offset)) {
                *out *= S::f64s::from_slice(self.simd, chunk);
            }
        }
    }
}
