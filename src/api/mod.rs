//! The bodies of GL commands, one module a topic. `khronos-xml/README.md` says how to add one.

// A body's safety contract is its command's specification, and its parameter list is the command's.
#![allow(clippy::missing_safety_doc, clippy::too_many_arguments)]

pub mod answers;
pub mod buffer;
pub mod context;
pub mod debug;
pub mod depth_stencil;
pub mod feedback;
pub mod fixed;
pub mod framebuffer;
pub mod label;
pub mod list;
pub mod output;
pub mod pixel;
pub mod primitive;
pub mod program;
pub mod query;
pub mod strings;
pub mod sync;
pub mod table;
pub mod texture;
pub mod transform_feedback;
pub mod vertex;
pub mod viewport;

/// What most bodies need.
pub(crate) mod prelude {
    pub(crate) use crate::abi::client;
    pub(crate) use crate::abi::convert::{Choice, GlEnum, gl_enum, not_negative, one_of};
    pub(crate) use crate::abi::numbers::{Number, NumberType, Output, Params, Value};
    pub(crate) use crate::api::table::{Row, Saved, rows};
    pub(crate) use gl::Gate;
    pub(crate) use gl::types::*;
    pub(crate) use state::{Context, GlError, Result, Shared, bail, ensure, error, limits, set};
}
