use std::path::PathBuf;

use adstat::classify::CrossValidation;
use adstat::simulate::resting::Resting;
use adstat::study::Cohort;
use adstat::study::train::{Family, Train, TrainResult};
use adstat_report::studies::train::{page, predictions_csv, weights_csv};
use adstat_report::studies::validation;
use anyhow::{Result, ensure};
use serde::Serialize;

use super::demo::Demo;
use crate::flags::{CohortFlags, OutFlag, SeedFlag, parse};
use crate::output::Output;
use crate::terminal;

/// Validate a classifier of resting EEG on held-out subjects, and save it
#[derive(clap::Args, Serialize)]
#[command(
    after_help = "Example:\n  adstat train ds004504 --groups A,C --reference average --model model.json"
)]
pub(crate) struct Args {
    /// Where to save the model [default: model.json in the output folder]
    #[arg(long, value_name = "FILE")]
    #[serde(skip)]
    model: Option<PathBuf>,
    /// The features that the model uses; prediction-error is slow
    #[arg(long, value_name = "A,B", default_value = "spectrum", value_delimiter = ',', value_parser = parse::choice(Family::ALL, Family::name))]
    families: Vec<Family>,
    /// Hold out one subject at a time [default: ten stratified folds, dealt five times]
    #[arg(long)]
    leave_one_out: bool,
    /// How many shuffles of the labels test the classifier against chance; 0 skips the test
    #[arg(long, alias = "permutations", value_name = "N", default_value_t = 499, value_parser = parse::count(0..=1_000_000))]
    shuffles: usize,
    #[command(flatten)]
    #[serde(flatten)]
    seed: SeedFlag,
    #[command(flatten)]
    #[serde(flatten)]
    cohort: CohortFlags,
    #[command(flatten)]
    #[serde(skip)]
    out: OutFlag,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut study =
        Train::new().families(args.families.clone()).shuffles(args.shuffles).seed(args.seed.seed);
    if args.leave_one_out {
        study = study.validation(CrossValidation::new().leave_one_out());
    }
    let path = args.model.clone().unwrap_or_else(|| args.out.folder.join("model.json"));
    // A slip could name a sidecar or a companion file, which the list of inputs does not hold.
    ensure!(
        !path.exists() || super::predict::read(&path).is_ok(),
        "{} exists and is no model that adstat can read, so it is not overwritten; choose another name (--model)",
        path.display()
    );
    let cohort = args.cohort.signals()?;
    let result = study.run(&cohort)?;
    let families = result.families.iter().map(|(family, scores)| (family.to_string(), scores));
    output(&result)?
        .show(validation::table("Family alone", families).text())
        .show(format!("Model: {}", path.display()))
        .file(path, result.model.to_json())
        .inputs(cohort.inputs())
        .deliver(&args.out.folder, args)
}

pub(crate) fn demo(demo: &mut Demo) -> Result<()> {
    let design = Resting::new().rate_hz(100.0).duration_s(60.0).slowing(0.4).seed(demo.seed);
    let cohort = Cohort::resting(design, 20, 20).progress(terminal::progress);
    let result = Train::new().shuffles(199).seed(demo.seed).run(&cohort)?;
    demo.add(
        "The patients have more theta, and a weaker and slower alpha rhythm.",
        output(&result)?,
    )
}

fn output(result: &TrainResult) -> Result<Output<'_>> {
    let names = result.roster.subjects.iter().map(|subject| &subject.name);
    let predictions =
        predictions_csv(&result.roster.groups, names.zip(result.probabilities.iter().copied()));
    let output = Output::new("train", page(result), result)?;
    Ok(output.csv("predictions.csv", predictions).csv("weights.csv", weights_csv(&result.model)))
}
