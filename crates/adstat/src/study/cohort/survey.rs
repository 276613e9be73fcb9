use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};

use adstat_base::parallel;

use super::layout::Layout;
use super::{Cohort, Data, Roster, Subject};
use crate::study::Error;
use crate::study::checks::{self, Audit};
use crate::study::error::{ensure, unknown};

/// What a pass over a cohort found.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Survey<F> {
    /// Who could be analysed, with the checks' warnings.
    pub roster: Roster,
    /// One value for each subject of the roster.
    pub values: Vec<F>,
}

type Loaded<T> = (Vec<T>, Vec<Audit>);

enum Outcome<F> {
    Done(F, Vec<Audit>),
    LeftOut(Error),
    Fatal(Error),
    NotReached,
}

impl<T: Data> Cohort<T> {
    /// Reduces each subject to a value, in parallel, and runs the data checks.
    ///
    /// A subject's recordings arrive as one, with a break between them and without markers.
    ///
    /// # Errors
    /// The first subject's error, which names it, if one cannot be loaded or reduced or differs from
    /// the others in rate, channels or epoch length.
    pub fn survey<F: Send>(
        &self,
        task: &str,
        reduce: impl Fn(&Subject, T) -> Result<F, Error> + Sync,
    ) -> Result<Survey<F>, Error> {
        let mut survey =
            self.survey_recordings(task, |subject, parts| reduce(subject, join(parts)?))?;
        survey.roster.warnings.extend(checks::joined_recordings(&survey.roster));
        Ok(survey)
    }

    /// Like [`survey`](Self::survey), with a subject's recordings kept apart and in order.
    ///
    /// # Errors
    /// Those of [`survey`](Self::survey).
    pub fn survey_recordings<F: Send>(
        &self,
        task: &str,
        reduce: impl Fn(&Subject, Vec<T>) -> Result<F, Error> + Sync,
    ) -> Result<Survey<F>, Error> {
        self.check_subjects()?;
        let advance = self.track(task, self.subjects.len());
        let (first, loaded) = self.first_readable()?;
        let layout = Layout::of(&self.subjects[first].name, &loaded.0[0]);
        let loaded = Mutex::new(Some(loaded));

        // Only later subjects are skipped after a failure, so the same one is always reported.
        let first_failure = AtomicUsize::new(usize::MAX);
        let outcomes = parallel::map(self.subjects.len(), |index| {
            if index > first_failure.load(Ordering::Relaxed) {
                return Outcome::NotReached;
            }
            let kept = (index == first).then(|| loaded.lock().ok()?.take()).flatten();
            let loaded = kept.map_or_else(|| self.load_subject(index), Ok);
            let outcome = self.reduce_subject(index, loaded, &layout, &reduce);
            if matches!(outcome, Outcome::Fatal(_)) {
                first_failure.fetch_min(index, Ordering::Relaxed);
            }
            advance();
            outcome
        });
        self.collect(outcomes, layout)
    }

    /// The joined recordings of one subject of a roster, again.
    ///
    /// # Errors
    /// If the cohort has no such subject, or it cannot be loaded.
    pub fn load(&self, roster: &Roster, subject: &Subject) -> Result<T, Error> {
        let names = || self.subjects.iter().map(|subject| subject.name.as_str());
        let index = names().position(|name| name == subject.name);
        let index = index.ok_or_else(|| unknown("subject", &subject.name, names()))?;
        let load = || {
            let parts = self.load_subject(index)?.0.into_iter();
            join(parts.map(|part| part.choose(&roster.channels)).collect::<Result<_, _>>()?)
        };
        load().map_err(|error| subject.blame(error))
    }

    fn load_subject(&self, index: usize) -> Result<Loaded<T>, Error> {
        let recordings = 0..self.subjects[index].recordings.len();
        recordings
            .map(|recording| (self.load)(index, recording).map(|p| (p.data, p.audit)))
            .collect()
    }

    fn first_readable(&self) -> Result<(usize, Loaded<T>), Error> {
        let first_error = match self.load_subject(0) {
            Ok(loaded) => return Ok((0, loaded)),
            Err(error) => self.subjects[0].blame(error),
        };
        let mut others = (1..self.subjects.len()).take_while(|_| self.keep_going);
        others.find_map(|index| Some((index, self.load_subject(index).ok()?))).ok_or(first_error)
    }

    fn reduce_subject<F>(
        &self,
        index: usize,
        loaded: Result<Loaded<T>, Error>,
        layout: &Layout,
        reduce: impl Fn(&Subject, Vec<T>) -> Result<F, Error>,
    ) -> Outcome<F> {
        let subject = &self.subjects[index];
        let failed = if self.keep_going { Outcome::LeftOut } else { Outcome::Fatal };
        let (parts, audits) = match loaded {
            Ok(loaded) => loaded,
            Err(error) => return failed(subject.blame(error)),
        };
        match parts.into_iter().map(|part| layout.conform(part)).collect() {
            Err(error) => Outcome::Fatal(subject.blame(error)),
            Ok(parts) => match reduce(subject, parts) {
                Ok(value) => Outcome::Done(value, audits),
                Err(error) => failed(subject.blame(error)),
            },
        }
    }

    fn collect<F>(&self, outcomes: Vec<Outcome<F>>, layout: Layout) -> Result<Survey<F>, Error> {
        let mut roster = Roster {
            origin: self.origin.clone(),
            groups: self.groups.clone(),
            subjects: Vec::new(),
            channels: layout.channels,
            rate_hz: layout.rate_hz,
            warnings: self.warnings.clone(),
        };
        let (mut values, mut audits) = (Vec::new(), Vec::new());
        for (subject, outcome) in self.subjects.iter().zip(outcomes) {
            match outcome {
                Outcome::Done(value, audit) => {
                    roster.subjects.push(subject.clone());
                    values.push(value);
                    audits.push(audit);
                }
                Outcome::LeftOut(error) => roster.warnings.push(format!("Left out {error}.")),
                Outcome::Fatal(error) => return Err(error),
                Outcome::NotReached => {}
            }
        }
        ensure!(!values.is_empty(), "no subject could be analysed. {}", roster.warnings.join(" "));
        roster.warnings.extend(checks::warnings(&roster, &audits));
        Ok(Survey { roster, values })
    }
}

impl Subject {
    pub(crate) fn blame(&self, error: Error) -> Error {
        error.at(format!("subject {}", self.name))
    }
}

fn join<T: Data>(mut parts: Vec<T>) -> Result<T, Error> {
    if parts.len() == 1 { Ok(parts.remove(0)) } else { T::join(&parts) }
}
