#![doc = include_str!("../README.md")]

mod axis;
mod bspline;
mod criterion;
mod error;
mod fit;
mod fractional;
mod interpolant;
mod landmark;
mod latency;
mod registration;
mod set;
mod smooth;
mod smoothing;
mod variation;
mod warp;

pub use criterion::Criterion;
pub use error::Error;
pub use fit::{Model, Note, RegistrationFit, Stop};
pub use fractional::{Fractional, FractionalModel, Origin, Powers};
pub use landmark::{Feature, Landmark, LandmarkKind, LandmarkPair, Landmarks, find_landmarks};
pub use latency::{Jackknife, Latency, Measure, Polarity};
pub use registration::{Method, Registration, register};
pub use set::{IteratedMean, IteratedMeanFit, SetFit};
pub use smooth::{Smooth, SmoothModel};
pub use smoothing::{SmoothingSpline, SmoothingSplineFit};
pub use variation::{Variation, variation};
pub use warp::Warp;
