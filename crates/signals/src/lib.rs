#![doc = include_str!("../README.md")]

pub mod channel;
mod epochs;
mod error;
pub mod scalp;
mod signals;

pub use epochs::Epochs;
pub use error::Error;
pub use signals::{Marker, Signals};
