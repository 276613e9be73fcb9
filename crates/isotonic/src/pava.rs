//! The pool-adjacent-violators algorithm.
//!
//! Two neighbouring blocks that are out of order share a value in the solution, so they may be
//! pooled in any sequence. [`Stack`] is the whole algorithm, but on noisy data its branch is a
//! coin toss. [`Chunk`] therefore does most of the pooling first, eight blocks at a time and
//! without branches.

use adstat_simd::fearless_simd::{f64x8, mask64x8};
use adstat_simd::{Level, dispatch, prelude::*};

use crate::scale;

const LANES: usize = 8;
/// The samples of a chunk, whose blocks then fit the first-level cache.
const CHUNK: usize = 1024;

/// The samples `start..end`, which share the value `mean`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pool {
    pub start: usize,
    pub end: usize,
    pub mean: f64,
    sum: f64,
    weight: f64,
}

/// The pools of the fit that increases (`sign` 1) or decreases (-1), from left to right.
///
/// A sample in no pool keeps its value. `y` is finite, and the weights are scaled and positive.
pub(crate) fn pools(y: &[f64], weights: Option<&[f64]>, sign: f64) -> Vec<Pool> {
    // Sums of products could leave the range of f64 only for values of an extraordinary size.
    let any = |test: fn(f64) -> bool| y.iter().fold(false, |found, y| found | test(y.abs()));
    let ordinary = !any(|size| size > 1e200) && y.iter().any(|y| y.abs() > 1e-50);
    let unit = if ordinary { 1.0 } else { scale::unit(y) };
    let mut stack = Stack { y, weights, factor: sign / unit, pools: Vec::new() };
    stack.push_all(Level::new());
    for pool in &mut stack.pools {
        pool.mean = (pool.mean * sign * unit).clamp(f64::MIN, f64::MAX);
    }
    stack.pools
}

/// Replaces `y` with its fit.
pub(crate) fn fit_in_place(y: &mut [f64], weights: Option<&[f64]>, sign: f64) {
    for pool in pools(y, weights, sign) {
        y[pool.start..pool.end].fill(pool.mean);
    }
}

/// The fit, with each value written once.
pub(crate) fn fit(y: &[f64], weights: Option<&[f64]>, sign: f64) -> Vec<f64> {
    let mut values = Vec::with_capacity(y.len());
    for pool in pools(y, weights, sign) {
        values.extend_from_slice(&y[values.len()..pool.start]);
        values.resize(pool.end, pool.mean);
    }
    values.extend_from_slice(&y[values.len()..]);
    values
}

/// The increasing fit of a prefix of `factor * y`. Lone samples are not stored.
struct Stack<'a> {
    y: &'a [f64],
    weights: Option<&'a [f64]>,
    factor: f64,
    pools: Vec<Pool>,
}

impl Stack<'_> {
    #[inline]
    fn sample(&self, index: usize) -> Pool {
        let mean = self.factor * self.y[index];
        let weight = self.weights.map_or(1.0, |weights| weights[index]);
        Pool { start: index, end: index + 1, mean, sum: mean * weight, weight }
    }

    /// Appends a block, and pools it with those before it for as long as they are higher.
    #[inline]
    fn push(&mut self, mut block: Pool) {
        while block.start > 0 {
            let adjacent = self.pools.last().filter(|pool| pool.end == block.start).copied();
            let before = adjacent.unwrap_or_else(|| self.sample(block.start - 1));
            if before.mean <= block.mean {
                break;
            }
            if adjacent.is_some() {
                self.pools.pop();
            }
            block.start = before.start;
            block.sum += before.sum;
            block.weight += before.weight;
            block.mean = block.sum / block.weight;
        }
        if block.end - block.start > 1 {
            self.pools.push(block);
        }
    }

    fn push_all(&mut self, level: Level) {
        let mut chunk = Chunk::default();
        let mut start = 0;
        while start < self.y.len() {
            let span = start..self.y.len().min(start + CHUNK);
            let weights = self.weights.map(|weights| &weights[span.clone()]);
            chunk.load(&self.y[span], weights, self.factor);
            dispatch!(level, simd => chunk.shrink(simd));
            let lengths = if weights.is_some() { &chunk.lengths } else { &chunk.weights };
            let blocks = chunk.sums.iter().zip(&chunk.weights).zip(lengths);
            for ((&sum, &weight), &length) in blocks.take(chunk.count) {
                let end = start + length as usize;
                self.push(if end == start + 1 {
                    self.sample(start)
                } else {
                    Pool { start, end, mean: sum / weight, sum, weight }
                });
                start = end;
            }
        }
    }
}

/// Consecutive blocks, with room for a vector past the last one.
#[derive(Default)]
struct Chunk {
    count: usize,
    sums: Vec<f64>,
    weights: Vec<f64>,
    /// Empty if the samples have no weights, since a block's weight is then its length.
    lengths: Vec<f64>,
}

