use std::fmt;

use crate::axis::Axis;
use crate::interpolant::Interpolant;

/// How the mismatch between the target `x` and the warped curve `y` is measured.
///
/// Means are taken over time by the trapezoid rule, so unequal grids are weighted fairly.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Criterion {
    /// The least mean of `(x - a y - b)²` over gains `a ≥ 0` and baselines `b`, which is
    /// `var(x) (1 - r²)` for a correlation `r ≥ 0`. Neither curve's size or baseline matters.
    #[default]
    Correlation,
    /// The mean of `(x - y)²`, as in Bugli, Lambert and Bigot. It bends time to make up for
    /// differences in amplitude.
    LeastSquares,
    /// The smaller eigenvalue of the matrix of mean products of `x` and `y`, which R's
    /// `register.fd` also uses. It is zero for proportional curves, but the baseline matters.
    Eigenvalue,
}

impl Criterion {
    /// Every criterion.
    pub const ALL: &[Self] = &[Self::Correlation, Self::LeastSquares, Self::Eigenvalue];

    /// The name for a command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Correlation => "correlation",
            Self::LeastSquares => "least-squares",
            Self::Eigenvalue => "eigenvalue",
        }
    }

    /// Each criterion is the mean square of the best of some family of contrasts: this is it.
    pub(crate) fn contrast(self, moments: &Moments) -> Contrast {
        let &Moments { weight, x, y, xx, xy, yy } = moments;
        match self {
            Self::LeastSquares => Contrast { curve: 1.0, target: 1.0, offset: 0.0 },
            Self::Correlation => {
                let variance = yy - y * y / weight;
                let covariance = (xy - x * y / weight).max(0.0);
                let gain = if variance > 1e-12 * yy { covariance / variance } else { 0.0 };
                Contrast { curve: gain, target: 1.0, offset: (x - gain * y) / weight }
            }
            Self::Eigenvalue => {
                // Curves of opposite sign must not count as a match.
                let (sin, cos) = ((2.0 * xy.max(0.0)).atan2(xx - yy) / 2.0).sin_cos();
                Contrast { curve: cos, target: sin, offset: 0.0 }
            }
        }
    }

    pub(crate) fn loss(self, moments: &Moments) -> f64 {
        let &Moments { weight, x, y, xx, xy, yy } = moments;
        let Contrast { curve: a, target: b, offset: c } = self.contrast(moments);
        a * (a * yy - 2.0 * b * xy) + b * b * xx + c * (c * weight + 2.0 * (a * y - b * x))
    }

    /// The root of the criterion, in the target's unit.
    pub(crate) fn error(self, axis: &Axis, curve: &[f64], target: &[f64]) -> f64 {
        let Scaled { curve, target, unit } = self.scale(axis, curve, target);
        let contrast = self.contrast(&Moments::new(&axis.weights, &curve, &target));
        unit * axis.rms(curve.iter().zip(&target).map(|(&y, &x)| contrast.residual(y, x)))
    }

    /// Brings both curves to a spread near 1, in a way that only rescales the criterion.
    fn scale(self, axis: &Axis, curve: &[f64], target: &[f64]) -> Scaled {
        let means = [curve, target].map(|values| axis.mean(values.iter().copied()));
        let spreads = [curve, target].map(|values| axis.spread(values));
        let pooled = spreads[0].hypot(spreads[1]) / std::f64::consts::SQRT_2;
        let (centers, units) = match self {
            Self::Correlation => (means, spreads),
            Self::LeastSquares => ([means[1]; 2], [pooled; 2]),
            Self::Eigenvalue => ([0.0; 2], [pooled; 2]),
        };
        // A flat curve has no spread to divide by.
        let least = |k: usize| match self {
            Self::Correlation => 1e-15 * means[k].abs(),
            _ => 1e-15 * means[0].abs().max(means[1].abs()),
        };
        let units = [0, 1].map(|k| units[k].max(least(k)).max(f64::MIN_POSITIVE));
        let scale =
            |values: &[f64], k: usize| values.iter().map(|v| (v - centers[k]) / units[k]).collect();
        Scaled { curve: scale(curve, 0), target: scale(target, 1), unit: units[1] }
    }
}

impl fmt::Display for Criterion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

struct Scaled {
    curve: Vec<f64>,
    target: Vec<f64>,
    unit: f64,
}

/// Weighted sums of the target `x`, the warped curve `y` and their products.
#[derive(Clone, Copy, Default)]
pub(crate) struct Moments {
    weight: f64,
    x: f64,
    y: f64,
    xx: f64,
    xy: f64,
    yy: f64,
}

impl Moments {
    pub(crate) fn new(weights: &[f64], curve: &[f64], target: &[f64]) -> Self {
        let mut sums = Self::default();
        for ((&weight, &y), &x) in weights.iter().zip(curve).zip(target) {
            sums.weight += weight;
            sums.x += weight * x;
            sums.xx += weight * x * x;
            sums.add_curve(weight, y, x);
        }
        sums
    }

    #[inline]
    fn add_curve(&mut self, weight: f64, y: f64, x: f64) {
        let weighted = weight * y;
        self.y += weighted;
        self.xy += weighted * x;
        self.yy += weighted * y;
    }
}

/// The coefficients of a residual.
#[derive(Clone, Copy)]
pub(crate) struct Contrast {
    pub curve: f64,
    target: f64,
    offset: f64,
}

impl Contrast {
    pub(crate) fn residual(self, y: f64, x: f64) -> f64 {
        self.curve * y + self.offset - self.target * x
    }
}

/// A curve and its target, free of units.
pub(crate) struct Pair<'a> {
    pub axis: &'a Axis,
    pub criterion: Criterion,
    pub curve: Interpolant<'a>,
    pub target: Vec<f64>,
    /// A change of shift small enough that the criterion is nearly a parabola across it.
    pub scan_step: f64,
    target_moments: Moments,
}

impl<'a> Pair<'a> {
    pub(crate) fn new(axis: &'a Axis, criterion: Criterion, curve: &[f64], target: &[f64]) -> Self {
        let Scaled { curve: samples, target, .. } = criterion.scale(axis, curve, target);
        let curve = Interpolant::new(axis, &samples);
        // For a sine, spread over slope is the period over 2π: 25 steps then cover a period.
        let secants = (1..axis.len()).map(|i| {
            (samples[i] - samples[i - 1]).powi(2) / (axis.positions[i] - axis.positions[i - 1])
        });
        let time_scale = axis.spread(&samples) / secants.sum::<f64>().sqrt().max(f64::MIN_POSITIVE);
        let scan_step = (time_scale / 4.0).clamp(1.0 / 512.0, 1.0 / 32.0);
        let target_moments = Moments::new(&axis.weights, &vec![0.0; axis.len()], &target);
        Self { axis, criterion, curve, target, scan_step, target_moments }
    }

    /// The criterion under the warp that takes the samples to these positions.
    pub(crate) fn loss(&self, warped: impl Iterator<Item = f64>) -> f64 {
        let mut moments = self.target_moments;
        for ((position, &weight), &x) in warped.zip(&self.axis.weights).zip(&self.target) {
            moments.add_curve(weight, self.curve.value(position), x);
        }
        self.criterion.loss(&moments)
    }
}
