//! Sweeps of auditory brainstem responses.
