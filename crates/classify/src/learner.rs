use crate::error::Error;

/// A recipe that turns labelled subjects of type `T` into a [`Model`].
///
/// Validation shows a learner the training subjects and nothing else, so whatever it derives from
/// them (scales, features, settings) is derived again in every fold. A subject is one value, so
/// its recordings or trials never fall on both sides. A label is `true` for a case.
///
/// Every closure `|subjects: &[&T], labels: &[bool]| -> Result<impl Model<T>, E>` is a learner.
/// [`Logistic`](crate::Logistic), [`Lda`](crate::Lda) and [`Neighbors`](crate::Neighbors) learn
/// from any subject that is `AsRef<[f64]>`.
pub trait Learner<T: ?Sized>: Sync {
    /// What is learnt.
    type Model: Model<T, Error = Self::Error>;

    /// How learning or scoring fails. Validation reports its own faults through this type too.
    type Error: From<Error> + Send;

    /// Learns from the training subjects and their labels.
    ///
    /// # Errors
    /// The learner's own.
    fn learn(&self, subjects: &[&T], labels: &[bool]) -> Result<Self::Model, Self::Error>;

    /// One model for each candidate, in order, all from the same subjects.
    ///
    /// [`Tuned`](crate::Tuned) calls this. Override it where candidates can share work.
    ///
    /// # Errors
    /// Those of [`learn`](Self::learn).
    fn learn_each(
        candidates: &[Self],
        subjects: &[&T],
        labels: &[bool],
    ) -> Result<Vec<Self::Model>, Self::Error>
    where
        Self: Sized,
    {
        candidates.iter().map(|candidate| candidate.learn(subjects, labels)).collect()
    }
}

/// Scores one subject at a time. Every closure `|subject: &T| -> Result<f64, E>` is a model.
pub trait Model<T: ?Sized> {
    /// How scoring fails.
    type Error;

    /// The log odds that the subject is a case: above 0 it is called one.
    ///
    /// [`Calibrated`](crate::Calibrated) turns any other rising score into log odds.
    ///
    /// # Errors
    /// The model's own.
    fn score(&self, subject: &T) -> Result<f64, Self::Error>;

    /// The probability that the subject is a case, `1 / (1 + exp(-score))`.
    ///
    /// # Errors
    /// Those of [`score`](Self::score).
    fn probability(&self, subject: &T) -> Result<f64, Self::Error> {
        self.score(subject).map(sigmoid)
    }
}

impl<T: ?Sized, F, M, E> Learner<T> for F
where
    F: Fn(&[&T], &[bool]) -> Result<M, E> + Sync,
    M: Model<T, Error = E>,
    E: From<Error> + Send,
{
    type Model = M;
    type Error = E;

    fn learn(&self, subjects: &[&T], labels: &[bool]) -> Result<M, E> {
        self(subjects, labels)
    }
}

impl<T: ?Sized, F: Fn(&T) -> Result<f64, E>, E> Model<T> for F {
    type Error = E;

    fn score(&self, subject: &T) -> Result<f64, E> {
        self(subject)
    }
}

pub(crate) fn sigmoid(score: f64) -> f64 {
    1.0 / (1.0 + (-score).exp())
}

/// `-ln(sigmoid(score))`, without overflow.
pub(crate) fn log_loss(score: f64) -> f64 {
    (-score).max(0.0) + (-score.abs()).exp().ln_1p()
}
