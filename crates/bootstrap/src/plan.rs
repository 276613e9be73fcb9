//! The samples on which a run evaluates its statistic: the original, then the replicates, then the
//! jackknife's. Each is a job, known by its number alone.

use std::ops::Range;

use adstat_base::parallel::map_with;
use adstat_base::random::{Stream, stream};

use crate::bootstrap::Bootstrap;
use crate::distribution::Distribution;
use crate::error::{Error, check_option};
use crate::jackknife::acceleration;
use crate::scheme::Scheme;
use crate::statistic::{Statistic, WithError};

const MAX_REPLICATES: usize = 100_000_000;
const MAX_OBSERVATIONS: usize = u32::MAX as usize;
/// Beyond this many observations, the jackknife leaves out several at a time.
const MAX_JACKKNIFE_PARTS: usize = 5000;

pub(crate) struct Plan {
    scheme: Scheme,
    seed: u64,
    replicates: usize,
    sizes: Vec<usize>,
    total: usize,
    /// The jackknife's jobs for each group, or nothing if it is not wanted.
    jackknife: Vec<Range<usize>>,
}

/// What one job does to the data.
#[derive(Clone)]
pub(crate) enum Job {
    Original,
    Replicate(Stream),
    /// Leaves out of one group the indices equal to `part` modulo `parts`.
    LeaveOut {
        group: usize,
        part: usize,
        parts: usize,
    },
}

impl Plan {
    /// A plan for independent groups of these sizes.
    pub(crate) fn new(options: &Bootstrap, sizes: &[usize]) -> Result<Self, Error> {
        let Bootstrap { scheme, seed, replicates, jackknife } = *options;
        let smallest = sizes.iter().copied().min().filter(|&n| n > 0).ok_or(Error::Empty)?;
        let total = sizes.iter().copied().fold(0, usize::saturating_add);
        check_option(total < MAX_OBSERVATIONS, "the sample's size", total as f64, "below 2^32")?;
        let valid = (1..=MAX_REPLICATES).contains(&replicates);
        check_option(valid, "replicates", replicates as f64, "from 1 to 100,000,000")?;
        scheme.check(smallest, total)?;
        if jackknife && scheme != Scheme::Ordinary {
            let other = "block or m-out-of-n resampling";
            return Err(Error::Incompatible { option: "the jackknife", other });
        }
        // A group of one is the same in every replicate, and adds nothing to the acceleration.
        let jobs = sizes.iter().filter(|_| jackknife).scan(1 + replicates, |next, &n| {
            let start = *next;
            *next += if n > 1 { n.min(MAX_JACKKNIFE_PARTS) } else { 0 };
            Some(start..*next)
        });
        Ok(Self {
            scheme,
            seed,
            replicates,
            sizes: sizes.to_vec(),
            total,
            jackknife: jobs.collect(),
        })
    }

    pub(crate) fn jobs(&self) -> usize {
        self.jackknife.last().map_or(1 + self.replicates, |jobs| jobs.end)
    }

    pub(crate) fn job(&self, number: usize) -> Job {
        if number == 0 {
            return Job::Original;
        }
        if number <= self.replicates {
            return Job::Replicate(stream(self.seed, number as u64));
        }
        let group = self.jackknife.partition_point(|jobs| jobs.end <= number);
        let jobs = &self.jackknife[group];
        Job::LeaveOut { group, part: number - jobs.start, parts: jobs.len() }
    }

    /// Sets `out` to the job's sample of one group, whose observations are `source`.
    #[inline]
    pub(crate) fn gather<T: Copy>(
        &self,
        job: &mut Job,
        group: usize,
        source: &[T],
        out: &mut Vec<T>,
    ) {
        match *job {
            Job::Replicate(ref mut random) => {
                out.resize(self.scheme.draws(self.sizes[group], self.total), source[0]);
                self.scheme.fill(random, source.len(), out, |index| source[index]);
            }
            Job::LeaveOut { group: chosen, part, parts } if chosen == group => {
                out.clear();
                for block in source.chunks(parts) {
                    out.extend_from_slice(block.get(..part).unwrap_or(block));
                    out.extend_from_slice(block.get(part + 1..).unwrap_or_default());
                }
            }
            _ => source.clone_into(out),
        }
    }

    /// Evaluates every job, with scratch space, and summarises the outcomes.
    pub(crate) fn run<S: Default, T: Statistic>(
        &self,
        evaluate: impl Fn(&mut S, &mut Job) -> T + Sync,
    ) -> Result<T::Output, Error> {
        let job = |scratch: &mut S, number| evaluate(scratch, &mut self.job(number));
        self.summarize(&map_with(self.jobs(), S::default, job))
    }

    /// From the outcome of every job to a distribution for each component.
    pub(crate) fn summarize<T: Statistic>(&self, outcomes: &[T]) -> Result<T::Output, Error> {
        T::summarize(outcomes, &|column| self.distribution(column))
    }

    fn distribution(&self, column: &[Option<WithError>]) -> Distribution {
        let groups = self.jackknife.iter().map(|jobs| {
            column[jobs.clone()].iter().map(|outcome| outcome.map(|o| o.value)).collect()
        });
        Distribution {
            estimate: column[0],
            replicates: column[1..=self.replicates].iter().map(|o| o.map(|o| o.value)).collect(),
            errors: column[1..=self.replicates].iter().flatten().map(|o| o.error).collect(),
            shrinkage: self.scheme.shrinkage(self.total),
            acceleration: (!self.jackknife.is_empty()).then(|| acceleration(groups.collect())),
        }
    }
}
