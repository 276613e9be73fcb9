use ndarray::{Array2, Array3, ArrayView2, Axis};

use super::{Group, Roster};

/// Named numbers for each subject and channel. The subjects are those of a [`Roster`].
#[derive(Debug, Clone, PartialEq)]
pub struct Features {
    channels: Vec<String>,
    names: Vec<String>,
    /// Subjects by channels by features; NaN where a subject has no such value.
    values: Array3<f64>,
}

impl Features {
    /// The features that `value(subject, channel, feature)` gives. `None`, or a number that is not
    /// finite, means that the subject has no such value.
    pub fn from_fn(
        subjects: usize,
        channels: impl IntoIterator<Item = impl Into<String>>,
        names: impl IntoIterator<Item = impl Into<String>>,
        value: impl Fn(usize, usize, usize) -> Option<f64>,
    ) -> Self {
        let channels: Vec<String> = channels.into_iter().map(Into::into).collect();
        let names: Vec<String> = names.into_iter().map(Into::into).collect();
        let values = Array3::from_shape_fn((subjects, channels.len(), names.len()), |(s, c, f)| {
            value(s, c, f).filter(|value| value.is_finite()).unwrap_or(f64::NAN)
        });
        Self { channels, names, values }
    }

    /// How many subjects there are.
    pub fn subjects(&self) -> usize {
        self.values.dim().0
    }

    /// The channels' names.
    pub fn channels(&self) -> &[String] {
        &self.channels
    }

    /// The features' names.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// One value, by its places; `None` if the subject has none.
    pub fn get(&self, subject: usize, channel: usize, feature: usize) -> Option<f64> {
        self.values.get((subject, channel, feature)).copied().filter(|value| !value.is_nan())
    }

    /// The values that one group has of a feature, by name, in the roster's order.
    pub fn of_group(
        &self,
        roster: &Roster,
        group: Group,
        channel: &str,
        feature: &str,
    ) -> Vec<f64> {
        let channel = self.channels.iter().position(|name| name == channel);
        let feature = self.names.iter().position(|name| name == feature);
        roster
            .members(group)
            .into_iter()
            .filter_map(|subject| self.get(subject, channel?, feature?))
            .collect()
    }

    /// Subjects by all the features of each channel in turn, with NaN for what is absent.
    pub(crate) fn matrix(&self) -> Array2<f64> {
        let count = self.names.len();
        let shape = (self.subjects(), self.channels.len() * count);
        Array2::from_shape_fn(shape, |(subject, k)| self.values[[subject, k / count, k % count]])
    }
}

/// The matrix with each NaN replaced by its column's mean. That knows no group, so a permutation
/// test on the result stays valid.
pub(crate) fn filled(matrix: ArrayView2<'_, f64>) -> Array2<f64> {
    let mut filled = matrix.to_owned();
    if filled.iter().any(|value| value.is_nan()) {
        for mut column in filled.axis_iter_mut(Axis(1)) {
            let present: Vec<f64> =
                column.iter().copied().filter(|value| !value.is_nan()).collect();
            let mean = crate::stats::mean(&present).unwrap_or(0.0);
            column.mapv_inplace(|value| if value.is_nan() { mean } else { value });
        }
    }
    filled
}
