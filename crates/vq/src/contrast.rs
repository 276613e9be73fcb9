use std::fmt;

use ndarray::{Array2, ArrayView2, Zip};

use crate::trials::{Trials, moments};

/// A standard error below this share of the means is rounding.
const SMALLEST_ERROR: f64 = 1e-10;

/// The measure of how the groups differ at a sample. Latencies are chosen where its size peaks.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Contrast {
    /// The cases' grand average minus the controls', as in the paper's figure 1.
    Difference,
    /// Welch's t between the groups, on the subjects' averages.
    T,
    /// `√(t² + u²)`, where u is Welch's t on the subjects' standard deviations across trials.
    /// Unlike the others, it finds latencies where only the variability differs.
    #[default]
    MeanAndSpread,
}

impl Contrast {
    /// Every contrast.
    pub const ALL: &[Self] = &[Self::Difference, Self::T, Self::MeanAndSpread];

    /// The name on a command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Difference => "difference",
            Self::T => "t",
            Self::MeanAndSpread => "mean-and-spread",
        }
    }
}

impl fmt::Display for Contrast {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

/// The two grand averages and their contrast, each channels by samples.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Comparison {
    pub(crate) case: Array2<f64>,
    pub(crate) control: Array2<f64>,
    pub(crate) contrast: Array2<f64>,
}

impl Comparison {
    /// Each group needs two subjects.
    pub(crate) fn new(subjects: &[&Trials<'_>], labels: &[bool], contrast: Contrast) -> Self {
        let averages = Vec::from_iter(subjects.iter().map(|trials| trials.average()));
        let [case, control] = GroupMean::of_both(&averages, labels);
        let contrast = match contrast {
            Contrast::Difference => &case.mean - &control.mean,
            Contrast::T => case.welch_t(&control),
            Contrast::MeanAndSpread => {
                let spreads = Vec::from_iter(subjects.iter().map(|trials| trials.spread()));
                let [case_spread, control_spread] = GroupMean::of_both(&spreads, labels);
                (case.welch_t(&control).pow2() + case_spread.welch_t(&control_spread).pow2()).sqrt()
            }
        };
        Self { case: case.mean, control: control.mean, contrast }
    }
}

struct GroupMean {
    mean: Array2<f64>,
    squared_error: Array2<f64>,
}

impl GroupMean {
    /// The cases', then the controls'.
    fn of_both(arrays: &[ArrayView2<'_, f64>], labels: &[bool]) -> [Self; 2] {
        [true, false].map(|group| {
            let members = arrays.iter().zip(labels).filter(|&(_, &label)| label == group);
            let members = Vec::from_iter(members.map(|(array, _)| array.view()));
            let (mean, variance) = moments(&members);
            Self { mean, squared_error: variance / members.len() as f64 }
        })
    }

    /// Finite everywhere, and 0 on a flat channel.
    fn welch_t(&self, other: &Self) -> Array2<f64> {
        let squared_error = &self.squared_error + &other.squared_error;
        Zip::from(&self.mean).and(&other.mean).and(&squared_error).map_collect(|a, b, squared| {
            let floor = (SMALLEST_ERROR * (a.abs() + b.abs())).max(f64::MIN_POSITIVE);
            (a - b) / squared.sqrt().max(floor)
        })
    }
}
