//! What drawing sees of the programs in use.

use std::sync::Arc;

use glsl::{FeedbackLayout, StageCode};
use ir::Stage;

use crate::{Context, Result, Shared};

/// A program's own values. A change sets `Dirty::UNIFORMS`, and for a sampler `Dirty::TEXTURES`.
#[derive(Clone, Debug, Default)]
pub struct UniformValues {
    /// The contents of [`ir::Bank::User`].
    pub words: Vec<u32>,
    /// The binding point of each [`ir::Source::Buffer`].
    pub block_bindings: Vec<u32>,
}

#[derive(Clone)]
pub struct ActiveStage {
    pub code: Arc<StageCode>,
    pub values: Shared<UniformValues>,
}

/// A stage without code is fixed-function, or absent.
#[derive(Clone, Default)]
pub struct ActiveProgram {
    /// By [`Stage`].
    pub stages: [Option<ActiveStage>; 3],
    pub feedback: Option<Arc<FeedbackLayout>>,
}

impl Context {
    /// The programs in use, unless they cannot be drawn with. This is asked again after `Dirty::PROGRAM`.
    pub fn active_program(&self) -> Result<ActiveProgram> {
        Ok(ActiveProgram::default())
    }

    pub fn program_env(&self, _stage: Stage, _index: usize) -> [f32; 4] {
        [0.0; 4]
    }
}
