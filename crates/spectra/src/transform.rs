use std::sync::Arc;

use adstat_base::parallel;
use adstat_base::slice::contiguous;
use ndarray::ArrayView2;
use realfft::num_complex::Complex64;
use realfft::{RealFftPlanner, RealToComplex};

use crate::error::{Error, check_finite, check_length};
use crate::grid::Grid;
use crate::spectrum::Spectrum;
use crate::window::Detrend;

/// Detrends, tapers and transforms stretches of one length. Clones share the plan.
#[derive(Clone)]
pub(crate) struct Transform {
    pub grid: Grid,
    detrend: Detrend,
    plan: Arc<dyn RealToComplex<f64>>,
    tapered: Vec<f64>,
    coefficients: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl Transform {
    pub(crate) fn new(grid: Grid, detrend: Detrend) -> Self {
        let plan = RealFftPlanner::new().plan_fft_forward(grid.length);
        Self {
            grid,
            detrend,
            tapered: plan.make_input_vec(),
            coefficients: plan.make_output_vec(),
            scratch: plan.make_scratch_vec(),
            plan,
        }
    }

    pub(crate) fn coefficients(&mut self, stretch: &[f64], taper: &[f64]) -> &[Complex64] {
        self.detrend.apply(stretch, taper, &mut self.tapered);
        self.plan
            .process_with_scratch(&mut self.tapered, &mut self.coefficients, &mut self.scratch)
            .expect("the plan made these buffers");
        &self.coefficients
    }

    /// Adds the squared modulus of each coefficient to `sums`.
    pub(crate) fn add_power(&mut self, stretch: &[f64], taper: &[f64], sums: &mut [f64]) {
        let coefficients = self.coefficients(stretch, taper);
        sums.iter_mut().zip(coefficients).for_each(|(sum, z)| *sum += z.norm_sqr());
    }

    /// The mean over tapers of the periodogram of a whole signal.
    pub(crate) fn whole(&mut self, signal: &[f64], tapers: &[Vec<f64>]) -> Result<Spectrum, Error> {
        check_finite(signal)?;
        let mut sums = vec![0.0; self.grid.bins()];
        tapers.iter().for_each(|taper| self.add_power(signal, taper, &mut sums));
        Spectrum::from_powers(self.grid, sums, tapers.len() as f64, tapers.len())
    }
}

/// The spectrum that `estimate` gives for each row, with a copy of `plan` to work in.
pub(crate) fn each_channel<P: Clone + Sync>(
    plan: &P,
    channels: ArrayView2<'_, f64>,
    estimate: impl Fn(&mut P, &[f64]) -> Result<Spectrum, Error> + Sync,
) -> Result<Vec<Spectrum>, Error> {
    let job = |plan: &mut P, channel| {
        estimate(plan, &contiguous(channels.row(channel)))
            .map_err(|fault| fault.in_channel(channel))
    };
    parallel::map_with(channels.nrows(), || plan.clone(), job).into_iter().collect()
}

/// The number of samples in each channel, if there are channels.
pub(crate) fn sample_count(channels: ArrayView2<'_, f64>) -> Result<usize, Error> {
    check_length(channels.nrows(), 1).map(|()| channels.ncols())
}
