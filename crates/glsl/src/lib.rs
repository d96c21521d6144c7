//! The compilers for GLSL and for ARB assembly programs.

#![forbid(unsafe_code)]

mod code;
mod state_vector;

pub use code::{FeedbackLayout, SamplerUse, StageCode, Unit};
pub use state_vector::{LightVector, MaterialVector, Matrix, StateVector, StateVectors};
