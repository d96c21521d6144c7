//! The shader representation that fixed function, ARB programs and GLSL all lower to.
//!
//! Every value is one untyped 32-bit scalar; a boolean is 0 or all ones. A front end writes a [`Shader`] through a
//! [`Builder`], with variables and structured control flow and no thought for speed. [`optimize`] turns that into a
//! [`Program`]: SSA in which branches have become selects, for a machine that runs many lanes at once.
//! A lane is one vertex or fragment, and a mask is a boolean that says which lanes something matters in.

#![forbid(unsafe_code)]

mod builder;
mod compare;
mod effect;
mod node;
mod op;
mod passes;
mod print;
mod program;
mod rewrite;
mod shader;
pub mod slot;
mod stage;
mod texture;

pub use builder::Builder;
pub use compare::CompareFunc;
pub use effect::Effect;
pub use node::{Args, Bank, Node, Source, Value};
pub use op::{Op, srgb_to_linear};
pub use passes::optimize;
pub use program::{Inst, Program};
pub use rewrite::Rewrite;
pub use shader::{
    Geometry, GeometryInput, GeometryOutput, Indexed, Interface, Interpolation, Label, Shader, Stmt, Var,
};
pub use stage::{PerStage, Stage};
pub use texture::{Lookup, LookupMode, TextureKind};
