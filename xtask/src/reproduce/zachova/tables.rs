//! Tables 2 to 6: the smallest p-values of parts of the search.

use adstat::robust_ar::{Loss, Score};
use adstat::study::fluctuation::{FluctuationResult, Trial};
use adstat_report::studies::fluctuation::smallest;
use adstat_report::{Cell, Table, cells};
use anyhow::{Context, Result};

use super::printed::{LOSSES, Minimum};

const FIRST_SCORES: [Score; 2] = [Score::Mrevr(2.0), Score::Mqr(0.5)];

/// A row's name, and its best trial.
pub(super) type Minima = Vec<(String, Trial)>;

fn minimum(
    result: &FluctuationResult,
    name: String,
    part: impl Fn(&Trial) -> bool,
) -> Result<(String, Trial)> {
    let best = smallest(result.trials.iter().filter(|trial| part(trial)));
    let best = *best.with_context(|| format!("the search has no test for {name}"))?;
    Ok((name, best))
}

/// Table 2: each channel with Tukey's loss, N = 100, H = 10 and S = 1.
pub(super) fn by_channel(result: &FluctuationResult) -> Result<Minima> {
    let row = |(channel, name): (usize, &String)| {
        minimum(result, format!("{} ({name})", channel + 1), |trial| {
            let setting = trial.setting;
            (trial.channel, setting.segment, setting.history, setting.step) == (channel, 100, 10, 1)
        })
    };
    result.roster.channels.iter().enumerate().map(row).collect()
}

/// Tables 4 and 5: Tukey's loss on one channel, by N and score.
pub(super) fn by_length(result: &FluctuationResult, channel: usize) -> Result<Minima> {
    let row = |(segment, score): (usize, Score)| {
        minimum(result, segment.to_string(), |trial| {
            (trial.channel, trial.setting.loss, trial.setting.segment, trial.score)
                == (channel, Loss::Tukey, segment, score)
        })
    };
    (100..=200)
        .step_by(25)
        .flat_map(|segment| FIRST_SCORES.map(|score| (segment, score)))
        .map(row)
        .collect()
}

/// Tables 3 and 6: each loss on one channel, over the settings that all losses share.
pub(super) fn by_loss(result: &FluctuationResult, channel: usize) -> Result<Minima> {
    let row = |loss: Loss| {
        minimum(result, loss.to_string(), |trial| {
            let setting = trial.setting;
            (trial.channel, setting.loss, setting.segment) == (channel, loss, 150)
                && setting.history >= 8
                && setting.step <= 2
        })
    };
    LOSSES.into_iter().map(row).collect()
}

pub(super) fn beside(first_column: &str, ours: &Minima, printed: &[Minimum]) -> Table {
    let header = [
        first_column,
        "p",
        "p for the whole search",
        "Summary, score, N-H-S",
        "Printed p",
        "Printed choice",
    ];
    Table::new(header).rows(ours.iter().zip(printed).map(|((name, trial), &(p, choice))| {
        let setting = trial.setting;
        let ours = format!(
            "{}, {}, {}-{}-{}",
            trial.summary, trial.score, setting.segment, setting.history, setting.step
        );
        cells![name, Cell::p(trial.p), Cell::p(trial.p_permutation), ours, Cell::p(p), choice]
    }))
}
