//! The shortest path through a tube round the cumulative sums `S`.
//!
//! Node `k` lies between samples `k - 1` and `k`. The path is pinned at nodes 0 and `n`.
//!
//! From a knot, the slopes that clear every wall so far form a cone. When the cone closes, the node
//! that last narrowed its other side is the next knot. That scan has one unpredictable branch a
//! knot, but it reads the samples beyond the knot again, and on smooth data that takes quadratic
//! time. So it has a budget, after which the funnel algorithm, which reads each sample once, goes
//! on.

use std::hint::select_unpredictable;

use crate::funnel;

/// How many times the scan may read each sample, on average.
const READS: usize = 12;

/// A side of the tube.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wall {
    /// The string bends down here, so the fit falls.
    Lower,
    /// The string bends up here, so the fit rises.
    Upper,
}

/// A straight piece of the string, from the end of the piece before it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Piece {
    pub end: usize,
    pub slope: f64,
    /// The wall at `end`, which means nothing at the last node.
    pub wall: Wall,
}

/// A node, and how far the string is below `S` there.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Anchor {
    pub node: usize,
    pub slack: f64,
}

/// Reports the string's pieces from left to right, in O(n).
///
/// `radius(i)` is the tube's radius between samples `i` and `i + 1`. `y` is not empty, and is
/// small enough that its sums, times its length, are finite.
#[inline]
pub(crate) fn pull(y: &[f64], radius: impl Fn(usize) -> f64, mut emit: impl FnMut(Piece)) {
    let mut anchor = Anchor::default();
    let mut reads = 0;
    while anchor.node < y.len() {
        let (piece, horizon) = scan(y, &radius, anchor);
        emit(piece);
        if piece.end == y.len() {
            return;
        }
        reads += horizon - anchor.node;
        let reach = radius(piece.end - 1);
        let slack = if piece.wall == Wall::Lower { reach } else { -reach };
        anchor = Anchor { node: piece.end, slack };
        if reads > READS * horizon + y.len() {
            return funnel::pull(y, radius, anchor, emit);
        }
    }
}

/// The piece that starts at `anchor`, and the last node that had to be read to find it.
#[inline]
fn scan(y: &[f64], radius: impl Fn(usize) -> f64, anchor: Anchor) -> (Piece, usize) {
    let reach = |node: usize| if node < y.len() { radius(node - 1) } else { 0.0 };
    let mut node = anchor.node + 1;
    let mut rise = anchor.slack + y[anchor.node];
    let (mut floor, mut ceiling) = (rise - reach(node), rise + reach(node));
    let (mut floor_node, mut ceiling_node) = (node, node);
    // Each division is for the next step, so a piece of one sample waits for none.
    let (mut run, mut inverse) = (2.0, 0.5);
    while node < y.len() {
        rise += y[node];
        node += 1;
        let (low, high) = ((rise - reach(node)) * inverse, (rise + reach(node)) * inverse);
        if high < floor {
            return (Piece { end: floor_node, slope: floor, wall: Wall::Lower }, node);
        }
        if low > ceiling {
            return (Piece { end: ceiling_node, slope: ceiling, wall: Wall::Upper }, node);
        }
        floor_node = select_unpredictable(low >= floor, node, floor_node);
        ceiling_node = select_unpredictable(high <= ceiling, node, ceiling_node);
        floor = if floor > low { floor } else { low };
        ceiling = if ceiling < high { ceiling } else { high };
        run += 1.0;
        inverse = 1.0 / run;
    }
    (Piece { end: node, slope: floor, wall: Wall::Upper }, node)
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use adstat_testkit::{assert_all_close, noise, seeded};
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn the_scan_agrees_with_the_funnel(
            seed: u64, length in 1..300_usize, size in 0.0..30.0_f64, ties: bool,
        ) {
            let grid = |value: f64| if ties { value.round() } else { value };
            let y: Vec<f64> = noise(seed, length).into_iter().map(grid).collect();
            let radii: Vec<f64> =
                noise(!seed, length).iter().map(|e| grid(size * e.abs())).collect();
            let (mut fast, mut plain) = (Vec::new(), Vec::new());
            pull(&y, |i| radii[i], |piece| fast.resize(piece.end, piece.slope));
            funnel::pull(&y, |i| radii[i], Anchor::default(), |p| plain.resize(p.end, p.slope));
            assert_all_close(&fast, &plain, 1e-11);
        }
    }

    #[test]
    fn smooth_data_take_linear_work() {
        let length = 50_000;
        let y: Vec<f64> = (0..length).map(|i| (i as f64 / length as f64).powi(2)).collect();
        let reads = Cell::new(0);
        let radius = |_| {
            reads.set(reads.get() + 1);
            100.0
        };
        pull(&y, radius, |_| ());
        assert!(reads.get() < (READS + 4) * length, "{} reads", reads.get());
    }
}
