//! Words, plots and tables for two groups compared on many features.

use adstat::stats::Roc;
use adstat::study::{ALPHA, ComparisonResult, FeatureTest, Features, Group, Roster};

use super::cohort::color;
use crate::plot::{Chart, ScalpMap, Series};
use crate::{Cell, Csv, Page, Table, cells, format};

/// What the dots and colours of a [`scalp_map`] mean.
pub const MAP_KEY: &str = "Red is higher in the cases and blue in the controls, in pooled standard \
    deviations. A large dot marks a channel that is significant after correction for all tests.";

/// The channels on which some test is significant, each once.
pub fn channels_of<'a>(tests: impl IntoIterator<Item = &'a FeatureTest>) -> Vec<&'a str> {
    let mut channels: Vec<&str> = tests.into_iter().map(|test| test.channel.as_str()).collect();
    channels.dedup();
    channels
}

/// One test in a sentence. `what` names its feature.
pub fn describe(test: &FeatureTest, what: &str, roster: &Roster) -> String {
    format!(
        "{what} on {}: {} in {} against {} in {} (Hedges' g = {:.2}; p = {} alone, {} after correction)",
        test.channel,
        format::number(test.mean_case),
        roster.groups.case,
        format::number(test.mean_control),
        roster.groups.control,
        test.hedges_g,
        format::p(test.p),
        format::p(test.p_permutation),
    )
}

/// How many tests pass uncorrected, and what was adjusted for.
pub fn tally(comparison: &ComparisonResult) -> String {
    let all = comparison.tests.len();
    let passed = comparison.tests.iter().filter(|test| test.p <= ALPHA).count();
    let adjusted = match comparison.covariates[..] {
        [] => String::new(),
        _ => format!(" The tests are adjusted for {}.", format::list(&comparison.covariates)),
    };
    format!(
        "Without correction, {passed} of {all} tests reach p ≤ {ALPHA}; chance alone would give {:.1} \
         on average.{adjusted}",
        ALPHA * all as f64
    )
}

/// Hedges' g of one feature over the scalp, on a scale that all maps of the comparison share.
pub fn scalp_map(comparison: &ComparisonResult, feature: &str, title: &str) -> ScalpMap {
    // Never below 1, so that noise is not painted in full colour.
    let limit = comparison.tests.iter().fold(1.0_f64, |limit, test| limit.max(test.hedges_g.abs()));
    let map = ScalpMap::new(title, "Hedges' g").limit((2.0 * limit).ceil() / 2.0);
    let add = |map: ScalpMap, test: &FeatureTest| {
        map.channel(&test.channel, test.hedges_g, test.p_permutation <= ALPHA)
    };
    comparison.of_feature(feature).fold(map, add)
}

/// Empty axes for ROC curves.
pub fn roc_chart(title: impl Into<String>) -> Chart {
    let chart = Chart::new("Controls called cases (%)", "Cases called cases (%)").title(title);
    chart.x_range(0.0, 100.0).y_range(0.0, 100.0).diagonal()
}

/// A curve for [`roc_chart`], whose label gives its area.
pub fn roc_series(roc: &Roc, label: &str) -> Series {
    let false_alarms =
        roc.cutoffs().iter().map(|cutoff| 100.0 * (1.0 - cutoff.specificity().value()));
    let hits = roc.cutoffs().iter().map(|cutoff| 100.0 * cutoff.sensitivity().value());
    Series::line(false_alarms, hits).label(format!("{label}, AUC {:.2}", roc.auc()))
}

