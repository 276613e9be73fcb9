#![doc = include_str!("../README.md")]

mod interval;
pub mod parallel;
#[cfg(feature = "random")]
pub mod random;
pub mod slice;

pub use interval::Interval;
