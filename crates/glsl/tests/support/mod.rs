//! What the compiler's tests share.

#![allow(dead_code)]

use ferrogl_glsl as glsl;
use glsl::{LinkOptions, Module, Options, Outcome, Program, SourceText};
use ir::{Stage, Var};

/// A compatibility context with no settings.
pub fn lenient() -> Options {
    Options { profile: gl::Profile::compatibility(), strict: false }
}

pub fn compile(text: impl AsRef<[u8]>, stage: Stage, options: &Options) -> Outcome<Module> {
    let mut source = SourceText::default();
    source.push(text.as_ref()).unwrap();
    glsl::compile(&source, stage, options)
}

/// The program, or else the log of the step that failed.
pub fn build_in(options: &Options, shaders: &[(Stage, &[u8])], bindings: &LinkOptions) -> Result<Program, String> {
    let compile = |&(stage, source): &(Stage, &[u8])| {
        let outcome = compile(source, stage, options);
        outcome.result.ok_or(outcome.log)
    };
    let modules = shaders.iter().map(compile).collect::<Result<Vec<_>, _>>()?;
    let outcome = glsl::link(&modules.iter().collect::<Vec<_>>(), bindings, options);
    outcome.result.ok_or(outcome.log)
}

pub fn build_with(shaders: &[(Stage, &[u8])], bindings: &LinkOptions) -> Result<Program, String> {
    build_in(&lenient(), shaders, bindings)
}

pub fn build(shaders: &[(Stage, &str)]) -> Result<Program, String> {
    let shaders: Vec<_> = shaders.iter().map(|&(stage, source)| (stage, source.as_bytes())).collect();
    build_with(&shaders, &LinkOptions::default())
}

pub fn fragment(source: impl AsRef<[u8]>) -> Result<Program, String> {
    build_with(&[(Stage::Fragment, source.as_ref())], &LinkOptions::default())
}

/// The first four outputs of a shader that depends on no input, as the optimiser works them out.
pub fn outputs(code: &stage::StageCode) -> [f32; 4] {
    let program = ir::optimize(&code.shader, &[0, 1, 2, 3].map(Var::output));
    std::array::from_fn(|index| {
        f32::from_bits(program.constant(program.outputs[index]).expect("the output is constant"))
    })
}

pub fn color(source: impl AsRef<[u8]>) -> [f32; 4] {
    let program = fragment(source).unwrap_or_else(|log| panic!("{log}"));
    outputs(program.stages[Stage::Fragment].as_ref().unwrap())
}

#[track_caller]
pub fn assert_fails<T>(result: Result<T, String>, message: &str) {
    let Err(log) = result else { panic!("expected an error with {message:?}") };
    assert!(log.contains(message), "expected {message:?} in {log:?}");
}
