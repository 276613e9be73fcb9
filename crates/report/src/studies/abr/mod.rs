//! The report of the brainstem study.

mod figures;
mod words;

use adstat::study::abr::{AbrResult, Ear, Extreme};
use adstat::tautstring::Turn;
pub use figures::{features, fits, left_and_right, pair, tube};

use super::{cohort, comparison};
use crate::{Cell, Csv, Figure, Page, Table, cells, format};

/// The paper.
pub const CITATION: &str = "X. Liu, Analyzing brainstem auditory responses in Alzheimer using order \
    restricted methods.";

/// Up to this many ears, each is shown in full.
const FEW_EARS: usize = 4;

/// The whole report.
pub fn page(result: &AbrResult) -> Page {
    let AbrResult { roster, ears, .. } = result;
    let page = cohort::page("Auditory brainstem responses", roster);
    let mut page = words::findings(result).into_iter().fold(page, Page::finding);
    if result.comparison.is_some() {
        page = page.heading("The groups").figure(features(result));
    }

    let shown = examples(result);
    let which =
        if shown.len() < ears.len() { "Examples, first in the cohort's order. " } else { "" };
    let caption = format!(
        "{which}Dots mark the peaks and troughs that the string found, and bars their 95% intervals. \
         The isotonic fit follows a smoother's turns and is no test of them.{}",
        if shown.iter().any(|ear| ear.response.drift_removed) {
            " The steps lean where a slow drift was taken off for fitting and put back."
        } else {
            ""
        }
    );
    page = page
        .heading("The fits")
        .figure(Figure::new("fits", caption).panels(shown.iter().map(|ear| fits(ear))));
    let caption = "The string is the shortest path through a tube round the running sum of the \
                   average, and its slope is the fit. The tube was narrowed only where the residuals \
                   were larger than noise, so a straight string means that nothing was found.";
    page = page.figure(Figure::new("tube", caption).panels(shown.iter().map(|ear| tube(ear))));
    if let Some(figure) = figures::distributions(&shown) {
        page = page.heading("How sure the latencies are").figure(figure);
    }
    if let Some(figure) = left_and_right(result) {
        page = page.heading("Left against right").figure(figure);
    }
    if let Some(figure) = pair(result) {
        page = page.heading("Two people").figure(figure);
    }
    if ears.iter().any(|ear| !ear.response.extremes.is_empty()) {
        page = page.heading("Peaks and troughs").table("Every peak and trough", extremes(result));
    }
    if let Some(tests) = &result.comparison {
        page = comparison::tables(page, tests).paragraph(words::FEATURES);
    }
    cohort::checks(page, roster)
        .heading("Method")
        .paragraph(words::method(result))
        .paragraph(words::naming(&result.waves))
        .paragraph(format!("After {CITATION}"))
}

/// Every ear if there are few, and otherwise those of the first subject of each group.
fn examples(result: &AbrResult) -> Vec<&Ear> {
    let first = |ear: &Ear| result.ears.iter().find(|other| other.group == ear.group);
    let is_shown = |ear: &&Ear| {
        result.ears.len() <= FEW_EARS
            || first(ear).is_some_and(|first| first.subject == ear.subject)
    };
    result.ears.iter().filter(is_shown).take(FEW_EARS).collect()
}

fn rows(result: &AbrResult) -> impl Iterator<Item = (&Ear, &Extreme)> {
    result.ears.iter().flat_map(|ear| ear.response.extremes.iter().map(move |e| (ear, e)))
}

fn row((ear, extreme): (&Ear, &Extreme)) -> [Cell; 9] {
    cells![
        &ear.subject,
        &ear.ear,
        if extreme.kind == Turn::Peak { "peak" } else { "trough" },
        extreme.wave.map(|wave| wave.name()),
        Cell::fixed(extreme.latency_ms, 2),
        extreme.amplitude,
        extreme.interval_ms.map(|interval| Cell::fixed(interval.low(), 2)),
        extreme.interval_ms.map(|interval| Cell::fixed(interval.high(), 2)),
        Cell::percent(extreme.found_share),
    ]
}

fn extremes(result: &AbrResult) -> Table {
    let header = [
        "Subject",
        "Ear",
        "Kind",
        "Wave",
        "Latency (ms)",
        "Amplitude (µV)",
        "95% from",
        "to",
        "Found",
    ];
    Table::new(header).rows(rows(result).map(row))
}

/// The peaks of a single ear, for a terminal. `None` if there are several ears, or no peak.
pub fn peaks_table(result: &AbrResult) -> Option<Table> {
    let [ear] = &result.ears[..] else { return None };
    let row = |peak: &Extreme| {
        cells![
            peak.wave.map(|wave| wave.name()),
            Cell::fixed(peak.latency_ms, 2),
            peak.interval_ms.map(|interval| format::span(interval, words::ms)),
            peak.amplitude,
            Cell::percent(peak.found_share),
        ]
    };
    let table = Table::new(["Wave", "Peak (ms)", "95% interval", "Amplitude (µV)", "Found"]);
    ear.response.peaks().next().map(|_| table.rows(ear.response.peaks().map(row)))
}

/// The file `extremes.csv`.
pub fn extremes_csv(result: &AbrResult) -> Csv<'_> {
    let header = [
        "subject",
        "ear",
        "kind",
        "wave",
        "latency_ms",
        "amplitude",
        "ci_low_ms",
        "ci_high_ms",
        "found_share",
    ];
    Csv::new(header, rows(result).map(row))
}

/// The file `curves.csv`: each ear's average and both its fits.
pub fn curves_csv(result: &AbrResult) -> Csv<'_> {
    let rows = result.ears.iter().flat_map(|Ear { subject, ear, response, .. }| {
        let c = &response.curves;
        (0..c.times_ms.len()).map(move |i| {
            cells![subject, ear, c.times_ms[i], c.average[i], c.string[i], c.isotonic[i]]
        })
    });
    Csv::new(["subject", "ear", "time_ms", "average", "taut_string", "isotonic"], rows)
}
