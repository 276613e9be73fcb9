#![doc = include_str!("../README.md")]

mod denoise;
mod error;
mod fit;
mod funnel;
mod intervals;
mod mend;
mod noise;
mod options;
mod refit;
mod squeeze;
mod string;

pub use adstat_isotonic::{Extreme, Plateau, Turn};
pub use denoise::{denoise, denoise_weighted};
pub use error::Error;
pub use fit::{Knot, Stop, TautStringFit, Tube};
pub use intervals::Intervals;
pub use noise::StandardErrors;
pub use options::{Squeezing, TautString};
pub use refit::Refit;
pub use string::Wall;
