//! The least-squares start, by modified Gram-Schmidt.
//!
//! It never forms XᵀX, so it stays accurate on oversampled signals, whose terms are nearly
//! dependent. Each column has a *body*, one number a row, and then a *tail*, one number a term,
//! which says what combination of the original terms the body holds. Whatever is done to the
//! bodies is done to the tails, so coefficients need no back-substitution.

use adstat_simd::prelude::*;

use super::columns::{add_combination, dots, lanes, peak, vectors_for, zeros};

/// Past this condition number the rank is in doubt, and only an SVD can tell.
const WORST_CONDITION: f64 = 1e11;

pub(super) struct Orthogonal<S: Simd> {
    simd: S,
    rows: usize,
    body: usize,
    stride: usize,
    /// The terms, then the target. They become orthogonal, so the target becomes the residuals.
    columns: Vec<S::f64s>,
    /// One over the length of each orthogonal column.
    normalizers: Vec<f64>,
    products: Vec<f64>,
}

impl<S: Simd> Orthogonal<S> {
    pub(super) fn new(simd: S, rows: usize, terms: usize) -> Self {
        let body = vectors_for::<S, S::f64s>(rows);
        let stride = body + vectors_for::<S, S::f64s>(terms);
        Self {
            simd,
            rows,
            body,
            stride,
            columns: zeros(simd, stride * (terms + 1)),
            normalizers: vec![0.0; terms + 1],
            products: vec![0.0; terms + 1],
        }
    }

    fn terms(&self) -> usize {
        self.normalizers.len() - 1
    }

    pub(super) fn load(&mut self, segment: &super::Segment<S>) {
        let (simd, terms) = (self.simd, self.terms());
        vectorized!(simd, {
            for (index, column) in self.columns.chunks_exact_mut(self.stride).enumerate() {
                let (body, tail) = column.split_at_mut(self.body);
                segment.write_column(index, body);
                tail.fill(S::f64s::splat(simd, 0.0));
                if index < terms {
                    tail[index / S::f64s::LEN][index % S::f64s::LEN] = 1.0;
                }
            }
        });
    }

    /// Makes the columns orthogonal, unless they are all but dependent.
    pub(super) fn orthogonalize(&mut self) -> Option<()> {
        let (simd, body, stride) = (self.simd, self.body, self.stride);
        let (mut longest, mut inverse_norm) = ((self.rows as f64).sqrt(), 0.0);
        vectorized!(simd, {
            for (k, normalizer) in self.normalizers.iter_mut().enumerate() {
                let (columns, products) =
                    (&mut self.columns[k * stride..], &mut self.products[k..]);
                dots(simd, columns, stride, &columns[..body], products);
                let (pivot, later) = columns.split_at_mut(stride);
                let reciprocal = products[0].recip();
                for (column, product) in later.chunks_exact_mut(stride).zip(&products[1..]) {
                    let factor = S::f64s::splat(simd, -product * reciprocal);
                    for (entry, pivot) in column.iter_mut().zip(&*pivot) {
                        *entry = pivot.mul_add(factor, *entry);
                    }
                }
                *normalizer = reciprocal.sqrt();
                longest = longest.max(products[0] * *normalizer);
                inverse_norm += peak(simd, &pivot[body..]).max(1.0) * *normalizer;
            }
        });
        (longest * inverse_norm < WORST_CONDITION).then_some(())
    }

    /// Each orthogonal term and then the residuals, with the factor that gives it length 1.
    pub(super) fn columns(&self) -> impl Iterator<Item = (&[S::f64s], f64)> {
        self.columns.chunks_exact(self.stride).zip(self.normalizers.iter().copied())
    }

    /// The length of the least-squares residuals.
    pub(super) fn residual_norm(&self) -> f64 {
        self.normalizers[self.terms()].recip()
    }

    /// Moves the fit by `shift` along the orthonormal terms, and gives its padded residuals.
    pub(super) fn finish(&mut self, shift: &[f64], coefficients: &mut [f64]) -> &[S::f64s] {
        let terms = self.terms();
        let factors = &mut self.products[..terms];
        for ((factor, shift), normalizer) in factors.iter_mut().zip(shift).zip(&self.normalizers) {
            *factor = -shift * normalizer;
        }
        let (columns, target) = self.columns.split_at_mut(terms * self.stride);
        add_combination(self.simd, target, columns, factors);
        let (residuals, tail) = target.split_at(self.body);
        coefficients.iter_mut().zip(lanes(tail)).for_each(|(out, value)| *out = -value);
        residuals
    }
}
