//! Buffer objects.

pub mod binding;
pub mod data;
pub mod map;
