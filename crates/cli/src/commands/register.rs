use std::path::PathBuf;

use adstat::io::Curves;
use adstat::registration::{
    Criterion, Feature, Fractional, Landmarks, Method, Origin, Polarity, Powers, Smooth,
};
use adstat::simulate::crossover::Crossover;
use adstat::study::Groups;
use adstat::study::register::{CurveSet, Register, RegisterResult};
use adstat_report::studies::register::{latencies_csv, page, shifts_csv, warps_csv};
use anyhow::Result;
use serde::{Serialize, Serializer};

use super::demo::Demo;
use crate::flags::{OutFlag, TextFlags, parse, usage};
use crate::output::Output;

/// Line curves up in time, and measure how much later one condition or group is (Bugli et al.)
#[derive(clap::Args, Serialize)]
#[command(
    after_help = "Example:\n  adstat register erps.csv --onto Success --at 400 --time-unit ms --out results"
)]
pub(crate) struct Args {
    /// A table with one curve a row: columns with numeric headers are times, the others labels
    #[arg(value_name = "CURVES")]
    #[serde(skip)]
    path: PathBuf,
    /// Register each subject's other curves onto the one of this condition [default: all onto their iterated mean]
    #[arg(long, value_name = "CONDITION", value_parser = parse::name)]
    onto: Option<String>,
    /// The time at which to read the shift [default: the mean curve's main peak or trough]
    #[arg(long, value_name = "T", allow_negative_numbers = true, value_parser = parse::finite)]
    at: Option<f64>,
    /// Where the peak and area latencies look [default: 15% of the span to each side of --at]
    #[arg(long, value_name = "START,END", allow_hyphen_values = true, value_parser = parse::range)]
    window: Option<[f64; 2]>,
    /// The sign of the component that they time [default: as the mean curve at --at]
    #[arg(long, ignore_case = true, value_parser = parse::choice(Polarity::ALL, Polarity::name))]
    #[serde(serialize_with = "parse::as_optional_text")]
    polarity: Option<Polarity>,
    #[command(flatten)]
    #[serde(flatten)]
    warps: WarpFlags,
    #[command(flatten)]
    #[serde(flatten)]
    labels: LabelFlags,
    #[command(flatten)]
    #[serde(flatten)]
    text: TextFlags,
    #[command(flatten)]
    #[serde(skip)]
    out: OutFlag,
}

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "Warps")]
struct WarpFlags {
    /// How the warps are estimated
    #[arg(long, value_enum, default_value = "fractional", ignore_case = true)]
    method: MethodKind,
    /// The most that a warp may move any time, or "none" [default: a fifth of the span]
    #[arg(long, value_name = "T", allow_negative_numbers = true, value_parser = limit)]
    #[serde(serialize_with = "limit_as_given")]
    max_shift: Option<f64>,
    /// What a warp optimises; the paper's is least-squares
    #[arg(long, default_value = "correlation", ignore_case = true, value_parser = parse::choice(Criterion::ALL, Criterion::name))]
    #[serde(serialize_with = "parse::as_text")]
    criterion: Criterion,
    /// Fractional: "all" 36 pairs, the paper's 28 "distinct" ones, or a list such as 0.5:1,1:2 [default: all]
    #[arg(long, value_name = "PAIRS", allow_hyphen_values = true)]
    powers: Option<String>,
    /// Fractional: the time from which powers are measured, or "start" as for the paper's ERPs [default: automatic]
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    origin: Option<String>,
    /// Smooth: the penalty on a warp's curvature [default: by cross-validation]
    #[arg(long, value_name = "LAMBDA", value_parser = parse::positive)]
    penalty: Option<f64>,
    /// Landmark: what to look for [default: inflections]
    #[arg(long, value_name = "KIND", ignore_case = true, value_parser = parse::choice(Feature::ALL, Feature::name))]
    #[serde(serialize_with = "parse::as_optional_text")]
    landmarks: Option<Feature>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum, Serialize)]
#[serde(rename_all = "lowercase")]
enum MethodKind {
    /// Two powers of time: too stiff to distort a peak
    Fractional,
    /// Any smooth warp, held back by a penalty
    Smooth,
    /// Through features that are found in both curves
    Landmark,
}

#[derive(clap::Args, Serialize)]
#[command(next_help_heading = "Labels and units")]
struct LabelFlags {
    /// Compare the shifts of these two groups; others are left out
    #[arg(long, value_name = "CASE,CONTROL", value_parser = parse::groups)]
    groups: Option<[String; 2]>,
    /// The column that holds the groups [default: group]
    #[arg(long, value_name = "NAME", requires = "groups", value_parser = parse::name)]
    group_column: Option<String>,
    /// The column that holds the subjects [default: subject]
    #[arg(long, value_name = "NAME", value_parser = parse::name)]
    subject_column: Option<String>,
    /// The column that holds the conditions [default: condition]
    #[arg(long, value_name = "NAME", value_parser = parse::name)]
    condition_column: Option<String>,
    /// The columns in which a curve and its target must agree [default: the subject, and any such as session or channel]
    #[arg(long, value_name = "A,B", value_delimiter = ',', requires = "onto", value_parser = parse::name)]
    pair_by: Option<Vec<String>>,
    /// Leave out unpaired curves, with a warning
    #[arg(long)]
    keep_going: bool,
    /// What the report calls the unit of the times, such as years [default: with --onto, ms if
    /// they span 100 to 5,000]
    #[arg(long, value_name = "NAME", value_parser = parse::name)]
    time_unit: Option<String>,
    /// What it calls the unit of the values, such as µV
    #[arg(long, value_name = "NAME", value_parser = parse::name)]
    value_unit: Option<String>,
}

