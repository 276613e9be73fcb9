//! Levenberg-Marquardt descent of the objective plus a penalty on the weights.

use adstat_linalg::Cholesky;
use ndarray::{Array1, aview1};

use crate::annealing::Stop;
use crate::gram::NormalEquations;
use crate::objective::Objective;

/// Convergence is judged over this many steps, as one heavily damped step gains little anywhere.
const PATIENCE: usize = 5;
// Damping is in units of the number of squares, which is the curvature along an output bias.
const FIRST_DAMPING: f64 = 1e-2;
const LEAST_DAMPING: f64 = 1e-9;
const MOST_DAMPING: f64 = 1e9;

/// Minimises `F(p) + Σ penalty · p²` by damped Gauss-Newton steps.
pub(crate) struct Descent<'a> {
    objective: &'a Objective,
    penalties: Array1<f64>,
    damping: f64,
    pub parameters: Vec<f64>,
    /// `F` at the start and after each step.
    pub sums: Vec<f64>,
    /// The same with the penalty, which every step lowers.
    costs: Vec<f64>,
}

impl<'a> Descent<'a> {
    pub(crate) fn new(objective: &'a Objective, start: Vec<f64>, weight_decay: f64) -> Self {
        let penalty = |index| {
            if objective.shape.is_bias(index) { 0.0 } else { weight_decay * objective.terms() }
        };
        let penalties = Array1::from_shape_fn(start.len(), penalty);
        let sum = objective.sum(&start);
        let costs = vec![sum + penalties.dot(&aview1(&start).pow2())];
        Self {
            objective,
            penalties,
            damping: FIRST_DAMPING,
            parameters: start,
            sums: vec![sum],
            costs,
        }
    }

    pub(crate) fn run(&mut self, tolerance: f64, max_iterations: usize) -> Stop {
        for _ in 0..max_iterations {
            if !self.step() || self.has_stalled(tolerance) {
                return Stop::Converged;
            }
        }
        Stop::IterationLimit
    }

    /// Raises the damping until a step lowers the cost; false if none does.
    fn step(&mut self) -> bool {
        let mut equations = NormalEquations::new(self.objective, &self.parameters);
        equations.curvature.diag_mut().scaled_add(1.0, &self.penalties);
        equations.descent -= &(&self.penalties * &aview1(&self.parameters));

        let before = self.costs[self.costs.len() - 1];
        let mut growth = 2.0;
        while self.damping < MOST_DAMPING {
            let ridge = self.damping * self.objective.terms();
            if let Some(step) = solve(&equations, ridge) {
                let moved = (&step + &aview1(&self.parameters)).to_vec();
                let sum = self.objective.sum(&moved);
                let after = sum + self.penalties.dot(&aview1(&moved).pow2());
                if after < before {
                    let foretold = step.dot(&equations.descent) + ridge * step.dot(&step);
                    self.adapt_damping((before - after) / foretold);
                    self.parameters = moved;
                    self.sums.push(sum);
                    self.costs.push(after);
                    return true;
                }
            }
            self.damping *= growth;
            growth *= 2.0;
        }
        false
    }

    /// Nielsen's rule: the more of the foretold gain that a step made, the less damping.
    fn adapt_damping(&mut self, share: f64) {
        let factor = (1.0 - (2.0 * share - 1.0).powi(3)).clamp(1.0 / 3.0, 2.0);
        self.damping = (self.damping * factor).max(LEAST_DAMPING);
    }

    fn has_stalled(&self, tolerance: f64) -> bool {
        self.costs
            .last_chunk::<{ PATIENCE + 1 }>()
            .is_some_and(|[first, .., last]| first - last < tolerance * last)
    }
}

/// `None` where rounding has left the damped matrix indefinite.
fn solve(equations: &NormalEquations, ridge: f64) -> Option<Array1<f64>> {
    let mut matrix = equations.curvature.clone();
    matrix.diag_mut().mapv_inplace(|curvature| curvature + ridge);
    Cholesky::new(&matrix).and_then(|factor| factor.solve(&equations.descent)).ok()
}
