//! The findings and the method, in sentences.

use adstat::study::abr::{AbrResult, Ear, Noise, PairTest, Wave, Waves};
use adstat::study::{ALPHA, ComparisonResult, Roster};

use crate::format;
use crate::studies::comparison;

pub(super) const FEATURES: &str = "Each subject counts once, with the mean of the ears. early_peaks \
    counts the peaks from 1 to 5 ms and late_peaks those from 6 to 8 ms. trough_ms is the trough after \
    wave III, or else the first from 4 to 6 ms. start and range are the first value and the range of \
    the string's fit in µV; they also depend on electrodes and amplifier. An ear_gap is how far apart \
    the left and right ears have a wave. A subject who lacks a wave is left out of its test.";

pub(super) fn ms(value: f64) -> String {
    format!("{value:.2}")
}

/// The subject, and the ear if it is known.
pub(super) fn who(ear: &Ear) -> String {
    if ear.ear.is_empty() { ear.subject.clone() } else { format!("{}, {}", ear.subject, ear.ear) }
}

/// What a feature is called in a sentence.
pub(super) fn title(feature: &str) -> String {
    let wave =
        |prefix: &str| Some(feature.strip_prefix(prefix)?.strip_suffix("_ms")?.to_uppercase());
    match (feature, wave("wave_"), wave("ear_gap_")) {
        ("early_peaks", ..) => "the number of peaks from 1 to 5 ms".to_owned(),
        ("late_peaks", ..) => "the number of peaks from 6 to 8 ms".to_owned(),
        ("trough_ms", ..) => "the latency of the trough after wave III".to_owned(),
        ("start", ..) => "the starting level".to_owned(),
        ("range", ..) => "the range of the response".to_owned(),
        ("i_to_v_ms", ..) => "the time from wave I to wave V".to_owned(),
        (_, Some(wave), _) => format!("the latency of wave {wave}"),
        (_, _, Some(wave)) => format!("the gap between the ears in wave {wave}"),
        _ => feature.to_owned(),
    }
}

pub(super) fn findings(result: &AbrResult) -> Vec<String> {
    let mut findings = result.comparison.as_ref().map_or(Vec::new(), |c| groups(c, &result.roster));
    match &result.ears[..] {
        [ear] => findings.push(response(ear, &result.waves)),
        ears @ [_, _] => {
            findings
                .extend(ears.iter().map(|e| format!("{}. {}", who(e), response(e, &result.waves))));
        }
        ears => findings.push(overview(ears, &result.waves)),
    }
    findings.extend(pair(&result.pair));
    findings
}

fn groups(tests: &ComparisonResult, roster: &Roster) -> Vec<String> {
    let pair = format!("{} and {}", roster.groups.case, roster.groups.control);
    let differing: Vec<String> = tests.significant().map(|test| title(&test.feature)).collect();
    let verdict = if differing.is_empty() {
        format!(
            "No significant difference between groups {pair} in their brainstem responses, once all \
             the tests are allowed for."
        )
    } else {
        let differing = format::list(differing);
        format!("Groups {pair} differ in {differing}, even after allowing for all the tests.")
    };
    let strongest = tests.best().map(|best| {
        let best = comparison::describe(best, &title(&best.feature), roster);
        format!("The strongest result is {best}. {}", comparison::tally(tests))
    });
    [verdict].into_iter().chain(strongest).collect()
}

fn response(Ear { response, .. }: &Ear, waves: &Waves) -> String {
    let rows = match response.noise {
        Noise::Sweeps => format!("{} sweeps", response.rows),
        Noise::SubAverages => format!("{} sub-averages", response.rows),
        _ => "this single average".to_owned(),
    };
    let peaks = format::count(response.peaks().count(), "peak");
    let opening = match response.responds {
        Some(false) => {
            return format!(
                "No response was found: no peak stands out of the noise of {rows}. A response too \
                 small for this recording would look the same."
            );
        }
        Some(true) => format!("There is a response, with {peaks} above the noise of {rows}."),
        None => format!(
            "The average has {peaks}, but a single average cannot show that they are a response and \
             not noise."
        ),
    };
    let latency = |wave| Some(format!("{wave} at {} ms", ms(response.wave(wave)?.latency_ms)));
    let named: Vec<String> = Wave::ALL.iter().copied().filter_map(latency).collect();
    match named.len() {
        0 => format!(
            "{opening} None is clearly one of waves I to V by the {waves} windows (--waves)."
        ),
        1 => format!("{opening} By the {waves} windows it has wave {}.", named[0]),
        _ => format!("{opening} By the {waves} windows it has waves {}.", format::list(named)),
    }
}

