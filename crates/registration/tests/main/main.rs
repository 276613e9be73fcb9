//! The tests of `adstat-registration`.

mod common;
mod edge_cases;
mod properties;
mod real_data;
mod recovery;
mod reference;
