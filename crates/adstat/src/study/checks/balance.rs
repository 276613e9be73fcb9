//! Differences between the groups that are not the disease.

use std::collections::BTreeMap;

use super::Audit;
use crate::stats::{self, Proportion, TTest};
use crate::study::covariates::number;
use crate::study::{ALPHA, Group, Roster};

/// Groups this many standard deviations apart are unbalanced, even if too small for a test to say so.
const LARGE_DIFFERENCE: f64 = 0.8;
/// Likewise for shares of one sex.
const LARGE_SHARE_DIFFERENCE: f64 = 0.3;

pub(crate) fn warnings(roster: &Roster, audits: &[Vec<Audit>]) -> Vec<String> {
    [age(roster), sex(roster), length(roster, audits), rates(roster, audits)]
        .into_iter()
        .flatten()
        .collect()
}

/// For cases and controls, the values of those subjects that have one.
fn split<V>(roster: &Roster, value: impl Fn(usize) -> Option<V>) -> [Vec<V>; 2] {
    Group::BOTH.map(|group| roster.members(group).into_iter().filter_map(&value).collect())
}

/// The cohort's own spelling of one of these covariates.
fn column<'a>(roster: &'a Roster, names: &[&str]) -> Option<&'a str> {
    let mut columns = roster.subjects.iter().flat_map(|subject| subject.covariates.keys());
    columns.find(|column| names.contains(&&*column.to_lowercase())).map(String::as_str)
}

fn age(roster: &Roster) -> Option<String> {
    let column = column(roster, &["age", "age_years", "age (years)"])?;
    let [case, control] = split(roster, |i| number(roster.subjects[i].covariate(column)?));
    let (a, b) = (stats::mean(&case).ok()?, stats::mean(&control).ok()?);
    let differs = match (TTest::new().welch(&case, &control), stats::hedges_g(&case, &control)) {
        (Ok(test), Ok(g)) => test.p() <= ALPHA || g.abs() >= LARGE_DIFFERENCE,
        _ => a != b,
    };
    differs.then(|| {
        format!(
            "The groups differ in age: the mean is {a:.1} in {} and {b:.1} in {}. A finding may be \
             one of age; --covariates {column} adjusts the group tests for it.",
            roster.groups.case, roster.groups.control
        )
    })
}

fn sex(roster: &Roster) -> Option<String> {
    let column = column(roster, &["sex", "gender"])?;
    let initial = |i: usize| roster.subjects[i].covariate(column)?.to_uppercase().chars().next();
    let values = split(roster, initial);
    let first = *values.iter().flatten().min()?;
    let [a, b] =
        values.map(|v| Proportion::new(v.iter().filter(|&&c| c == first).count(), v.len()).ok());
    let (a, b) = (a?, b?);
    let p = stats::fisher_exact(a, b).ok()?;
    (p <= ALPHA || (a.value() - b.value()).abs() >= LARGE_SHARE_DIFFERENCE).then(|| {
        format!(
            "The groups differ in sex: {column} is {first} for {} of {} in {} and {} of {} in {} \
             (Fisher's p = {p:.3}). A finding may be one of sex; --covariates {column} adjusts the \
             group tests for it.",
            a.count(),
            a.total(),
            roster.groups.case,
            b.count(),
            b.total(),
            roster.groups.control
        )
    })
}

fn length(roster: &Roster, audits: &[Vec<Audit>]) -> Option<String> {
    let [case, control] =
        split(roster, |i| Some(audits[i].iter().map(|audit| audit.duration_s).sum()));
    let (a, b) = (stats::mean(&case).ok()?, stats::mean(&control).ok()?);
    let p = stats::mann_whitney(&case, &control).ok()?.p();
    let ratio = a.max(b) / a.min(b);
    let remedy = if audits[0][0].is_epoched { "" } else { "; --crop can make it equal" };
    ((p <= ALPHA && ratio > 1.05) || ratio > 1.5).then(|| {
        format!(
            "The groups differ in recording length: the mean is {a:.1} s in {} and {b:.1} s in {}. \
             Extremes, spreads and noise depend on length{remedy}.",
            roster.groups.case, roster.groups.control
        )
    })
}

fn rates(roster: &Roster, audits: &[Vec<Audit>]) -> Option<String> {
    let [case, control] = split(roster, |i| Some(audits[i][0].rate_hz));
    let count = |rates: &[f64]| {
        let mut counts: BTreeMap<u64, usize> = BTreeMap::new();
        rates
            .iter()
            .for_each(|rate| *counts.entry((100.0 * rate).round() as u64).or_default() += 1);
        counts
    };
    let describe = |rates: &[f64]| {
        let counts =
            count(rates).into_iter().map(|(rate, n)| format!("{n} at {} Hz", rate as f64 / 100.0));
        counts.collect::<Vec<_>>().join(", ")
    };
    (count(&[&case[..], &control].concat()).len() > 1).then(|| {
        format!(
            "The recordings were made at different sampling rates ({}: {}; {}: {}). Resampling does \
             not undo a difference in equipment, which may pass for one between the groups.",
            roster.groups.case,
            describe(&case),
            roster.groups.control,
            describe(&control)
        )
    })
}
