//! Drives: host folders and disk images.
