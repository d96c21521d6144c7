//! Shader objects and programs.

mod active;

pub use active::{ActiveProgram, ActiveStage, UniformValues};
