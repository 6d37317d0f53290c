//! Stored programs, turned into text.
