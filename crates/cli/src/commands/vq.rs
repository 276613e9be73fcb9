use std::ops::RangeInclusive;

use adstat::simulate::oddball::Oddball;
use adstat::study::vq::{Prediction, SingleTrial, SingleTrialResult};
use adstat::study::{Cohort, Comparison};
use adstat::vq::{Contrast, Method};
use adstat_report::studies::train::predictions_csv;
use adstat_report::studies::vq::{page, performance, profiles_csv};
use anyhow::Result;
use serde::Serialize;

use super::demo::Demo;
use crate::flags::{CohortFlags, EpochFlags, OutFlag, TestFlags, parse};
use crate::output::Output;
use crate::terminal;

const DEFAULT_EPOCH_S: [f64; 2] = [-0.1, 0.7];

/// Classify subjects from single ERP trials, and from their averages (Laskaris et al.)
#[derive(clap::Args, Serialize)]
#[command(after_help = "Examples:
  adstat vq manifest.csv --groups MCI,control --out results
  adstat vq oddball-bids --events target --baseline -0.1,0 --channels Cz,Pz --reject 100")]
pub(crate) struct Args {
    /// How many codes the codebook has
    #[arg(long, value_name = "K", default_value_t = 8, value_parser = parse::count(2..=1024))]
    codebook: usize,
    /// At how many latencies a trial's amplitude is read
    #[arg(long, value_name = "N", default_value_t = 2, value_parser = parse::count(1..=100))]
    latencies: usize,
    /// How the groups must differ at a latency; the paper's is difference
    #[arg(long, default_value = "mean-and-spread", ignore_case = true, value_parser = parse::choice(Contrast::ALL, Contrast::name))]
    #[serde(serialize_with = "parse::as_text")]
    contrast: Contrast,
    /// How the codes are first placed
    #[arg(long, default_value = "neural-gas", ignore_case = true, value_parser = parse::choice(Method::ALL, Method::name))]
    #[serde(serialize_with = "parse::as_text")]
    quantizer: Method,
    /// Where latencies are sought, in seconds [default: wherever after the stimulus the lags fit]
    #[arg(long, value_name = "START,END", value_parser = parse::range, allow_hyphen_values = true)]
    window: Option<[f64; 2]>,
    /// How far a trajectory slides the latencies either way, in seconds
    #[arg(long, value_name = "SECONDS", default_value_t = 0.05, value_parser = lag)]
    max_lag: f64,
    /// Where N200 is sought, in seconds
    #[arg(long, value_name = "START,END", default_value = "0.15,0.3", value_parser = parse::range)]
    n200: [f64; 2],
    /// Where P300 is sought, in seconds
    #[arg(long, value_name = "START,END", default_value = "0.25,0.55", value_parser = parse::range)]
    p300: [f64; 2],
    /// Keep trials with over four times their subject's median range [default: left out]
    #[arg(long)]
    keep_outliers: bool,
    /// Into how many folds the subjects are dealt
    #[arg(long, value_name = "N", default_value_t = 5, value_parser = parse::count(2..=10_000))]
    folds: usize,
    /// How often they are dealt
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = parse::count(1..=10_000))]
    repeats: usize,
    /// How many shuffles of the labels test the classifiers against chance; 0 for no test
    #[arg(long, value_name = "N", default_value_t = 199, value_parser = parse::count(0..=1_000_000))]
    shuffles: usize,
    #[command(flatten)]
    #[serde(flatten)]
    cohort: CohortFlags,
    #[command(flatten)]
    #[serde(flatten)]
    epochs: EpochFlags,
    #[command(flatten)]
    #[serde(flatten)]
    tests: TestFlags,
    #[command(flatten)]
    #[serde(skip)]
    out: OutFlag,
}

fn lag(text: &str) -> Result<f64, String> {
    let seconds = parse::finite(text)?;
    if seconds >= 0.0 { Ok(seconds) } else { Err("expected 0 or more seconds".to_owned()) }
}

fn in_ms([start_s, end_s]: [f64; 2]) -> RangeInclusive<f64> {
    1e3 * start_s..=1e3 * end_s
}

impl Args {
    fn study(&self) -> SingleTrial {
        let study = SingleTrial::new()
            .codes(self.codebook)
            .latencies(self.latencies)
            .contrast(self.contrast)
            .method(self.quantizer)
            .max_lag_ms(1e3 * self.max_lag)
            .n200_ms(in_ms(self.n200))
            .p300_ms(in_ms(self.p300))
            .keep_outliers(self.keep_outliers)
            .folds(self.folds)
            .repeats(self.repeats)
            .shuffles(self.shuffles)
            .seed(self.tests.seed())
            .comparison(self.tests.comparison());
        self.window.into_iter().map(in_ms).fold(study, SingleTrial::window_ms)
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let (source, files) = (&args.cohort.source, args.epochs.files(&args.cohort));
    let cohort = source.watch(files.epochs(args.epochs.epoching(DEFAULT_EPOCH_S))?);
    let result = args.study().run(&cohort)?;
    let output = output(&result)?.show(performance(&result.validation).text());
    output.inputs(cohort.inputs()).deliver(&args.out.folder, args)
}

pub(crate) fn demo(demo: &mut Demo) -> Result<()> {
    let design = Oddball::new().variability(2.5).seed(demo.seed);
    let cohort = Cohort::oddball(design, 25, 25).progress(terminal::progress);
    let study = SingleTrial::new().repeats(5).shuffles(24).seed(demo.seed);
    let result = study.comparison(Comparison::new().seed(demo.seed)).run(&cohort)?;
    demo.add(
        "In the patients, the heights of N200 and P300 vary 2.5 times as much from trial to trial. \
         Their means are the controls'.",
        output(&result)?,
    )
}

fn output(result: &SingleTrialResult) -> Result<Output<'_>> {
    let predictions = |pick: fn(&Prediction) -> f64| {
        let names = result.roster.subjects.iter().map(|subject| &subject.name);
        predictions_csv(&result.roster.groups, names.zip(result.predictions.iter().map(pick)))
    };
    Ok(Output::new("vq", page(result), result)?
        .comparison(&result.roster, &result.features, &result.comparison)
        .csv("predictions.csv", predictions(|said| said.profile))
        .csv("predictions_average.csv", predictions(|said| said.average))
        .csv("profiles.csv", profiles_csv(result)))
}
