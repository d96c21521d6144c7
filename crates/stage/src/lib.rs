//! What every front end hands to drawing: one stage's IR, with the GL state and the texture units that it reads.
//!
//! GLSL, ARB programs and the fixed-function generator all end in a [`StageCode`], so drawing treats them alike.

#![forbid(unsafe_code)]

mod code;
mod state_vector;

pub use code::{FeedbackLayout, SamplerUse, StageCode, Unit};
pub use state_vector::{LightVector, MaterialProperty, Matrix, StateVector, StateVectors};
