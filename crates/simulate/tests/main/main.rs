//! Every test of the crate, in one binary.

mod brainstem;
mod crossover;
mod oddball;
mod resting;
