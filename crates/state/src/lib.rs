//! Contexts, share groups and their objects. Turns GL state into descriptions for the rasterizer.

#![forbid(unsafe_code)]

pub mod buffer;
mod context;
pub mod debug;
mod dirty;
pub mod draw;
mod error;
pub mod feedback;
pub mod fixed;
pub mod framebuffer;
pub mod list;
mod names;
pub mod output;
pub mod pixel;
pub mod primitive;
pub mod program;
pub mod query;
pub mod raster_position;
mod share;
pub mod texture;
mod tracked;
pub mod transform_feedback;
pub mod vertex;

pub use context::{Context, ContextConfig, Restore};
pub use dirty::Dirty;
pub use error::{ErrorCode, GlError, Result};
pub use gl::limits;
pub use names::{Names, Shared};
pub use share::ShareGroup;
pub use tracked::{Group, Tracked};
