//! Who was recorded, in which group, and where the files are.

mod dataset;
mod entry;
mod manifest;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

pub use entry::Entry;

use crate::error::{At, list};
use crate::table::Value;
use crate::{Cause, Column, Encoding, Result, Table, files};

/// The recordings of a BIDS dataset or a manifest. Opening one reads no signal.
#[derive(Debug, Clone, PartialEq)]
pub struct Cohort {
    path: PathBuf,
    entries: Vec<Entry>,
    covariates: Vec<String>,
    warnings: Vec<String>,
}

impl Cohort {
    /// Opens a BIDS folder, a manifest, or a folder that holds one manifest.
    ///
    /// # Errors
    /// As [`CohortReader::open`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        CohortReader::new().open(path)
    }

    /// Whether [`Cohort::open`] is the way to read this path, not [`read`](crate::read): it is a
    /// folder, or a table that begins with a `subject` and a `file` column.
    pub fn recognizes(path: impl AsRef<Path>) -> bool {
        path.as_ref().is_dir() || manifest::recognizes(path.as_ref())
    }

    /// The manifest, or the BIDS folder.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// One entry for each recording, in the manifest's order or by file name; at least one.
    pub fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The groups, in order of first appearance.
    pub fn groups(&self) -> Vec<&str> {
        distinct(self.entries.iter().filter_map(Entry::group))
    }

    /// The names of the columns that have no other meaning.
    pub fn covariates(&self) -> &[String] {
        &self.covariates
    }

    /// What was odd or left out.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    fn new(path: &Path) -> Self {
        let (entries, covariates, warnings) = Default::default();
        Self { path: path.to_owned(), entries, covariates, warnings }
    }

    /// Takes a table's warnings, and as covariates its named columns other than `used`.
    fn adopt<'a>(&mut self, table: &'a Table, used: &[Option<Column>]) -> Vec<Column<'a>> {
        let name = files::name(table.path());
        self.warnings.extend(table.warnings().iter().map(|text| format!("{name}: {text}")));
        let unused = |c: &Column| used.iter().flatten().all(|used| used.index() != c.index());
        let columns: Vec<_> = table.columns().filter(|c| c.is_named()).filter(unused).collect();
        let known = self.covariates.iter().map(String::as_str);
        let names = distinct(known.chain(columns.iter().map(|column| column.name())));
        self.covariates = names.into_iter().map(str::to_owned).collect();
        columns
    }

    /// Gives every entry of a subject that subject's one group, in one spelling.
    fn settle_groups(&mut self) -> Result<(), Cause> {
        let (mut spellings, mut groups) = (HashMap::new(), HashMap::new());
        let mut respelt = Vec::new();
        for Entry { subject, group, .. } in &self.entries {
            let Some(group) = group else { continue };
            let spelling: &String =
                spellings.entry(group.trim_end_matches('.').to_lowercase()).or_insert(group);
            if spelling != group {
                respelt.push(format!("{group} as {spelling}"));
            }
            let first = groups.entry(subject.clone()).or_insert_with(|| spelling.clone());
            if first != spelling {
                let problem =
                    format!("subject {subject} is in both group {first} and group {group}");
                return Err(Cause::unusable(problem, "give each subject one group"));
            }
        }
        if !respelt.is_empty() {
            let respelt = list(&distinct(respelt.iter().map(String::as_str)));
            self.warnings
                .push(format!("groups that differ only in case or a full stop are one: {respelt}"));
        }
        self.entries.iter_mut().for_each(|entry| entry.group = groups.get(&entry.subject).cloned());
        let without =
            distinct(self.entries.iter().filter(|e| e.group.is_none()).map(Entry::subject));
        if !groups.is_empty() && !without.is_empty() {
            self.warnings.push(format!("subjects without a group: {}", list(&without)));
        }
        Ok(())
    }
}

/// Opens cohorts, choosing the group column and which recordings to take.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct CohortReader {
    group_column: Option<String>,
    task: Option<String>,
    session: Option<String>,
    encoding: Option<Encoding>,
}

