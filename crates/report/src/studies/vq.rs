//! The report of the `vq` study.
