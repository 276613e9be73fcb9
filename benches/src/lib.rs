//! One definition of each workload, for `cargo bench` and `cargo xtask peers`.

pub mod eeg;
mod kernels;
mod workload;

pub use kernels::{KERNELS, NUMBA};
pub use workload::{Case, Kernel, Peer, Role, Server, Workload};

/// Keeps all the work of this process on the calling thread.
///
/// # Errors
/// If rayon has already started its threads.
pub fn use_one_thread() -> anyhow::Result<()> {
    Ok(rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global()?)
}
