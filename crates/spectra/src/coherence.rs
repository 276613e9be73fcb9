use std::ops::Range;

use ndarray::{Array2, Array3, ArrayView3, Axis};

use crate::band::Band;
use crate::error::Error;
use crate::grid::Grid;
use crate::transform::Transform;

/// The magnitude-squared coherence `|Sₐᵦ|² / (Sₐₐ Sᵦᵦ)` between all pairs of channels, from
/// [`Welch::coherence`](crate::Welch::coherence).
///
/// It lies between 0 and 1. Unrelated channels give about one over the number of windows, so
/// compare only estimates from similar numbers. Where a channel has no power at a frequency it
/// is 0, and SciPy's `coherence` gives NaN.
#[derive(Debug, Clone, PartialEq)]
pub struct Coherence {
    grid: Grid,
    values: Array3<f64>,
    windows: usize,
}

/// Complex numbers with their parts apart, so that loops over them vectorise.
#[derive(Clone)]
struct Split {
    re: Vec<f64>,
    im: Vec<f64>,
}

impl Split {
    /// Adds `a` times the conjugate of `b`.
    fn add_product(&mut self, a: &Self, b: &Self) {
        let factors = a.re.iter().zip(&a.im).zip(b.re.iter().zip(&b.im));
        let sums = self.re.iter_mut().zip(&mut self.im);
        for ((re, im), ((a_re, a_im), (b_re, b_im))) in sums.zip(factors) {
            *re += a_re * b_re + a_im * b_im;
            *im += a_im * b_re - a_re * b_im;
        }
    }
}

impl Coherence {
    pub(crate) fn estimate(
        transform: Transform,
        taper: &[f64],
        signals: &[&[f64]],
        windows: &[Range<usize>],
    ) -> Result<Self, Error> {
        let (grid, channels) = (transform.grid, signals.len());
        let cross = cross_spectra(transform, taper, signals, windows);
        for (channel, row) in cross.iter().enumerate() {
            let power: f64 = row[channel].re.iter().sum();
            if power == 0.0 {
                let flat = Error::NoPower { low_hz: 0.0, high_hz: grid.nyquist_hz() };
                return Err(flat.in_channel(channel));
            } else if !power.is_finite() {
                return Err(Error::Overflow.in_channel(channel));
            }
        }
        let values = Array3::from_shape_fn((channels, channels, grid.bins()), |(a, b, bin)| {
            // Roots first: the product of two powers can leave the range of a float.
            let scale = cross[a][a].re[bin].sqrt() * cross[b][b].re[bin].sqrt();
            let Split { re, im } = &cross[a.max(b)][a.min(b)];
            let square = (re[bin] / scale).powi(2) + (im[bin] / scale).powi(2);
            if scale > 0.0 { square.min(1.0) } else { 0.0 }
        });
        Ok(Self { grid, values, windows: windows.len() })
    }

    /// The coherence as channel × channel × frequency, symmetric in the channels.
    pub fn values(&self) -> ArrayView3<'_, f64> {
        self.values.view()
    }

    /// The frequencies of the last axis.
    pub fn frequencies_hz(&self) -> Vec<f64> {
        self.grid.frequencies_hz()
    }

    /// How many windows were averaged.
    pub fn windows(&self) -> usize {
        self.windows
    }

    /// The mean coherence over a band, as channel × channel.
    ///
    /// # Errors
    /// If the [band is refused](crate::Spectrum#bands-that-are-refused).
    pub fn band_mean(&self, band: &Band) -> Result<Array2<f64>, Error> {
        let (channels, ..) = self.values.dim();
        let (mut sums, mut total) = (Array2::zeros((channels, channels)), 0.0);
        for share in self.grid.shares(band)? {
            sums.scaled_add(share.fraction, &self.values.index_axis(Axis(2), share.bin));
            total += share.fraction;
        }
        Ok(sums / total)
    }
}

/// The lower triangle, diagonal included, of the cross-spectra summed over windows.
fn cross_spectra(
    mut transform: Transform,
    taper: &[f64],
    signals: &[&[f64]],
    windows: &[Range<usize>],
) -> Vec<Vec<Split>> {
    let bins = transform.grid.bins();
    let zero = Split { re: vec![0.0; bins], im: vec![0.0; bins] };
    let mut cross: Vec<_> = (1..=signals.len()).map(|pairs| vec![zero.clone(); pairs]).collect();
    let mut current = vec![zero; signals.len()];
    for window in windows {
        for (signal, split) in signals.iter().zip(&mut current) {
            let coefficients = transform.coefficients(&signal[window.clone()], taper);
            for ((re, im), z) in split.re.iter_mut().zip(&mut split.im).zip(coefficients) {
                (*re, *im) = (z.re, z.im);
            }
        }
        for (row, a) in cross.iter_mut().zip(&current) {
            row.iter_mut().zip(&current).for_each(|(sum, b)| sum.add_product(a, b));
        }
    }
    cross
}
