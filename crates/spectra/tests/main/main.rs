//! The tests of adstat-spectra.

mod edge_cases;
mod measures;
mod properties;
mod reference;
