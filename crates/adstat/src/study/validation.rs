use serde::{Deserialize, Serialize};

use crate::Interval;
use crate::classify::{Difference, Estimate, Validation};

/// How well held-out subjects were classified, as fractions; or the gain of one classifier over another.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Performance {
    /// The share of subjects who were called correctly.
    pub accuracy: f64,
    /// The share of cases who were called cases.
    pub sensitivity: f64,
    /// The share of controls who were called controls.
    pub specificity: f64,
    /// The chance that a case scores above a control who was held out with it.
    pub auc: f64,
    /// The accuracy's interval.
    pub accuracy_interval: Interval,
    /// The sensitivity's interval.
    pub sensitivity_interval: Interval,
    /// The specificity's interval.
    pub specificity_interval: Interval,
    /// The area's interval.
    pub auc_interval: Interval,
}

impl Performance {
    fn of([accuracy, sensitivity, specificity, auc]: [Estimate; 4]) -> Self {
        Self {
            accuracy: accuracy.value(),
            sensitivity: sensitivity.value(),
            specificity: specificity.value(),
            auc: auc.value(),
            accuracy_interval: accuracy.interval(),
            sensitivity_interval: sensitivity.interval(),
            specificity_interval: specificity.interval(),
            auc_interval: auc.interval(),
        }
    }
}

impl From<&Validation> for Performance {
    fn from(result: &Validation) -> Self {
        Self::of([result.accuracy(), result.sensitivity(), result.specificity(), result.auc()])
    }
}

impl From<&Difference> for Performance {
    fn from(gain: &Difference) -> Self {
        Self::of([gain.accuracy(), gain.sensitivity(), gain.specificity(), gain.auc()])
    }
}
