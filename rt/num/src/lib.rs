//! The number formats of the five dialects.
