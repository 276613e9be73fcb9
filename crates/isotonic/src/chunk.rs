//! Pooling of adjacent violators within a short stretch, with no branch that depends on a value.

use adstat_simd::fearless_simd::f64x4;
use adstat_simd::{Level, dispatch, prelude::*};

const LANES: usize = 4;
/// The blocks whose comparisons fill one word.
const GROUP: usize = 64;

/// Samples that share a value in the fit.
pub(crate) struct Block {
    pub sum: f64,
    pub weight: f64,
    pub length: usize,
}

/// Consecutive blocks, with room for a group past the last.
#[derive(Default)]
struct Columns {
    sums: Vec<f64>,
    weights: Vec<f64>,
    /// Empty if the samples have no weights, since a block's weight is then its length.
    lengths: Vec<f64>,
}

#[derive(Default)]
pub(crate) struct Chunk {
    count: usize,
    blocks: Columns,
    spare: Columns,
    /// For each group, a bit for each block that takes in the next.
    firsts: Vec<u64>,
}

impl Chunk {
    /// Pools most, but not all, of the violators in `factor * y`.
    ///
    /// It makes passes for as long as one removes an eighth of the blocks, which is linear time.
    pub(crate) fn pool(&mut self, level: Level, y: &[f64], weights: Option<&[f64]>, factor: f64) {
        self.count = y.len();
        let room = y.len() + GROUP;
        for columns in [&mut self.blocks, &mut self.spare] {
            columns.sums.resize(room, 0.0);
            columns.weights.resize(room, 0.0);
            columns.lengths.resize(weights.map_or(0, |_| room), 0.0);
        }
        dispatch!(level, simd => {
            self.load(y, weights, factor);
            while self.count > 2 * LANES && self.choose_pairs(simd) * 8 >= self.count {
                self.pool_pairs();
            }
        });
    }

    pub(crate) fn blocks(&self) -> impl Iterator<Item = Block> + '_ {
        let Columns { sums, weights, lengths } = &self.blocks;
        let lengths = if lengths.is_empty() { weights } else { lengths };
        let columns = sums[..self.count].iter().zip(weights).zip(lengths);
        columns.map(|((&sum, &weight), &length)| Block { sum, weight, length: length as usize })
    }

    #[inline(always)]
    fn load(&mut self, y: &[f64], weights: Option<&[f64]>, factor: f64) {
        let blocks = &mut self.blocks;
        if let Some(weights) = weights {
            blocks.lengths.fill(1.0);
            blocks.weights[..y.len()].copy_from_slice(weights);
            for ((sum, y), weight) in blocks.sums.iter_mut().zip(y).zip(weights) {
                *sum = factor * y * weight;
            }
        } else {
            blocks.weights.fill(1.0);
            for (sum, y) in blocks.sums.iter_mut().zip(y) {
                *sum = factor * y;
            }
        }
    }

    /// Chooses disjoint pairs of blocks that fall, and returns their number.
    #[inline(always)]
    fn choose_pairs<S: Simd>(&mut self, simd: S) -> usize {
        const EVEN: u64 = 0x5555_5555_5555_5555;
        self.firsts.clear();
        // Whether the previous group's last block took in this group's first.
        let mut carry = 0;
        for start in (0..self.count).step_by(GROUP) {
            let falls = falls(simd, &self.blocks.sums[start..], &self.blocks.weights[start..])
                & lowest_bits(self.count - start - 1);
            let even = falls & EVEN & !carry;
            let first = even | (falls & !EVEN & !(even << 1 | even >> 1));
            carry = first >> (GROUP - 1);
            self.firsts.push(first);
        }
        self.firsts.iter().map(|first| first.count_ones() as usize).sum()
    }

    /// Pools the chosen pairs, and closes the gaps.
    #[inline(always)]
    fn pool_pairs(&mut self) {
        let (from, to) = (&self.blocks, &mut self.spare);
        let (mut written, mut carry) = (0, 0);
        for (start, &first) in (0..).step_by(GROUP).zip(&self.firsts) {
            let kept = !(first << 1 | carry) & lowest_bits(self.count - start);
            carry = first >> (GROUP - 1);
            let span = written..written + kept.count_ones() as usize;
            let (sums, weights) = (&from.sums[start..][..=GROUP], &from.weights[start..][..=GROUP]);
            let mut survivors = Survivors { first, kept };
            for (sum, weight) in to.sums[span.clone()].iter_mut().zip(&mut to.weights[span.clone()])
            {
                [*sum, *weight] = survivors.pool_next([sums, weights]);
            }
            if !from.lengths.is_empty() {
                let (lengths, mut survivors) =
                    (&from.lengths[start..][..=GROUP], Survivors { first, kept });
                for length in &mut to.lengths[span.clone()] {
                    [*length] = survivors.pool_next([lengths]);
                }
            }
            written = span.end;
        }
        self.count = written;
        std::mem::swap(&mut self.blocks, &mut self.spare);
    }
}

/// The blocks of a group that are not taken in, from left to right.
struct Survivors {
    first: u64,
    kept: u64,
}

impl Survivors {
    /// The next survivor's entry in each column, plus its neighbour's if it takes that in.
    #[inline(always)]
    fn pool_next<const N: usize>(&mut self, columns: [&[f64]; N]) -> [f64; N] {
        let place = self.kept.trailing_zeros() as usize % GROUP;
        self.kept &= self.kept.wrapping_sub(1);
        let share = f64::from((self.first >> place & 1) as u8);
        columns.map(|column| column[place] + share * column[place + 1])
    }
}

#[inline(always)]
fn lowest_bits(count: usize) -> u64 {
    if count < GROUP { (1 << count) - 1 } else { u64::MAX }
}

/// A bit for each block of a group whose mean is above the next one's.
#[inline(always)]
fn falls<S: Simd>(simd: S, sums: &[f64], weights: &[f64]) -> u64 {
    let (sums, weights) = (&sums[..=GROUP], &weights[..=GROUP]);
    let mut bits = 0;
    for start in (0..GROUP).step_by(LANES) {
        let sum = f64x4::from_slice(simd, &sums[start..][..LANES]);
        let weight = f64x4::from_slice(simd, &weights[start..][..LANES]);
        let next_sum = f64x4::from_slice(simd, &sums[start + 1..][..LANES]);
        let next_weight = f64x4::from_slice(simd, &weights[start + 1..][..LANES]);
        bits |= (sum * next_weight).simd_gt(next_sum * weight).to_bitmask() << start;
    }
    bits
}
