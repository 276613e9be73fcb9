//! The reports of training a classifier and of applying it.

use adstat::stats::{Proportion, Roc};
use adstat::study::train::{Family, Model, PredictResult, TrainResult, Weight, frequencies_hz};
use adstat::study::{ALPHA, Group, Groups, LEVEL};
use ndarray::{Array2, Axis};

use super::{cohort, comparison, validation};
use crate::plot::{Chart, Color, HeatMap, Series};
use crate::{Cell, Csv, Figure, Page, Table, cells, format};

/// The report of training.
pub fn page(result: &TrainResult) -> Page {
    let TrainResult { roster, validation, model, .. } = result;
    let scores = validation::describe(validation);
    let (case, control) = (&roster.groups.case, &roster.groups.control);
    let chance = match result.p_permutation {
        Some(p) if p <= ALPHA => {
            format!("That is better than chance (permutation p = {}).", format::p(p))
        }
        Some(p) => format!("That cannot be told from chance (permutation p = {}).", format::p(p)),
        None => "It was not tested against chance.".to_owned(),
    };
    let page = cohort::page("A classifier of resting EEG", roster)
        .finding(format!("On subjects that it had not seen, the classifier tells group {case} from group {control} with {scores}. {chance}"))
        .finding(format!(
            "Its probabilities have a Brier score of {:.3}, where always saying one half gives 0.25. The figures hold for \
             people and equipment like these; expect less elsewhere.",
            result.brier
        ));
    let families = result.families.iter().map(|(family, scores)| {
        (
            format!(
                "{family}{}",
                if model.families().contains(family) { " (in the model)" } else { "" }
            ),
            scores,
        )
    });
    let page = page
        .heading("Held-out subjects")
        .figure(held_out(result))
        .heading("Each family of features alone")
        .table(
            "On the same folds, with 95% intervals. Switching to whichever scored best here would make its score too good.",
            validation::table("Family", families),
        );
    cohort::checks(weights(page.heading("What the model weighs"), model), roster).heading("Method").paragraph(format!(
        "The model is a logistic regression with a fixed ridge penalty on standardised features ({}), calibrated by Platt's \
         method. Standardising, fitting and calibrating were done anew in every fold, without the subjects that it held out; \
         a subject's recordings are never split. Probabilities assume that the two groups are equally common. The intervals \
         count subjects. Folds share training data, so those of accuracy, sensitivity and specificity are somewhat too narrow. \
         The AUC's is widened to allow for that, and may reach below 0.5 for a model that beats chance; the permutation test decides.",
        format::list(model.families())
    ))
}

fn held_out(result: &TrainResult) -> Figure {
    let TrainResult { roster, probabilities, .. } = result;
    let of = |group: Group| {
        roster.members(group).into_iter().map(|i| probabilities[i]).collect::<Vec<_>>()
    };
    let dots = comparison::dot_chart(roster, &format!("Probability of {}", roster.groups.case), of);
    let curve = Roc::new(&of(Group::Case), &of(Group::Control))
        .ok()
        .map(|roc| comparison::roc_series(&roc, "All folds pooled"));
    let caption = "Each subject's probability from models that had not seen that subject. The pooled curve's area can differ from \
                   the AUC above, which compares only subjects held out together. Well-calibrated probabilities lie on the diagonal.";
    Figure::new("held-out", caption)
        .panel(dots.title("Probabilities").y_range(0.0, 1.0).horizontal(0.5))
        .panel(comparison::roc_chart("ROC curve").draw_all(curve))
        .panel(calibration(result))
}

/// The share of cases against the mean probability, in four bins of equal size.
fn calibration(result: &TrainResult) -> Chart {
    let mut pairs: Vec<(f64, bool)> =
        result.probabilities.iter().copied().zip(result.roster.labels()).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let bins = pairs.chunks(pairs.len().div_ceil(4).max(1)).filter_map(|bin| {
        let share = Proportion::new(bin.iter().filter(|pair| pair.1).count(), bin.len()).ok()?;
        Some((
            bin.iter().map(|pair| pair.0).sum::<f64>() / bin.len() as f64,
            share.value(),
            share.wilson(LEVEL).ok()?,
        ))
    });
    let bins: Vec<_> = bins.collect();
    let bars = Series::segments(
        bins.iter().map(|&(x, _, interval)| [[x, interval.low()], [x, interval.high()]]),
    );
    let dots = Series::points(bins.iter().map(|bin| bin.0), bins.iter().map(|bin| bin.1)).size(4.0);
    let chart = Chart::new("Mean probability", "Share of cases")
        .title("Calibration")
        .x_range(0.0, 1.0)
        .y_range(0.0, 1.0);
    chart
        .diagonal()
        .draw(bars.color(Color::INK))
        .draw(dots.color(Color::INK).label("A quarter of the subjects, with its 95% interval"))
}

