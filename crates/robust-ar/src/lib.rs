#![doc = include_str!("../README.md")]

mod autoregression;
mod basis;
mod error;
mod irls;
mod kernel;
mod loss;
mod regression;
mod scan;
mod score;
mod units;

pub use autoregression::{RobustAr, RobustArFit};
pub use basis::Basis;
pub use error::Error;
pub use irls::{Scale, Stop};
pub use loss::Loss;
pub use regression::{RobustRegression, RobustRegressionFit};
pub use scan::Scan;
pub use score::Score;
