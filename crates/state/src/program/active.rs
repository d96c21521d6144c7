//! What drawing sees of the programs in use.

use std::sync::Arc;

use ir::Stage;
use stage::{FeedbackLayout, StageCode};

use super::{AssemblyTarget, Executable, Parameters};
use crate::{Context, Dirty, Result, ShareGroup, Shared, bail, ensure};

/// A program's own values. A change sets `Dirty::UNIFORMS`, and for a sampler `Dirty::TEXTURES`.
#[derive(Clone, Debug, Default)]
pub struct UniformValues {
    /// The contents of [`ir::Bank::User`].
    pub words: Vec<u32>,
    /// By [`ir::Source::Buffer`].
    pub blocks: Vec<BlockBinding>,
    /// Counts changes.
    pub(super) edits: u64,
}

/// Where a uniform block gets its contents, and how many bytes of them it has.
#[derive(Clone, Copy, Debug)]
pub struct BlockBinding {
    pub binding: u32,
    pub bytes: u32,
}

#[derive(Clone)]
pub struct ActiveStage {
    pub code: Arc<StageCode>,
    pub values: Shared<UniformValues>,
}

/// A stage without code is fixed-function, or absent.
#[derive(Clone, Default)]
pub struct ActiveProgram {
    pub stages: ir::PerStage<Option<ActiveStage>>,
    pub feedback: Option<Arc<FeedbackLayout>>,
}

/// A context's hold on a program object, which keeps it from being deleted.
pub struct InUse {
    pub name: u32,
    /// That of the last link that succeeded.
    pub executable: Arc<Executable>,
    shared: Arc<ShareGroup>,
}

impl Drop for InUse {
    fn drop(&mut self) {
        self.shared.programs.lock().release(self.name);
    }
}

impl Context {
    /// The programs in use, unless they cannot be drawn with. This is asked again after `Dirty::PROGRAM`.
    pub fn active_program(&self) -> Result<ActiveProgram> {
        let mut active = ActiveProgram::default();
        if let Some(InUse { executable, .. }) = &self.programs.in_use {
            let stage = |code: Arc<StageCode>| ActiveStage { code, values: executable.values.clone() };
            active.stages = executable.program.stages.clone().map(|code| code.map(stage));
            active.feedback = executable.program.feedback.clone();
        }
        // An assembly program runs only in a stage that no GLSL shader has taken.
        for target in [AssemblyTarget::Vertex, AssemblyTarget::Fragment] {
            let stage = &mut active.stages[target.stage()];
            let binding = &self.programs.assembly[target];
            if stage.is_none() && binding.enabled {
                let assembly = binding.bound.read();
                let Some(program) = &assembly.program else {
                    bail!(InvalidOperation, "{target:?} programs are enabled, but the one that is bound is not valid");
                };
                *stage = Some(ActiveStage { code: program.code.clone(), values: assembly.locals.clone() });
            }
        }
        Ok(active)
    }

    pub fn program_env(&self, stage: Stage, index: usize) -> [f32; 4] {
        let target = if stage == Stage::Vertex { AssemblyTarget::Vertex } else { AssemblyTarget::Fragment };
        self.parameter(&Parameters::Environment(target), index)
    }

    pub fn program_in_use(&self) -> u32 {
        self.programs.in_use.as_ref().map_or(0, |in_use| in_use.name)
    }

    pub fn use_program(&mut self, name: u32) -> Result<()> {
        ensure!(self.transform_feedback.is_none(), InvalidOperation, "transform feedback is active");
        let executable = (name != 0).then(|| self.shared.programs.lock().acquire(name)).transpose()?;
        let new = executable.map(|executable| InUse { name, executable, shared: self.shared.clone() });
        let executable = |in_use: &Option<InUse>| in_use.as_ref().map(|in_use| Arc::as_ptr(&in_use.executable));
        if executable(&new) != executable(&self.programs.in_use) {
            self.begin_change(Dirty::PROGRAM);
        }
        // Using a program again is how a context learns of uniforms that another has set.
        if let Some(InUse { executable, .. }) = &new {
            let edits = executable.values.read().edits;
            if edits != self.programs.seen_edits {
                self.begin_change(Dirty::UNIFORMS | Dirty::TEXTURES);
                self.programs.seen_edits = edits;
            }
        }
        self.programs.in_use = new;
        Ok(())
    }
}
