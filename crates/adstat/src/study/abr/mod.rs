//! The `abr` study.
