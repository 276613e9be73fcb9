use adstat::robust_ar::{Loss, Score};
use adstat::simulate::resting::Resting;
use adstat::study::fluctuation::{Fluctuation, FluctuationResult, Search, Setting};
use adstat::study::{Cohort, Comparison};
use adstat_report::studies::fluctuation::{page, search_csv};
use anyhow::Result;
use serde::Serialize;

use super::demo::Demo;
use crate::flags::{CohortFlags, OutFlag, TestFlags, parse, usage};
use crate::output::Output;
use crate::terminal;

/// Compare how well resting EEG can be predicted, and how that fluctuates (Zachová et al.)
#[derive(clap::Args, Serialize)]
#[command(
    after_help = "Example:\n  adstat fluctuation ds004504 --groups A,C --reference average --out results"
)]
pub(crate) struct Args {
    /// The length of a segment, in samples
    #[arg(long, value_name = "N", default_value_t = 150, value_parser = parse::count(3..=1_000_000))]
    segment: usize,
    /// How many past samples the predictor uses
    #[arg(long, value_name = "H", default_value_t = 10, value_parser = parse::count(1..=1000))]
    history: usize,
    /// How many samples ahead it predicts
    #[arg(long, value_name = "S", default_value_t = 1, value_parser = parse::count(1..=1_000_000))]
    step: usize,
    /// How large errors are weighted down
    #[arg(long, default_value = "welsch", ignore_case = true, value_parser = parse::choice(Loss::ALL, Loss::name))]
    #[serde(serialize_with = "parse::as_text")]
    loss: Loss,
    /// The loss's constant [default: the standard one]
    #[arg(long, value_name = "C", value_parser = parse::positive)]
    tuning: Option<f64>,
    /// A segment's score
    #[arg(long, value_enum, default_value = "mrevr", ignore_case = true)]
    score: ScoreKind,
    /// The score's power or quantile [default: 2 for mrevr and 0.5 for mqr]
    #[arg(long, value_parser = parse::finite)]
    q: Option<f64>,
    /// Also run the paper's search over N, H, S, q and loss, with p-values that allow for it
    #[arg(long)]
    search: bool,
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

#[derive(Clone, Copy, clap::ValueEnum, Serialize)]
#[serde(rename_all = "lowercase")]
enum ScoreKind {
    /// The power mean of the errors' sizes
    Mrevr,
    /// A quantile of the errors' sizes
    Mqr,
}

impl Args {
    fn study(&self) -> Result<Fluctuation> {
        let score = match (self.score, self.q) {
            (ScoreKind::Mrevr, q) if q.is_none_or(|q| q >= 0.0) => Score::Mrevr(q.unwrap_or(2.0)),
            (ScoreKind::Mqr, q) if q.is_none_or(|q| q > 0.0 && q <= 1.0) => {
                Score::Mqr(q.unwrap_or(0.5))
            }
            _ => {
                return Err(usage(
                    "--q must be at least 0 for mrevr, and above 0 and at most 1 for mqr",
                ));
            }
        };
        let shortest = 2 * self.history + self.step;
        if self.segment < shortest {
            return Err(usage(format!(
                "this --history and --step need a --segment of at least {shortest}"
            )));
        }
        let mut setting = Setting::new(self.segment, self.history, self.step, self.loss);
        setting.tuning = self.tuning;
        let study =
            Fluctuation::new().setting(setting).score(score).comparison(self.tests.comparison());
        Ok(if self.search { study.search(Search::paper()) } else { study })
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let study = args.study()?;
    let cohort = args.cohort.signals()?;
    let result = study.run(&cohort)?;
    output(&result)?.inputs(cohort.inputs()).deliver(&args.out.folder, args)
}

pub(crate) fn demo(demo: &mut Demo) -> Result<()> {
    let design = Resting::new().unsteady(["Fp2", "F4"], 2.5).seed(demo.seed);
    let cohort = Cohort::resting(design, 16, 16).progress(terminal::progress);
    let result = Fluctuation::new().comparison(Comparison::new().seed(demo.seed)).run(&cohort)?;
    demo.add(
        "In the patients, the noise level on Fp2 and F4 drifts 2.5 times as far.",
        output(&result)?,
    )
}

fn output(result: &FluctuationResult) -> Result<Output<'_>> {
    let output = Output::new("fluctuation", page(result), result)?;
    let output = output.comparison(&result.roster, &result.features, &result.comparison);
    Ok(if result.trials.is_empty() { output } else { output.csv("search.csv", search_csv(result)) })
}
