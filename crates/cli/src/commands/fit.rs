use std::path::PathBuf;

use adstat::io::{Column, Table};
use adstat::isotonic::{Direction, Kernel};
use adstat::simulate::brainstem::Brainstem;
use adstat::study::fit::{Fit, FitResult, Method};
use adstat_report::studies::fit::{fit_csv, page};
use anyhow::{Context, Result, ensure};
use serde::Serialize;

use super::demo::Demo;
use crate::flags::{OutFlag, TextFlags, parse, usage};
use crate::output::Output;

/// Fit one curve to the points of a table: monotone, with a few peaks, or smooth
#[derive(clap::Args, Serialize)]
#[command(after_help = "Examples:
  adstat fit doses.csv --method isotonic --x dose --y response --weights n
  adstat fit spectrum.csv --method taut-string")]
pub(crate) struct Args {
    /// A table with one point a row; x may be unsorted and have ties
    #[arg(value_name = "TABLE")]
    #[serde(skip)]
    table: PathBuf,
    /// What shape the curve may have
    #[arg(long, ignore_case = true, value_parser = parse::choice(Method::ALL, Method::name))]
    method: Method,
    /// The column of x [default: x, or the first of numbers if it comes before y, or the row's number]
    #[arg(long, value_name = "COLUMN")]
    x: Option<String>,
    /// The column of y [default: y, or the next of numbers]
    #[arg(long, value_name = "COLUMN")]
    y: Option<String>,
    /// The column of weights, for isotonic and unimodal
    #[arg(long, visible_alias = "weight", value_name = "COLUMN")]
    weights: Option<String>,
    /// Which way an isotonic fit goes, or a unimodal one starts [default: increasing]
    #[arg(long, ignore_case = true, value_parser = parse::choice(Direction::ALL, Direction::name))]
    #[serde(serialize_with = "parse::as_optional_text")]
    direction: Option<Direction>,
    /// The smoother's kernel, for kernel and multimodal [default: gaussian]
    #[arg(long, ignore_case = true, value_parser = parse::choice(Kernel::ALL, Kernel::name))]
    #[serde(serialize_with = "parse::as_optional_text")]
    kernel: Option<Kernel>,
    /// The smoother's bandwidth, in the unit of x [default: cross-validated]
    #[arg(long, value_name = "H", value_parser = parse::positive)]
    bandwidth: Option<f64>,
    /// The most peaks and troughs of a taut string together [default: judged from the noise]
    #[arg(long, value_name = "N")]
    extremes: Option<usize>,
    #[command(flatten)]
    #[serde(flatten)]
    text: TextFlags,
    #[command(flatten)]
    #[serde(skip)]
    out: OutFlag,
}

impl Args {
    fn study(&self) -> Result<Fit> {
        let ordered = &[Method::Isotonic, Method::Unimodal][..];
        let smoothed = &[Method::Kernel, Method::Multimodal][..];
        for (flag, is_given, methods) in [
            ("--weights", self.weights.is_some(), ordered),
            ("--direction", self.direction.is_some(), ordered),
            ("--kernel", self.kernel.is_some(), smoothed),
            ("--bandwidth", self.bandwidth.is_some(), smoothed),
            ("--extremes", self.extremes.is_some(), &[Method::TautString][..]),
        ] {
            if is_given && !methods.contains(&self.method) {
                let methods = adstat_report::format::list(methods);
                return Err(usage(format!("{flag} is for {methods}, not for {}", self.method)));
            }
        }
        let mut fit = self.direction.into_iter().fold(Fit::new(self.method), Fit::direction);
        fit = self.kernel.into_iter().fold(fit, Fit::kernel);
        fit = self.bandwidth.into_iter().fold(fit, Fit::bandwidth);
        Ok(self.extremes.into_iter().fold(fit, Fit::extremes))
    }
}

/// The columns that hold the points.
struct Columns<'a> {
    x: Option<Column<'a>>,
    y: Column<'a>,
    weights: Option<Column<'a>>,
}

impl<'a> Columns<'a> {
    fn choose(table: &'a Table, args: &Args) -> Result<Self> {
        let named =
            |name: &Option<String>| name.as_ref().map(|name| table.column(name)).transpose();
        let (x, y, weights) = (named(&args.x)?, named(&args.y)?, named(&args.weights)?);
        let is_among = |column: &Column, taken: &[Option<Column>]| {
            taken.iter().flatten().any(|other| other.name() == column.name())
        };
        let usual = |name| table.column(name).ok().filter(|c| !is_among(c, &[x, y, weights]));
        let (x, y) = (x.or_else(|| usual("x")), y.or_else(|| usual("y")));
        let mut free: Vec<Column> =
            table.columns().filter(|c| c.is_numeric() && !is_among(c, &[x, weights])).collect();
        // pandas and R save row numbers in a first column without a name, which is then called 1.
        if table.has_header() && free.len() > 2 && free[0].name() == "1" {
            free.remove(0);
        }
        let next = free.get(usize::from(x.is_none() && free.len() > 1)).copied();
        let y = y.or(next).with_context(|| {
            format!(
                "{}: no column of numbers is left for y; name one (--y)",
                table.path().display()
            )
        })?;
        let is_before_y = free.iter().skip(1).any(|column| column.name() == y.name());
        Ok(Self { x: x.or_else(|| is_before_y.then(|| free[0])), y, weights })
    }
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut fit = args.study()?;
    let table = Table::read_with(&args.table, &args.text.reader())?;
    let origin = args.table.display().to_string();
    ensure!(table.rows() > 0, "{origin}: the table has no rows");
    let columns = Columns::choose(&table, args)?;
    let y = columns.y.numbers()?;
    let x = match columns.x {
        Some(column) => column.numbers()?,
        None => (1..=y.len()).map(|row| row as f64).collect(),
    };
    if let Some(column) = columns.weights {
        fit = fit.weights(&column.numbers()?);
    }
    let mut result = fit.run(&x, &y).map_err(|error| error.at(&origin))?;
    result.warnings.extend(table.warnings().iter().map(|warning| format!("The table: {warning}.")));

    let label = |column: Column| match table.has_header() {
        true => column.name().to_owned(),
        false => format!("column {}", column.name()),
    };
    let (x_name, y_name) = (columns.x.map_or_else(|| "row".to_owned(), label), label(columns.y));
    output(&result, &origin, &x_name, &y_name)?
        .inputs([&args.table])
        .deliver(&args.out.folder, args)
}

pub(crate) fn demo(demo: &mut Demo) -> Result<()> {
    let design = Brainstem::new().sweeps(1).correlation(0.0).noise_uv(0.015).seed(demo.seed);
    let sweeps = design.control(0, 0)?.sweeps;
    let times_ms: Vec<f64> = sweeps.times_s().iter().map(|time_s| 1e3 * time_s).collect();
    let y: Vec<f64> = sweeps.samples().iter().copied().collect();
    let result = Fit::new(Method::TautString).run(&times_ms, &y)?;
    let output = output(&result, "simulated data", "time_ms", "microvolts")?;
    demo.add("Six peaks under white noise.", output)
}

fn output<'a>(
    result: &'a FitResult,
    origin: &str,
    x_name: &str,
    y_name: &str,
) -> Result<Output<'a>> {
    let output = Output::new("fit", page(result, origin, x_name, y_name), result)?;
    Ok(output.csv("fit.csv", fit_csv(result)))
}
