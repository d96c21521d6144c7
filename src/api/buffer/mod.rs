//! Buffer objects.

pub mod binding;
pub mod data;
pub mod map;

use crate::api::prelude::*;
use state::buffer::{BufferTarget, SharedBuffer};

/// The buffer that a command with this target works on.
pub fn bound(ctx: &mut Context, target: BufferTarget) -> Result<SharedBuffer> {
    let buffer = ctx.buffer_binding(target).clone();
    buffer.ok_or_else(|| error!(InvalidOperation, "no buffer is bound to {}", gl::Name(target.to_gl())))
}

/// For the commands whose specifications make an unknown name `GL_INVALID_VALUE`.
pub fn named_as_value(ctx: &Context, name: GLuint) -> Result<SharedBuffer> {
    ctx.shared.buffers.lock().get(name).cloned().ok_or_else(|| error!(InvalidValue, "buffer names no buffer object"))
}
