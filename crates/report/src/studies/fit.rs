//! The report of the `fit` study.
