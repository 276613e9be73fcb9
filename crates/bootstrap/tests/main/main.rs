//! Every test of the crate, in one binary.

mod coverage;
mod edge_cases;
mod properties;
mod reference;
