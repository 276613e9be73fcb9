//! The report of the `register` study.
