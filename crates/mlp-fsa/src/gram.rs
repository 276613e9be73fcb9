//! The normal equations of the network, linearised about given parameters.

use adstat_simd::{dispatch, prelude::*};
use ndarray::{Array1, Array2, s};

use crate::layers::{Layers, load};
use crate::objective::Objective;
use crate::tiles::{Row, TILE};

/// Products are formed between three columns and three others: nine sums from six loads.
const BLOCK: usize = 3;
/// The tiles of the Jacobian that exist at once. They stay in the second-level cache, and an
/// odd number keeps the columns from competing for the same cache sets.
const DEPTH: usize = 15;

type Column = [Row<f32>; DEPTH];

/// `JᵀJ` and `Jᵀe`, for the Jacobian `J` of the outputs and the errors `e`.
pub(crate) struct NormalEquations {
    /// Only the lower triangle is meaningful.
    pub curvature: Array2<f64>,
    pub descent: Array1<f64>,
}

impl NormalEquations {
    pub(crate) fn new(objective: &Objective, parameters: &[f64]) -> Self {
        // With the errors as one more column, a single Gram matrix holds both results.
        let count = parameters.len();
        let width = (count + 1).next_multiple_of(BLOCK);
        let mut columns = vec![[Row::default(); DEPTH]; width];
        let mut gram = Array2::zeros((width, width));
        let layers = Layers::single(objective.shape, parameters);
        dispatch!(objective.level, simd => accumulate(simd, objective, layers, &mut columns, &mut gram));
        Self {
            curvature: gram.slice(s![..count, ..count]).to_owned(),
            descent: gram.slice(s![count, ..count]).to_owned(),
        }
    }
}

#[inline(always)]
fn accumulate<S: Simd>(
    simd: S,
    objective: &Objective,
    mut layers: Layers<f32>,
    columns: &mut [Column],
    gram: &mut Array2<f64>,
) {
    let (tiles, outputs) = (objective.inputs.count(), objective.shape.outputs);
    let mut depth = 0;
    for tile in 0..tiles {
        layers.feed(simd, objective.inputs.tile(tile));
        for output in 0..outputs {
            differentiate(objective, &layers, tile, output, columns, depth);
            columns[objective.parameter_count()][depth] =
                objective.errors(simd, &layers, tile, output);
            depth += 1;
            if depth == DEPTH || (tile + 1, output + 1) == (tiles, outputs) {
                add_products(simd, columns, depth, gram);
                depth = 0;
            }
        }
    }
}

/// Writes the derivatives of one output, for the tile that `layers` was fed, at `depth`.
#[inline(always)]
fn differentiate(
    objective: &Objective,
    layers: &Layers<f32>,
    tile: usize,
    output: usize,
    columns: &mut [Column],
    depth: usize,
) {
    let (shape, starts) = (objective.shape, objective.shape.starts());
    let mut filled = Row([0.0; TILE]);
    filled.0[..objective.inputs.filled(tile)].fill(1.0);
    for column in &mut columns[starts.output_biases..shape.parameter_count()] {
        column[depth] = Row::default();
    }
    columns[starts.output_biases + output][depth] = filled;

    let units = layers.hidden().iter().zip(layers.output_weights(output));
    for (unit, (value, weight)) in units.enumerate() {
        let mut slope = *value;
        for h in &mut slope.0 {
            *h = weight * (1.0 - *h * *h);
        }
        columns[starts.hidden_biases + unit][depth] = product(&slope, &filled);
        let weights = &mut columns[starts.hidden_weights + unit * shape.inputs..];
        for (column, input) in weights.iter_mut().zip(objective.inputs.tile(tile)) {
            column[depth] = product(&slope, input);
        }
        columns[starts.output_weights + output * shape.hidden + unit][depth] =
            product(value, &filled);
    }
}

#[inline(always)]
fn product(a: &Row<f32>, b: &Row<f32>) -> Row<f32> {
    let mut product = *a;
    for (a, b) in product.0.iter_mut().zip(&b.0) {
        *a *= b;
    }
    product
}

/// Adds the dot products of the columns' first `depth` tiles to the lower triangle of `gram`.
#[inline(always)]
fn add_products<S: Simd>(simd: S, columns: &[Column], depth: usize, gram: &mut Array2<f64>) {
    let (blocks, _) = columns.as_chunks::<BLOCK>();
    for (row, left) in blocks.iter().enumerate() {
        for (column, right) in blocks[..=row].iter().enumerate() {
            let mut sums = [[S::f32s::splat(simd, 0.0); BLOCK]; BLOCK];
            for tile in 0..depth.min(DEPTH) {
                for at in 0..TILE / S::f32s::LEN {
                    for i in 0..BLOCK {
                        let a: S::f32s = load(simd, &left[i][tile], at);
                        for j in 0..BLOCK {
                            let b: S::f32s = load(simd, &right[j][tile], at);
                            sums[i][j] = a.mul_add(b, sums[i][j]);
                        }
                    }
                }
            }
            for i in 0..BLOCK {
                for j in 0..BLOCK {
                    gram[[BLOCK * row + i, BLOCK * column + j]] +=
                        f64::from(sums[i][j].reduce_sum());
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use adstat_testkit::assert_all_close;
    use proptest::prelude::*;

    use super::*;
    use crate::network::tests::cases;

    proptest! {
        #![proptest_config(adstat_testkit::seeded(16))]

        #[test]
        fn every_level_agrees_with_finite_differences(case in cases(600)) {
            let errors = case.residuals(&case.parameters);
            let mut jacobian = Array2::zeros((errors.len(), case.parameters.len()));
            for (index, mut column) in jacobian.columns_mut().into_iter().enumerate() {
                let mut moved = case.parameters.clone();
                moved[index] += 1e-7;
                column.assign(&((&errors - case.residuals(&moved)) / 1e-7));
            }
            let terms = errors.len() as f64;
            let lower = |matrix: Array2<f64>| {
                Array2::from_shape_fn(matrix.dim(), |(i, j)| matrix[[i.max(j), i.min(j)]] / terms)
            };
            let curvature = lower(jacobian.t().dot(&jacobian));
            let mut objective = Objective::new(&case.design, &case.targets, case.shape.hidden).unwrap();
            for level in adstat_simd::levels() {
                objective.level = level;
                let fast = NormalEquations::new(&objective, &case.parameters);
                assert_all_close(&lower(fast.curvature), &curvature, 1e-5);
                assert_all_close(&(fast.descent / terms), &(errors.dot(&jacobian) / terms), 1e-5);
            }
        }
    }
}
