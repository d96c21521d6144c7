//! The compilers for GLSL and for ARB assembly programs.
//!
//! [`compile`] preprocesses, parses and checks one shader. [`link()`] joins shaders into a [`Program`], with a
//! scalar [`ir::Shader`] for each stage. Both take time in proportion to their input, within the bounds of [`limits`],
//! and neither recurses over expressions, statements or calls.
//!
//! ```text
//! SourceText --preprocess--> tokens --parse--> Module --link--> LinkedStage --lower--> ir::Shader
//! ```
//!
//! | word | meaning |
//! |---|---|
//! | dialect | The version, profile, extensions and stage of one shader. |
//! | gate | The dialects that have a feature. |
//! | module | One compiled shader: its declarations, and its code as a flat list of nodes. |
//! | operand | An expression that has been checked, while it is being parsed. |
//! | scalar | One float, integer or boolean, in 32 bits. A value of any type is a row of these. |
//! | word | 32 bits of storage, in which offsets are counted. |
//! | slot | The number of one scalar input or output of a stage, as [`ir::slot`] assigns them. |
//! | home | Where the linker has put a global variable: in slots, among the uniforms or in a block. |
//! | place | A variable, a value or a part of either, while it is being lowered. |
//! | term | A scalar of the IR, or a constant, that has arithmetic operators. |

#![forbid(unsafe_code)]

pub mod arb;
mod builtin;
mod dialect;
mod headroom;
mod layout;
pub mod limits;
mod link;
mod log;
mod lower;
mod module;
mod operation;
mod parse;
mod preprocess;
mod program;
mod source;
mod term;
mod types;

pub use link::{LinkOptions, link};
pub use log::Outcome;
pub use module::Module;
pub use program::{BlockMember, Located, Program, Resource, Uniform, UniformBlock, UniformLocation};
pub use source::SourceText;
pub use types::{Base, Sampler, Shape, Type};

/// What a context tells the compilers about itself.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    /// Decides the versions and extensions that a shader may use.
    pub profile: gl::Profile,
    /// Makes an error of all that is otherwise accepted beyond the specifications.
    pub strict: bool,
}

pub fn compile(source: &SourceText, stage: ir::Stage, options: &Options) -> Outcome<Module> {
    let mut log = log::Log::new(options.strict);
    let tokens = preprocess::run(source, dialect::Dialect::new(stage, options), &mut log);
    let module = tokens.and_then(|tokens| parse::run(&tokens, &mut log));
    if !module.as_ref().is_ok_and(|module| module.functions.iter().any(|function| &*function.name == "main")) {
        source.explain_shortness(&mut log);
    }
    log.finish(module)
}
