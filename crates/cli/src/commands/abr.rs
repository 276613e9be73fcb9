use adstat::signals::Epochs;
use adstat::simulate::brainstem::Brainstem;
use adstat::study::abr::{Abr, AbrResult, Wave, Waves};
use adstat::study::{Cohort, Comparison, Error};
use adstat_report::studies::abr::{curves_csv, extremes_csv, page, peaks_table};
use adstat_report::studies::comparison::{features_csv, tests_csv};
use anyhow::Result;
use serde::Serialize;

use super::demo::Demo;
use crate::flags::{CohortFlags, EpochFlags, OutFlag, TestFlags, parse};
use crate::output::Output;
use crate::terminal;

const EPOCH_S: [f64; 2] = [0.0, 0.012];

/// Find the waves of auditory brainstem responses, in one recording or a cohort (Liu)
#[derive(clap::Args, Serialize)]
#[command(
    mut_arg("path", |path| path.value_name("COHORT|FILE").help(
        "One ear's sweeps, sub-averages or average, one a row; or a BIDS folder, or a manifest with \
         the columns subject, group, file and ear"
    )),
    after_help = "Examples:
  adstat abr right-ear.csv --rate 20000
  adstat abr sweeps.npy --rate 24414.06 --reject 55 --band-pass 300,3000 --waves mouse
  adstat abr manifest.csv --groups AD,control --out results"
)]
pub(crate) struct Args {
    /// How many bootstrap replicates each ear gets
    #[arg(long, value_name = "N", default_value_t = 500, value_parser = parse::count(20..=100_000))]
    replicates: usize,
    /// The waves' latency windows: human, mouse, or your own in ms, such as I=1:2,III=3:4.5,V=5:7
    #[arg(long, value_name = "WINDOWS", default_value = "human", value_parser = waves)]
    #[serde(serialize_with = "parse::as_text")]
    waves: Waves,
    /// The two people of the paper's test [default: the first case and the first control]
    #[arg(long, value_name = "CASE,CONTROL", value_parser = pair)]
    pair: Option<[String; 2]>,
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

fn waves(text: &str) -> Result<Waves, String> {
    let window = |item: &str| {
        let (name, window) = item.split_once('=')?;
        let wave =
            Wave::ALL.iter().copied().find(|w| w.name().eq_ignore_ascii_case(name.trim()))?;
        let (low, high) = window.split_once([':', '-'])?;
        Some((wave, [parse::finite(low).ok()?, parse::finite(high).ok()?]))
    };
    match text.trim().to_lowercase().as_str() {
        "human" => Ok(Waves::human()),
        "mouse" => Ok(Waves::mouse()),
        _ => {
            let windows: Option<Vec<_>> = text.split(',').map(window).collect();
            let windows = windows.ok_or("expected human, mouse, or windows such as I=1:2,V=5:7")?;
            Waves::new(windows).map_err(|error| error.to_string())
        }
    }
}

fn pair(text: &str) -> Result<[String; 2], &'static str> {
    parse::groups(text).map_err(|_| "expected two different subjects with a comma between them")
}

impl Args {
    /// The cohort in its two groups if it has such, and otherwise without, and the reason.
    fn open(&self) -> Result<(Cohort<Epochs>, Option<Error>)> {
        let (source, files) = (&self.cohort.source, self.epochs.files(&self.cohort));
        let epoching = || self.epochs.epoching(EPOCH_S);
        let is_cohort = adstat::io::Cohort::recognizes(&source.path);
        let (cohort, reason) = match is_cohort.then(|| files.clone().epochs(epoching())) {
            Some(Ok(cohort)) => (cohort, None),
            other => (files.ungrouped().epochs(epoching())?, other.and_then(Result::err)),
        };
        Ok((source.watch(cohort), reason))
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut study = Abr::new()
        .replicates(args.replicates)
        .seed(args.tests.seed())
        .waves(args.waves.clone())
        .comparison(args.tests.comparison());
    if let Some([case, control]) = &args.pair {
        study = study.pair(case, control);
    }
    let (cohort, ungrouped) = args.open()?;
    let mut result = study.run(&cohort)?;
    let ungrouped = ungrouped.filter(|_| cohort.subjects().len() > 1);
    result.roster.warnings.extend(ungrouped.map(|reason| format!("No group test: {reason}.")));
    output(&result)?.inputs(cohort.inputs()).deliver(&args.out.folder, args)
}

pub(crate) fn demo(demo: &mut Demo) -> Result<()> {
    let design = Brainstem::new().sweeps(300).noise_uv(0.4).delay_ms(0.3).seed(demo.seed);
    let cohort = Cohort::brainstem(design, 9, 7).progress(terminal::progress);
    let study = Abr::new().replicates(200).seed(demo.seed);
    let result = study.comparison(Comparison::new().seed(demo.seed)).run(&cohort)?;
    demo.add("In the patients, the waves from III on come 0.3 ms later.", output(&result)?)
}

fn output(result: &AbrResult) -> Result<Output<'_>> {
    let mut output = Output::new("abr", page(result), result)?
        .csv("extremes.csv", extremes_csv(result))
        .csv("curves.csv", curves_csv(result))
        .csv("features.csv", features_csv(&result.roster, &result.features));
    if let Some(comparison) = &result.comparison {
        output = output.csv("tests.csv", tests_csv(comparison));
    }
    Ok(peaks_table(result).into_iter().fold(output, |output, table| output.show(table.text())))
}
