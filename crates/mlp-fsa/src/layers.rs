//! The network's forward pass over one tile, in either precision.

use adstat_simd::{prelude::*, tanh_f32};

use crate::shape::Shape;
use crate::tiles::{Row, TILE, Tiles};

/// Hidden units are summed four at a time over two vectors of patterns. Eight independent sums
/// hide the latency of a multiply-add, and still fit in sixteen registers.
const GROUP: usize = 4;

/// Parameters in the order that the forward pass reads them, and the hidden layer's values.
pub(crate) struct Layers<T> {
    shape: Shape,
    /// For each group of units, their biases and then their weights for each input. Units that
    /// fill up the last group have zeros.
    groups: Vec<[T; GROUP]>,
    output_biases: Vec<T>,
    output_weights: Vec<T>,
    hidden: Vec<Row<T>>,
}

impl Layers<f32> {
    pub(crate) fn single(shape: Shape, parameters: &[f64]) -> Self {
        Self::new(shape, &parameters.iter().map(|&p| p as f32).collect::<Vec<_>>())
    }

    /// Sets the hidden layer from a tile of inputs.
    #[inline(always)]
    pub(crate) fn feed<S: Simd>(&mut self, simd: S, inputs: &[Row<f32>]) {
        self.activate::<S, S::f32s>(
            simd,
            inputs,
            #[inline(always)]
            |x| tanh_f32(simd, x),
        );
    }

    /// If the network has one output and one group of units, passes its errors on the leading
    /// whole tiles to `take`, with the hidden layer in registers. Returns the number of such tiles.
    #[inline(always)]
    pub(crate) fn sweep_small<S: Simd>(
        &self,
        simd: S,
        inputs: &Tiles,
        targets: &Tiles,
        mut take: impl FnMut(S::f32s),
    ) -> usize {
        let (&[bias], ..=GROUP) = (&self.output_biases[..], self.shape.hidden) else { return 0 };
        let mut weights = [0.0; GROUP];
        weights[..self.shape.hidden].copy_from_slice(&self.output_weights);
        for (inputs, targets) in inputs.whole().zip(targets.whole()) {
            for pair in 0..TILE / (2 * S::f32s::LEN) {
                let target = |at| load::<S, S::f32s>(simd, &targets[0], 2 * pair + at);
                let mut errors = [target(0) - bias, target(1) - bias];
                let sums = weigh::<S, S::f32s>(simd, &self.groups, inputs, pair);
                for unit in 0..GROUP {
                    for at in 0..2 {
                        errors[at] =
                            tanh_f32(simd, sums[unit][at]).mul_add(-weights[unit], errors[at]);
                    }
                }
                take(errors[0]);
                take(errors[1]);
            }
        }
        inputs.whole().len()
    }
}

impl<T: Copy + Default> Layers<T> {
    pub(crate) fn new(shape: Shape, parameters: &[T]) -> Self {
        let parts = shape.split(parameters);
        let group_count = shape.hidden.div_ceil(GROUP);
        let mut groups = vec![[T::default(); GROUP]; group_count * (shape.inputs + 1)];
        let units = parts.hidden_biases.iter().zip(parts.hidden_weights.chunks(shape.inputs));
        for (unit, (bias, weights)) in units.enumerate() {
            let group = &mut groups[unit / GROUP * (shape.inputs + 1)..];
            for (slots, &value) in group.iter_mut().zip([bias].into_iter().chain(weights)) {
                slots[unit % GROUP] = value;
            }
        }
        Self {
            shape,
            groups,
            output_biases: parts.output_biases.to_vec(),
            output_weights: parts.output_weights.to_vec(),
            hidden: vec![Row::default(); group_count * GROUP],
        }
    }

    /// The values of the hidden units for the latest tile.
    #[inline(always)]
    pub(crate) fn hidden(&self) -> &[Row<T>] {
        &self.hidden[..self.shape.hidden]
    }

    /// The weights from the hidden units to one output.
    #[inline(always)]
    pub(crate) fn output_weights(&self, output: usize) -> &[T] {
        &self.output_weights[output * self.shape.hidden..][..self.shape.hidden]
    }

    /// Sets the hidden layer to `tanh(W x + w₀)`.
    #[inline(always)]
    pub(crate) fn activate<S: Simd, V: SimdFloat<S, Element = T>>(
        &mut self,
        simd: S,
        inputs: &[Row<T>],
        tanh: impl Fn(V) -> V,
    ) {
        let (hidden, _) = self.hidden.as_chunks_mut::<GROUP>();
        for (index, units) in hidden.iter_mut().enumerate() {
            let group = &self.groups[index * (inputs.len() + 1)..][..=inputs.len()];
            for pair in 0..TILE / (2 * V::LEN) {
                let sums = weigh::<S, V>(simd, group, inputs, pair);
                for unit in 0..GROUP {
                    store(tanh(sums[unit][0]), &mut units[unit], 2 * pair);
                    store(tanh(sums[unit][1]), &mut units[unit], 2 * pair + 1);
                }
            }
        }
    }

    /// One output, `v h + v₀`, for the latest tile.
    #[inline(always)]
    pub(crate) fn output<S: Simd, V: SimdFloat<S, Element = T>>(
        &self,
        simd: S,
        output: usize,
    ) -> Row<T> {
        let mut sums = Row([self.output_biases[output]; TILE]);
        for (&weight, unit) in self.output_weights(output).iter().zip(&self.hidden) {
            for at in 0..TILE / V::LEN {
                let (value, sum): (V, V) = (load(simd, unit, at), load(simd, &sums, at));
                store(value.mul_add(V::splat(simd, weight), sum), &mut sums, at);
            }
        }
        sums
    }
}

/// `W x + w₀` for a group of units and the `pair`-th two vectors of a tile.
#[inline(always)]
fn weigh<S: Simd, V: SimdFloat<S, Element: Copy>>(
    simd: S,
    group: &[[V::Element; GROUP]],
    inputs: &[Row<V::Element>],
    pair: usize,
) -> [[V; 2]; GROUP] {
    let mut sums = [[V::splat(simd, group[0][0]); 2]; GROUP];
    for unit in 1..GROUP {
        sums[unit] = [V::splat(simd, group[0][unit]); 2];
    }
    for (weights, input) in group[1..].iter().zip(inputs) {
        let x: [V; 2] = [load(simd, input, 2 * pair), load(simd, input, 2 * pair + 1)];
        for unit in 0..GROUP {
            let (weight, [a, b]) = (V::splat(simd, weights[unit]), sums[unit]);
            sums[unit] = [x[0].mul_add(weight, a), x[1].mul_add(weight, b)];
        }
    }
    sums
}

/// The `at`-th vector of a row.
#[inline(always)]
pub(crate) fn load<S: Simd, V: SimdBase<S>>(simd: S, row: &Row<V::Element>, at: usize) -> V {
    V::from_slice(simd, &row.0[at * V::LEN..][..V::LEN])
}

#[inline(always)]
pub(crate) fn store<S: Simd, V: SimdBase<S>>(vector: V, row: &mut Row<V::Element>, at: usize) {
    vector.store_slice(&mut row.0[at * V::LEN..][..V::LEN]);
}
