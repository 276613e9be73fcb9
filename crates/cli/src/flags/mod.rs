//! Flags that several commands share. Each group also serialises, as the run's settings.

mod cohort;
pub(crate) mod parse;
mod preprocess;
mod read;

use std::path::PathBuf;

use adstat::study::Comparison;
pub(crate) use cohort::{CohortFlags, SourceFlags};
pub(crate) use preprocess::{EpochFlags, PreprocessFlags};
pub(crate) use read::{ReadFlags, TextFlags};
use serde::Serialize;

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "Output")]
pub(crate) struct OutFlag {
    /// The folder for the report, tables and figures
    #[arg(long = "out", value_name = "DIR", default_value = "results", value_parser = parse::folder)]
    #[serde(skip)]
    pub(crate) folder: PathBuf,
}

#[derive(clap::Args, Serialize)]
pub(crate) struct SeedFlag {
    /// The seed of every random choice
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,
}

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "Group tests")]
pub(crate) struct TestFlags {
    /// Adjust the tests for these columns of the participants or the manifest
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = parse::name)]
    covariates: Vec<String>,
    /// How many relabellings the permutation test draws
    #[arg(long, value_name = "N", default_value_t = 9999, value_parser = parse::count(1..=10_000_000))]
    permutations: usize,
    #[command(flatten)]
    #[serde(flatten)]
    seed: SeedFlag,
}

impl TestFlags {
    pub(crate) fn seed(&self) -> u64 {
        self.seed.seed
    }

    pub(crate) fn comparison(&self) -> Comparison {
        Comparison::new()
            .covariates(&self.covariates)
            .permutations(self.permutations)
            .seed(self.seed())
    }
}

/// An error that ends the program as wrong usage, for what the parser cannot see.
pub(crate) fn usage(message: impl std::fmt::Display) -> anyhow::Error {
    clap::Error::raw(clap::error::ErrorKind::ValueValidation, format!("{message}\n")).into()
}
