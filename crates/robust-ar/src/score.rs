use std::fmt;

use crate::error::{Error, check_option};
use crate::units::peak;

/// One number for the size of a segment's p prediction errors e.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Score {
    /// The power mean (Σ |e|^q / p)^(1/q), for q ≥ 0: the "method of root of expected value of
    /// residues". q = 2 is the root mean square, and q = 0 is the limit, the geometric mean.
    Mrevr(f64),
    /// The ⌊q p⌋-th smallest |e|, and at least the first, for 0 < q ≤ 1: the "method of quantiles
    /// of the residues". Unlike R's and NumPy's default quantiles, it is not interpolated.
    Mqr(f64),
}

impl Score {
    pub(crate) fn check(self) -> Result<(), Error> {
        match self {
            Self::Mrevr(q) => {
                check_option("MREVR's q", q, q >= 0.0 && q.is_finite(), "finite and at least 0")
            }
            Self::Mqr(q) => check_option("MQR's q", q, q > 0.0 && q <= 1.0, "above 0, up to 1"),
        }
    }

    /// The score of one or more finite residuals.
    pub(crate) fn of(self, residuals: &[f64]) -> f64 {
        match self {
            Self::Mrevr(q) => power_mean(residuals, q),
            Self::Mqr(q) => {
                let mut sizes: Vec<f64> = residuals.iter().map(|residual| residual.abs()).collect();
                *sizes.select_nth_unstable_by(order_index(q, residuals.len()), f64::total_cmp).1
            }
        }
    }
}

/// Where the ⌊q count⌋-th smallest value stands, counted from 0.
pub(crate) fn order_index(q: f64, count: usize) -> usize {
    // Without the nudge, 0.29 × 100 would round down to 28.
    let rank = q * count as f64 * (1.0 + 4.0 * f64::EPSILON);
    (rank as usize).clamp(1, count) - 1
}

fn power_mean(values: &[f64], q: f64) -> f64 {
    let (peak, count) = (peak(values), values.len() as f64);
    if peak == 0.0 {
        return 0.0;
    }
    // Powers of ratios cannot overflow, and `exp_m1` keeps their digits as q nears 0.
    let logs = values.iter().map(|value| (value.abs() / peak).ln());
    let log_mean = if q < 1e-100 {
        logs.sum::<f64>() / count
    } else {
        (logs.map(|log| (q * log).exp_m1()).sum::<f64>() / count).ln_1p() / q
    };
    peak * log_mean.exp()
}

/// As the paper writes it: `MREVR(2)`, `MQR(0.5)`.
impl fmt::Display for Score {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Mrevr(q) => formatter.pad(&format!("MREVR({q})")),
            Self::Mqr(q) => formatter.pad(&format!("MQR({q})")),
        }
    }
}
