use crate::study::Error;
use crate::study::error::ensure;

/// Points in order of x, with those that tie pooled to their weighted mean.
pub(super) struct Points {
    pub(super) x: Vec<f64>,
    pub(super) y: Vec<f64>,
    /// The sums of the weights, relative to the largest one given.
    pub(super) weights: Vec<f64>,
    /// For each point given, the place of its x.
    places: Vec<usize>,
}

impl Points {
    pub(super) fn new(x: &[f64], y: &[f64], weights: &[f64]) -> Result<Self, Error> {
        ensure!(!y.is_empty(), "there are no points");
        for (name, values) in [("x", x), ("y", y), ("weight", weights)] {
            let (count, points) = (values.len(), y.len());
            ensure!(count == points, "there are {points} values of y, but {count} of {name}");
            for (number, value) in (1_usize..).zip(values) {
                ensure!(value.is_finite(), "the {name} of point {number} is {value}");
            }
        }
        for (number, &weight) in (1_usize..).zip(weights) {
            ensure!(
                weight >= 0.0,
                "the weight of point {number} is {weight}; none may be negative"
            );
        }
        let heaviest = weights.iter().copied().fold(0.0, f64::max);
        ensure!(heaviest > 0.0, "every weight is zero");

        let mut order: Vec<usize> = (0..x.len()).collect();
        order.sort_by(|&a, &b| x[a].total_cmp(&x[b]));
        let places = vec![0; x.len()];
        let mut points = Self { x: Vec::new(), y: Vec::new(), weights: Vec::new(), places };
        for tie in order.chunk_by(|&a, &b| x[a] == x[b]) {
            tie.iter().for_each(|&index| points.places[index] = points.x.len());
            let (values, shares): (Vec<f64>, Vec<f64>) =
                tie.iter().map(|&index| (y[index], weights[index] / heaviest)).unzip();
            points.x.push(x[tie[0]]);
            points.y.push(mean(&values, &shares));
            points.weights.push(shares.iter().sum());
        }
        Ok(points)
    }

    /// From a value for each distinct x to one for each point given.
    pub(super) fn per_point(&self, levels: &[f64]) -> Vec<f64> {
        self.places.iter().map(|&place| levels[place]).collect()
    }

    /// The other way, for values that are equal where x is.
    pub(super) fn per_x(&self, values: &[f64]) -> Vec<f64> {
        let mut levels = vec![0.0; self.x.len()];
        self.places.iter().zip(values).for_each(|(&place, &value)| levels[place] = value);
        levels
    }
}

/// The weighted mean, or the first value if nothing has weight.
pub(super) fn mean(values: &[f64], weights: &[f64]) -> f64 {
    let heaviest = weights.iter().copied().fold(0.0, f64::max);
    if heaviest == 0.0 {
        return values[0];
    }
    let total: f64 = weights.iter().map(|weight| weight / heaviest).sum();
    values.iter().zip(weights).map(|(value, weight)| value * (weight / heaviest / total)).sum()
}

/// The root of the mean squared difference, in steps that cannot overflow.
pub(super) fn error(y: &[f64], fit: &[f64], weights: Option<&[f64]>) -> f64 {
    let unit = y.iter().fold(f64::MIN_POSITIVE, |unit, y| unit.max(y.abs()));
    let squares: Vec<f64> = y.iter().zip(fit).map(|(y, f)| (y / unit - f / unit).powi(2)).collect();
    unit * mean(&squares, weights.unwrap_or(&vec![1.0; y.len()])).sqrt()
}
