//! The tests of adstat-robust-ar.

mod reference;
