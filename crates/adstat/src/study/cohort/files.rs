use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::{Cohort, Data, Group, Groups, Prepared, Source, Subject};
use crate::io::{self, CohortReader, Entry, Event, Layout, Loaded, Reader, Recording, Selection};
use crate::preprocess::{Epoching, Preprocessing, Reference};
use crate::signals::{Epochs, Signals, channel};
use crate::study::Error;
use crate::study::error::{abridged, ensure, unknown};

/// Labels that mean the controls. Of two groups, one with such a label needs no naming.
const CONTROL_LABELS: [&str; 13] = [
    "c", "cn", "con", "control", "controls", "ctl", "ctrl", "hc", "healthy", "nc", "ni", "normal",
    "ref",
];

/// How to make a [`Cohort`] of a BIDS folder, a manifest or a single recording.
///
/// ```no_run
/// use adstat::preprocess::{Preprocessing, Reference};
/// use adstat::study::{Files, Groups};
///
/// let cohort = Files::new("ds004504")
///     .groups(Groups::new("A", "C"))
///     .preprocessing(Preprocessing::new().reference(Reference::Average))
///     .signals()?;
/// # Ok::<(), adstat::study::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Files {
    path: PathBuf,
    cohort_reader: CohortReader,
    reader: Reader,
    groups: Option<Groups>,
    ungrouped: bool,
    condition: Option<String>,
    start_s: Option<f64>,
    steps: Preprocessing,
}

impl Files {
    /// The cohort at this path, as recorded.
    pub fn new(path: impl AsRef<Path>) -> Self {
        let (cohort_reader, reader, steps) =
            (CohortReader::new(), Reader::new(), Preprocessing::new());
        let path = path.as_ref().to_owned();
        Self {
            path,
            cohort_reader,
            reader,
            groups: None,
            ungrouped: false,
            condition: None,
            start_s: None,
            steps,
        }
    }

    /// Which groups to compare; subjects of others are left out. Without this there must be just
    /// two, one with a label such as `control`, `HC` or `C`.
    #[must_use]
    pub fn groups(self, groups: Groups) -> Self {
        Self { groups: Some(groups), ..self }
    }

    /// Unless groups are named, takes every subject as [`Group::Unassigned`]. The path may then also
    /// be a single recording.
    #[must_use]
    pub fn ungrouped(self) -> Self {
        Self { ungrouped: true, ..self }
    }

    /// Takes only the recordings of one condition or, where there is none, one BIDS task.
    #[must_use]
    pub fn condition(self, condition: impl Into<String>) -> Self {
        Self { condition: Some(condition.into()), ..self }
    }

    /// The time of each stored epoch's first sample, from its event, in place of what the file says.
    #[must_use]
    pub fn start_s(self, start_s: f64) -> Self {
        Self { start_s: Some(start_s), ..self }
    }

    /// How to read the folder or manifest.
    #[must_use]
    pub fn cohort_reader(self, cohort_reader: CohortReader) -> Self {
        Self { cohort_reader, ..self }
    }

    /// How to read each recording.
    #[must_use]
    pub fn reader(self, reader: Reader) -> Self {
        Self { reader, ..self }
    }

    /// What to do to each recording. Unless channels are chosen, those of a reference are left out.
    #[must_use]
    pub fn preprocessing(self, steps: Preprocessing) -> Self {
        Self { steps, ..self }
    }

    /// The cohort's continuous signals. No recording is read yet.
    ///
    /// # Errors
    /// If the cohort cannot be opened, or a group or condition is unknown.
    pub fn signals(self) -> Result<Cohort<Signals>, Error> {
        self.open(|recording, steps| {
            let loaded = recording.into_signals(&selection(steps))?;
            let note = (loaded.value().stretches().len() > 1).then(|| {
                "the recording has gaps or boundaries, and nothing was computed across them"
                    .to_owned()
            });
            Ok(prepare(loaded, steps, Prepared::new)?.with_warnings(note))
        })
    }

