//! The method's steps in two dimensions, as in the paper's figure 1.

use ndarray::{Array1, ArrayView2};

use super::{Place, voronoi, with_remedy};
use crate::stats;
use crate::study::{Error, Group, Roster};
use crate::vq::{Discriminative, DiscriminativeFit, Trajectory, Trials};

/// About as many trials as a scatter plot can show.
const MOST_POINTS: usize = 2000;
/// The share of the trials that may lie beyond each edge of the view, so that artefacts do not set it.
const OUT_OF_VIEW: f64 = 0.005;

/// A fit to the whole cohort at two latencies, A and B. If the study uses two, it is the study's own
/// codebook. A point is a pair of amplitudes in µV. Pairs of groups hold the cases first.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Illustration {
    /// The latencies A and B.
    pub latencies: [Place; 2],
    /// The time of each sample of a waveform.
    pub times_ms: Vec<f64>,
    /// For the channels of A and of B, each group's grand average.
    pub grand_averages: [[Vec<f64>; 2]; 2],
    /// Each group's trials; of many, an even choice with the same limit for every subject.
    pub points: [Vec<[f64; 2]>; 2],
    /// The ends of each axis. They hold the codes, the trajectories and nearly all the points.
    pub bounds: [[f64; 2]; 2],
    /// The codes, by rank.
    pub codes: Vec<[f64; 2]>,
    /// The corners of each code's Voronoi cell, within the bounds.
    pub cells: Vec<Vec<[f64; 2]>>,
    /// The cases' share of each cell's trials.
    pub case_shares: Vec<f64>,
    /// The mean waveform of each cell's trials, on the channel of B.
    pub prototypes: Vec<Vec<f64>>,
    /// The paths of two trials of the example case, at the lower and upper quartile of mean rank.
    pub trajectories: [Vec<[f64; 2]>; 2],
    /// A typical case and a typical control.
    pub examples: [Example; 2],
}

/// The subject whose profile is nearest to the mean of its group.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Example {
    /// The subject's place in the roster.
    pub subject: usize,
    /// The share of its trajectories in each cell.
    pub profile: Vec<f64>,
}

impl Illustration {
    pub(super) fn new(
        options: &Discriminative,
        fit: &DiscriminativeFit,
        roster: &Roster,
        trials: &[&Trials<'_>],
    ) -> Result<Self, Error> {
        let fit = &in_a_plane(options, fit, trials, &roster.labels())?;
        let latencies = [fit.latencies()[0], fit.latencies()[1]];
        let members = Group::BOTH.map(|group| roster.members(group));
        let [cases, controls] = members.each_ref().map(|members| points(fit, trials, members));
        let points = [cases?, controls?];
        let [case, control] = members.each_ref().map(|members| typical(fit, trials, members));
        let examples = [case?, control?];
        let trajectories = trajectories(fit, trials[examples[0].subject])?;
        let codes = pairs(fit.codebook().codes());
        let bounds = bounds(&points.concat(), &[trajectories.concat(), codes.clone()].concat())?;
        let on_b = |waves: ndarray::Array2<f64>| waves.row(latencies[1].channel()).to_vec();
        let prototypes = fit.prototypes(trials)?.into_iter();
        Ok(Self {
            latencies: latencies.map(|latency| Place::new(latency, fit, roster)),
            times_ms: (0..fit.contrast().ncols()).map(|sample| fit.time_ms(sample)).collect(),
            grand_averages: latencies.map(|latency| {
                [fit.case_average(), fit.control_average()]
                    .map(|average| average.row(latency.channel()).to_vec())
            }),
            cells: voronoi::cells(&codes, bounds),
            case_shares: fit.case_shares().to_vec(),
            prototypes: prototypes.map(|waves| waves.map(on_b).unwrap_or_default()).collect(),
            points,
            bounds,
            codes,
            trajectories,
            examples,
        })
    }
}

/// Cells in other dimensions have no faithful picture, so a fit with two latencies stands in.
fn in_a_plane(
    options: &Discriminative,
    fit: &DiscriminativeFit,
    trials: &[&Trials<'_>],
    labels: &[bool],
) -> Result<DiscriminativeFit, Error> {
    let options = match *fit.latencies() {
        [_, _] => return Ok(fit.clone()),
        [only] => [options.clone().latencies(2), options.clone().at(&[only, only])],
        // Two coordinates may take fewer distinct values than more do.
        _ => [options.clone().latencies(2), options.clone().latencies(2).codes(1)],
    };
    options[0].fit(trials, labels).or_else(|_| options[1].fit(trials, labels)).map_err(with_remedy)
}

fn pairs(points: ArrayView2<'_, f64>) -> Vec<[f64; 2]> {
    points.outer_iter().map(|point| [point[0], point[1]]).collect()
}

fn points(
    fit: &DiscriminativeFit,
    trials: &[&Trials<'_>],
    members: &[usize],
) -> Result<Vec<[f64; 2]>, Error> {
    let (mut shown, limit) = (Vec::new(), MOST_POINTS.div_ceil(trials.len()));
    for &subject in members {
        let all = pairs(fit.points(trials[subject])?.view());
        let count = all.len().min(limit);
        shown.extend((0..count).map(|i| all[i * all.len() / count]));
    }
    Ok(shown)
}

fn typical(
    fit: &DiscriminativeFit,
    trials: &[&Trials<'_>],
    members: &[usize],
) -> Result<Example, Error> {
    let profiles = members.iter().map(|&subject| fit.profile(trials[subject]).map(Array1::from));
    let profiles: Vec<Array1<f64>> = profiles.collect::<Result<_, _>>()?;
    let zeros = Array1::<f64>::zeros(fit.case_shares().len());
    let mean = profiles.iter().fold(zeros, |sum, profile| sum + profile) / members.len() as f64;
    let distance = |&i: &usize| (&profiles[i] - &mean).pow2().sum();
    let nearest =
        (0..members.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0);
    Ok(Example { subject: members[nearest], profile: profiles[nearest].to_vec() })
}

fn trajectories(fit: &DiscriminativeFit, trials: &Trials<'_>) -> Result<[Vec<[f64; 2]>; 2], Error> {
    // Each call reads all the subject's trials, so a few are compared.
    let some = (0..trials.count()).step_by(trials.count().div_ceil(100));
    let mut paths: Vec<Trajectory> =
        some.map(|trial| fit.trajectory(trials, trial)).collect::<Result<_, _>>()?;
    paths.sort_by_key(|path| path.cells().iter().sum::<usize>());
    Ok([1, 3].map(|quarters| pairs(paths[quarters * paths.len() / 4].points())))
}

fn bounds(cloud: &[[f64; 2]], essential: &[[f64; 2]]) -> Result<[[f64; 2]; 2], Error> {
    let ends = |axis: usize| {
        let values: Vec<f64> = cloud.iter().map(|point| point[axis]).collect();
        let most =
            [stats::quantile(&values, OUT_OF_VIEW)?, stats::quantile(&values, 1.0 - OUT_OF_VIEW)?];
        let widen =
            |[low, high]: [f64; 2], point: &[f64; 2]| [low.min(point[axis]), high.max(point[axis])];
        let [low, high] = essential.iter().fold(most, widen);
        let margin = if high > low { 0.1 * (high - low) } else { 1.0 };
        Ok::<_, Error>([low - margin, high + margin])
    };
    Ok([ends(0)?, ends(1)?])
}
