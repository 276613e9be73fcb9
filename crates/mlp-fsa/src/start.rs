//! Where training begins.

use adstat_base::random::stream;
use ndarray::ArrayView2;
use rand::RngExt;

use crate::objective::Objective;
use crate::shape::Shape;

/// Parameters small enough to leave every unit in the steep part of its tanh.
pub(crate) fn random(shape: Shape, seed: u64) -> Vec<f64> {
    let mut random = stream(seed, 0);
    let draw = |index| {
        let is_hidden = index < shape.starts().output_biases;
        let terms = 1 + if is_hidden { shape.inputs } else { shape.hidden };
        random.random_range(-0.5..0.5) / (terms as f64).sqrt()
    };
    (0..shape.parameter_count()).map(draw).collect()
}

/// A network close to the linear predictor with the given coefficients, one output a row.
///
/// One hidden unit for each output, while they last, carries that predictor in the straight
/// part of its tanh. The others are random and hardly heard. From wholly random parameters,
/// descent on heavy-tailed data often ends above the linear predictor's error.
pub(crate) fn near_linear(
    objective: &Objective,
    coefficients: ArrayView2<'_, f64>,
    seed: u64,
) -> Vec<f64> {
    // Even the largest artefact must not saturate a unit, where no gradient would reach it.
    let (shape, shrink) = (objective.shape, objective.targets.largest.max(5.0).recip());
    let (mut parameters, starts) = (random(shape, seed), shape.starts());
    // Sums with a deviation near 1 make the other units bend where the patterns lie.
    parameters[..starts.output_biases].iter_mut().for_each(|p| *p *= 3.0);
    parameters[starts.output_biases..].iter_mut().for_each(|p| *p *= 0.1);
    for (unit, row) in coefficients.outer_iter().take(shape.hidden).enumerate() {
        let weights = &mut parameters[starts.hidden_weights + unit * shape.inputs..];
        weights.iter_mut().zip(row).for_each(|(weight, c)| *weight = shrink * c);
        parameters[starts.output_weights + unit * shape.hidden + unit] = shrink.recip();
        parameters[starts.hidden_biases + unit] = 0.0;
    }
    parameters
}
