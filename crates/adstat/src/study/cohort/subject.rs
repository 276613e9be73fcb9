use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Which side of the comparison a subject is on.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Group {
    /// A patient.
    Case,
    /// A control.
    Control,
    /// Neither, as when a model is applied to new people.
    Unassigned,
}

impl Group {
    /// The two groups that are compared.
    pub const BOTH: [Self; 2] = [Self::Case, Self::Control];
}

/// What the two groups are called.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Groups {
    /// The patients' label.
    pub case: String,
    /// The controls' label.
    pub control: String,
}

impl Default for Groups {
    fn default() -> Self {
        Self::new("patient", "control")
    }
}

impl Groups {
    /// The two labels.
    pub fn new(case: impl Into<String>, control: impl Into<String>) -> Self {
        Self { case: case.into(), control: control.into() }
    }

    /// A group's label; empty for [`Group::Unassigned`].
    pub fn name(&self, group: Group) -> &str {
        match group {
            Group::Case => &self.case,
            Group::Control => &self.control,
            Group::Unassigned => "",
        }
    }
}

/// One person, with all their recordings.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Subject {
    /// The identifier, which no other subject of the cohort has.
    pub name: String,
    /// The side of the comparison.
    pub group: Group,
    /// Age, sex and the like, as written. They are never serialised: they may identify the person.
    #[serde(skip)]
    pub covariates: BTreeMap<String, String>,
    /// At least one recording.
    pub recordings: Vec<Source>,
}

impl Subject {
    /// A subject with one recording and no covariates.
    pub fn new(name: impl Into<String>, group: Group) -> Self {
        let recordings = vec![Source::default()];
        Self { name: name.into(), group, covariates: BTreeMap::new(), recordings }
    }

    /// A covariate's value, whatever the letter case of its name; `None` if blank or `n/a`.
    pub fn covariate(&self, name: &str) -> Option<&str> {
        let (_, value) =
            self.covariates.iter().find(|(key, _)| key.eq_ignore_ascii_case(name.trim()))?;
        let is_missing = ["", "n/a", "na", "nan", "#n/a"].contains(&&*value.trim().to_lowercase());
        (!is_missing).then(|| value.trim())
    }
}

/// What is known of a recording before it is read.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Source {
    /// The file, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
    /// The ear that was stimulated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ear: Option<String>,
    /// The experimental condition, or the BIDS task.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub condition: Option<String>,
}

/// Who took part in a study, and what the checks found.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Roster {
    /// Where the data come from: a path, or the words `simulated data`.
    pub origin: String,
    /// What the groups are called.
    pub groups: Groups,
    /// The subjects that could be analysed, in the cohort's order.
    pub subjects: Vec<Subject>,
    /// The channels, as the first subject spells them.
    pub channels: Vec<String>,
    /// The rate after preprocessing.
    pub rate_hz: f64,
    /// Whatever a reader should know before trusting the results, in sentences.
    #[serde(skip)]
    pub warnings: Vec<String>,
}

impl Roster {
    /// The places in [`subjects`](Self::subjects) of one group's members.
    pub fn members(&self, group: Group) -> Vec<usize> {
        (0..self.subjects.len()).filter(|&i| self.subjects[i].group == group).collect()
    }

    /// Whether each subject is a case.
    pub fn labels(&self) -> Vec<bool> {
        self.subjects.iter().map(|subject| subject.group == Group::Case).collect()
    }
}
