use std::sync::Arc;

use adstat_base::slice::contiguous;
use adstat_simd::{Level, dispatch, prelude::*};
use ndarray::{AsArray, Ix2};

use crate::error::{Error, check_patterns};
use crate::layers::{Layers, load, store};
use crate::shape::{Shape, gain};
use crate::tiles::{Row, TILE, Tiles};

/// The sum of squared errors `F(p) = Σ ‖y - network(x, p)‖²` over fixed patterns, as a function
/// of the parameters of a [`Network`](crate::Network).
///
/// The patterns are held, and the network evaluated, in single precision; the errors are
/// squared and added in double. Each output is off by about 1e-7 times the sizes of the terms in
/// its sums, so centre the data first. [`Training`](crate::Training) does that itself.
///
/// ```
/// use adstat_mlp_fsa::Objective;
///
/// let objective = Objective::new(&[[0.0], [1.0]], &[[3.0], [4.0]], 2)?;
/// assert_eq!(objective.value(&vec![0.0; objective.parameter_count()])?, 25.0);
/// # Ok::<(), adstat_mlp_fsa::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Objective {
    pub(crate) shape: Shape,
    pub(crate) inputs: Arc<Tiles>,
    pub(crate) targets: Tiles,
    pub(crate) level: Level,
}

impl Objective {
    /// The objective of a network with `hidden` units. Both matrices have one pattern a row.
    ///
    /// # Errors
    /// If `hidden` is 0, or the matrices are empty, not finite or unequal in rows.
    pub fn new<'a, 'b>(
        design: impl AsArray<'a, f64, Ix2>,
        targets: impl AsArray<'b, f64, Ix2>,
        hidden: usize,
    ) -> Result<Self, Error> {
        let (design, targets) = (design.into(), targets.into());
        check_patterns(design, targets)?;
        Shape::new(design.ncols(), hidden, targets.ncols())?;
        Ok(Self::from_tiles(Arc::new(Tiles::new(design)), Tiles::new(targets), hidden))
    }

    pub(crate) fn from_tiles(inputs: Arc<Tiles>, targets: Tiles, hidden: usize) -> Self {
        let shape = Shape { inputs: inputs.variables, hidden, outputs: targets.variables };
        Self { shape, inputs, targets, level: Level::new() }
    }

    /// The length of a parameter vector.
    pub fn parameter_count(&self) -> usize {
        self.shape.parameter_count()
    }

    /// `F(parameters)`, in time proportional to patterns times parameters.
    ///
    /// # Errors
    /// If the parameters are wrong in number or not finite, or a sum could overflow single
    /// precision.
    pub fn value<'a>(&self, parameters: impl AsArray<'a, f64>) -> Result<f64, Error> {
        let parameters = contiguous(parameters.into());
        self.shape.check(&parameters)?;
        Some(self.sum(&parameters)).filter(|sum| sum.is_finite()).ok_or(Error::Overflow)
    }

    /// `F(parameters)`, or infinity where it could overflow.
    pub(crate) fn sum(&self, parameters: &[f64]) -> f64 {
        let bound = (gain(parameters) + 1.0) * (self.inputs.largest + 1.0) + self.targets.largest;
        if bound < f64::from(f32::MAX / 2.0) {
            let layers = Layers::single(self.shape, parameters);
            dispatch!(self.level, simd => self.sum_on(simd, layers))
        } else {
            f64::INFINITY
        }
    }

    /// The number of squares in the sum.
    pub(crate) fn terms(&self) -> f64 {
        (self.inputs.patterns * self.shape.outputs) as f64
    }

    /// The objective over at most `patterns` evenly spaced patterns.
    pub(crate) fn thinned(&self, patterns: usize) -> Self {
        let step = self.inputs.patterns.div_ceil(patterns);
        let inputs = Arc::new(self.inputs.thinned(step));
        Self::from_tiles(inputs, self.targets.thinned(step), self.shape.hidden)
    }

    #[inline(always)]
    fn sum_on<S: Simd>(&self, simd: S, mut layers: Layers<f32>) -> f64 {
        let mut sums = [S::f64s::splat(simd, 0.0); 2];
        let done = layers.sweep_small(
            simd,
            &self.inputs,
            &self.targets,
            #[inline(always)]
            |errors| add_squares::<S>(&mut sums, errors),
        );
        for tile in done..self.inputs.count() {
            layers.feed(simd, self.inputs.tile(tile));
            for output in 0..self.shape.outputs {
                let errors = self.errors(simd, &layers, tile, output);
                for at in 0..TILE / S::f32s::LEN {
                    add_squares::<S>(&mut sums, load(simd, &errors, at));
                }
            }
        }
        (sums[0] + sums[1]).reduce_sum()
    }

    /// Target less output for the tile that `layers` was fed, and zero in its empty lanes.
    #[inline(always)]
    pub(crate) fn errors<S: Simd>(
        &self,
        simd: S,
        layers: &Layers<f32>,
        tile: usize,
        output: usize,
    ) -> Row<f32> {
        let mut errors = layers.output::<S, S::f32s>(simd, output);
        let targets = &self.targets.tile(tile)[output];
        for at in 0..TILE / S::f32s::LEN {
            let error =
                load::<S, S::f32s>(simd, targets, at) - load::<S, S::f32s>(simd, &errors, at);
            store(error, &mut errors, at);
        }
        if self.inputs.filled(tile) < TILE {
            errors.0[self.inputs.filled(tile)..].fill(0.0);
        }
        errors
    }
}

/// Late in annealing a step changes the sum by parts in 1e9, which single precision would lose.
#[inline(always)]
fn add_squares<S: Simd>(sums: &mut [S::f64s; 2], errors: S::f32s) {
    let (low, high) = errors.widen();
    *sums = [low.mul_add(low, sums[0]), high.mul_add(high, sums[1])];
}

#[cfg(test)]
mod tests {
    use adstat_testkit::{assert_close, noise, noise_matrix};
    use proptest::prelude::*;

    use super::*;
    use crate::network::tests::{Case, cases};

    proptest! {
        #![proptest_config(adstat_testkit::seeded(48))]

        #[test]
        fn every_level_sums_the_plain_squares(case in cases(200)) {
            let expected = case.residuals(&case.parameters).pow2().sum();
            let objective = Objective::new(&case.design, &case.targets, case.shape.hidden).unwrap();
            for level in adstat_simd::levels() {
                let sum = Objective { level, ..objective.clone() }.sum(&case.parameters);
                assert_close(sum, expected, 3e-6);
            }
        }
    }

    #[test]
    fn the_smallest_published_steps_stand_out_from_rounding() {
        let shape = Shape { inputs: 19, hidden: 4, outputs: 1 };
        let case = Case {
            shape,
            parameters: noise(0, 85).iter().map(|p| 0.1 * p).collect(),
            design: noise_matrix(1, 30_000, 19),
            targets: noise_matrix(2, 30_000, 1),
        };
        let objective = Objective::new(&case.design, &case.targets, 4).unwrap();
        let last_temperature = 0.001 / 300.0;
        let moved: Vec<f64> = case
            .parameters
            .iter()
            .zip(noise(3, 85))
            .map(|(p, z)| p + last_temperature * z)
            .collect();
        let exact = |parameters| case.residuals(parameters).pow2().sum();
        let change = objective.sum(&moved) - objective.sum(&case.parameters);
        adstat_testkit::assert_relative(change, exact(&moved) - exact(&case.parameters), 0.02);
    }
}
