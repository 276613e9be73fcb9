//! The `fit` study.
