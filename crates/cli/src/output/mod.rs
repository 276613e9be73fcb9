//! What a study leaves behind: files in a folder, and a summary on the terminal.

mod staging;

use std::io::Write;
use std::path::{Path, PathBuf};

use adstat::study::{ComparisonResult, Features, Roster};
use adstat_report::studies::comparison::{features_csv, tests_csv};
use adstat_report::{Csv, Page};
use anyhow::Result;
use serde::Serialize;
use serde_json::{Map, Value, json};
pub(crate) use staging::Staging;

use crate::terminal;

/// Raised when a key of `summary.json` goes or changes its meaning.
const FORMAT_VERSION: u32 = 1;

/// The files of one run, before they are written.
pub(crate) struct Output<'a> {
    command: &'static str,
    page: Page,
    results: Map<String, Value>,
    tables: Vec<(&'static str, Csv<'a>)>,
    inputs: Vec<PathBuf>,
    others: Vec<(PathBuf, String)>,
    shown: Vec<String>,
}

impl<'a> Output<'a> {
    /// The report, and the result whose fields become keys of `summary.json`.
    pub(crate) fn new(command: &'static str, page: Page, result: &impl Serialize) -> Result<Self> {
        let results = serde_json::from_value(serde_json::to_value(result)?)?;
        let (tables, inputs, others, shown) = Default::default();
        Ok(Self { command, page, results, tables, inputs, others, shown })
    }

    pub(crate) fn command(&self) -> &'static str {
        self.command
    }

    pub(crate) fn csv(mut self, name: &'static str, table: Csv<'a>) -> Self {
        self.tables.push((name, table));
        self
    }

    /// Adds `features.csv` and `tests.csv`.
    pub(crate) fn comparison(
        self,
        roster: &'a Roster,
        features: &'a Features,
        comparison: &'a ComparisonResult,
    ) -> Self {
        self.csv("features.csv", features_csv(roster, features))
            .csv("tests.csv", tests_csv(comparison))
    }

    /// Names the files that were read. They are listed in the summary, and never overwritten.
    pub(crate) fn inputs(mut self, paths: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        self.inputs.extend(paths.into_iter().map(Into::into));
        self
    }

    /// Adds a file anywhere, which is written together with the others or not at all.
    pub(crate) fn file(mut self, path: impl Into<PathBuf>, contents: String) -> Self {
        self.others.push((path.into(), contents));
        self
    }

    /// Adds a table or the like for the terminal, after the findings.
    pub(crate) fn show(mut self, text: String) -> Self {
        self.shown.push(text);
        self
    }

    /// Writes the files into `folder` and prints the findings.
    pub(crate) fn deliver(mut self, folder: &Path, settings: &impl Serialize) -> Result<()> {
        let shown = std::mem::take(&mut self.shown);
        let mut staging = Staging::protecting(&self.inputs);
        let page = self.stage(&mut staging, folder, settings)?;
        staging.commit()?;
        page.warnings().iter().for_each(|warning| terminal::complain("warning", warning));
        let findings = page.findings().iter().map(|finding| terminal::wrap(finding));
        let report = format!("Report: {}", folder.join("report.html").display());
        let parts = findings.chain(shown).chain([report]).map(|part| part.trim_end().to_owned());
        terminal::say(&parts.collect::<Vec<_>>().join("\n\n"))
    }

    /// Adds the files to those that `staging` will write, and returns the page.
    pub(crate) fn stage(
        self,
        staging: &mut Staging,
        folder: &Path,
        settings: &impl Serialize,
    ) -> Result<Page> {
        let settings = serde_json::to_value(settings)?;
        let page = self.page.heading("Settings").paragraph(describe(self.command, &settings));
        let mut summary = json!({
            "format_version": FORMAT_VERSION,
            "adstat_version": env!("CARGO_PKG_VERSION"),
            "command": self.command,
            "settings": settings,
            "inputs": self.inputs.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>(),
            "findings": page.findings(),
            "warnings": page.warnings(),
        });
        for (key, value) in self.results {
            summary[key] = value;
        }
        staging.text(&folder.join("report.html"), &page.html())?;
        staging.write(&folder.join("summary.json"), |file| {
            serde_json::to_writer_pretty(&mut *file, &summary)?;
            writeln!(file)
        })?;
        for (name, table) in self.tables {
            staging.write(&folder.join(name), |file| table.write(file))?;
        }
        for figure in page.figures() {
            staging.text(
                &folder.join("figures").join(format!("{}.svg", figure.name())),
                &figure.svg(),
            )?;
        }
        self.others.iter().try_for_each(|(path, contents)| staging.text(path, contents))?;
        Ok(page)
    }
}

/// The settings that were in force, in a line.
fn describe(command: &str, settings: &Value) -> String {
    fn plain(value: &Value) -> String {
        match value {
            Value::String(text) => text.clone(),
            Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(","),
            Value::Bool(true) => "yes".to_owned(),
            Value::Bool(false) | Value::Null => String::new(),
            other => other.to_string().trim_end_matches(".0").to_owned(),
        }
    }
    let all = settings
        .as_object()
        .into_iter()
        .flatten()
        .map(|(key, value)| (key.replace('_', "-"), plain(value)));
    let set: Vec<String> = all
        .filter(|(_, text)| !text.is_empty())
        .map(|(key, text)| format!("{key}: {text}"))
        .collect();
    format!("adstat {command}, with {}.", set.join("; "))
}
