use super::detect::Signal;
use super::{Landmark, LandmarkPair};
use crate::axis::Axis;

const MOST_LANDMARKS: usize = 32;
/// How often the curves are compared over the whole span.
const READS: f64 = 128.0;

/// A point that the warp may pass through.
struct Node {
    /// `None` at the two ends.
    pair: Option<LandmarkPair>,
    /// The positions in the curve and in the target.
    positions: [f64; 2],
    /// The cost of skipping that passing through it saves.
    reward: f64,
}

/// The cheapest chain of pairs. Arrays hold the curve first and the target second.
pub(super) fn pair(
    axis: &Axis,
    signals: &[Signal; 2],
    landmarks: [Vec<Landmark>; 2],
    skip_cost: f64,
    max_shift: f64,
) -> Vec<LandmarkPair> {
    let [in_curve, in_target] = landmarks.map(strongest);
    let end = |position: f64| Node { pair: None, positions: [position; 2], reward: 0.0 };
    let mut nodes = vec![end(0.0)];
    for target in &in_target {
        let matches = |curve: &&Landmark| {
            curve.kind() == target.kind() && (curve.time() - target.time()).abs() <= max_shift
        };
        nodes.extend(in_curve.iter().filter(matches).map(|curve| Node {
            pair: Some(LandmarkPair {
                curve: curve.time(),
                target: target.time(),
                kind: Some(curve.kind()),
            }),
            positions: [curve, target].map(|landmark| axis.position(landmark.time())),
            reward: skip_cost * curve.intensity().midpoint(target.intensity()),
        }));
    }
    nodes.push(end(1.0));

    let mut costs = vec![0.0];
    let mut parents = vec![0];
    for (index, node) in nodes.iter().enumerate().skip(1) {
        let (mut least, mut parent) = (f64::INFINITY, 0);
        // The nearest nodes come first: they are the likeliest, and rule out most of the others.
        for (earlier, from) in nodes[..index].iter().enumerate().rev() {
            let gaps = [0, 1].map(|k| node.positions[k] - from.positions[k]);
            if gaps[0] <= 0.0 || gaps[1] <= 0.0 {
                continue;
            }
            let mut cost = costs[earlier] + 2.0 * (gaps[0] - gaps[1]).powi(2) / (gaps[0] + gaps[1]);
            if cost < least {
                cost += mismatch(signals, from.positions, gaps);
            }
            if cost < least {
                (least, parent) = (cost, earlier);
            }
        }
        costs.push(least - node.reward);
        parents.push(parent);
    }

    let chain = std::iter::successors(parents.last().copied(), |&index| Some(parents[index]));
    let mut pairs: Vec<LandmarkPair> = chain.map_while(|index| nodes[index].pair).collect();
    pairs.reverse();
    pairs
}

fn strongest(mut landmarks: Vec<Landmark>) -> Vec<Landmark> {
    landmarks.sort_by(|a, b| b.intensity().total_cmp(&a.intensity()));
    landmarks.truncate(MOST_LANDMARKS);
    landmarks.sort_by(|a, b| a.time().total_cmp(&b.time()));
    landmarks
}

/// The integral of the squared difference along a straight stretch of warp. It runs over the mean
/// of the two clocks, so that swapping the curves gives the same pairs.
fn mismatch(signals: &[Signal; 2], from: [f64; 2], gaps: [f64; 2]) -> f64 {
    let length = gaps[0].midpoint(gaps[1]);
    let reads = (length * READS).round().max(1.0);
    let squared_difference = |read: usize| {
        let share = (read as f64 + 0.5) / reads;
        let [curve, target] = [0, 1].map(|k| signals[k].value(from[k] + share * gaps[k]));
        (curve - target).powi(2)
    };
    (0..reads as usize).map(squared_difference).sum::<f64>() * length / reads
}
