//! Subjects whose recordings are loaded one at a time.

mod data;
#[cfg(feature = "io")]
mod files;
mod layout;
mod subject;
mod survey;

use std::collections::BTreeSet;
use std::fmt;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

pub use data::{Data, Prepared};
#[cfg(feature = "io")]
pub use files::Files;
pub use subject::{Group, Groups, Roster, Source, Subject};
pub use survey::Survey;

use super::Error;
use super::error::ensure;
use crate::preprocess::Preprocessing;
use crate::signals::Signals;
use crate::simulate::resting::Resting;

type Load<T> = dyn Fn(usize, usize) -> Result<Prepared<T>, Error> + Send + Sync;
type Progress = dyn Fn(&str, usize, usize) + Send + Sync;

/// Subjects, and a way to load their recordings.
///
/// A study loads a subject, reduces the signals to features and drops them, so memory follows the
/// largest subject and the number of threads. `T` is [`Signals`] or
/// [`Epochs`](crate::signals::Epochs).
pub struct Cohort<T> {
    origin: String,
    /// The manifest or folder, if the cohort is on disk.
    listing: Option<PathBuf>,
    groups: Groups,
    subjects: Vec<Subject>,
    load: Box<Load<T>>,
    steps: Preprocessing,
    warnings: Vec<String>,
    keep_going: bool,
    progress: Box<Progress>,
}

impl<T: Data> Cohort<T> {
    /// A cohort whose `load(subject, recording)` takes places in `subjects` and in that subject's
    /// `recordings`. It may be called again for the same recording, and from several threads.
    pub fn new(
        origin: impl Into<String>,
        groups: Groups,
        subjects: Vec<Subject>,
        load: impl Fn(usize, usize) -> Result<Prepared<T>, Error> + Send + Sync + 'static,
    ) -> Self {
        let (load, progress) = (Box::new(load), Box::new(|_: &str, _, _| ()));
        let (origin, steps, warnings) = (origin.into(), Preprocessing::new(), Vec::new());
        Self {
            origin,
            listing: None,
            groups,
            subjects,
            load,
            steps,
            warnings,
            keep_going: false,
            progress,
        }
    }

    /// A simulated cohort with one recording a subject, made by `make(group, number)`.
    pub fn simulated<E: Into<Error>>(
        cases: usize,
        controls: usize,
        make: impl Fn(Group, usize) -> Result<T, E> + Send + Sync + 'static,
    ) -> Self {
        let groups = Groups::default();
        let place =
            move |i: usize| if i < cases { (Group::Case, i) } else { (Group::Control, i - cases) };
        let subject = |(group, number): (Group, usize)| {
            Subject::new(format!("{}-{:02}", groups.name(group), number + 1), group)
        };
        let subjects = (0..cases + controls).map(place).map(subject).collect();
        Self::new("simulated data", groups, subjects, move |index, _| {
            let (group, number) = place(index);
            Prepared::new(make(group, number).map_err(Into::into)?, &Preprocessing::new())
        })
    }

    /// Leaves out, with a warning, a subject that cannot be read or analysed. Subjects whose rates
    /// or channels differ still stop the study, since nobody can say which of them is wrong.
    #[must_use]
    pub fn keep_going(self, keep_going: bool) -> Self {
        Self { keep_going, ..self }
    }

    /// Calls `report(task, done, total)` as long work proceeds, from any thread.
    #[must_use]
    pub fn progress(self, report: impl Fn(&str, usize, usize) + Send + Sync + 'static) -> Self {
        Self { progress: Box::new(report), ..self }
    }

    /// Declares the steps that the loader applies, so that a trained model can store them.
    #[must_use]
    pub fn preprocessed_by(self, steps: Preprocessing) -> Self {
        Self { steps, ..self }
    }

    /// The steps that the loader applies.
    pub fn steps(&self) -> &Preprocessing {
        &self.steps
    }

    /// The subjects.
    pub fn subjects(&self) -> &[Subject] {
        &self.subjects
    }

    /// What the groups are called.
    pub fn groups(&self) -> &Groups {
        &self.groups
    }

    /// The manifest or folder and every recording, as far as they are on disk.
    pub fn inputs(&self) -> Vec<PathBuf> {
        let recordings = self.subjects.iter().flat_map(|subject| &subject.recordings);
        self.listing
            .iter()
            .cloned()
            .chain(recordings.filter_map(|r| r.file.as_ref().map(Into::into)))
            .collect()
    }

    /// Announces a task, and returns what to call after each of its `total` steps.
    pub(crate) fn track<'a>(&'a self, task: &'a str, total: usize) -> impl Fn() + Sync + 'a {
        let done = AtomicUsize::new(0);
        (self.progress)(task, 0, total);
        move || (self.progress)(task, done.fetch_add(1, Ordering::Relaxed) + 1, total)
    }

    fn check_subjects(&self) -> Result<(), Error> {
        ensure!(!self.subjects.is_empty(), "the cohort has no subject");
        let mut names = BTreeSet::new();
        for Subject { name, recordings, .. } in &self.subjects {
            ensure!(names.insert(name), "subject {name} is listed twice; give it both recordings");
            ensure!(!recordings.is_empty(), "subject {name} has no recording");
        }
        Ok(())
    }
}

impl Cohort<Signals> {
    /// A simulated cohort at rest.
    pub fn resting(design: Resting, cases: usize, controls: usize) -> Self {
        Self::simulated(cases, controls, move |group, number| match group {
            Group::Case => design.case(number),
            _ => design.control(number),
        })
    }
}

impl<T> fmt::Debug for Cohort<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { origin, subjects, .. } = self;
        f.debug_struct("Cohort")
            .field("origin", origin)
            .field("subjects", subjects)
            .finish_non_exhaustive()
    }
}

/// Refuses groups with fewer than `needed` subjects. Call it before the long work, and after.
pub(crate) fn require_groups(
    groups: &Groups,
    subjects: &[Subject],
    needed: usize,
) -> Result<(), Error> {
    for group in Group::BOTH {
        let count = subjects.iter().filter(|subject| subject.group == group).count();
        ensure!(
            count >= needed,
            "group {} has {count} usable subject{}, but this study needs at least {needed} in each group",
            groups.name(group),
            if count == 1 { "" } else { "s" }
        );
    }
    Ok(())
}
