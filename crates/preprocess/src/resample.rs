use std::f64::consts::PI;

use ndarray::{Array1, ArrayView1, AsArray, s};

use crate::error::{Error, finite, positive, require};

/// The signal at another rate, through an anti-aliasing filter that adds no delay.
///
/// This is SciPy's `resample_poly` with `padtype="mean"`: a Kaiser window with β = 5 over ten
/// periods of the lower rate on each side. The ratio of the rates is met to 2e-5 or better. The
/// cost is about 20 products for each sample at the higher rate.
///
/// # Errors
/// If a value is not finite, a rate is not positive, or the rate would rise more than 100 times
/// or fall more than 10,000 times.
pub fn resample<'a>(
    signal: impl AsArray<'a, f64>,
    from_hz: f64,
    to_hz: f64,
) -> Result<Vec<f64>, Error> {
    let values = adstat_base::slice::contiguous(signal.into());
    finite(&values)?;
    let resampled = Resampler::new(from_hz, to_hz)?.run(ndarray::aview1(&values)).to_vec();
    finite(&resampled)?;
    Ok(resampled)
}

/// The filter has twenty taps for each unit of the ratio's larger term.
const LARGEST_TERM: usize = 50_000;

pub(crate) struct Resampler {
    up: usize,
    down: usize,
    /// The filter's taps by phase, each in the order of the samples that it meets.
    phases: Vec<Array1<f64>>,
}

impl Resampler {
    pub(crate) fn new(from_hz: f64, to_hz: f64) -> Result<Self, Error> {
        positive("the sampling rate", from_hz)?;
        let ratio = to_hz / from_hz;
        let expected = "from a ten-thousandth to 100 times the recorded one";
        require((1e-4..=100.0).contains(&ratio), "the new rate", to_hz, expected)?;
        let (up, down) = fraction(ratio);
        let (period, half) = (up.max(down) as f64, 10 * up.max(down));
        let tap = |i: usize| {
            let offset = i as f64 - half as f64;
            let sinc =
                if i == half { 1.0 } else { (PI * offset / period).sin() * period / (PI * offset) };
            sinc * bessel_i0(5.0 * (1.0 - (offset / half as f64).powi(2)).sqrt())
        };
        let taps: Vec<f64> = (0..=2 * half).map(tap).collect();
        let gain = up as f64 / taps.iter().sum::<f64>();
        let phase =
            |start: usize| taps[start..].iter().step_by(up).rev().map(|t| t * gain).collect();
        Ok(Self { up, down, phases: (0..up).map(phase).collect() })
    }

    /// How many samples `length` samples become.
    pub(crate) fn length(&self, length: usize) -> usize {
        (length * self.up).div_ceil(self.down)
    }

    /// The new sample nearest to an old one.
    pub(crate) fn nearest(&self, sample: usize) -> usize {
        (sample * self.up + self.down / 2) / self.down
    }

    pub(crate) fn run(&self, values: ArrayView1<'_, f64>) -> Array1<f64> {
        // Without its mean, a signal on an offset does not ring at its ends.
        let mean = values.mean().unwrap_or(0.0);
        let centered = &values - mean;
        let half = 10 * self.up.max(self.down);
        Array1::from_shape_fn(self.length(values.len()), |k| {
            let place = k * self.down + half;
            let (taps, end) = (&self.phases[place % self.up], place / self.up + 1);
            let samples = end.saturating_sub(taps.len())..end.min(values.len());
            let first = taps.len() + samples.start - end;
            mean + taps.slice(s![first..first + samples.len()]).dot(&centered.slice(s![samples]))
        })
    }
}

/// The first convergent of `ratio`'s continued fraction that is within 1e-6 of it, or else the last
/// whose terms are small enough.
fn fraction(ratio: f64) -> (usize, usize) {
    let (mut last, mut before, mut rest) = ((1, 0), (0, 1), ratio);
    loop {
        let whole = rest.floor() as usize;
        (last, before) = ((whole * last.0 + before.0, whole * last.1 + before.1), last);
        if last.0.max(last.1) > LARGEST_TERM {
            return before;
        }
        if (last.0 as f64 / last.1 as f64 / ratio - 1.0).abs() <= 1e-6 {
            return last;
        }
        rest = 1.0 / rest.fract();
    }
}

/// The modified Bessel function I₀ by its series, which has settled after 25 terms up to 5.
fn bessel_i0(x: f64) -> f64 {
    (1..=25).rev().fold(1.0, |sum, k| 1.0 + sum * (x / f64::from(2 * k)).powi(2))
}
