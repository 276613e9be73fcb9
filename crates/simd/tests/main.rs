//! The stated error bounds, on every instruction set.

use adstat_simd::{dispatch, levels, prelude::*};

fn grid(limit: f64) -> impl Iterator<Item = f64> {
    (-100_000..=100_000).map(move |i| f64::from(i) * limit / 100_000.0)
}

#[inline(always)]
fn exp<S: Simd>(simd: S, x: f64) -> f64 {
    adstat_simd::exp(simd, S::f64s::splat(simd, x))[0]
}

#[inline(always)]
fn tanh<S: Simd>(simd: S, x: f64) -> f64 {
    adstat_simd::tanh(simd, S::f64s::splat(simd, x))[0]
}

#[inline(always)]
fn tanh_f32<S: Simd>(simd: S, x: f32) -> f64 {
    adstat_simd::tanh_f32(simd, S::f32s::splat(simd, x))[0].into()
}

#[test]
fn exp_keeps_its_bound() {
    for level in levels() {
        for x in grid(708.0).chain(grid(1.0)) {
            let error = dispatch!(level, simd => exp(simd, x)) / x.exp() - 1.0;
            assert!(error.abs() < 1e-15, "{level:?} at {x}: {error:e}");
        }
        assert!(dispatch!(level, simd => exp(simd, f64::NEG_INFINITY)) < 1e-300);
    }
}

#[test]
fn tanh_keeps_its_bounds() {
    for level in levels() {
        for x in grid(20.0).chain(grid(1e-3)).chain([1e300, -1e300]) {
            let error = dispatch!(level, simd => tanh(simd, x)) - x.tanh();
            assert!(error.abs() < 1e-15, "{level:?} at {x}: {error:e}");
            let x = x as f32;
            let error = dispatch!(level, simd => tanh_f32(simd, x)) - f64::from(x).tanh();
            assert!(error.abs() < 4e-7, "{level:?} at {x}: {error:e}");
        }
    }
}

#[test]
fn the_fallback_is_among_the_levels() {
    assert!(levels().iter().any(|level| level.is_fallback()));
}
