//! The least-squares start, by Gram-Schmidt, repeated on a column where once is not enough.
//!
//! It never forms XᵀX, so it stays accurate on oversampled signals, whose terms are nearly
//! dependent. Each column has a *body*, one number a row, and then a *tail*, one number a term,
//! which says what combination of the original terms the body holds. Whatever is done to the
//! bodies is done to the tails, so coefficients need no back-substitution.

use adstat_simd::prelude::*;

use super::columns::{add_combination, dots, lanes, peak, vectors_for, zeros};

/// Past this condition number times the rows, the rank is in doubt and only an SVD can tell.
const WORST_CONDITION: f64 = 1e13;
/// How far cancellation may magnify rounding errors before columns are projected twice.
const WORST_GROWTH: f64 = 1e5;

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

    /// Has `write` fill the zero-padded body of each term and, last, of the target.
    pub(super) fn load(&mut self, write: impl Fn(usize, &mut [S::f64s])) {
        let (simd, terms) = (self.simd, self.terms());
        vectorized!(simd, {
            for (index, column) in self.columns.chunks_exact_mut(self.stride).enumerate() {
                let (body, tail) = column.split_at_mut(self.body);
                write(index, body);
                tail.fill(S::f64s::splat(simd, 0.0));
                if index < terms {
                    tail[index / S::f64s::LEN][index % S::f64s::LEN] = 1.0;
                }
            }
        });
    }

    /// Makes the columns orthogonal, unless they are all but dependent.
    pub(super) fn orthogonalize(&mut self) -> Option<()> {
        let (mut longest, mut inverse_norm, mut growth) = ((self.rows as f64).sqrt(), 0.0, 1.0);
        vectorized!(self.simd, {
            for k in 0..=self.terms() {
                for _ in 0..2 {
                    let before = self.project(k);
                    longest = longest.max(before);
                    // What is left of a column carries the errors of all that was taken from it.
                    let grown = growth * before * self.normalizers[k];
                    if grown < WORST_GROWTH {
                        growth = grown;
                        break;
                    }
                }
                let tail = &self.columns[k * self.stride..][self.body..self.stride];
                inverse_norm += peak(self.simd, tail).max(1.0) * self.normalizers[k];
            }
        });
        (longest * inverse_norm * (self.rows as f64) < WORST_CONDITION).then_some(())
    }

    /// Takes the earlier columns out of column `k`, and gives the length that it had.
    #[inline(always)]
    fn project(&mut self, k: usize) -> f64 {
        let (simd, body, stride) = (self.simd, self.body, self.stride);
        let products = &mut self.products[..=k];
        dots(simd, &self.columns, stride, &self.columns[k * stride..][..body], products);
        for (product, normalizer) in products[..k].iter_mut().zip(&self.normalizers) {
            *product *= -normalizer * normalizer;
        }
        let (earlier, later) = self.columns.split_at_mut(k * stride);
        add_combination(simd, &mut later[..stride], earlier, &products[..k]);
        let mut square = [0.0];
        dots(simd, later, stride, &later[..body], &mut square);
        self.normalizers[k] = square[0].sqrt().recip();
        products[k].sqrt()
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
