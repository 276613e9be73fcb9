use std::f64::consts::LOG2_E;

use fearless_simd::prelude::*;

/// `exp(x)` in every lane, with a relative error below 1e-15.
///
/// Arguments are clamped to ±708, so the result is always a normal, positive number.
/// A NaN gives an unspecified value.
#[inline(always)]
pub fn exp<S: Simd>(simd: S, x: S::f64s) -> S::f64s {
    // Adding 1.5 * 2^52 rounds to an integer and leaves that integer in the low bits.
    const ROUNDER: f64 = 6_755_399_441_055_744.0;
    // ln 2 in two parts. The first has 21 trailing zero bits, so its multiples are exact.
    const LN_2_HIGH: f64 = f64::from_bits(0x3fe6_2e42_fee0_0000);
    const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;
    const TAYLOR: [f64; 13] = reciprocal_factorials();

    let x = x.max(-708.0).min(708.0);
    let rounded = x.mul_add(LOG2_E, ROUNDER);
    let exponent = rounded - ROUNDER;
    let rest = exponent.mul_add(-LN_2_LOW, exponent.mul_add(-LN_2_HIGH, x));
    let mut sum = S::f64s::splat(simd, TAYLOR[12]);
    for &coefficient in TAYLOR[..12].iter().rev() {
        sum = sum.mul_add(rest, coefficient);
    }
    S::f64s::from_bits(sum.to_bits() + (rounded.to_bits() << 52))
}

/// `tanh(x)` in every lane, with an absolute error below 1e-15.
#[inline(always)]
pub fn tanh<S: Simd>(simd: S, x: S::f64s) -> S::f64s {
    let growth = exp(simd, x + x);
    (growth - 1.0) / (growth + 1.0)
}

/// `tanh(x)` in every single-precision lane, with an absolute error below 4e-7.
///
/// This is the minimax rational function of degrees 9 and 8 on [-8.3, 8.3]. Its own error is
/// 1e-8; the rest is rounding.
#[inline(always)]
pub fn tanh_f32<S: Simd>(_: S, x: S::f32s) -> S::f32s {
    const LIMIT: f32 = 8.3;

    // The multipliers are the bottleneck, so the clamp works on the bits (a signed minimum touches
    // only positive numbers, an unsigned one only negative ones), and the quotient is divided out.
    let signed: S::i32s = x.bitcast();
    let unsigned: S::u32s = signed.min(LIMIT.to_bits().cast_signed()).bitcast();
    let x: S::f32s = unsigned.min((-LIMIT).to_bits()).bitcast();
    let square = x * x;
    let remainder = square
        .mul_add(18.753_338, 3_726.313)
        .mul_add(square, 152_043.28)
        .mul_add(square, 1_185_417.4);
    let divisor = (square + 406.966_58)
        .mul_add(square, 31_467.088)
        .mul_add(square, 564_243.0)
        .mul_add(square, 1_206_718.8);
    x * (remainder / divisor + 0.017_652_31)
}

const fn reciprocal_factorials<const N: usize>() -> [f64; N] {
    let mut terms = [1.0; N];
    let mut k = 1;
    while k < N {
        terms[k] = terms[k - 1] / k as f64;
        k += 1;
    }
    terms
}