impl Chunk {
    fn load(&mut self, y: &[f64], weights: Option<&[f64]>, factor: f64) {
        self.count = y.len();
        let room = y.len() + LANES + 1;
        self.sums.resize(room, 0.0);
        self.weights.resize(room, 0.0);
        if let Some(weights) = weights {
            self.lengths.clear();
            self.lengths.resize(room, 1.0);
            self.weights[..y.len()].copy_from_slice(weights);
            for ((sum, y), weight) in self.sums.iter_mut().zip(y).zip(weights) {
                *sum = factor * y * weight;
            }
        } else {
            self.weights.fill(1.0);
            self.sums.iter_mut().zip(y).for_each(|(sum, y)| *sum = factor * y);
        }
    }

    /// Pools pairs for as long as a pass removes an eighth of the blocks. That is linear time.
    #[inline(always)]
    fn shrink<S: Simd>(&mut self, simd: S) {
        while self.count > LANES {
            let before = self.count;
            self.pool_pairs(simd);
            if (before - self.count) * 8 < before {
                break;
            }
        }
    }

    /// Pools the first two blocks of every falling run, and closes the gaps.
    #[inline(always)]
    fn pool_pairs<S: Simd>(&mut self, simd: S) {
        let (sums, weights) = (&mut self.sums[..], &mut self.weights[..]);
        let lengths = &mut self.lengths[..];
        // Zeros past the end compare as in order, so nothing is pooled with them.
        sums[self.count..][..=LANES].fill(0.0);
        weights[self.count..][..=LANES].fill(0.0);
        let (mut read, mut write) = (0, 0);
        // Whether the previous vector's last block took in this vector's first.
        let mut carry = 0;
        while read < self.count {
            let (sum, weight) = (Pairs::load(simd, sums, read), Pairs::load(simd, weights, read));
            let falls = (sum.left * weight.right).simd_gt(sum.right * weight.left).to_bitmask();
            let first = falls & !(falls << 1 | carry);
            let kept = !(first << 1 | carry) & 0xff;
            carry = first >> (LANES - 1);
            let masks = (mask64x8::from_bitmask(simd, first), mask64x8::from_bitmask(simd, kept));
            sum.pool(masks).store_slice(&mut sums[write..][..LANES]);
            weight.pool(masks).store_slice(&mut weights[write..][..LANES]);
            if !lengths.is_empty() {
                let length = Pairs::load(simd, lengths, read);
                length.pool(masks).store_slice(&mut lengths[write..][..LANES]);
            }
            read += LANES;
            write += kept.count_ones() as usize;
        }
        self.count = write - (read - self.count);
    }
}

/// A quantity of eight blocks, and of the right-hand neighbour of each.
struct Pairs<S: Simd> {
    left: f64x8<S>,
    right: f64x8<S>,
}

impl<S: Simd> Pairs<S> {
    #[inline(always)]
    fn load(simd: S, values: &[f64], start: usize) -> Self {
        let values = &values[start..][..=LANES];
        Self {
            left: f64x8::from_slice(simd, &values[..LANES]),
            right: f64x8::from_slice(simd, &values[1..]),
        }
    }

    #[inline(always)]
    fn pool(self, (first, kept): (mask64x8<S>, mask64x8<S>)) -> f64x8<S> {
        first.select(self.left + self.right, self.left).compress(kept)
    }
}

#[cfg(test)]
mod tests {
    use adstat_testkit::{assert_all_close, noise, seeded};
    use proptest::prelude::*;

    use super::*;

    fn values(stack: &Stack<'_>) -> Vec<f64> {
        let mut values = stack.y.to_vec();
        stack.pools.iter().for_each(|pool| values[pool.start..pool.end].fill(pool.mean));
        values
    }

    proptest! {
        #![proptest_config(seeded(60))]

        #[test]
        fn chunks_change_nothing_on_any_instruction_set(
            seed: u64, length in 1..3000_usize, slope in -0.01..0.1_f64, weighted: bool, ties: bool,
        ) {
            let ramp = noise(seed, length).into_iter().enumerate().map(|(i, e)| e + slope * i as f64);
            let y: Vec<f64> = ramp.map(|y| if ties { y.round() } else { y }).collect();
            let weights: Vec<f64> = noise(!seed, length).into_iter().map(f64::exp).collect();
            let weights = weighted.then_some(&weights[..]);
            let empty = || Stack { y: &y, weights, factor: 1.0, pools: Vec::new() };
            let mut plain = empty();
            (0..length).for_each(|index| plain.push(plain.sample(index)));
            for level in adstat_simd::levels() {
                let mut fast = empty();
                fast.push_all(level);
                assert_all_close(&values(&fast), &values(&plain), 1e-12);
            }
        }
    }
}
