//! Words and tables for a classifier's performance on held-out subjects.

use adstat::study::Performance;

use crate::{Cell, Table, cells, format};

/// The four figures with their intervals, to follow a verb.
pub fn describe(scores: &Performance) -> String {
    format!(
        "an accuracy of {} (95% interval {}), with sensitivity {}, specificity {} and AUC {}",
        format::percent(scores.accuracy),
        format::span(scores.accuracy_interval, format::percent),
        format::estimate(scores.sensitivity, scores.sensitivity_interval, format::percent),
        format::estimate(scores.specificity, scores.specificity_interval, format::percent),
        format::estimate(scores.auc, scores.auc_interval, area),
    )
}

fn area(auc: f64) -> String {
    format!("{auc:.2}")
}

/// A row for each named classifier or difference.
pub fn table<'a>(
    first_column: &str,
    rows: impl IntoIterator<Item = (String, &'a Performance)>,
) -> Table {
    let share =
        |value, interval| Cell::number(value, format::estimate(value, interval, format::percent));
    Table::new([first_column, "Accuracy", "Sensitivity", "Specificity", "AUC"]).rows(
        rows.into_iter().map(|(name, scores)| {
            cells![
                name,
                share(scores.accuracy, scores.accuracy_interval),
                share(scores.sensitivity, scores.sensitivity_interval),
                share(scores.specificity, scores.specificity_interval),
                Cell::number(scores.auc, format::estimate(scores.auc, scores.auc_interval, area)),
            ]
        }),
    )
}
