//! The funnel algorithm, which finds the string in one pass.
//!
//! From the last known knot, the apex, it keeps the shortest paths to the top and to the bottom of
//! the tube at the current node: a convex chain and a concave one. Each point joins a chain once
//! and leaves it once.

use crate::string::{Anchor, Piece, Wall};

/// A point of a wall. Heights on the lower wall are negated, so both chains are convex.
#[derive(Clone, Copy)]
struct Point {
    node: f64,
    height: f64,
}

impl Point {
    fn mirrored(self) -> Self {
        Self { node: self.node, height: -self.height }
    }

    fn slope_to(self, other: Self) -> f64 {
        (other.height - self.height) / (other.node - self.node)
    }

    /// Whether `self` is strictly below the line from `from` to `to`.
    fn is_below(self, from: Self, to: Self) -> bool {
        (self.height - from.height) * (to.node - from.node)
            < (to.height - from.height) * (self.node - from.node)
    }
}

struct Chain {
    wall: Wall,
    points: Vec<Point>,
    /// The place of the apex. Earlier points are done with.
    apex: usize,
}

impl Chain {
    /// Extends the chain to `point`. Where it would cross the other, the apex moves along that one.
    #[inline(always)]
    fn extend(
        &mut self,
        point: Point,
        other: &mut Self,
        emit: &mut impl FnMut(Wall, Point, Point),
    ) {
        while let [.., before, last] = self.points[self.apex..] {
            if last.is_below(before, point) {
                return self.points.push(point);
            }
            self.points.pop();
        }
        while let [apex, next, ..] = other.points[other.apex..]
            && next.node < point.node
            && next.is_below(apex, point.mirrored())
        {
            emit(other.wall, apex, next);
            other.apex += 1;
        }
        self.apex = 0;
        self.points.clear();
        self.points.extend([other.points[other.apex].mirrored(), point]);
    }
}

/// Reports the pieces of the string from `anchor` on. See [`crate::string::pull`].
pub(crate) fn pull(
    y: &[f64],
    radius: impl Fn(usize) -> f64,
    anchor: Anchor,
    mut emit: impl FnMut(Piece),
) {
    // Sums about the mean stay small, which keeps their differences accurate.
    let rest = &y[anchor.node..];
    let mean = rest.iter().sum::<f64>() / rest.len() as f64;
    let mut emit = |wall: Wall, from: Point, to: Point| {
        let slope = if wall == Wall::Upper { from.slope_to(to) } else { -from.slope_to(to) };
        emit(Piece { end: to.node as usize, slope: mean + slope, wall });
    };
    let apex = Point { node: anchor.node as f64, height: 0.0 };
    let mut upper = Chain { wall: Wall::Upper, points: vec![apex], apex: 0 };
    let mut lower = Chain { wall: Wall::Lower, points: vec![apex], apex: 0 };
    let (mut node, mut sum) = (apex.node, anchor.slack);
    let last = y.len() - 1;
    for (index, value) in y[..last].iter().enumerate().skip(anchor.node) {
        node += 1.0;
        sum += value - mean;
        // No string reaches a wall so far away, and the products stay finite.
        let reach = radius(index).min(1e250);
        upper.extend(Point { node, height: sum + reach }, &mut lower, &mut emit);
        lower.extend(Point { node, height: reach - sum }, &mut upper, &mut emit);
    }
    let end = Point { node: node + 1.0, height: sum + (y[last] - mean) };
    upper.extend(end, &mut lower, &mut emit);
    for &[from, to] in upper.points[upper.apex..].array_windows() {
        emit(Wall::Upper, from, to);
    }
}
