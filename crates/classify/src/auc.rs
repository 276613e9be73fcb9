//! The area under the ROC curve, from pairs of subjects that were held out together.

use crate::folds::Groups;

/// The share of case-control pairs within a fold in which the case scores higher; ties count half.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Auc {
    pub(crate) value: f64,
    /// Each subject's part of the error, scaled so that the squares add up to the variance.
    /// When every pair is compared once, that is DeLong's variance.
    influences: Vec<f64>,
}

impl Auc {
    pub(crate) fn new(
        folds: &[Vec<usize>],
        scores: &[Vec<f64>],
        labels: &[bool],
        groups: Groups,
    ) -> Self {
        let mut wins = vec![0.0; labels.len()];
        let mut pairs = vec![0.0; labels.len()];
        for (fold, scores) in folds.iter().zip(scores) {
            let group = |label| fold.iter().zip(scores).filter(move |&(&i, _)| labels[i] == label);
            for (&case, high) in group(true) {
                for (&control, low) in group(false) {
                    for subject in [case, control] {
                        wins[subject] += f64::from(high > low) + f64::from(high == low) / 2.0;
                        pairs[subject] += 1.0;
                    }
                }
            }
        }
        // Each pair was counted for both of its subjects.
        let total = pairs.iter().sum::<f64>() / 2.0;
        let value = wins.iter().sum::<f64>() / 2.0 / total;
        let influence = |subject: usize| {
            let size = groups.size(labels[subject]) as f64;
            (wins[subject] - value * pairs[subject]) / total * (size / (size - 1.0)).sqrt()
        };
        Self { value, influences: (0..labels.len()).map(influence).collect() }
    }

    pub(crate) fn covariance(&self, other: &Self) -> f64 {
        self.influences.iter().zip(&other.influences).map(|(a, b)| a * b).sum()
    }

    pub(crate) fn standard_error(&self) -> f64 {
        self.covariance(self).sqrt()
    }
}
