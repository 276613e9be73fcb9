//! Relative band power of resting EEG, and of a neural network's error in predicting it.
//!
//! After Tylová, Kukal and Vyšata, *Spectral analysis of predictive error in Alzheimer's disease
//! diagnostics* (2013).

pub(crate) mod power;
pub(crate) mod predictors;
mod result;

use std::collections::BTreeSet;
use std::ops::Range;

use adstat_base::parallel;
use ndarray::{Array1, Array2};
pub use power::Estimator;
use power::{Excerpt, mean_square};
pub use result::{Gain, Signal, SpectraResult};

use super::comparison::better_roc;
use super::error::ensure;
use super::{Cohort, Comparison, Error, Features, Group, LEVEL, Roster, Survey};
use crate::mlp_fsa::Training;
use crate::signals::Signals;
use crate::spectra::{Band, BandSet};
use crate::stats;

/// The plotted spectra end here, or below the Nyquist frequency.
const HIGHEST_PLOTTED_HZ: f64 = 40.0;

/// The study's options. The defaults are the paper's, but for the quicker trainer and the range.
#[derive(Debug, Clone, PartialEq)]
pub struct Spectra {
    bands: Vec<Band>,
    estimator: Estimator,
    range: Option<Range<usize>>,
    training: Training,
    exclude_pivot: bool,
    comparison: Comparison,
}

impl Default for Spectra {
    fn default() -> Self {
        Self::new()
    }
}

/// What is kept of one signal of one subject.
struct Measured {
    shares: Array2<f64>,
    density: Array1<f64>,
    power: f64,
}

impl Spectra {
    /// The paper's bands and periodogram on whole recordings, and networks of four hidden units.
    pub fn new() -> Self {
        Self {
            bands: BandSet::Paper.bands(),
            estimator: Estimator::Periodogram,
            range: None,
            training: Training::new(4),
            exclude_pivot: false,
            comparison: Comparison::new(),
        }
    }

    /// The bands, whose names must differ.
    #[must_use]
    pub fn bands(self, bands: impl IntoIterator<Item = Band>) -> Self {
        Self { bands: bands.into_iter().collect(), ..self }
    }

    /// How spectra are estimated.
    #[must_use]
    pub fn estimator(self, estimator: Estimator) -> Self {
        Self { estimator, ..self }
    }

    /// Uses only these samples of each subject, counted from 0. The paper takes `20_000..50_000`.
    #[must_use]
    pub fn range(self, range: Range<usize>) -> Self {
        Self { range: Some(range), ..self }
    }

    /// The networks' size, trainer and seed.
    #[must_use]
    pub fn training(self, training: Training) -> Self {
        Self { training, ..self }
    }

    /// Leaves the pivot out of the tests. The paper keeps it, although the networks know its data.
    #[must_use]
    pub fn exclude_pivot(self, exclude_pivot: bool) -> Self {
        Self { exclude_pivot, ..self }
    }

    /// How the groups are compared.
    #[must_use]
    pub fn comparison(self, comparison: Comparison) -> Self {
        Self { comparison, ..self }
    }