    /// The cohort's epochs: as stored, one a row of a plain matrix, or cut by `epoching`.
    ///
    /// # Errors
    /// Those of [`signals`](Self::signals).
    pub fn epochs(self, epoching: Option<Epoching>) -> Result<Cohort<Epochs>, Error> {
        let start_s = self.start_s;
        let stored = move |raw: Epochs, steps: &Preprocessing| {
            Prepared::new(start_s.into_iter().try_fold(raw, Epochs::with_start_s)?, steps)
        };
        self.open(move |recording, steps| match (&epoching, recording.layout()) {
            (None, Layout::Continuous) => Err(Error::Unsuitable(format!(
                "{} is continuous; name the events to cut epochs round (--events)",
                recording.path().display()
            ))),
            (None, _) => {
                let note = mixed_events(&recording);
                Ok(prepare(recording.into_epochs(&selection(steps))?, steps, stored)?
                    .with_warnings(note))
            }
            (Some(epoching), _) => {
                let signals = recording.into_signals(&selection(steps))?;
                prepare(signals, steps, |raw, steps| Prepared::cut(raw, steps, epoching))
            }
        })
    }

    fn open<T: Data>(
        self,
        convert: impl Fn(Recording, &Preprocessing) -> Result<Prepared<T>, Error>
        + Send
        + Sync
        + 'static,
    ) -> Result<Cohort<T>, Error> {
        let (origin, steps) = (self.path.display().to_string(), self.steps.clone());
        if self.ungrouped && self.groups.is_none() && !io::Cohort::recognizes(&self.path) {
            let name = self.path.file_stem().unwrap_or_default().to_string_lossy();
            let mut subject = Subject::new(name, Group::Unassigned);
            subject.recordings[0].file = Some(origin.clone());
            let load = move |_, _| convert(self.reader.read(&self.path)?, &self.steps);
            return Ok(
                Cohort::new(origin, Groups::default(), vec![subject], load).preprocessed_by(steps)
            );
        }
        let listed = self.cohort_reader.open(&self.path)?;
        let groups = self.choose_groups(&listed.groups()).map_err(|error| error.at(&origin))?;
        let (mut subjects, mut entries): (Vec<Subject>, Vec<Vec<Entry>>) = Default::default();
        for entry in self.choose_condition(listed.entries())? {
            let group = match (&groups, entry.group()) {
                (None, _) => Group::Unassigned,
                (Some(groups), Some(label)) if label == groups.case => Group::Case,
                (Some(groups), Some(label)) if label == groups.control => Group::Control,
                _ => continue,
            };
            let place = subjects
                .iter()
                .rposition(|known| known.name == entry.subject())
                .unwrap_or_else(|| {
                    subjects.push(subject(entry, group, listed.covariates()));
                    entries.push(Vec::new());
                    subjects.len() - 1
                });
            subjects[place].recordings.push(source(entry));
            entries[place].push(entry.clone());
        }
        let load = move |subject: usize, recording: usize| {
            convert(entries[subject][recording].read(&self.reader)?, &self.steps)
        };
        let mut cohort =
            Cohort::new(origin, groups.unwrap_or_default(), subjects, load).preprocessed_by(steps);
        cohort.warnings =
            listed.warnings().iter().map(|warning| format!("The cohort: {warning}.")).collect();
        cohort.listing = Some(listed.path().to_owned());
        Ok(cohort)
    }

    fn choose_groups(&self, labels: &[&str]) -> Result<Option<Groups>, Error> {
        if self.ungrouped && self.groups.is_none() {
            return Ok(None);
        }
        ensure!(
            !labels.is_empty(),
            "no subject has a group; name the column that holds it (--group-column)"
        );
        let is_control = |label: &str| CONTROL_LABELS.contains(&&*label.to_lowercase());
        let find = |name: &str| {
            let alike = |label: &&&str| label.to_lowercase() == name.to_lowercase();
            let found =
                labels.iter().find(|&&label| label == name).or_else(|| labels.iter().find(alike));
            found.copied().ok_or_else(|| unknown("group", name, labels.iter().copied()))
        };
        let (case, control) = match (&self.groups, labels) {
            (Some(groups), _) => (find(&groups.case)?, find(&groups.control)?),
            (None, &[a, b]) if is_control(b) && !is_control(a) => (a, b),
            (None, &[a, b]) if is_control(a) && !is_control(b) => (b, a),
            (None, _) => {
                let labels = abridged(labels);
                return Err(Error::Unsuitable(format!(
                    "the groups are {labels}; say which two to compare, the patients first (--groups CASE,CONTROL)"
                )));
            }
        };
        ensure!(case != control, "group {case} cannot be compared with itself");
        Ok(Some(Groups::new(case, control)))
    }

