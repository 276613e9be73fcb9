//! The `register` study.