    /// Runs the study. Every subject is read twice: to choose the pivot, and to apply its networks.
    ///
    /// # Errors
    /// If a subject cannot be loaded, is shorter than the range or has a flat channel, a band cannot
    /// be resolved, or the groups cannot be compared.
    pub fn run(&self, cohort: &Cohort<Signals>) -> Result<SpectraResult, Error> {
        let names: BTreeSet<&str> = self.bands.iter().map(Band::name).collect();
        ensure!(
            !names.is_empty() && names.len() == self.bands.len(),
            "the bands must have different names"
        );
        ensure!(
            self.range.as_ref().is_none_or(|range| range.len() > 1),
            "the range of samples is empty"
        );
        self.comparison.model(cohort.groups(), cohort.subjects())?;

        let excerpt = |signals: &Signals| Excerpt::standardized(signals, self.range.as_ref());
        let Survey { mut roster, values: mut raw } =
            cohort.survey("Measuring spectra", |_, signals| self.measure(&excerpt(&signals)?))?;
        self.comparison.model(&roster.groups, &roster.subjects)?;
        let controls = roster.members(Group::Control);
        let descriptors: Vec<_> =
            controls.iter().map(|&i| Excerpt::descriptor(&raw[i].shares)).collect();
        let place = controls[predictors::pivot(&Vec::from_iter(&descriptors))];
        let pivot = roster.subjects[place].clone();

        let advance = cohort.track("Training on the pivot", 1);
        let fits = predictors::train(&excerpt(&cohort.load(&roster, &pivot)?)?, &self.training);
        let fits = fits.map_err(|error| pivot.blame(error))?;
        advance();
        if self.exclude_pivot {
            roster.subjects.remove(place);
            raw.remove(place);
        }
        let advance = cohort.track("Measuring prediction errors", raw.len());
        let error = parallel::try_map(raw.len(), |index| {
            let subject = &roster.subjects[index];
            let signals = cohort.load(&roster, subject)?;
            let measure = || {
                self.measure(&predictors::errors(
                    &excerpt(&signals)?,
                    fits.iter().map(|fit| fit.network()),
                )?)
            };
            measure().map_err(|error| subject.blame(error)).inspect(|_| advance())
        })?;

        let (measured, count) = ([raw, error], self.bands.len());
        let names = Signal::BOTH
            .into_iter()
            .flat_map(|signal| self.bands.iter().map(move |band| signal.feature(band)));
        let features = Features::from_fn(
            roster.subjects.len(),
            &roster.channels,
            names,
            |subject, channel, f| Some(measured[f / count][subject].shares[[channel, f % count]]),
        );
        let comparison = self.comparison.run(&mut roster, &features)?;
        let frequencies_hz = plotted_frequencies(roster.rate_hz);
        let shape = (roster.subjects.len(), frequencies_hz.len());
        Ok(SpectraResult {
            gains: self.gains(&roster, &measured)?,
            error_shares: measured[1].iter().map(|error| error.power).collect(),
            densities: measured
                .each_ref()
                .map(|all| Array2::from_shape_fn(shape, |(s, f)| all[s].density[f])),
            bands: self.bands.clone(),
            pivot: pivot.name,
            roster,
            features,
            comparison,
            fits,
            frequencies_hz,
        })
    }

    fn measure(&self, excerpt: &Excerpt) -> Result<Measured, Error> {
        Ok(Measured {
            shares: excerpt.band_shares(&self.bands, self.estimator)?,
            density: excerpt.relative_density(&plotted_frequencies(excerpt.rate_hz))?,
            power: mean_square(excerpt.samples.view()),
        })
    }

    fn gains(&self, roster: &Roster, measured: &[Vec<Measured>; 2]) -> Result<Vec<Gain>, Error> {
        let mut gains = Vec::new();
        for (index, band) in self.bands.iter().enumerate() {
            let [raw, error] = measured.each_ref().map(|all| {
                let share = |subject: usize| Excerpt::descriptor(&all[subject].shares)[index];
                let [case, control] = Group::BOTH
                    .map(|g| roster.members(g).into_iter().map(share).collect::<Vec<_>>());
                better_roc(&case, &control)
            });
            let (raw, error) = (raw?, error?);
            let difference = error.compare(&raw)?;
            let (band, interval) = (band.name().to_owned(), difference.interval(LEVEL)?);
            gains.push(Gain {
                band,
                auc_raw: raw.auc(),
                auc_error: error.auc(),
                interval,
                p_holm: difference.p(),
            });
        }
        let corrected = stats::holm(&gains.iter().map(|gain| gain.p_holm).collect::<Vec<_>>())?;
        gains.iter_mut().zip(corrected).for_each(|(gain, p)| gain.p_holm = p);
        Ok(gains)
    }
}

fn plotted_frequencies(rate_hz: f64) -> Vec<f64> {
    let highest = HIGHEST_PLOTTED_HZ.min(0.45 * rate_hz);
    (1..).map(|k| f64::from(k) / 2.0).take_while(|&frequency| frequency <= highest).collect()
}
