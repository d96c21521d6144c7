//! Framebuffers.

pub mod window;

pub use window::{Drawable, Visual, WindowBuffers, WindowColor};
