use adstat::mlp_fsa::{Trainer, Training};
use adstat::simulate::resting::Resting;
use adstat::spectra::{Band, BandSet};
use adstat::study::spectra::{Estimator, Spectra, SpectraResult};
use adstat::study::{Cohort, Comparison};
use adstat_report::studies::spectra::page;
use anyhow::Result;
use serde::Serialize;

use super::demo::Demo;
use crate::flags::{CohortFlags, OutFlag, TestFlags, parse, usage};
use crate::output::Output;
use crate::terminal;

/// Compare band power of resting EEG and of a network's prediction error (Tylová et al.)
#[derive(clap::Args, Serialize)]
#[command(
    after_help = "Example:\n  adstat spectra ds004504 --groups A,C --reference average --out results"
)]
pub(crate) struct Args {
    /// How the networks are trained: quickly, or by the paper's 90,000 evaluations
    #[arg(long, default_value = "hybrid", ignore_case = true, value_parser = parse::choice(Trainer::ALL, Trainer::name))]
    #[serde(serialize_with = "parse::as_text")]
    trainer: Trainer,
    /// The number of hidden units of each network
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = parse::count(1..=64))]
    hidden: usize,
    /// "paper" (0.5-4, 5-8, 9-12, 13-20 Hz), "clinical" (contiguous), or your own, as slow=1-8,fast=8-30
    #[arg(long, default_value = "paper")]
    bands: String,
    /// Use Welch's method with windows of this length [default: the plain periodogram]
    #[arg(long, value_name = "SECONDS", value_parser = parse::positive)]
    welch: Option<f64>,
    /// Use these samples only, counted from 0; the paper takes 20000,50000 [default: all]
    #[arg(long, value_name = "START,END", value_parser = sample_range)]
    range: Option<[usize; 2]>,
    /// Leave the control on whom the networks were trained out of the tests
    #[arg(long)]
    exclude_pivot: bool,
    #[command(flatten)]
    #[serde(flatten)]
    cohort: CohortFlags,
    #[command(flatten)]
    #[serde(flatten)]
    tests: TestFlags,
    #[command(flatten)]
    #[serde(skip)]
    out: OutFlag,
}

fn sample_range(text: &str) -> Result<[usize; 2], String> {
    let range = parse::range(text)?;
    let is_whole = range.iter().all(|end| *end >= 0.0 && end.fract() == 0.0);
    if is_whole {
        Ok(range.map(|end| end as usize))
    } else {
        Err("expected whole numbers of samples".to_owned())
    }
}

fn bands(text: &str) -> Result<Vec<Band>, String> {
    if let Some(set) = BandSet::ALL.iter().find(|set| set.name().eq_ignore_ascii_case(text)) {
        return Ok(set.bands());
    }
    let band = |item: &str| {
        let parts =
            item.split_once('=').and_then(|(name, edges)| Some((name, edges.split_once('-')?)));
        let (name, (low, high)) =
            parts.ok_or("expected paper, clinical, or bands such as slow=1-8,fast=8-30")?;
        Band::new(parse::name(name)?, parse::finite(low)?, parse::finite(high)?)
            .map_err(|error| error.to_string())
    };
    text.split(',').map(band).collect()
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut study = Spectra::new()
        .bands(bands(&args.bands).map_err(|cause| usage(format!("invalid --bands: {cause}")))?)
        .estimator(
            args.welch.map_or(Estimator::Periodogram, |window_s| Estimator::Welch { window_s }),
        )
        .training(Training::new(args.hidden).trainer(args.trainer).seed(args.tests.seed()))
        .exclude_pivot(args.exclude_pivot)
        .comparison(args.tests.comparison());
    if let Some([start, end]) = args.range {
        study = study.range(start..end);
    }
    let cohort = args.cohort.signals()?;
    let result = study.run(&cohort)?;
    output(&result)?.inputs(cohort.inputs()).deliver(&args.out.folder, args)
}

pub(crate) fn demo(demo: &mut Demo) -> Result<()> {
    let design = Resting::new().duration_s(60.0).slowing(0.4).seed(demo.seed);
    let cohort = Cohort::resting(design, 16, 16).progress(terminal::progress);
    let study = Spectra::new().training(Training::new(4).seed(demo.seed));
    let result = study.comparison(Comparison::new().seed(demo.seed)).run(&cohort)?;
    demo.add(
        "The patients have more theta, and a weaker and slower alpha rhythm.",
        output(&result)?,
    )
}

fn output(result: &SpectraResult) -> Result<Output<'_>> {
    let output = Output::new("spectra", page(result), result)?;
    Ok(output.comparison(&result.roster, &result.features, &result.comparison))
}
