//! One module for each command: its flags, its `run` and, for a study, its part of the demo.

pub(crate) mod abr;
pub(crate) mod demo;
pub(crate) mod fit;
pub(crate) mod fluctuation;
pub(crate) mod info;
pub(crate) mod predict;
pub(crate) mod register;
pub(crate) mod spectra;
pub(crate) mod train;
pub(crate) mod vq;
