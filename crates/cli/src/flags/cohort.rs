use std::path::PathBuf;

use adstat::io::CohortReader;
use adstat::signals::Signals;
use adstat::study::{Cohort, Data, Files, Groups};
use anyhow::Result;
use serde::Serialize;

use super::{PreprocessFlags, ReadFlags, parse};
use crate::terminal;

/// Which recordings to take, and how to read them.
#[derive(clap::Args, Serialize)]
pub(crate) struct SourceFlags {
    /// A BIDS folder, or a manifest with the columns subject, group and file
    #[arg(value_name = "COHORT", help_heading = None)]
    #[serde(skip)]
    pub(crate) path: PathBuf,
    /// The patients' group and the controls'; others are left out
    #[arg(long, value_name = "CASE,CONTROL", value_parser = parse::groups, help_heading = "Cohort")]
    groups: Option<[String; 2]>,
    /// The column that holds the groups [default: group]
    #[arg(long, value_name = "NAME", help_heading = "Cohort")]
    group_column: Option<String>,
    /// Take this condition of a manifest, or this BIDS task, only
    #[arg(long, visible_alias = "task", value_name = "NAME", help_heading = "Cohort")]
    condition: Option<String>,
    /// Take this BIDS session only
    #[arg(long, value_name = "NAME", help_heading = "Cohort")]
    session: Option<String>,
    /// Leave out, with a warning, subjects that cannot be read or analysed
    #[arg(long, help_heading = "Cohort")]
    keep_going: bool,
    #[command(flatten)]
    #[serde(flatten)]
    read: ReadFlags,
}

impl SourceFlags {
    pub(crate) fn files(&self) -> Files {
        let mut listing =
            self.group_column.iter().fold(CohortReader::new(), CohortReader::group_column);
        listing = self.session.iter().fold(listing, CohortReader::session);
        listing = self.read.text.encoding.into_iter().fold(listing, CohortReader::encoding);
        let mut files = Files::new(&self.path).cohort_reader(listing).reader(self.read.reader());
        files = self.condition.iter().fold(files, Files::condition);
        self.groups
            .iter()
            .fold(files, |files, [case, control]| files.groups(Groups::new(case, control)))
    }

    /// Gives an opened cohort its progress bar and `--keep-going`.
    pub(crate) fn watch<T: Data>(&self, cohort: Cohort<T>) -> Cohort<T> {
        cohort.keep_going(self.keep_going).progress(terminal::progress)
    }
}

/// A cohort and its preprocessing.
#[derive(clap::Args, Serialize)]
pub(crate) struct CohortFlags {
    #[command(flatten)]
    #[serde(flatten)]
    pub(crate) source: SourceFlags,
    #[command(flatten)]
    #[serde(flatten)]
    pub(crate) preprocess: PreprocessFlags,
}

impl CohortFlags {
    pub(crate) fn signals(&self) -> Result<Cohort<Signals>> {
        Ok(self.source.watch(self.source.files().preprocessing(self.preprocess.steps()).signals()?))
    }
}
