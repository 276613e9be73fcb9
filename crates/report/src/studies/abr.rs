//! The report of the `abr` study.
