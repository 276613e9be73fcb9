use adstat_base::Interval;
use adstat_stats::Proportion;
use adstat_stats::distribution::normal_critical;

use crate::auc::Auc;
use crate::cross_validation::CrossValidation;
use crate::error::Error;
use crate::folds::members;
use crate::learner::sigmoid;

/// A subject moves the AUC twice: when it is scored, and when it trains the models that score the
/// others. DeLong's variance counts only the first, and with weak features the two are alike.
const AUC_VARIANCE_FACTOR: f64 = 2.0;

/// A figure and its confidence interval.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Estimate {
    value: f64,
    interval: Interval,
}

impl Estimate {
    /// The figure.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// Its interval.
    pub fn interval(&self) -> Interval {
        self.interval
    }

    /// A difference between two shares, which cannot leave the range from -1 to 1.
    fn of_difference(value: f64, low: f64, high: f64, level: f64) -> Self {
        let interval = Interval::new(low.clamp(-1.0, value), high.clamp(value, 1.0), level);
        Self { value, interval }
    }

    fn below(&self) -> f64 {
        self.value - self.interval.low()
    }

    fn above(&self) -> f64 {
        self.interval.high() - self.value
    }
}

/// How well a learner classified subjects that it had not seen.
///
/// Every interval counts subjects, not folds or repeats. The subjects' results are not quite
/// independent, since each helps to train the others' models. The AUC's interval allows for that;
/// those of the shares do not, and are somewhat too narrow when the features say little: see the
/// [crate's page](crate#how-far-to-trust-the-intervals). To claim that a learner beats chance, use
/// [`CrossValidation::permutation_test`].
#[derive(Debug, Clone, PartialEq)]
pub struct Validation {
    plan: CrossValidation,
    labels: Vec<bool>,
    folds: Vec<Vec<usize>>,
    probabilities: Vec<f64>,
    pairs: Auc,
    /// The normal quantile of the intervals' level.
    critical: f64,
    accuracy: Estimate,
    sensitivity: Estimate,
    specificity: Estimate,
    auc: Estimate,
}

impl Validation {
    pub(crate) fn new(
        plan: CrossValidation,
        labels: &[bool],
        folds: Vec<Vec<usize>>,
        probabilities: Vec<f64>,
        pairs: Auc,
        level: f64,
    ) -> Result<Self, adstat_stats::Error> {
        let share_correct = |subjects: &[usize]| {
            let correct = subjects.iter().filter(|&&i| (probabilities[i] > 0.5) == labels[i]);
            let share = Proportion::new(correct.count(), subjects.len())?;
            share.wilson(level).map(|interval| Estimate { value: share.value(), interval })
        };
        let (cases, controls) = (members(labels, true), members(labels, false));
        Ok(Self {
            accuracy: share_correct(&[cases.as_slice(), &controls].concat())?,
            sensitivity: share_correct(&cases)?,
            specificity: share_correct(&controls)?,
            auc: auc_estimate(&pairs, cases.len().min(controls.len()), level)?,
            critical: normal_critical(level)?,
            labels: labels.to_vec(),
            plan,
            folds,
            probabilities,
            pairs,
        })
    }

    /// Each subject's probability of being a case, averaged over the folds that held it out.
    /// Above one half, the subject is called a case.
    pub fn probabilities(&self) -> &[f64] {
        &self.probabilities
    }

    /// The true labels.
    pub fn labels(&self) -> &[bool] {
        &self.labels
    }

    /// The subjects that each fold held out, repeat after repeat.
    pub fn folds(&self) -> impl ExactSizeIterator<Item = &[usize]> {
        self.folds.iter().map(Vec::as_slice)
    }

    /// The share of all subjects who were called correctly, with Wilson's interval.
    pub fn accuracy(&self) -> Estimate {
        self.accuracy
    }

    /// The share of the cases who were called cases, with Wilson's interval.
    pub fn sensitivity(&self) -> Estimate {
        self.sensitivity
    }

    /// The share of the controls who were called controls, with Wilson's interval.
    pub fn specificity(&self) -> Estimate {
        self.specificity
    }

    /// The chance that a case scores above a control, among pairs that were held out together.
    ///
    /// Scores from different models are never compared: pooling them, as the area under the ROC
    /// curve of [`Self::probabilities`] does, biases the figure downward when features are weak.
    /// The interval uses twice DeLong's variance, on the logit scale. At an AUC of 0 or 1 it is
    /// Wilson's for as many pairs as the smaller group has subjects.
    pub fn auc(&self) -> Estimate {
        self.auc
    }

