use adstat::registration::{Model, Note};
use adstat::study::register::{Condition, Curve, Estimate, RegisterResult, SubjectMean, Timing};

use super::words::name;
use crate::{Cell, Csv, Table, cells, format};

pub(super) fn measures(condition: &Condition) -> impl Iterator<Item = &Timing> {
    std::iter::once(&condition.shift).chain(&condition.classical)
}

/// Every measure of the delay, for each condition and group.
pub fn timings(result: &RegisterResult) -> Table {
    let samples = |timing: &Timing| {
        let mut samples = vec![("all".to_owned(), timing.overall)];
        if let Some(groups) = &result.groups {
            samples.push((groups.case.clone(), timing.case));
            samples.push((groups.control.clone(), timing.control));
            samples.push((format!("{} − {}", groups.case, groups.control), timing.difference));
        }
        samples
    };
    let mut rows = Vec::new();
    for condition in &result.conditions {
        for timing in measures(condition) {
            for (who, estimate) in samples(timing) {
                let Some(Estimate { subjects, mean, test, .. }) = estimate else { continue };
                rows.push(cells![
                    name(condition),
                    timing.measure,
                    who,
                    subjects,
                    mean,
                    test.map(|test| format::span(test.interval, format::number)),
                    test.map(|test| Cell::fixed(test.t, 2)),
                    test.map(|test| Cell::p(test.p)),
                    test.and_then(|test| test.p_rank).map(Cell::p),
                    test.map(|test| Cell::p(test.p_holm)),
                ]);
            }
        }
    }
    let header =
        ["Condition", "Measure", "Subjects", "n", "Delay", "95% interval", "t", "p", "Rank p"];
    let holm = (result.conditions.len() > 1).then_some("Holm p");
    Table::new(header.into_iter().chain(holm)).rows(rows)
}

pub(super) fn powers(result: &RegisterResult) -> Table {
    let total: usize = result.powers.iter().map(|count| count.curves).sum();
    Table::new(["Powers", "Curves", "Share"]).rows(result.powers.iter().map(|count| {
        let share = Cell::percent(count.curves as f64 / total as f64);
        cells![format::list(count.powers), count.curves, share]
    }))
}

fn subject_rows(result: &RegisterResult) -> impl Iterator<Item = [Cell; 9]> {
    result.conditions.iter().flat_map(|condition| {
        condition.subjects.iter().map(
            |SubjectMean { subject, group, curves, shift, peak, area, .. }| {
                let (group, condition) = (group.as_ref(), condition.name.as_ref());
                cells![
                    subject, group, condition, *curves, *shift, peak[0], peak[1], area[0], area[1]
                ]
            },
        )
    })
}

pub(super) fn subjects(result: &RegisterResult) -> Table {
    let labels = ["Subject", "Group", "Condition", "Curves", "Shift"];
    let latencies = ["Peak", "Target's peak", "50% area", "Target's 50% area"];
    Table::new(labels.into_iter().chain(latencies)).rows(subject_rows(result))
}

/// The file `latencies.csv`: a row for each subject and condition.
pub fn latencies_csv(result: &RegisterResult) -> Csv<'_> {
    let header = "subject,group,condition,curves,shift,peak,target_peak,area,target_area";
    Csv::new(header.split(','), subject_rows(result))
}

fn curve_cells(curve: &Curve) -> [Cell; 9] {
    let Curve { subject, group, condition, fit, .. } = curve;
    let model = match fit.model() {
        Model::Fractional(model) => format!("powers {}", format::list(model.powers())),
        Model::Smooth(model) => format!("penalty {}", model.penalty()),
        Model::Landmark(pairs) => format::count(pairs.len(), "landmark"),
        _ => "identity".to_owned(),
    };
    cells![
        curve.curve,
        subject,
        group.as_ref(),
        condition.as_ref(),
        curve.shift,
        fit.error_before(),
        fit.error_after(),
        model,
        fit.note().as_ref().map(Note::to_string),
    ]
}

pub(super) fn curves(result: &RegisterResult) -> Table {
    let header =
        ["Curve", "Subject", "Group", "Condition", "Shift", "Before", "After", "Warp", "Note"];
    Table::new(header).rows(result.curves.iter().map(curve_cells))
}

/// The file `shifts.csv`: a row for each registered curve.
pub fn shifts_csv(result: &RegisterResult) -> Csv<'_> {
    let header = "curve,subject,group,condition,shift,error_before,error_after,model,note";
    Csv::new(header.split(','), result.curves.iter().map(curve_cells))
}

/// The file `warps.csv`: each registered curve's warp and values, at every sample time.
pub fn warps_csv(result: &RegisterResult) -> Csv<'_> {
    let exact = |value: f64| Cell::number(value, "");
    let rows = result.curves.iter().flat_map(move |Curve { curve, fit, .. }| {
        result.times.iter().zip(fit.values()).map(move |(&time, &value)| {
            cells![*curve, exact(time), exact(fit.warp().evaluate(time)), exact(value)]
        })
    });
    Csv::new(["curve", "t", "h", "registered"], rows)
}
