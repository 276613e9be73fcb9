//! Single trials of an oddball task.
