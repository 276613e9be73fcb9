#![doc = include_str!("../README.md")]

mod alternative;
mod interval;
pub mod parallel;
#[cfg(feature = "random")]
pub mod random;
pub mod slice;

pub use alternative::Alternative;
pub use interval::Interval;
