//! The inverse of a small symmetric matrix, which turns each solve into one short product.

use adstat_simd::prelude::*;

use super::precision::{Precision, Vector};

pub(super) struct Inverse<S: Simd, E: Precision> {
    simd: S,
    size: usize,
    /// The length of a row, padded with zeros to whole vectors.
    stride: usize,
    entries: Vec<E>,
    pivot_row: Vec<E>,
}

impl<S: Simd, E: Precision> Inverse<S, E> {
    pub(super) fn new(simd: S, size: usize) -> Self {
        let stride = size.next_multiple_of(Vector::<S, E>::LEN);
        let zeros = |count| vec![E::of(0.0); count];
        Self { simd, size, stride, entries: zeros(size * stride), pivot_row: zeros(stride) }
    }

    /// A row of the matrix to be inverted, up to its diagonal.
    pub(super) fn lower_row(&mut self, row: usize) -> &mut [E] {
        &mut self.entries[row * self.stride..][..=row]
    }

    /// Inverts by Gauss-Jordan sweeps a matrix whose eigenvalues lie between 0 and 1.
    ///
    /// Gives the smallest pivot, or `None` if one is too small for this precision.
    pub(super) fn invert(&mut self) -> Option<f64> {
        let (simd, size, stride, width) = (self.simd, self.size, self.stride, Vector::<S, E>::LEN);
        let (entries, pivot_row) = (&mut self.entries[..], &mut self.pivot_row[..]);
        vectorized!(simd, {
            for row in 1..size {
                (0..row).for_each(|j| entries[j * stride + row] = entries[row * stride + j]);
            }
            let mut smallest = 1.0_f64;
            for k in 0..size {
                let pivot = entries[k * stride + k];
                smallest = smallest.min(Some(pivot.into()).filter(|&pivot| pivot > E::SHRINKAGE)?);
                // With the pivot d lowered by 1, one rank-one update does the whole sweep, except
                // that it leaves 2 − 1/d in place of −1/d.
                entries[k * stride + k] = pivot - E::of(1.0);
                pivot_row.copy_from_slice(&entries[k * stride..][..stride]);
                entries[k * stride + k] = pivot - E::of(2.0);
                let scale = E::of(-1.0) / pivot;
                for (panel, chunk) in pivot_row.chunks_exact(width).enumerate() {
                    let scaled = Vector::<S, E>::from_slice(simd, chunk) * scale;
                    for (row, &factor) in pivot_row[..size].iter().enumerate() {
                        let entry = &mut entries[row * stride + panel * width..][..width];
                        let old = Vector::<S, E>::from_slice(simd, entry);
                        scaled.mul_add(factor, old).store_slice(entry);
                    }
                }
            }
            Some(smallest)
        })
    }

    /// `out = −A⁻¹ v`, padded to whole vectors. The sweeps leave that sign.
    #[inline(always)]
    pub(super) fn apply_negated(&self, v: &[E], out: &mut [E]) {
        let width = Vector::<S, E>::LEN;
        for (panel, out) in out[..self.stride].chunks_exact_mut(width).enumerate() {
            let mut sum = Vector::<S, E>::splat(self.simd, E::of(0.0));
            for (row, &factor) in v.iter().enumerate() {
                let entry = &self.entries[row * self.stride + panel * width..][..width];
                sum = Vector::<S, E>::from_slice(self.simd, entry).mul_add(factor, sum);
            }
            sum.store_slice(out);
        }
    }
}
