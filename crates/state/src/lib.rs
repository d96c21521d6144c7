//! Contexts, share groups and their objects. Turns GL state into descriptions for the rasterizer.

#![forbid(unsafe_code)]

pub mod buffer;
mod context;
pub mod debug;
mod dirty;
pub mod draw;
mod error;
pub mod framebuffer;
pub mod limits;
pub mod list;
mod names;
mod share;

pub use context::{Context, ContextConfig, Profile, Restore};
pub use dirty::Dirty;
pub use error::{ErrorCode, GlError, Result};
pub use names::{Names, Shared};
pub use share::ShareGroup;
