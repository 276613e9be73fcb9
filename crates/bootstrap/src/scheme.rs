use adstat_base::random::Stream;
use rand::RngExt;

use crate::draw;
use crate::error::{Error, check_option};

/// How the indices of a resample are drawn.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub enum Scheme {
    /// n out of n, independently and with replacement.
    #[default]
    Ordinary,
    /// m out of n with replacement, which is valid for many statistics that are not smooth.
    ///
    /// Intervals, tests and the standard error shrink each replicate's distance from the estimate
    /// by `(m / n)^rate`. Use the basic interval, since such a distribution is seldom symmetric.
    MOutOfN {
        /// m. Several groups share it in proportion to their sizes.
        size: usize,
        /// The statistic's error falls as `n^-rate`: 1/2 for most, 1/3 for a monotone fit, 1 for
        /// the end of a uniform distribution.
        rate: f64,
    },
    /// Blocks of consecutive samples, for a time series. The ends are drawn less often.
    MovingBlocks {
        /// The samples in a block. It should well exceed the series' memory.
        length: usize,
    },
    /// Blocks that wrap round the end, so that every sample is drawn equally often.
    CircularBlocks {
        /// The samples in a block.
        length: usize,
    },
    /// Circular blocks of geometrically distributed length: the stationary bootstrap.
    Stationary {
        /// The mean number of samples in a block.
        mean_length: f64,
    },
}

impl Scheme {
    pub(crate) fn check(self, smallest_group: usize, total: usize) -> Result<(), Error> {
        let check_block = |length: f64| {
            let valid = (1.0..=smallest_group as f64).contains(&length);
            check_option(valid, "the block length", length, "from 1 to the sample's size")
        };
        match self {
            Self::Ordinary => Ok(()),
            Self::MOutOfN { size, rate } => {
                let valid = (1..=total).contains(&size);
                check_option(valid, "m", size as f64, "from 1 to the sample's size")?;
                check_option(rate > 0.0 && rate.is_finite(), "rate", rate, "positive and finite")
            }
            Self::MovingBlocks { length } | Self::CircularBlocks { length } => {
                check_block(length as f64)
            }
            Self::Stationary { mean_length } => check_block(mean_length),
        }
    }

    /// How many are drawn from a group of `n`, when all groups together have `total`.
    pub(crate) fn draws(self, n: usize, total: usize) -> usize {
        let Self::MOutOfN { size, .. } = self else { return n };
        ((size as f64 * n as f64 / total as f64).round() as usize).max(1)
    }

    /// The factor that brings a replicate's error to the scale of the whole sample's.
    pub(crate) fn shrinkage(self, total: usize) -> f64 {
        let Self::MOutOfN { size, rate } = self else { return 1.0 };
        (size as f64 / total as f64).powf(rate)
    }

    /// Fills `out` with `pick(index)` for indices below `n`.
    #[inline]
    pub(crate) fn fill<T>(
        self,
        random: &mut Stream,
        n: usize,
        out: &mut [T],
        pick: impl Fn(usize) -> T,
    ) {
        let after = |index: usize| if index + 1 == n { 0 } else { index + 1 };
        let mut blocks = |length: usize, starts: usize| {
            for block in out.chunks_mut(length) {
                let mut index = random.random_range(0..starts);
                for slot in block {
                    *slot = pick(index);
                    index = after(index);
                }
            }
        };
        match self {
            Self::Ordinary | Self::MOutOfN { .. } => draw::fill(random, n, out, pick),
            Self::MovingBlocks { length } => blocks(length, n - length + 1),
            Self::CircularBlocks { length } => blocks(length, n),
            Self::Stationary { mean_length } => {
                let mut index = random.random_range(0..n);
                for slot in out {
                    *slot = pick(index);
                    let restart = random.random::<f64>() * mean_length < 1.0;
                    index = if restart { random.random_range(0..n) } else { after(index) };
                }
            }
        }
    }
}