fn limit(text: &str) -> Result<f64, String> {
    if ["none", "inf"].iter().any(|word| text.eq_ignore_ascii_case(word)) {
        return Ok(f64::INFINITY);
    }
    parse::positive(text).map_err(|expected| format!("{expected}, or none"))
}

/// JSON has no infinity.
fn limit_as_given<S: Serializer>(limit: &Option<f64>, serializer: S) -> Result<S::Ok, S::Error> {
    match limit {
        Some(f64::INFINITY) => "none".serialize(serializer),
        _ => limit.serialize(serializer),
    }
}

fn powers(text: &str) -> Result<Powers> {
    let power = |text| parse::finite(text).ok().filter(|power| power.abs() <= 8.0);
    let pair = |text| str::split_once(text, ':').and_then(|(p, q)| Some([power(p)?, power(q)?]));
    match text {
        "all" => Ok(Powers::All),
        "distinct" => Ok(Powers::Distinct),
        _ => text.split(',').map(pair).collect::<Option<_>>().map(Powers::Pairs).ok_or_else(|| {
            usage("--powers takes all, distinct, or pairs from -8 to 8 such as 0.5:1,1:2")
        }),
    }
}

fn origin(text: &str) -> Result<Origin> {
    match text {
        "automatic" => Ok(Origin::Automatic),
        "start" => Ok(Origin::Start),
        _ => parse::finite(text)
            .map(Origin::At)
            .map_err(|_| usage("--origin takes a time, start or automatic")),
    }
}

impl WarpFlags {
    fn method(&self) -> Result<Method> {
        for (is_given, flag, method, name) in [
            (self.powers.is_some(), "powers", MethodKind::Fractional, "fractional"),
            (self.origin.is_some(), "origin", MethodKind::Fractional, "fractional"),
            (self.penalty.is_some(), "penalty", MethodKind::Smooth, "smooth"),
            (self.landmarks.is_some(), "landmarks", MethodKind::Landmark, "landmark"),
        ] {
            if is_given && method != self.method {
                return Err(usage(format!("--{flag} applies only to --method {name}")));
            }
        }
        Ok(match self.method {
            MethodKind::Fractional => Fractional::new()
                .powers(powers(self.powers.as_deref().unwrap_or("all"))?)
                .origin(origin(self.origin.as_deref().unwrap_or("automatic"))?)
                .into(),
            MethodKind::Smooth => {
                self.penalty.into_iter().fold(Smooth::new(), Smooth::penalty).into()
            }
            MethodKind::Landmark => {
                self.landmarks.into_iter().fold(Landmarks::new(), Landmarks::feature).into()
            }
        })
    }
}

impl Args {
    fn study(&self) -> Result<Register> {
        let Self { warps, labels, .. } = self;
        let mut study = Register::new().method(warps.method()?).criterion(warps.criterion);
        study = warps.max_shift.into_iter().fold(study, Register::max_shift);
        study = self.onto.iter().fold(study, Register::onto);
        study = self.at.into_iter().fold(study, Register::at);
        study = self.window.iter().fold(study, |study, &[start, end]| study.window(start, end));
        study = self.polarity.into_iter().fold(study, Register::polarity);
        study = labels.groups.iter().map(|[a, b]| Groups::new(a, b)).fold(study, Register::groups);
        study = labels.group_column.iter().fold(study, Register::group_column);
        study = labels.subject_column.iter().fold(study, Register::subject_column);
        study = labels.condition_column.iter().fold(study, Register::condition_column);
        Ok(labels.pair_by.iter().fold(study, Register::pair_by).keep_going(labels.keep_going))
    }

    fn looks_like_erps(&self, times: &[f64]) -> bool {
        let span = times.first().zip(times.last()).map(|(first, last)| last - first);
        self.onto.is_some() && span.is_some_and(|span| (100.0..=5000.0).contains(&span))
    }

    fn curves(&self, table: &Curves) -> CurveSet {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        let set = self.labels.time_unit.iter().fold(CurveSet::from(table), CurveSet::time_unit);
        self.labels.value_unit.iter().fold(set, CurveSet::value_unit).origin(name)
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let study = args.study()?;
    let table = Curves::read_with(&args.path, &args.text.reader())?;
    let assumes_ms = args.labels.time_unit.is_none() && args.looks_like_erps(table.times());
    let curves = args.curves(&table);
    let curves = if assumes_ms { curves.time_unit("ms") } else { curves };
    let mut result = study.run(&curves).map_err(|error| error.at(args.path.to_string_lossy()))?;
    result.warnings.extend(assumes_ms.then(|| {
        "The times have no unit, and are called ms because they span what an ERP does. No number \
         depends on that; --time-unit names another."
            .to_owned()
    }));
    output(&result)?.inputs([&args.path]).deliver(&args.out.folder, args)
}

pub(crate) fn demo(demo: &mut Demo) -> Result<()> {
    let mut pairs = Crossover::new().delay_ms(30.0).fading(0.2).seed(demo.seed).pairs()?;
    pairs.retain(|pair| (5..8).contains(&pair.session));
    let result = Register::new().onto("Placebo").at(300.0).run(&CurveSet::crossover(&pairs))?;
    demo.add(
        "In three sessions near its peak, a drug delays the P300 by about 30 ms and lowers it by a fifth.",
        output(&result)?,
    )
}

fn output(result: &RegisterResult) -> Result<Output<'_>> {
    Ok(Output::new("register", page(result), result)?
        .csv("warps.csv", warps_csv(result))
        .csv("shifts.csv", shifts_csv(result))
        .csv("latencies.csv", latencies_csv(result)))
}
