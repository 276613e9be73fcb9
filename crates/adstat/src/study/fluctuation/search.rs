use ndarray::Array2;

use super::setting::{Measured, Setting};
use crate::robust_ar::{Loss, Score};
use crate::stats::Summary;
use crate::study::{Comparison, Error, Roster};

/// Settings and scores to try, on every channel and with every summary.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Search {
    entries: Vec<(Setting, Vec<Score>)>,
}

/// One test of a [`Search`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Trial {
    /// The predictor.
    pub setting: Setting,
    /// The score of a segment.
    pub score: Score,
    /// The channel's place in the roster.
    pub channel: usize,
    /// The summary of the scores.
    pub summary: Summary,
    /// The p-value, as if this were the only test.
    pub p: f64,
    /// The chance that, with no true difference, the whole search finds anything as strong.
    pub p_permutation: f64,
}

impl Search {
    /// A search that tries nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The paper's search, with its stages laid side by side so that it can be permuted whole.
    ///
    /// Tukey's loss is tried with N of 100 to 200 in steps of 25, H of 6, 8 and 10, S of 1 to 3, and
    /// the scores MREVR(2) and MQR(1/2). All six losses are tried with N = 150, H of 8 and 10, S of 1
    /// and 2, and many q. The paper does not list its q; ours are the quarters from 1/2 to 3 for
    /// MREVR and the eighths for MQR, which hold all that its tables name.
    pub fn paper() -> Self {
        let mut search = Self::new();
        for segment in (100..=200).step_by(25) {
            for (history, step) in [6, 8, 10].into_iter().flat_map(|h| [1, 2, 3].map(|s| (h, s))) {
                let setting = Setting::new(segment, history, step, Loss::Tukey);
                search = search.include(setting, [Score::Mrevr(2.0), Score::Mqr(0.5)]);
            }
        }
        let means = (2..=12).map(|quarters| Score::Mrevr(f64::from(quarters) / 4.0));
        let scores = means.chain((1..8).map(|eighths| Score::Mqr(f64::from(eighths) / 8.0)));
        for &loss in Loss::ALL {
            for (history, step) in [(8, 1), (8, 2), (10, 1), (10, 2)] {
                search = search.include(Setting::new(150, history, step, loss), scores.clone());
            }
        }
        search
    }

    /// Adds scores under a setting. What is there already is not tried twice.
    #[must_use]
    pub fn include(mut self, setting: Setting, scores: impl IntoIterator<Item = Score>) -> Self {
        let place =
            self.entries.iter().position(|(known, _)| *known == setting).unwrap_or_else(|| {
                self.entries.push((setting, Vec::new()));
                self.entries.len() - 1
            });
        let known = &mut self.entries[place].1;
        for score in scores {
            if !known.contains(&score) {
                known.push(score);
            }
        }
        self
    }

    /// Gives one loss this constant wherever it is tried.
    #[must_use]
    pub fn tuning(mut self, loss: Loss, tuning: f64) -> Self {
        let settings = self.entries.iter_mut().map(|(setting, _)| setting);
        settings
            .filter(|setting| setting.loss == loss)
            .for_each(|setting| setting.tuning = Some(tuning));
        self
    }

    pub(super) fn join(self, other: Option<&Self>) -> Self {
        let entries = other.into_iter().flat_map(Self::entries);
        entries.fold(self, |all, (&setting, scores)| all.include(setting, scores.iter().copied()))
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = (&Setting, &[Score])> {
        self.entries.iter().map(|(setting, scores)| (setting, &scores[..]))
    }

    /// Every test that is defined, by setting, score, channel and summary. `measured` has a row for
    /// each subject and an item for each entry.
    pub(super) fn test(
        &self,
        comparison: &Comparison,
        roster: &Roster,
        measured: &[Vec<Measured>],
    ) -> Result<Vec<Trial>, Error> {
        let mut places = Vec::new();
        for (entry, (_, scores)) in self.entries.iter().enumerate() {
            for (score, channel) in
                (0..scores.len()).flat_map(|s| (0..roster.channels.len()).map(move |c| (s, c)))
            {
                places.extend(Summary::ALL.iter().map(|&summary| (entry, score, channel, summary)));
            }
        }
        let matrix = Array2::from_shape_fn((measured.len(), places.len()), |(subject, place)| {
            let (entry, score, channel, summary) = places[place];
            measured[subject][entry].summaries(channel, score).get(summary)
        });
        let model = comparison.model(&roster.groups, &roster.subjects)?;
        let family = model.max_t(matrix.view())?;
        let trial = |(place, &(entry, score, channel, summary)): (
            usize,
            &(usize, usize, usize, Summary),
        )| {
            let (setting, scores) = &self.entries[entry];
            let (p, p_permutation) =
                (model.t_test(matrix.column(place)).ok()?.p(), family.p()[place]);
            Some(Trial {
                setting: *setting,
                score: scores[score],
                channel,
                summary,
                p,
                p_permutation,
            })
        };
        Ok(places.iter().enumerate().filter_map(trial).collect())
    }
}
