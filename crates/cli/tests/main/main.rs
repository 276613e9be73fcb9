//! The program, run as a user would run it.

mod abr;
mod failures;
mod fit;
mod fluctuation;
mod info;
mod program;
mod register;
mod spectra;
mod support;
mod train;
mod vq;
