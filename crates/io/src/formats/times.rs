//! The sampling rate and the gaps that a table's times imply.

use crate::Gap;
use crate::table::evenly_spaced;

#[derive(Default)]
pub(super) struct Timing {
    pub(super) rate_hz: Option<f64>,
    pub(super) start_s: f64,
    pub(super) gaps: Vec<Gap>,
}

/// Whether the values count from 0 or from 1.
pub(super) fn is_count(values: &[f64]) -> bool {
    let counts = |first: f64| (0..).zip(values).all(|(i, &value)| value == first + f64::from(i));
    counts(0.0) || counts(1.0)
}

/// What times that never fall imply. `unit_s` is their unit, if the table names it.
pub(super) fn timing(
    times: &[f64],
    unit_s: Option<f64>,
    given_hz: Option<f64>,
    warnings: &mut Vec<String>,
) -> Timing {
    if times.len() < 2 || (unit_s.is_none() && is_count(times)) {
        return Timing::default();
    }
    let (stretches, even) = stretches(times);
    let span: f64 = stretches.iter().map(|times| times[times.len() - 1] - times[0]).sum();
    let step = span / (times.len() - stretches.len()) as f64;
    if !(1e-9..1e9).contains(&step) {
        warnings.push("the times do not advance, and are ignored".to_owned());
        return Timing::default();
    }
    let fits = |&unit_s: &f64| given_hz.is_some_and(|hz| (hz * step * unit_s - 1.0).abs() < 0.01);
    let known_s = unit_s.or([1.0, 1e-3, 1e-6].into_iter().find(fits));
    // The two readings meet at 50 Hz and 50 kHz, between which all EEG and ABR is sampled.
    let unit_s = known_s.unwrap_or(if step < 0.02 { 1.0 } else { 1e-3 });
    let (measured_hz, doubt) = (1.0 / (step * unit_s), doubt(&stretches, step) / span);
    let near = |rate_hz: &f64| (rate_hz / measured_hz - 1.0).abs() <= doubt + 1e-9;
    let own_hz =
        given_hz.into_iter().chain([measured_hz.round()]).find(near).unwrap_or(measured_hz);

    let rate_hz = match (even, known_s, given_hz) {
        (false, ..) => {
            warnings.push(format!("the times are uneven (about {own_hz:.1} Hz) and give no rate"));
            given_hz
        }
        (true, Some(_), _) => Some(own_hz),
        (true, None, Some(given_hz)) => {
            warnings.push(format!(
                "the times step by {step:.6}, which at the given {given_hz} Hz is neither seconds \
                 nor milliseconds; they are ignored"
            ));
            return Timing::default();
        }
        (true, None, None) => {
            let unit = if unit_s == 1.0 { "seconds" } else { "milliseconds" };
            warnings.push(format!("the times were taken as {unit}, which makes {own_hz} Hz"));
            Some(own_hz)
        }
    };
    let gaps = rate_hz.map_or(Vec::new(), |rate_hz| gaps(&stretches, unit_s, rate_hz));
    Timing { rate_hz, start_s: times[0] * unit_s, gaps }
}

/// The runs of times between jumps, and whether each is evenly spaced.
fn stretches(times: &[f64]) -> (Vec<&[f64]>, bool) {
    if evenly_spaced(times) {
        return (vec![times], true);
    }
    let mut steps: Vec<f64> = times.array_windows().map(|[a, b]| b - a).collect();
    steps.sort_by(f64::total_cmp);
    let split = |longest: f64| times.chunk_by(move |a, b| b - a <= longest).collect::<Vec<_>>();
    let runs = split(1.6 * steps[steps.len() / 2]);
    let even = runs.iter().all(|run| run.len() < 12 || evenly_spaced(run));
    if even && 12 * runs.len() <= times.len() {
        return (runs, true);
    }
    // Times stamped on arrival jitter, so only a pause far beyond the usual is a gap.
    (split(5.0 * steps[steps.len() * 99 / 100]), false)
}

/// How far rounding may have moved the ends of the stretches.
fn doubt(stretches: &[&[f64]], step: f64) -> f64 {
    let off = |times: &&[f64]| {
        let off = |(i, time): (usize, &f64)| (time - times[0] - i as f64 * step).abs();
        times.iter().enumerate().map(off).fold(0.0, f64::max)
    };
    2.0 * stretches.iter().map(off).sum::<f64>()
}

fn gaps(stretches: &[&[f64]], unit_s: f64, rate_hz: f64) -> Vec<Gap> {
    let (origin, mut samples, mut resumed_s) = (stretches[0][0], 0, 0.0);
    let gap = |[before, after]: &[&[f64]; 2]| {
        samples += before.len();
        let start_s = resumed_s + before.len() as f64 / rate_hz;
        resumed_s = ((after[0] - origin) * unit_s).max(start_s);
        Gap { start_s, end_s: resumed_s, recorded_s: samples as f64 / rate_hz }
    };
    stretches.array_windows().map(gap).collect()
}