    fn choose_condition<'a>(&self, entries: &'a [Entry]) -> Result<Vec<&'a Entry>, Error> {
        let Some(wanted) = &self.condition else { return Ok(entries.iter().collect()) };
        let matches = |entry: &&Entry| {
            condition(entry).is_some_and(|found| found.eq_ignore_ascii_case(wanted))
        };
        let chosen: Vec<&Entry> = entries.iter().filter(matches).collect();
        let known: BTreeSet<&str> = entries.iter().filter_map(condition).collect();
        if chosen.is_empty() { Err(unknown("condition", wanted, known)) } else { Ok(chosen) }
    }
}

/// A warning if stored epochs may be of several kinds, such as standards and targets.
fn mixed_events(recording: &Recording) -> Option<String> {
    let events = recording.events().iter().filter(|event| !event.is_boundary());
    let labels = Vec::from_iter(events.map(Event::label).collect::<BTreeSet<_>>());
    (labels.len() > 1).then(|| {
        format!("all epochs were pooled, although the file has the events {}; --events picks among them", abridged(&labels))
    })
}

fn condition(entry: &Entry) -> Option<&str> {
    entry.condition().or(entry.task())
}

fn subject(entry: &Entry, group: Group, covariates: &[String]) -> Subject {
    let value =
        |name: &String| (name.clone(), entry.covariate(name).unwrap_or_default().to_owned());
    let covariates = covariates.iter().map(value).collect();
    Subject { name: entry.subject().to_owned(), group, covariates, recordings: Vec::new() }
}

fn source(entry: &Entry) -> Source {
    let (ear, condition) = (entry.ear().map(Into::into), condition(entry).map(Into::into));
    Source { file: Some(entry.path().display().to_string()), ear, condition }
}

/// The channels that the steps need, and no others: those might have another rate.
fn selection(steps: &Preprocessing) -> Selection {
    let mut names = steps.chosen_channels().unwrap_or_default().to_vec();
    if let Reference::Channels(reference) = steps.chosen_reference() {
        let more: Vec<_> =
            reference.iter().filter(|name| channel::find(&names, name).is_err()).cloned().collect();
        names.extend(more);
    }
    match steps.chosen_channels() {
        Some(_) if *steps.chosen_reference() != Reference::Average => Selection::named(names),
        _ => Selection::eeg_and(names),
    }
}

fn prepare<Raw: Data, T: Data>(
    loaded: Loaded<Raw>,
    steps: &Preprocessing,
    finish: impl FnOnce(Raw, &Preprocessing) -> Result<Prepared<T>, Error>,
) -> Result<Prepared<T>, Error> {
    let names = loaded.value().names();
    let eeg = &names[..loaded.eeg_channels()];
    let steps = match steps.chosen_reference() {
        // A bad or foreign channel that was asked for by name stays out of the average.
        Reference::Average if eeg.len() < names.len() => {
            steps.clone().reference(Reference::Channels(eeg.to_vec()))
        }
        Reference::Channels(reference) if steps.chosen_channels().is_none() => {
            let used = channel::find_all(names, reference)?;
            steps.clone().channels((0..eeg.len()).filter(|i| !used.contains(i)).map(|i| &eeg[i]))
        }
        _ => steps.clone(),
    };
    let warnings = loaded.warnings().to_vec();
    Ok(finish(loaded.into_value(), &steps)?.with_warnings(warnings))
}
