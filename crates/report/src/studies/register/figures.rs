use adstat::stats::TTest;
use adstat::study::register::{Condition, Curve, RegisterResult, SubjectMean};

use super::words::{at, name, time_unit};
use super::{has_contrast, onto, shown, tables};
use crate::Figure;
use crate::plot::{Chart, Color, Series};

/// More lines than this hide each other, and swell the page.
const MOST_LINES: usize = 60;

fn over_time(result: &RegisterResult, y_label: String) -> Chart {
    Chart::new(format!("Time t ({})", time_unit(result)), y_label).vertical(result.component.at)
}

fn of_values(result: &RegisterResult) -> Chart {
    let unit = result.units.value.as_deref().unwrap_or("the table's unit");
    over_time(result, format!("Value ({unit})"))
}

/// The subjects of each group that is compared, or else all of them, with a label and a colour.
fn samples<'a>(
    result: &'a RegisterResult,
    condition: &'a Condition,
) -> Vec<(Option<&'a String>, Color, Vec<&'a SubjectMean>)> {
    let Some(groups) = &result.groups else {
        return vec![(None, Color::CASE, condition.subjects.iter().collect())];
    };
    let members =
        |group| condition.subjects.iter().filter(move |s| s.group.as_ref() == Some(group));
    [(&groups.case, Color::CASE), (&groups.control, Color::CONTROL)]
        .map(|(group, color)| (Some(group), color, members(group).collect()))
        .into()
}

fn mean(
    result: &RegisterResult,
    subjects: &[&SubjectMean],
    curve: fn(&SubjectMean) -> &[f64],
) -> Series {
    let at = |i: usize| subjects.iter().map(|s| curve(s)[i]).sum::<f64>() / subjects.len() as f64;
    Series::line(&result.times, (0..result.times.len()).map(at)).size(2.0)
}

/// A condition's curves, or an evenly spread choice of them.
fn lines<'a>(result: &'a RegisterResult, condition: &Condition) -> Vec<&'a Curve> {
    let own: Vec<&Curve> = result.curves.iter().filter(|c| c.condition == condition.name).collect();
    let count = own.len().min(MOST_LINES);
    (0..count).map(|index| own[index * own.len() / count]).collect()
}

/// What a caption must say about the thin lines.
fn key(result: &RegisterResult) -> String {
    let colors =
        result.groups.iter().map(|g| format!(" {} is orange and {} blue.", g.case, g.control));
    let is_thinned = shown(result).any(|condition| condition.curves > MOST_LINES);
    colors
        .chain(is_thinned.then(|| format!(" A panel shows at most {MOST_LINES} curves.")))
        .collect()
}

fn faint(result: &RegisterResult, curve: &Curve, values: impl IntoIterator<Item = f64>) -> Series {
    let color = match &result.groups {
        Some(groups) if curve.group.as_ref() == Some(&groups.case) => Color::CASE,
        Some(_) => Color::CONTROL,
        None => Color::INK,
    };
    Series::line(&result.times, values).color(color).size(0.8).opacity(0.4)
}

/// The mean curves before and after registration, beside one typical curve.
pub fn before_and_after(result: &RegisterResult) -> Figure {
    let target = onto(result).unwrap_or("Iterated mean");
    let chart = |title: String, [fixed, before, after]: [Series; 3], name: &str| {
        of_values(result)
            .title(title)
            .draw(fixed.color(Color::CONTROL).label(target))
            .draw(before.color(Color::CASE).dashed().label(format!("{name}, as given")))
            .draw(after.color(Color::nth(2)).label("Registered"))
    };
    let mut charts = Vec::new();
    for condition in shown(result) {
        for (group, _, subjects) in samples(result, condition) {
            let parts: [fn(&SubjectMean) -> &[f64]; 3] =
                [|s| &s.target, |s| &s.values, |s| &s.registered];
            let whose = group.map(|group| format!(" in group {group}")).unwrap_or_default();
            let title = format!("Mean over subjects{whose} (n = {})", subjects.len());
            charts.push(chart(
                title,
                parts.map(|part| mean(result, &subjects, part)),
                name(condition),
            ));
        }
        let own = result.curves.iter().filter(|c| c.condition == condition.name);
        let mut own: Vec<(f64, &Curve)> = own.filter_map(|c| Some((c.shift?, c))).collect();
        own.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let (Some((_, curve)), None) = (own.get(own.len() / 2), &result.groups) {
            let parts = [&curve.target, &curve.values, curve.fit.values()];
            let title = format!("The curve with the median shift: {}", curve.subject);
            charts.push(chart(
                title,
                parts.map(|part| Series::line(&result.times, part)),
                name(condition),
            ));
        }
    }
    let caption = format!(
        "Registration moves the dashed curve along the time axis towards its target, and leaves its \
         heights alone. The vertical line is at {}. A warp brings even unrelated curves closer, so a \
         better match is no evidence of a delay.",
        at(result)
    );
    Figure::new("means", caption).panels(charts)
}

