//! The `vq` study.
