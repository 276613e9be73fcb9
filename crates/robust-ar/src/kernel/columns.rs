//! Products of a tall matrix, stored column after column as whole vectors.

use std::array;

use adstat_simd::prelude::*;

/// How many vectors `V` hold `count` numbers, padded alike for both precisions.
pub(super) fn vectors_for<S: Simd, V: SimdFloat<S>>(count: usize) -> usize {
    count.next_multiple_of(S::f32s::LEN) / V::LEN
}

pub(super) fn zeros<S: Simd, V: SimdFloat<S>>(simd: S, vectors: usize) -> Vec<V> {
    vec![V::splat(simd, 0_i8.into()); vectors]
}

/// Padded vectors that hold `inside` in their first `count` lanes and `outside` in the rest.
pub(super) fn stencil<S: Simd, V: SimdFloat<S>>(
    simd: S,
    count: usize,
    inside: V::Element,
    outside: V::Element,
) -> Vec<V> {
    let mut vectors = vec![V::splat(simd, outside); vectors_for::<S, V>(count)];
    (0..count).for_each(|index| vectors[index / V::LEN][index % V::LEN] = inside);
    vectors
}

/// The numbers in a run of vectors.
pub(super) fn lanes<S: Simd, V: SimdFloat<S>>(vectors: &[V]) -> impl Iterator<Item = V::Element> {
    vectors.iter().flat_map(|vector| vector.as_slice().iter().copied())
}

/// Runs `$group::<K>` on as many columns at once as the registers hold.
macro_rules! in_groups {
    ($count:expr, |$first:ident| $group:ident $arguments:tt) => {
        for $first in (0..$count).step_by(5) {
            match $count - $first {
                1 => $group::<_, _, 1> $arguments,
                2 => $group::<_, _, 2> $arguments,
                3 => $group::<_, _, 3> $arguments,
                4 => $group::<_, _, 4> $arguments,
                _ => $group::<_, _, 5> $arguments,
            }
        }
    };
}

/// `out[j] = column j · v`, over the length of `v`, for columns that begin `stride` apart.
pub(super) fn dots<S: Simd, V: SimdFloat<S>>(
    simd: S,
    columns: &[V],
    stride: usize,
    v: &[V],
    out: &mut [V::Element],
) {
    vectorized!(simd, {
        in_groups!(out.len(), |j| dot_group(
            simd,
            &columns[j * stride..],
            stride,
            v,
            &mut out[j..]
        ));
    });
}

#[inline(always)]
fn dot_group<S: Simd, V: SimdFloat<S>, const K: usize>(
    simd: S,
    columns: &[V],
    stride: usize,
    v: &[V],
    out: &mut [V::Element],
) {
    // Two sums a column hide the latency of the multiply-add.
    let (pairs, odd) = v.as_chunks::<2>();
    let mut paired = [pairs; K];
    for (k, paired) in paired.iter_mut().enumerate() {
        *paired = &columns[k * stride..].as_chunks().0[..pairs.len()];
    }
    let mut sums = [[V::splat(simd, 0_i8.into()); 2]; K];
    for i in 0..pairs.len() {
        for k in 0..K {
            sums[k][0] = paired[k][i][0].mul_add(pairs[i][0], sums[k][0]);
            sums[k][1] = paired[k][i][1].mul_add(pairs[i][1], sums[k][1]);
        }
    }
    if let [last] = *odd {
        for k in 0..K {
            sums[k][0] = columns[k * stride + v.len() - 1].mul_add(last, sums[k][0]);
        }
    }
    for (out, [even, odd]) in out[..K].iter_mut().zip(sums) {
        *out = (even + odd).reduce_sum();
    }
}

/// `v += Σ factors[j] × column j`, for columns as long as `v`.
pub(super) fn add_combination<S: Simd, V: SimdFloat<S>>(
    simd: S,
    v: &mut [V],
    columns: &[V],
    factors: &[V::Element],
) {
    let stride = v.len();
    vectorized!(simd, {
        in_groups!(factors.len(), |j| add_group(simd, v, &columns[j * stride..], &factors[j..]));
    });
}

#[inline(always)]
fn add_group<S: Simd, V: SimdFloat<S>, const K: usize>(
    simd: S,
    v: &mut [V],
    columns: &[V],
    factors: &[V::Element],
) {
    let length = v.len();
    let columns: [&[V]; K] = array::from_fn(|k| &columns[k * length..][..length]);
    let factors = &factors[..K];
    for i in 0..length {
        let mut sum = v[i];
        for k in 0..K {
            sum = columns[k][i].mul_add(V::splat(simd, factors[k]), sum);
        }
        v[i] = sum;
    }
}

/// The largest absolute value.
#[inline(always)]
pub(super) fn peak<S: Simd, V: SimdFloat<S>>(simd: S, vectors: &[V]) -> V::Element {
    let mut peak = V::splat(simd, 0_i8.into());
    for vector in vectors {
        peak = peak.max(vector.abs());
    }
    peak.reduce_max()
}