pub(super) fn curves(result: &RegisterResult) -> Figure {
    let charts = shown(result).flat_map(|condition| {
        type Part = fn(&Curve) -> &[f64];
        let parts: [(_, Part); 2] =
            [("as given", |curve| &curve.values), ("registered", |curve| curve.fit.values())];
        parts.map(|(state, part)| {
            let lines = lines(result, condition).into_iter();
            let lines = lines.map(|curve| faint(result, curve, part(curve).iter().copied()));
            of_values(result).title(format!("{}, {state}", name(condition))).draw_all(lines)
        })
    });
    let reading = match onto(result) {
        Some(_) => "Each has its own subject's target, so they need not line up with each other.",
        None => {
            "What still differs on the right is amplitude, or timing that the warps cannot follow."
        }
    };
    Figure::new("curves", format!("The single curves. {reading}{}", key(result))).panels(charts)
}

/// The warps against the diagonal, and the mean shift over time.
pub fn warps(result: &RegisterResult) -> Figure {
    let (times, unit) = (&result.times, time_unit(result));
    let charts = shown(result).flat_map(|condition| {
        let warp = |curve: &Curve| {
            faint(result, curve, times.iter().map(|&t| curve.fit.warp().evaluate(t)))
        };
        let warps = over_time(result, format!("h(t) ({unit})"))
            .title(format!("{}: warps", name(condition)));
        let warps = warps.diagonal().draw_all(lines(result, condition).into_iter().map(warp));
        let mut shifts = over_time(result, format!("h(t) − t ({unit})")).horizontal(0.0);
        for (group, color, subjects) in samples(result, condition) {
            let ends = |i: usize| {
                let values: Vec<f64> = subjects.iter().map(|subject| subject.shifts[i]).collect();
                let same = values.first().copied().unwrap_or(f64::NAN);
                let test = TTest::new().one_sample(&values, 0.0);
                test.map_or((same, same), |test| (test.interval().low(), test.interval().high()))
            };
            let (low, high): (Vec<f64>, Vec<f64>) = (0..times.len()).map(ends).unzip();
            let line = mean(result, &subjects, |subject| &subject.shifts).color(color);
            shifts = shifts.draw(Series::band(times, low, high).color(color));
            shifts = shifts.draw(line.label(group.map_or("Mean over subjects", String::as_str)));
        }
        [warps, shifts.title(format!("{}: mean shift", name(condition)))]
    });
    let caption = format!(
        "A warp above the diagonal, or a shift above zero, is a delay. The band is a 95% interval for \
         each time alone, not for the whole curve. Every warp is pinned at both ends, and says little \
         where the curves have no feature.{}",
        key(result)
    );
    Figure::new("warps", caption).panels(charts)
}

pub(super) fn measures(result: &RegisterResult) -> Figure {
    let unit = time_unit(result);
    let charts = shown(result).flat_map(|condition| {
        let mut forest = Chart::new(format!("Delay ({unit})"), "").vertical(0.0);
        let timings: Vec<_> = tables::measures(condition).collect();
        for (place, timing) in timings.iter().rev().enumerate() {
            let estimate = if result.groups.is_some() { timing.difference } else { timing.overall };
            let (Some(estimate), y) = (estimate, place as f64) else { continue };
            let bar =
                estimate.test.map(|test| [[test.interval.low(), y], [test.interval.high(), y]]);
            forest = forest.draw(Series::segments(bar).color(Color::INK));
            forest = forest.draw(Series::points([estimate.mean], [y]).color(Color::INK).size(4.0));
        }
        let what =
            result.groups.as_ref().map(|groups| format!("{} − {}", groups.case, groups.control));
        let forest = forest
            .title(format!("{}: {}", name(condition), what.as_deref().unwrap_or("five measures")))
            .y_categories(timings.iter().rev().map(|timing| timing.measure));
        let dots = samples(result, condition).into_iter().map(|(group, color, subjects)| {
            let areas =
                subjects.iter().map(|s| s.area[0].zip(s.area[1]).map_or(f64::NAN, |(a, b)| a - b));
            let dots = Series::points(areas, subjects.iter().map(|subject| subject.shift));
            dots.color(color).opacity(0.8).label(group.map_or("A subject", String::as_str))
        });
        let scatter = Chart::new(
            format!("Delay by 50% area ({unit})"),
            format!("Shift of the warp ({unit})"),
        );
        let scatter = scatter.title(format!("{}: each subject", name(condition))).diagonal();
        has_contrast(result).then_some(forest).into_iter().chain([scatter.draw_all(dots)])
    });
    let bars = has_contrast(result).then_some("A bar is the 95% interval of a measure's mean. ");
    let caption = format!(
        "{}The measures need not agree: the peak and the area see only their window, and the warp \
         sees the whole curve. For a subject on the diagonal, the warp and the area do agree.",
        bars.unwrap_or_default()
    );
    Figure::new("measures", caption).panels(charts)
}
