use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use adstat::study::train::Model;
use adstat_report::studies::train::{prediction_page, predictions_csv, predictions_table};
use anyhow::{Result, anyhow};
use serde::Serialize;

use crate::flags::{OutFlag, SourceFlags};
use crate::output::Output;

/// No model comes near this size, so a larger file need not be read to its end.
const LARGEST_MODEL_BYTES: u64 = 256 << 20;

/// Score new recordings with a model from `adstat train`
#[derive(clap::Args, Serialize)]
#[command(after_help = "Example:\n  adstat predict model.json new-patient.edf --out results")]
#[command(mut_arg("path", |arg| arg.value_name("COHORT|FILE").help("A BIDS folder, a manifest or one recording")))]
pub(crate) struct Args {
    /// The model, which holds its own preprocessing
    #[serde(skip)]
    model: PathBuf,
    #[command(flatten)]
    #[serde(flatten)]
    source: SourceFlags,
    #[command(flatten)]
    #[serde(skip)]
    out: OutFlag,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let model = read(&args.model).map_err(|error| anyhow!("{}: {error}", args.model.display()))?;
    let files = args.source.files().ungrouped().preprocessing(model.preprocessing().clone());
    let cohort = args.source.watch(files.signals()?);
    let result = model.predict(&cohort)?;
    let rows = result.predictions.iter().map(|found| (&found.subject, found.probability));
    Output::new("predict", prediction_page(&model, &result), &result)?
        .csv("predictions.csv", predictions_csv(model.groups(), rows))
        .show(predictions_table(&model, &result).text())
        .inputs([&args.model])
        .inputs(cohort.inputs())
        .deliver(&args.out.folder, args)
}

pub(super) fn read(path: &Path) -> Result<Model> {
    let mut bytes = Vec::new();
    File::open(path)?.take(LARGEST_MODEL_BYTES).read_to_end(&mut bytes)?;
    Ok(Model::from_json(&String::from_utf8_lossy(&bytes))?)
}