/// Each subject's value as a dot beside the others of the group, with the groups' means.
pub fn dot_chart(roster: &Roster, y_label: &str, values: impl Fn(Group) -> Vec<f64>) -> Chart {
    let chart = Chart::new("Group", y_label)
        .x_categories(Group::BOTH.map(|group| roster.groups.name(group)));
    [0.0, 1.0].into_iter().zip(Group::BOTH).fold(chart, |chart, (x, group)| {
        let values = values(group);
        // Multiples of the golden ratio spread the dots evenly, and the same way on every run.
        let spread =
            (0..values.len()).map(|i| x + 0.4 * ((i as f64 * 0.618_034 + 0.5).fract() - 0.5));
        let mean = adstat::stats::mean(&values).ok().map(|mean| [[x - 0.3, mean], [x + 0.3, mean]]);
        let dots = Series::points(spread, &values).color(color(group)).opacity(0.75);
        chart.draw(dots).draw(Series::segments(mean).color(color(group)).size(2.0))
    })
}

/// Appends the ten strongest tests and then all of them.
pub fn tables(page: Page, comparison: &ComparisonResult) -> Page {
    let header = [
        "Channel",
        "Feature",
        "Cases",
        "Controls",
        "Difference (95% CI)",
        "g",
        "p",
        "p Holm",
        "p FDR",
        "p perm.",
        "AUC",
        "Sens.",
        "Spec.",
    ];
    let row = |test: &FeatureTest| {
        cells![
            &test.channel,
            &test.feature,
            test.mean_case,
            test.mean_control,
            format::span(test.difference, format::number),
            Cell::fixed(test.hedges_g, 2),
            Cell::p(test.p),
            Cell::p(test.p_holm),
            Cell::p(test.p_fdr),
            Cell::p(test.p_permutation),
            Cell::fixed(test.auc, 2),
            Cell::percent(test.sensitivity),
            Cell::percent(test.specificity),
        ]
    };
    let mut strongest: Vec<&FeatureTest> = comparison.tests.iter().collect();
    strongest.sort_by(|a, b| a.p.total_cmp(&b.p));
    let page = page.heading("Tests").paragraph(format!(
        "Each test is a two-sided t-test with pooled variance. \"p perm.\" allows for every test of \
         the run, by {} relabellings of the subjects, and decides what this report calls significant. \
         AUC, sensitivity and specificity take their direction and threshold from these same \
         subjects, so new subjects would do worse.",
        comparison.relabelings
    ));
    let all = Table::new(header).rows(comparison.tests.iter().map(row));
    if strongest.len() <= 30 {
        return page.table("All tests", all);
    }
    page.table(
        "The ten smallest p-values",
        Table::new(header).rows(strongest.into_iter().take(10).map(row)),
    )
    .table("All tests", all)
}

/// The file `tests.csv`.
pub fn tests_csv(comparison: &ComparisonResult) -> Csv<'_> {
    let header = [
        "channel",
        "feature",
        "mean_case",
        "mean_control",
        "t",
        "df",
        "p",
        "p_holm",
        "p_fdr",
        "p_permutation",
        "hedges_g",
        "auc",
        "sensitivity",
        "specificity",
    ];
    let row = |test: &FeatureTest| {
        cells![
            &test.channel,
            &test.feature,
            test.mean_case,
            test.mean_control,
            test.t,
            test.df,
            test.p,
            test.p_holm,
            test.p_fdr,
            test.p_permutation,
            test.hedges_g,
            test.auc,
            test.sensitivity,
            test.specificity,
        ]
    };
    Csv::new(header, comparison.tests.iter().map(row))
}

/// The file `features.csv`. A value that is absent is blank.
pub fn features_csv<'a>(roster: &'a Roster, features: &'a Features) -> Csv<'a> {
    let rows = roster.subjects.iter().enumerate().flat_map(move |(s, subject)| {
        features.channels().iter().enumerate().flat_map(move |(c, channel)| {
            features.names().iter().enumerate().map(move |(f, feature)| {
                let value = features.get(s, c, f).map(|value| Cell::number(value, ""));
                cells![&subject.name, roster.groups.name(subject.group), channel, feature, value]
            })
        })
    });
    Csv::new(["subject", "group", "channel", "feature", "value"], rows)
}
