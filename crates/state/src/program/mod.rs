//! Shader objects, program objects and ARB assembly programs.

mod active;
mod assembly;
mod objects;
mod uniform;

pub use active::{ActiveProgram, ActiveStage, InUse, UniformValues};
pub use assembly::{Assembly, AssemblyState, AssemblyTarget, Parameters};
pub use objects::{Object, Objects, Program, Shader};
pub use uniform::{Executable, UniformData, UniformOwner};

/// The part of a context that says which programs run.
#[derive(Default)]
pub struct ProgramState {
    pub in_use: Option<InUse>,
    pub assembly: AssemblyState,
    /// The count of changes to the uniforms in use, as far as this context knows of them.
    seen_edits: u64,
}
