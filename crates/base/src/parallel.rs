//! Maps over indices that use rayon's threads under the feature `parallel`.
//!
//! Results come back in the order of their indices, so the thread count never changes them.

#[cfg(feature = "parallel")]
use rayon::prelude::*;

/// `[job(0), job(1), …, job(count - 1)]`.
pub fn map<T: Send>(count: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    map_with(count, || (), |(), index| job(index))
}

/// Like [`map`], with scratch space that is reused between jobs.
///
/// Which jobs share a scratch value depends on the threads, so no result may depend on what
/// an earlier job left in it.
pub fn map_with<S, T: Send>(
    count: usize,
    scratch: impl Fn() -> S + Sync,
    job: impl Fn(&mut S, usize) -> T + Sync,
) -> Vec<T> {
    #[cfg(feature = "parallel")]
    if count > 1 {
        // Left alone, rayon can give one thread a quarter of the jobs as a piece that it will not
        // share, and the others then wait for it.
        let longest = count / (16 * rayon::current_num_threads());
        return (0..count)
            .into_par_iter()
            .with_max_len(longest.max(1))
            .map_init(&scratch, &job)
            .collect();
    }
    let mut scratch = scratch();
    (0..count).map(|index| job(&mut scratch, index)).collect()
}

/// Like [`map`], for jobs that can fail.
///
/// # Errors
/// The error of the failing job with the lowest index.
pub fn try_map<T: Send, E: Send>(
    count: usize,
    job: impl Fn(usize) -> Result<T, E> + Sync,
) -> Result<Vec<T>, E> {
    map(count, job).into_iter().collect()
}