fn weights(mut page: Page, model: &Model) -> Page {
    let mut weights = model.weights();
    if weights.iter().all(|weight| weight.weight == 0.0) {
        return page.paragraph("Nothing: no feature helped on held-out subjects, so the model gives everyone the same probability.");
    }
    let spectrum: Vec<f64> =
        weights.iter().filter(|w| w.family == Family::Spectrum).map(|w| w.weight).collect();
    let frequencies: Vec<f64> = frequencies_hz().collect();
    if let Ok(map) = Array2::from_shape_vec((model.channels().len(), frequencies.len()), spectrum) {
        let (first, last) = (frequencies[0], frequencies[frequencies.len() - 1]);
        let cells = HeatMap::new("By channel and frequency", "Log odds per SD", &map)
            .rows(model.channels());
        let sums = Series::line(&frequencies, map.sum_axis(Axis(0))).color(Color::INK);
        let sums = Chart::new("Frequency (Hz)", "Log odds per SD")
            .title("Summed over the channels")
            .horizontal(0.0)
            .draw(sums);
        let caption = format!(
            "Where the weight is positive (red), more relative power points to group {}; where it is negative (blue), to group {}. \
             Neighbouring cells share their evidence, so read regions and not single cells.",
            model.groups().case,
            model.groups().control
        );
        page = page.figure(
            Figure::new("weights", caption)
                .panel(cells.columns("Frequency (Hz)", first, last))
                .panel(sums),
        );
    }
    weights.sort_by(|a, b| b.weight.abs().total_cmp(&a.weight.abs()));
    let header = ["Family", "Channel", "Feature", "Log odds per SD"];
    page.table(
        "The ten largest weights",
        Table::new(header).rows(weights.into_iter().take(10).map(weight_cells)),
    )
}

fn weight_cells(weight: Weight) -> [Cell; 4] {
    cells![weight.family.name(), weight.channel, weight.feature, weight.weight]
}

/// The file `weights.csv`.
pub fn weights_csv(model: &Model) -> Csv<'static> {
    Csv::new(
        ["family", "channel", "feature", "weight"],
        model.weights().into_iter().map(weight_cells),
    )
}

fn prediction_cells(groups: &Groups, subject: &str, probability: f64) -> [Cell; 3] {
    cells![
        subject,
        Cell::fixed(probability, 3),
        if probability > 0.5 { &groups.case } else { &groups.control }
    ]
}

/// The file `predictions.csv`, from each subject's name and probability.
pub fn predictions_csv<'a>(
    groups: &'a Groups,
    rows: impl Iterator<Item = (&'a String, f64)> + 'a,
) -> Csv<'a> {
    Csv::new(
        ["subject", "probability", "predicted"],
        rows.map(|(subject, p)| prediction_cells(groups, subject, p)),
    )
}

/// Each subject's probability, call and distance from the training data.
pub fn predictions_table(model: &Model, result: &PredictResult) -> Table {
    let header = [
        "Subject".to_owned(),
        format!("Probability of {}", model.groups().case),
        "Called".into(),
        "Distance".into(),
        "Note".into(),
    ];
    Table::new(header).rows(result.predictions.iter().map(|found| {
        let rest = cells![
            Cell::fixed(found.distance, 2),
            found.is_far.then_some("far from the training data")
        ];
        prediction_cells(model.groups(), &found.subject, found.probability).into_iter().chain(rest)
    }))
}

/// The report of applying a model.
pub fn prediction_page(model: &Model, result: &PredictResult) -> Page {
    let (groups, training, all) = (model.groups(), model.training(), &result.predictions);
    let called = all.iter().filter(|found| found.probability > 0.5).count();
    let points = Series::points(
        all.iter().map(|found| found.distance),
        all.iter().map(|found| found.probability),
    );
    let chart = Chart::new(
        "Distance from the training mean (SDs)",
        format!("Probability of {}", groups.case),
    );
    let chart = chart
        .y_range(0.0, 1.0)
        .horizontal(0.5)
        .vertical(training.farthest)
        .draw(points.color(Color::INK));
    let caption = "Each dot is a subject. The upright line is the farthest of the training subjects; well beyond it, the model \
                   has seen nothing like the recording.";
    let page = cohort::page("Predictions of a classifier of resting EEG", &result.roster)
        .finding(format!(
            "Of {}, the model places {called} with group {} and {} with group {}.",
            format::count(all.len(), "subject"),
            groups.case,
            all.len() - called,
            groups.control
        ))
        .finding(format!(
            "It was trained on {} cases and {} controls, where held-out subjects gave {}. Its probabilities assume that the two \
             groups are equally common.",
            training.cases,
            training.controls,
            validation::describe(&training.validation)
        ))
        .heading("Predictions")
        .figure(Figure::new("predictions", caption).panel(chart))
        .table("Every subject", predictions_table(model, result));
    cohort::checks(page, &result.roster)
}