impl CohortReader {
    /// A reader that takes every recording, and groups from a column `group` if there is one.
    pub fn new() -> Self {
        Self::default()
    }

    /// The column that gives the groups, which must then exist.
    pub fn group_column(mut self, name: impl Into<String>) -> Self {
        self.group_column = Some(name.into());
        self
    }

    /// Takes only this task, with or without `task-`.
    pub fn task(mut self, task: impl Into<String>) -> Self {
        self.task = Some(task.into());
        self
    }

    /// Takes only this session, with or without `ses-`.
    pub fn session(mut self, session: impl Into<String>) -> Self {
        self.session = Some(session.into());
        self
    }

    /// The encoding of the manifest or `participants.tsv`. By default it is detected.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = Some(encoding);
        self
    }

    /// Opens a BIDS folder, a manifest, or a folder that holds one manifest.
    ///
    /// # Errors
    /// If no recording is found or none is of the chosen task or session, a needed column or cell
    /// is missing, a file is listed twice, or a subject is in two groups. A missing recording is
    /// an error only when its entry is read.
    pub fn open(&self, path: impl AsRef<Path>) -> Result<Cohort> {
        let path = path.as_ref();
        let mut cohort = if !path.is_dir() {
            manifest::read(path, self)?
        } else if let Some(cohort) = dataset::read(path, self)? {
            cohort
        } else {
            manifest::read(&manifest::only_one_in(path).at(path)?, self)?
        };
        let path = cohort.path.clone();
        cohort.settle_groups().at(&path)?;
        keep(&mut cohort, "task", "task-", self.task.as_deref(), Entry::task).at(&path)?;
        keep(&mut cohort, "session", "ses-", self.session.as_deref(), Entry::session).at(&path)?;
        Ok(cohort)
    }

    fn groups<'a>(&self, table: &'a Table) -> Result<Option<Column<'a>>> {
        match &self.group_column {
            Some(name) => table.require(&[name]).map(Some),
            None => table.find(&["group"]),
        }
    }
}

/// Keeps the entries of one task or session.
fn keep(
    cohort: &mut Cohort,
    what: &str,
    prefix: &str,
    wanted: Option<&str>,
    of: fn(&Entry) -> Option<&str>,
) -> Result<(), Cause> {
    let all = distinct(cohort.entries.iter().filter_map(of));
    let (count, all) = (all.len(), list(&all));
    let Some(wanted) = wanted else {
        cohort.warnings.extend((count > 1).then(|| format!("there are several {what}s: {all}")));
        return Ok(());
    };
    let bare = |label: &str| label.strip_prefix(prefix).unwrap_or(label).to_lowercase();
    let (kept, others): (Vec<_>, Vec<_>) = std::mem::take(&mut cohort.entries)
        .into_iter()
        .partition(|entry| of(entry).is_some_and(|label| bare(label) == bare(wanted)));
    if kept.is_empty() {
        let problem = format!("there is no {what} {wanted}; the {what}s are {all}");
        return Err(Cause::unusable(problem, "choose one of them"));
    }
    let mut lost = distinct(others.iter().map(Entry::subject));
    lost.retain(|subject| kept.iter().all(|entry| entry.subject() != *subject));
    if !lost.is_empty() {
        cohort.warnings.push(format!("subjects without {what} {wanted}: {}", list(&lost)));
    }
    cohort.entries = kept;
    Ok(())
}

fn distinct<'a>(names: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    let mut seen = std::collections::HashSet::new();
    names.filter(|name| seen.insert(*name)).collect()
}

/// The covariates that a row has, with numbers respelt so that Rust can parse them.
fn covariates(columns: &[Column], row: usize) -> Vec<(String, String)> {
    let covariate = |column: &Column| {
        let text = column.present(row)?;
        let value = match column.value(row) {
            Value::Number(number) if text.parse() != Ok(number) => number.to_string(),
            _ => text.to_owned(),
        };
        Some((column.name().to_owned(), value))
    };
    columns.iter().filter_map(covariate).collect()
}
