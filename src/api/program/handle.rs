//! The commands of `ARB_shader_objects` that take a shader or a program alike.

use super::{object, shader};
use crate::api::prelude::*;
use state::program::Object;

fn is_program(ctx: &Context, handle: GLuint) -> Result<bool> {
    Ok(matches!(ctx.shared.programs.lock().object(handle)?, Object::Program(_)))
}

pub fn gl_delete_object_arb(ctx: &mut Context, handle: GLuint) -> Result<()> {
    if handle == 0 { Ok(()) } else { ctx.shared.programs.lock().delete(handle) }
}

pub fn gl_get_handle_arb(ctx: &mut Context, pname: GLenum) -> Result<GLuint> {
    one_of(pname, &[gl::PROGRAM_OBJECT_ARB], "pname").map(|_| ctx.program_in_use())
}

pub fn gl_get_object_parameter(ctx: &mut Context, handle: GLuint, pname: GLenum, params: Output) -> Result<()> {
    match (is_program(ctx, handle)?, pname) {
        (true, gl::OBJECT_TYPE_ARB) => params.put(gl::PROGRAM_OBJECT_ARB),
        (false, gl::OBJECT_TYPE_ARB) => params.put(gl::SHADER_OBJECT_ARB),
        (true, _) => object::gl_get_programiv(ctx, handle, pname, params)?,
        (false, _) => shader::gl_get_shaderiv(ctx, handle, pname, params)?,
    }
    Ok(())
}

pub unsafe fn gl_get_info_log_arb(
    ctx: &mut Context,
    handle: GLuint,
    capacity: usize,
    length: *mut GLsizei,
    log: *mut GLchar,
) -> Result<()> {
    let get = if is_program(ctx, handle)? { object::gl_get_program_info_log } else { shader::gl_get_shader_info_log };
    // SAFETY: the three commands have one contract.
    unsafe { get(ctx, handle, capacity, length, log) }
}
