//! The linker: merges the shaders of each stage, matches the stages, gives each variable a home, and lowers the code.

mod calls;
mod feedback;
mod locations;
mod merge;
mod stage;
mod uniforms;
mod varyings;

pub use calls::Definition;
pub use stage::{Home, InputSlots, LinkedStage, check_written};
pub use uniforms::Samplers;

use std::sync::Arc;

use ir::Stage;
use rustc_hash::FxHashMap;

use crate::Options;
use crate::dialect::Gate;
use crate::log::{Log, Outcome, Result, require};
use crate::lower;
use crate::module::{Module, Variable};
use crate::program::Program;

/// What the API has said about a program before it is linked.
#[derive(Clone, Debug, Default)]
pub struct LinkOptions {
    /// From `glBindAttribLocation`.
    pub attribute_locations: FxHashMap<String, u32>,
    /// From `glBindFragDataLocationIndexed`: the location and the index.
    pub output_locations: FxHashMap<String, (u32, u32)>,
    /// The outputs that transform feedback records, and whether each has a buffer of its own.
    pub captured: Vec<String>,
    pub capture_separately: bool,
}

pub fn link(modules: &[&Module], link_options: &LinkOptions, options: &Options) -> Outcome<Program> {
    let mut log = Log::new(options.strict);
    let program = run(modules, link_options, &options.profile, &mut log);
    log.finish(program)
}

fn run(modules: &[&Module], options: &LinkOptions, profile: &gl::Profile, log: &mut Log) -> Result<Program> {
    require!(!modules.is_empty() || profile.has(&gl::Gate::FIXED_FUNCTION), None, "the program has no shaders");
    let mut stages = merge_stages(modules)?;
    if let Some(vertex) = stages.first().filter(|first| first.stage() == Stage::Vertex) {
        check_position(vertex, modules, log)?;
    }

    // Every stage may index a uniform array, so they are matched before arrays get their sizes.
    let mut program = Program::default();
    uniforms::match_stages(&mut stages, log)?;
    stages.iter_mut().try_for_each(LinkedStage::size_arrays)?;
    stages.iter_mut().for_each(LinkedStage::place_built_ins);
    let samplers = uniforms::assign(&mut stages, &mut program)?;
    let mut varyings = varyings::assign(&mut stages, log)?;
    feedback::assign(&mut stages, &mut varyings, options, &mut program)?;

    for linked in &mut stages {
        match linked.stage() {
            Stage::Vertex => program.attributes = locations::attributes(linked, options)?,
            Stage::Geometry => {}
            Stage::Fragment => program.outputs = locations::outputs(linked, options)?,
        }
        let code = lower::run(linked, &samplers, &mut program.words)?;
        if linked.stage() == Stage::Fragment {
            varyings.check_unsupplied(linked, &samplers, log)?;
        }
        program.stages[linked.stage()] = Some(Arc::new(code));
    }
    Ok(program)
}

/// The stages that have shaders, in the order of the pipeline.
fn merge_stages<'a>(modules: &[&'a Module]) -> Result<Vec<LinkedStage<'a>>> {
    let mixed = modules.windows(2).any(|pair| pair[0].dialect.is_es() != pair[1].dialect.is_es());
    require!(!mixed, None, "GLSL ES shaders cannot be linked with those of desktop GLSL");
    let mut stages = Vec::new();
    for stage in Stage::ALL {
        let own: Vec<&Module> = modules.iter().copied().filter(|module| module.stage() == stage).collect();
        if !own.is_empty() {
            stages.push(LinkedStage::new(own)?);
        }
    }
    let lacks_vertex = stages.first().is_some_and(|first| first.stage() == Stage::Geometry);
    require!(!lacks_vertex, None, "a program with a geometry shader needs a vertex shader");
    Ok(stages)
}

/// Before GLSL 1.40 a vertex shader must write `gl_Position` (section 7.1 of GLSL 1.30). A program that has a later
/// shader in any stage follows the later rule, since a geometry shader may be what gives the position.
fn check_position(vertex: &LinkedStage, modules: &[&Module], log: &mut Log) -> Result<()> {
    let writes_position = |variable: &Variable| variable.written && &*variable.name == "gl_Position";
    let is_optional = modules.iter().any(|module| module.dialect.has(Gate::V140));
    if !is_optional && !vertex.globals.iter().any(|global| writes_position(&global.variable)) {
        require!(vertex.dialect.is_es(), None, "the vertex shader must write `gl_Position`");
        log.warn(None, format_args!("the vertex shader does not write `gl_Position`"));
    }
    Ok(())
}
