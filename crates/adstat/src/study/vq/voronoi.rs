//! Voronoi cells in the plane.

type Point = [f64; 2];

/// For each code, the corners of the part of a rectangle that is nearer to it than to any other.
/// `bounds` holds the lowest and the highest value of each coordinate.
pub(super) fn cells(codes: &[Point], bounds: [[f64; 2]; 2]) -> Vec<Vec<Point>> {
    let [[left, right], [bottom, top]] = bounds;
    let rectangle = vec![[left, bottom], [right, bottom], [right, top], [left, top]];
    let cell = |&code: &Point| {
        codes.iter().fold(rectangle.clone(), |polygon, &rival| nearer(&polygon, code, rival))
    };
    codes.iter().map(cell).collect()
}

/// The part of a convex polygon that is at least as near to `code` as to `rival`.
fn nearer(polygon: &[Point], code: Point, rival: Point) -> Vec<Point> {
    let beyond = |point: Point| -> f64 {
        (0..2).map(|i| (point[i] - (code[i] + rival[i]) / 2.0) * (rival[i] - code[i])).sum()
    };
    let mut kept = Vec::new();
    for (&from, &to) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
        let (a, b) = (beyond(from), beyond(to));
        if a <= 0.0 {
            kept.push(from);
        }
        if (a <= 0.0) != (b <= 0.0) {
            kept.push([0, 1].map(|i| from[i] + a / (a - b) * (to[i] - from[i])));
        }
    }
    kept
}
