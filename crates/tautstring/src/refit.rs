use std::ops::Range;

use adstat_isotonic::{Direction, Isotonic, extremes, plateaus};

/// What is done about the string's habit of cutting peaks short. None of these adds an extreme.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Refit {
    /// Keep the string's slopes: the total-variation fit.
    None,
    /// Give each extreme, and the first and last plateaus, the mean of its data.
    Means,
    /// After [`Means`](Self::Means), refit what lies between those plateaus by isotonic
    /// regression, within their levels.
    Monotone,
}

impl Refit {
    /// Refits `values`. With `overlap`, each monotone stretch takes in the plateaus that bound it.
    pub(crate) fn apply(self, values: &mut [f64], y: &[f64], overlap: bool) {
        if self == Self::None {
            return;
        }
        let turns = turning_plateaus(values);
        for span in &turns {
            let mean = y[span.clone()].iter().sum::<f64>() / span.len() as f64;
            values[span.clone()].fill(mean);
        }
        if self == Self::Means {
            return;
        }
        let levels: Vec<f64> = turns.iter().map(|span| values[span.start]).collect();
        for ([left, right], &[from, to]) in turns.array_windows().zip(levels.array_windows()) {
            if left.end < right.start {
                let span = if overlap { left.start..right.end } else { left.end..right.start };
                refit_stretch(&mut values[span.clone()], &y[span], from, to);
            }
        }
    }
}

/// The spans of the first plateau, the extremes and the last plateau.
fn turning_plateaus(values: &[f64]) -> Vec<Range<usize>> {
    let (first, last) = (plateaus(values).next(), plateaus(values).last());
    let mut spans: Vec<_> = first.iter().map(|plateau| plateau.span()).collect();
    spans.extend(extremes(values).map(|extreme| extreme.span()));
    spans.extend(last.map(|plateau| plateau.span()));
    spans.dedup();
    spans
}

fn refit_stretch(values: &mut [f64], y: &[f64], from: f64, to: f64) {
    let direction = if from < to { Direction::Increasing } else { Direction::Decreasing };
    let options = Isotonic::new().direction(direction).bounds(from.min(to), from.max(to));
    let fit = options.fit(y).expect("the stretch is finite and not empty");
    values.copy_from_slice(fit.values());
}

/// Gives one value to neighbours that differ by no more than `tolerance`.
pub(crate) fn level_off(values: &mut [f64], tolerance: f64) {
    for index in 1..values.len() {
        if (values[index] - values[index - 1]).abs() <= tolerance {
            values[index] = values[index - 1];
        }
    }
}
