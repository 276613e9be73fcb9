//! One case: check the answers, then time the sides in turn.

use std::hint::black_box;

use adstat_benches::{Case, Kernel, Peer, Role, Workload};
use anyhow::Result;
use cpu_time::ProcessTime;

use crate::server::{First, Servers};

/// Quick calls are repeated until one timing takes about this long.
const BATCH_S: f64 = 0.01;
/// Rounds go on until a case has used this much time, within the bounds of `ROUNDS`.
const BUDGET_S: f64 = 0.7;
const ROUNDS: std::ops::Range<usize> = 3..30;
/// A peer that is this many times slower than another is not timed again.
const HOPELESS: f64 = 2.0;

/// The figures of one case. Times are the least CPU seconds for one unit of work.
pub(crate) struct Row {
    pub(crate) kernel: &'static Kernel,
    pub(crate) case: &'static Case,
    pub(crate) source: Option<&'static str>,
    pub(crate) seconds: f64,
    /// Our largest distance from the truth, if that is known.
    pub(crate) error: Option<f64>,
    /// From the fastest to the slowest.
    pub(crate) peers: Vec<Outcome>,
    /// The peers that are not installed, with the reasons.
    pub(crate) missing: Vec<(&'static str, String)>,
    /// For [`Role::Tenfold`], our time over our time at the usual size.
    pub(crate) growth: Option<f64>,
}

pub(crate) struct Outcome {
    pub(crate) peer: &'static Peer,
    pub(crate) seconds: f64,
    /// The largest distance from our answer.
    pub(crate) gap: f64,
    pub(crate) error: Option<f64>,
}

impl Row {
    /// The fastest peer's time over ours.
    pub(crate) fn ratio(&self) -> Option<f64> {
        self.peers.first().map(|fastest| fastest.seconds / self.seconds)
    }

    pub(crate) fn disagreements(&self) -> impl Iterator<Item = String> {
        let (kernel, case) = (self.kernel.name, self.case.name);
        let differs = |outcome: &&Outcome| outcome.gap > outcome.peer.tolerance;
        self.peers.iter().filter(differs).map(move |Outcome { peer, gap, .. }| {
            format!("{kernel}, {case}: {} is {gap:.1e} away, over {:e}", peer.name, peer.tolerance)
        })
    }
}

pub(crate) fn measure(
    servers: &mut Servers,
    kernel: &'static Kernel,
    case: &'static Case,
) -> Result<Row> {
    let workload = (case.build)()?;
    let start = ProcessTime::now();
    let ours = workload.run()?;
    let mut seconds = start.elapsed().as_secs_f64();
    let error = |answer: &[f64]| workload.truth.as_ref().map(|truth| gap(answer, truth));

    let (mut peers, mut missing) = (Vec::new(), Vec::new());
    if !case.peers.is_empty() {
        servers.share(&workload.inputs)?;
    }
    for peer in case.peers {
        match servers.prepare(peer)? {
            First::Answer { values, seconds } => {
                let (gap, error) = (gap(&values, &ours), error(&values));
                peers.push(Outcome { peer, seconds, gap, error });
            }
            First::Missing(reason) => missing.push((peer.name, reason)),
        }
    }
    let error = error(&ours);
    drop(ours);

    let usual = (case.role == Role::Tenfold).then(kernel.cases[0].build).transpose()?;
    let (mut usual_seconds, mut spent) = (f64::INFINITY, 0.0);
    for round in 0..ROUNDS.end {
        if round >= ROUNDS.start && spent > BUDGET_S {
            break;
        }
        spent += improve(&mut seconds, |calls| time(&workload, calls))?;
        if let Some(usual) = &usual {
            spent += improve(&mut usual_seconds, |calls| time(usual, calls))?;
        }
        let fastest = peers.iter().map(|outcome| outcome.seconds).fold(f64::INFINITY, f64::min);
        // A first call may have paid for loading code, so every peer gets a second.
        for outcome in peers.iter_mut().filter(|o| round == 0 || o.seconds < HOPELESS * fastest) {
            spent += improve(&mut outcome.seconds, |calls| servers.time(outcome.peer, calls))?;
        }
    }

    let growth = usual.map(|_| seconds / usual_seconds);
    seconds /= workload.units as f64;
    peers.iter_mut().for_each(|outcome| outcome.seconds /= workload.units as f64);
    peers.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    Ok(Row { kernel, case, source: workload.source, seconds, error, peers, missing, growth })
}

/// Times one batch of calls, lowers `least` if they were quicker, and returns the time spent.
fn improve(least: &mut f64, time: impl FnOnce(usize) -> Result<f64>) -> Result<f64> {
    let calls = (BATCH_S / *least).clamp(1.0, 1e5) as usize;
    let seconds = time(calls)?;
    *least = least.min(seconds);
    Ok(seconds * calls as f64)
}

fn time(workload: &Workload, calls: usize) -> Result<f64> {
    let start = ProcessTime::now();
    for _ in 0..calls {
        black_box(workload.run()?);
    }
    Ok(start.elapsed().as_secs_f64() / calls as f64)
}

/// The largest difference, which is infinite if there is a NaN or the lengths differ.
pub(crate) fn gap(a: &[f64], b: &[f64]) -> f64 {
    let gaps = a.iter().zip(b).map(|(a, b)| (a - b).abs());
    let largest = gaps.max_by(f64::total_cmp).filter(|gap| !gap.is_nan() && a.len() == b.len());
    largest.unwrap_or(f64::INFINITY)
}

#[test]
fn a_broken_answer_is_infinitely_far() {
    assert_eq!(gap(&[1.0, 5.0], &[1.5, 3.0]), 2.0);
    assert_eq!(gap(&[1.0, f64::NAN], &[1.0, 3.0]), f64::INFINITY);
    assert_eq!(gap(&[1.0], &[1.0, 3.0]), f64::INFINITY);
    assert_eq!(gap(&[], &[]), f64::INFINITY);
}
