#![doc = include_str!("../README.md")]

mod aperiodic;
mod band;
mod coherence;
mod error;
mod grid;
mod measures;
mod multitaper;
mod pairs;
mod periodogram;
mod segments;
mod slepian;
mod spectrum;
mod transform;
mod welch;
mod window;

pub use aperiodic::Aperiodic;
pub use band::{Band, BandSet};
pub use coherence::Coherence;
pub use error::Error;
pub use multitaper::{Multitaper, multitaper};
pub use periodogram::{Periodogram, periodogram};
pub use spectrum::Spectrum;
pub use welch::{Average, Welch, welch};
pub use window::{Detrend, Window};
