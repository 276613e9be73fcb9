//! Averaged responses under a drug and a placebo.
