use ndarray::{Array2, ArrayView2};

use super::{Group, Roster};

/// Named numbers for each subject and channel. The subjects are those of a [`Roster`].
#[derive(Debug, Clone, PartialEq)]
pub struct Features {
    channels: Vec<String>,
    names: Vec<String>,
    /// Subjects by the features of each channel in turn; NaN where a subject has no such value.
    values: Array2<f64>,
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
        let count = names.len();
        let values = Array2::from_shape_fn((subjects, channels.len() * count), |(subject, k)| {
            value(subject, k / count, k % count)
                .filter(|value| value.is_finite())
                .unwrap_or(f64::NAN)
        });
        Self { channels, names, values }
    }

    /// How many subjects there are.
    pub fn subjects(&self) -> usize {
        self.values.nrows()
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
        let is_known = channel < self.channels.len() && feature < self.names.len();
        let column = is_known.then(|| channel * self.names.len() + feature)?;
        self.values.get((subject, column)).copied().filter(|value| !value.is_nan())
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

    pub(crate) fn matrix(&self) -> ArrayView2<'_, f64> {
        self.values.view()
    }
}

/// The rows of a matrix, with each NaN replaced by the mean of its whole column. That knows no group,
/// so a permutation test on the result stays valid.
pub(crate) fn filled(matrix: ArrayView2<'_, f64>, rows: &[usize]) -> Array2<f64> {
    let mut filled =
        Array2::from_shape_fn((rows.len(), matrix.ncols()), |(i, j)| matrix[[rows[i], j]]);
    for (mut part, column) in filled.columns_mut().into_iter().zip(matrix.columns()) {
        if part.iter().any(|value| value.is_nan()) {
            let present: Vec<f64> =
                column.iter().copied().filter(|value| !value.is_nan()).collect();
            let mean = crate::stats::mean(&present).unwrap_or(0.0);
            part.mapv_inplace(|value| if value.is_nan() { mean } else { value });
        }
    }
    filled
}
