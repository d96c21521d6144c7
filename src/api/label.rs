//! The debug labels of objects.

use crate::api::prelude::*;

/// Lets `visit` at the label of the object that `identifier` and `name` stand for.
fn with_label(ctx: &mut Context, identifier: GLenum, name: GLuint, visit: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
    let shared = &ctx.shared;
    let visited = match identifier {
        gl::BUFFER => shared.buffers.lock().label(name).map(visit),
        gl::TEXTURE => shared.textures.lock().label(name).map(visit),
        gl::SAMPLER => shared.samplers.lock().label(name).map(visit),
        gl::RENDERBUFFER => shared.renderbuffers.lock().label(name).map(visit),
        gl::FRAMEBUFFER => shared.framebuffers.lock().label(name).map(visit),
        gl::DISPLAY_LIST if ctx.has(&Gate::COMPATIBILITY) => shared.lists.lock().label(name).map(visit),
        gl::SHADER | gl::PROGRAM => shared.programs.lock().label(name, identifier == gl::PROGRAM).map(visit),
        gl::QUERY => ctx.queries.names.label(name).map(visit),
        gl::VERTEX_ARRAY => ctx.arrays.names.label(name).filter(|_| name != 0).map(visit),
        // OpenGL 3.3 has no objects of these kinds.
        gl::PROGRAM_PIPELINE | gl::TRANSFORM_FEEDBACK => None,
        _ => return Err(GlError::invalid_enum("identifier", identifier)),
    };
    visited.ok_or_else(|| error!(InvalidValue, "name is not an object of that kind"))
}

fn with_sync_label(ctx: &mut Context, sync: GLsync, visit: impl FnOnce(&mut Vec<u8>)) -> Result<()> {
    let name = super::sync::name(ctx, sync)?;
    if let Some(label) = ctx.shared.syncs.lock().label(name) {
        visit(label);
    }
    Ok(())
}

/// A null label removes the old one.
unsafe fn setter(length: GLsizei, label: *const GLchar) -> Result<impl FnOnce(&mut Vec<u8>)> {
    // SAFETY: the program passes a string of this length.
    let text = if label.is_null() { &[] } else { unsafe { client::string(label, length, "label")? } };
    ensure!(text.len() < limits::LABEL_LENGTH, InvalidValue, "label must be shorter than GL_MAX_LABEL_LENGTH");
    Ok(move |label: &mut Vec<u8>| *label = text.to_vec())
}

/// With no room for the label, the program is asking for its length.
unsafe fn getter(capacity: usize, length: *mut GLsizei, buffer: *mut GLchar) -> impl FnOnce(&mut Vec<u8>) {
    // SAFETY: the program passes null or room for a length, and null or `capacity` bytes.
    move |label| unsafe {
        if buffer.is_null() || capacity == 0 {
            client::put(length, label.len() as GLsizei);
        } else {
            client::put_string(label, capacity, length, buffer);
        }
    }
}

pub unsafe fn gl_object_label(
    ctx: &mut Context,
    identifier: GLenum,
    name: GLuint,
    length: GLsizei,
    label: *const GLchar,
) -> Result<()> {
    // SAFETY: the command's own contract.
    with_label(ctx, identifier, name, unsafe { setter(length, label)? })
}

pub unsafe fn gl_object_ptr_label(
    ctx: &mut Context,
    sync: GLsync,
    length: GLsizei,
    label: *const GLchar,
) -> Result<()> {
    // SAFETY: the command's own contract.
    with_sync_label(ctx, sync, unsafe { setter(length, label)? })
}

pub unsafe fn gl_get_object_label(
    ctx: &mut Context,
    identifier: GLenum,
    name: GLuint,
    capacity: usize,
    length: *mut GLsizei,
    label: *mut GLchar,
) -> Result<()> {
    // SAFETY: the command's own contract.
    with_label(ctx, identifier, name, unsafe { getter(capacity, length, label) })
}

pub unsafe fn gl_get_object_ptr_label(
    ctx: &mut Context,
    sync: GLsync,
    capacity: usize,
    length: *mut GLsizei,
    label: *mut GLchar,
) -> Result<()> {
    // SAFETY: the command's own contract.
    with_sync_label(ctx, sync, unsafe { getter(capacity, length, label) })
}
