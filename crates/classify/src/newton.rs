//! Newton's method for a weighted, ridge-penalised logistic loss.

use adstat_linalg::Cholesky;
use ndarray::{Array1, Array2, ArrayView2, Axis, s};

use crate::error::Error;
use crate::learner::{log_loss, sigmoid};

/// The share of the predicted descent that a step must deliver.
const SUFFICIENT_DESCENT: f64 = 1e-4;
const MOST_HALVINGS: i32 = 60;

/// How an iterative fit ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// The objective is within the tolerance of its minimum, or rounding hides any further gain.
    Converged,
    /// The iterations ran out first.
    IterationLimit,
}

/// A design with the probability and the weight that each row should be fitted with.
pub(crate) struct Problem {
    /// The first column is ones, and its coefficient is not penalised.
    design: Array2<f64>,
    targets: Vec<f64>,
    weights: Vec<f64>,
}

pub(crate) struct Solution {
    /// The intercept comes first.
    pub(crate) coefficients: Array1<f64>,
    pub(crate) iterations: usize,
    pub(crate) stop: Stop,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Limits {
    pub(crate) tolerance: f64,
    pub(crate) max_iterations: usize,
}

impl Limits {
    pub(crate) const DEFAULT: Self = Self { tolerance: 1e-10, max_iterations: 100 };
}

impl Problem {
    pub(crate) fn new(columns: ArrayView2<'_, f64>, targets: Vec<f64>, weights: Vec<f64>) -> Self {
        let mut design = Array2::ones((columns.nrows(), columns.ncols() + 1));
        design.slice_mut(s![.., 1..]).assign(&columns);
        Self { design, targets, weights }
    }

    /// Minimises `Σ weight * cross-entropy + penalty / 2 * |slopes|²`, from `start` or from zero.
    pub(crate) fn solve(
        &self,
        penalty: f64,
        limits: Limits,
        start: Option<Array1<f64>>,
    ) -> Result<Solution, Error> {
        let mut coefficients = start.unwrap_or_else(|| Array1::zeros(self.design.ncols()));
        let mut objective = self.objective(&coefficients, penalty);
        for iterations in 1..=limits.max_iterations {
            let (step, descent) = self.newton_step(&coefficients, penalty)?;
            if descent <= limits.tolerance.max(f64::EPSILON) * objective {
                coefficients -= &step;
                return Ok(Solution { coefficients, iterations, stop: Stop::Converged });
            }
            let accepted = (0..MOST_HALVINGS).find_map(|halvings| {
                let length = 0.5_f64.powi(halvings);
                let trial = &coefficients - &step * length;
                let value = self.objective(&trial, penalty);
                (value < objective - SUFFICIENT_DESCENT * length * descent)
                    .then_some((trial, value))
            });
            match accepted {
                Some(better) => (coefficients, objective) = better,
                None => return Ok(Solution { coefficients, iterations, stop: Stop::Converged }),
            }
        }
        Ok(Solution { coefficients, iterations: limits.max_iterations, stop: Stop::IterationLimit })
    }

    fn objective(&self, coefficients: &Array1<f64>, penalty: f64) -> f64 {
        let scores = self.design.dot(coefficients);
        let losses = (scores.iter().zip(&self.targets).zip(&self.weights))
            .map(|((&z, t), weight)| weight * (t * log_loss(z) + (1.0 - t) * log_loss(-z)));
        let slopes = coefficients.slice(s![1..]);
        losses.sum::<f64>() + penalty / 2.0 * slopes.dot(&slopes)
    }

    /// `H⁻¹ g`, and the squared Newton decrement `gᵀ H⁻¹ g`.
    fn newton_step(
        &self,
        coefficients: &Array1<f64>,
        penalty: f64,
    ) -> Result<(Array1<f64>, f64), Error> {
        let mut gradient = coefficients * penalty;
        gradient[0] = 0.0;
        let mut weighted = self.design.clone();
        for (i, mut row) in weighted.axis_iter_mut(Axis(0)).enumerate() {
            // Computing both tails keeps the small one exact when the groups are separated.
            let score = row.dot(coefficients);
            let (case, control) = (sigmoid(score), sigmoid(-score));
            let residual = (1.0 - self.targets[i]) * case - self.targets[i] * control;
            gradient.scaled_add(self.weights[i] * residual, &row);
            row *= self.weights[i] * case * control;
        }
        let mut hessian = weighted.t().dot(&self.design);
        hessian.diag_mut().slice_mut(s![1..]).mapv_inplace(|entry| entry + penalty);
        let step = Cholesky::new(&hessian).and_then(|factor| factor.solve(&gradient));
        let step = step.map_err(|_| Error::Numerical)?;
        let descent = crate::error::finite(gradient.dot(&step))?;
        Ok((step, descent))
    }
}