fn overview(ears: &[Ear], waves: &Waves) -> String {
    const NAMED: usize = 6;
    let with = |responds| ears.iter().filter(move |ear| ear.response.responds == responds);
    let mut text = match with(None).count() {
        all if all == ears.len() => format!(
            "All {all} ears have peaks, but single averages cannot show that they are not noise."
        ),
        single => format!(
            "{} of {} ears show a response.{}",
            with(Some(true)).count(),
            ears.len(),
            if single > 0 {
                format!(" {single} cannot be judged from a single average.")
            } else {
                String::new()
            }
        ),
    };
    let silent: Vec<String> = with(Some(false)).map(who).collect();
    if !silent.is_empty() {
        let more = if silent.len() > NAMED { " and others" } else { "" };
        let names = silent[..silent.len().min(NAMED)].join("; ");
        text += &format!(" No response was found in {names}{more}.");
    }
    let fifth: Vec<f64> =
        ears.iter().filter_map(|ear| Some(ear.response.wave(Wave::V)?.latency_ms)).collect();
    if let Ok(median) = adstat::stats::quantile(&fifth, 0.5) {
        let (count, median) = (format::count(fifth.len(), "ear"), ms(median));
        text +=
            &format!(" By the {waves} windows, {count} have wave V, at a median of {median} ms.");
    }
    text
}

fn pair(tests: &[PairTest]) -> Option<String> {
    let PairTest { case, control, .. } = tests.first()?;
    let each = tests.iter().map(|test| {
        format!(
            "{} ms{} ({}p = {})",
            ms(test.difference_ms),
            if test.ear.is_empty() { String::new() } else { format!(" in the {} ear", test.ear) },
            if test.p <= ALPHA { "" } else { "within the noise, " },
            format::p(test.p)
        )
    });
    Some(format!(
        "The paper's two-person test: the trough's latency in {control} less that in {case} is {}. Any \
         two people may differ, so this says nothing about their groups.",
        format::list(each)
    ))
}

pub(super) fn method(result: &AbrResult) -> String {
    let has = |noise| result.ears.iter().any(|ear| ear.response.noise == noise);
    let noise = [
        (
            Noise::Sweeps,
            "With sweeps, the noise is their scatter, and a replicate draws whole sweeps. ",
        ),
        (
            Noise::SubAverages,
            "With a few sub-averages, the noise is their scatter pooled over time, and a replicate \
             adds their deviations at random times and with random signs. ",
        ),
        (
            Noise::Assumed,
            "With a single average, the noise is taken to be white, and a replicate resamples the \
             residuals about a smoother. ",
        ),
    ];
    let noise: String =
        noise.iter().filter(|(noise, _)| has(*noise)).map(|(_, text)| *text).collect();
    format!(
        "Each ear's average was fitted by Davies and Kovac's taut string, which adds peaks only until \
         the residuals look like noise, and by isotonic regression between the turning points of a \
         kernel smoother. A latency is the summit of the lightly smoothed average at one of the \
         string's extremes. Its interval spans 95% of the {} bootstrap replicates that have the \
         extreme. {noise}Where the noise is mostly slower than 300 Hz, that drift is taken off before \
         fitting.",
        result.replicates
    )
}

pub(super) fn naming(waves: &Waves) -> String {
    let window = |wave| waves.window_ms(wave).map(|[low, high]| format!("{wave} {low} to {high}"));
    format!(
        "The {waves} windows are {} ms. A wave is named only if most replicates have it and no other \
         peak suits it nearly as well. The names are a suggestion for a trained reader, not a diagnosis.",
        format::list(Wave::ALL.iter().copied().filter_map(window))
    )
}
