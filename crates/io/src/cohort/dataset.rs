//! Cohorts from BIDS folders.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::{Cohort, CohortReader, Entry, covariates, distinct};
use crate::bids::{self, Name};
use crate::error::{At, list};
use crate::table::Heading;
use crate::{Cause, Result, Table, files};

/// The extensions of recordings. Where one is saved twice, the earlier is taken.
const EXTENSIONS: [&str; 7] = ["vhdr", "set", "bdf", "edf", "mat", "npy", "csv"];
const PARTICIPANT: [&str; 4] = ["participant_id", "participant", "subject", "subject_id"];

/// `None` if the folder holds no BIDS recording.
pub(super) fn read(root: &Path, options: &CohortReader) -> Result<Option<Cohort>> {
    let mut cohort = Cohort::new(root);
    for subject in folders(root, "sub-")? {
        let start = cohort.entries.len();
        for session in [subject.clone()].into_iter().chain(folders(&subject, "ses-")?) {
            add_recordings(&mut cohort, files::name(&subject), &session.join("eeg"))?;
        }
        add_sessions(&mut cohort, start, &subject, options)?;
    }
    if cohort.entries.is_empty() {
        return Ok(None);
    }
    match (participants(root), &options.group_column) {
        (Some(path), _) => add_participants(&mut cohort, &path, options)?,
        (None, None) => cohort.warnings.push("there is no participants.tsv".to_owned()),
        (None, Some(name)) => {
            let problem = format!("there is no participants.tsv to take the column {name} from");
            return Err(Cause::unusable(problem, "add one")).at(root);
        }
    }
    Ok(Some(cohort))
}

fn folders(parent: &Path, prefix: &str) -> Result<Vec<PathBuf>> {
    let mut folders = files::children(parent).at(parent)?;
    folders.retain(|path| files::name(path).starts_with(prefix) && path.is_dir());
    Ok(folders)
}

fn add_recordings(cohort: &mut Cohort, subject: &str, folder: &Path) -> Result<()> {
    if !folder.is_dir() {
        return Ok(());
    }
    let rank = |path: &Path| {
        let name = Name::parse(path).filter(|name| name.suffix == "eeg")?;
        EXTENSIONS.iter().position(|known| name.extension.eq_ignore_ascii_case(known))
    };
    let mut paths = files::children(folder).at(folder)?;
    paths.retain(|path| rank(path).is_some());
    paths.sort_by_key(|path| (path.with_extension(""), rank(path)));
    for copies in paths.chunk_by(|a, b| a.file_stem() == b.file_stem()) {
        let path = &copies[0];
        if copies.len() > 1 {
            let name = files::name(path);
            cohort.warnings.push(format!("{name} is read, and its copy in another format is not"));
        }
        let entity = |key| Some(Name::parse(path)?.entity(key)?.to_owned());
        let session = files::name(files::folder(folder)).strip_prefix("ses-");
        cohort.entries.push(Entry {
            subject: subject.to_owned(),
            path: path.clone(),
            sidecar_hz: bids::sidecar_rate_hz(path),
            session: entity("ses").or(session.map(str::to_owned)),
            task: entity("task"),
            run: entity("run"),
            ..Entry::default()
        });
    }
    Ok(())
}

/// Gives the entries from `start` on what their subject's `sessions.tsv` says.
fn add_sessions(
    cohort: &mut Cohort,
    start: usize,
    subject: &Path,
    options: &CohortReader,
) -> Result<()> {
    let path = subject.join(format!("{}_sessions.tsv", files::name(subject)));
    if !path.exists() {
        return Ok(());
    }
    let table = Table::open(&path, options.encoding, Heading::Naming(&["session_id"]))?;
    let sessions = table.require(&["session_id"])?;
    let columns = cohort.adopt(&table, &[Some(sessions)]);
    for entry in &mut cohort.entries[start..] {
        let same =
            |&row: &usize| entry.session() == Some(sessions.text(row).trim_start_matches("ses-"));
        if let Some(row) = (0..table.rows()).find(same) {
            entry.covariates = covariates(&columns, row);
        }
    }
    Ok(())
}

/// The dataset's table of participants; for a derivative without one, that of its source.
fn participants(root: &Path) -> Option<PathBuf> {
    let within = |folder: &Path| {
        let names = ["participants.tsv", "participants.csv", "participants.xlsx"];
        names.into_iter().find_map(|name| files::find(folder, &[name]))
    };
    within(root).or_else(|| {
        let root = root.canonicalize().ok()?;
        within(root.ancestors().take(2).find(|f| files::name(f) == "derivatives")?.parent()?)
    })
}

/// A participant's label, in which a spreadsheet may have dropped `sub-` and leading zeros.
fn loose(subject: &str) -> String {
    let lower = subject.to_lowercase();
    lower.trim_start_matches("sub-").trim_start_matches('0').to_owned()
}

fn add_participants(cohort: &mut Cohort, path: &Path, options: &CohortReader) -> Result<()> {
    let table = Table::open(path, options.encoding, Heading::Naming(&PARTICIPANT))?;
    let (subjects, groups) = (table.require(&PARTICIPANT)?, options.groups(&table)?);
    let columns = cohort.adopt(&table, &[Some(subjects), groups]);
    let recorded: Vec<String> = cohort.entries.iter().map(|entry| entry.subject.clone()).collect();
    let recorded = distinct(recorded.iter().map(String::as_str));
    let mut alike: HashMap<String, Vec<&str>> = HashMap::new();
    recorded.iter().for_each(|subject| alike.entry(loose(subject)).or_default().push(subject));

    let group = |row| groups.and_then(|groups| groups.present(row));
    let (mut rows, mut absent) = (HashMap::new(), Vec::new());
    for (row, listed) in subjects.texts().into_iter().enumerate() {
        if listed.is_empty() {
            return Err(subjects.fault(row, "name the participant"));
        }
        let candidates = alike.get(&loose(listed)).map_or(&[][..], Vec::as_slice);
        let exact = candidates.iter().find(|&&folder| folder == listed || &folder[4..] == listed);
        // sub-01 and sub-1, both written out, are two people.
        let only = candidates.first().filter(|folder| {
            candidates.len() == 1
                && (!listed.starts_with("sub-") || folder.eq_ignore_ascii_case(listed))
        });
        let Some(&subject) = exact.or(only) else {
            absent.push(listed);
            continue;
        };
        let first = *rows.entry(subject).or_insert(row);
        if let (Some(one), Some(other)) = (group(first), group(row))
            && !one.eq_ignore_ascii_case(other)
        {
            let problem = format!("subject {subject} is in both group {one} and group {other}");
            return Err(Cause::unusable(problem, "give each subject one group")).at(path);
        }
        if first != row {
            cohort.warnings.push(format!("{subject} is listed twice, and the first row is used"));
        }
    }
    for entry in &mut cohort.entries {
        if let Some(&row) = rows.get(entry.subject()) {
            entry.group = group(row).map(str::to_owned);
            entry.covariates.extend(covariates(&columns, row));
        }
    }
    let unlisted: Vec<&str> = recorded.into_iter().filter(|s| !rows.contains_key(s)).collect();
    for (what, subjects) in
        [("listed but not recorded", absent), ("recorded but not listed", unlisted)]
    {
        if !subjects.is_empty() {
            cohort.warnings.push(format!("{}: {what}: {}", files::name(path), list(&subjects)));
        }
    }
    Ok(())
}
