/// The Gaussian Nadaraya-Watson smoother of equally spaced samples. Its weights are worked out once,
/// because every sweep and every replicate needs them.
pub(super) struct Gaussian {
    weights: Vec<f64>,
}

impl Gaussian {
    /// The standard deviation is in samples.
    pub(super) fn new(sd: f64) -> Self {
        let reach = (3.5 * sd).ceil() as i32;
        let weight = |offset: i32| (-0.5 * (f64::from(offset) / sd).powi(2)).exp();
        Self { weights: (-reach..=reach).map(weight).collect() }
    }

    pub(super) fn apply(&self, y: &[f64]) -> Vec<f64> {
        let (length, reach) = (y.len(), self.weights.len() / 2);
        let (mut sums, mut totals) = (vec![0.0; length], vec![0.0; length]);
        for (place, weight) in self.weights.iter().enumerate() {
            let to = reach.saturating_sub(place).min(length);
            let from = place.saturating_sub(reach).min(length);
            for ((sum, total), y) in sums[to..].iter_mut().zip(&mut totals[to..]).zip(&y[from..]) {
                *sum += weight * y;
                *total += weight;
            }
        }
        sums.iter().zip(totals).map(|(sum, total)| sum / total).collect()
    }

    /// What is left of `y` without its smoothed self.
    pub(super) fn remove(&self, y: &[f64]) -> Vec<f64> {
        y.iter().zip(self.apply(y)).map(|(y, slow)| y - slow).collect()
    }
}