    /// The mean squared difference between probability and label; always saying ½ gives 0.25.
    pub fn brier(&self) -> f64 {
        let errors = self.probabilities.iter().zip(&self.labels).map(|(p, &y)| p - f64::from(y));
        errors.map(|error| error * error).sum::<f64>() / self.labels.len() as f64
    }

    /// This validation's figures minus those of `other`, paired by subject.
    ///
    /// The shares have Bonett and Price's adjusted Wald interval. The AUC's is recovered from the
    /// two separate intervals and the correlation of the subjects' placements (MOVER).
    ///
    /// # Errors
    /// Unless both come from the same plan and labels.
    pub fn difference(&self, other: &Self) -> Result<Difference, Error> {
        if self.plan != other.plan || self.labels != other.labels {
            return Err(Error::DifferentFolds);
        }
        let (cases, controls) = (members(&self.labels, true), members(&self.labels, false));
        Ok(Difference {
            accuracy: self.share_difference(other, &[cases.as_slice(), &controls].concat()),
            sensitivity: self.share_difference(other, &cases),
            specificity: self.share_difference(other, &controls),
            auc: self.auc_difference(other),
        })
    }

    fn share_difference(&self, other: &Self, subjects: &[usize]) -> Estimate {
        let correct = |run: &Self, i: usize| (run.probabilities[i] > 0.5) == run.labels[i];
        let only = |right: &Self, wrong: &Self| {
            subjects.iter().filter(|&&i| correct(right, i) && !correct(wrong, i)).count() as f64
        };
        let (gained, lost, count) = (only(self, other), only(other, self), subjects.len() as f64);
        // One imagined subject is added to each kind of disagreement.
        let centre = (gained - lost) / (count + 2.0);
        let disagreement = (gained + lost + 2.0) / (count + 2.0);
        let margin = self.critical * ((disagreement - centre * centre) / (count + 2.0)).sqrt();
        let level = self.accuracy.interval.level();
        Estimate::of_difference((gained - lost) / count, centre - margin, centre + margin, level)
    }

    fn auc_difference(&self, other: &Self) -> Estimate {
        let spread = self.pairs.standard_error() * other.pairs.standard_error();
        let correlation =
            if spread > 0.0 { self.pairs.covariance(&other.pairs) / spread } else { 0.0 };
        let combine = |a: f64, b: f64| (a * a + b * b - 2.0 * correlation * a * b).max(0.0).sqrt();
        let value = self.auc.value - other.auc.value;
        let low = value - combine(self.auc.below(), other.auc.above());
        let high = value + combine(self.auc.above(), other.auc.below());
        Estimate::of_difference(value, low, high, self.auc.interval.level())
    }
}

fn auc_estimate(auc: &Auc, smaller: usize, level: f64) -> Result<Estimate, adstat_stats::Error> {
    let value = auc.value;
    let bernoulli = value * (1.0 - value);
    if bernoulli == 0.0 {
        let wins = if value == 0.0 { 0 } else { smaller };
        return Ok(Estimate { value, interval: Proportion::new(wins, smaller)?.wilson(level)? });
    }
    // Scores that all tie show no variance; the largest that an AUC can have stands in.
    let largest = (bernoulli / smaller as f64).sqrt();
    let error = auc.standard_error() * AUC_VARIANCE_FACTOR.sqrt();
    let error = if error > 0.0 { error } else { largest };
    let margin = normal_critical(level)? * error / bernoulli;
    let logit = (value / (1.0 - value)).ln();
    let interval = Interval::new(sigmoid(logit - margin), sigmoid(logit + margin), level);
    Ok(Estimate { value, interval })
}

/// The result of [`Validation::difference`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize))]
pub struct Difference {
    accuracy: Estimate,
    sensitivity: Estimate,
    specificity: Estimate,
    auc: Estimate,
}

impl Difference {
    /// The gain in accuracy.
    pub fn accuracy(&self) -> Estimate {
        self.accuracy
    }

    /// The gain in sensitivity.
    pub fn sensitivity(&self) -> Estimate {
        self.sensitivity
    }

    /// The gain in specificity.
    pub fn specificity(&self) -> Estimate {
        self.specificity
    }

    /// The gain in AUC.
    pub fn auc(&self) -> Estimate {
        self.auc
    }
}
