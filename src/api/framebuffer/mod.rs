//! Framebuffers and renderbuffers, and the commands that act on whole buffers.

pub mod blit;
pub mod clear;
pub mod object;
pub mod query;
pub mod renderbuffer;
pub mod select;
