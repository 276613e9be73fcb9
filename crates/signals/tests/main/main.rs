//! Every test of the crate, in one binary.

mod names;
mod signals;
