//! A program's attributes, its fragment outputs and the outputs that transform feedback records.

use super::object::BUFFER_MODE;
use super::{Description, inspect, linked, nth};
use crate::api::prelude::*;
use glsl::{LinkOptions, Located};

fn set_option(ctx: &Context, program: GLuint, set: impl FnOnce(&mut LinkOptions)) -> Result<()> {
    ctx.shared.programs.lock().program(program).map(|program| set(&mut program.options))
}

/// A name that the program may bind.
unsafe fn own_name(name: *const GLchar) -> Result<String> {
    // SAFETY: the program passes a string.
    let name = unsafe { super::name(name)? };
    ensure!(!name.starts_with("gl_"), InvalidOperation, "a name that starts with gl_ cannot be bound");
    Ok(name.into_owned())
}

/// The location and the index of the variable that `name` stands for, or -1 for both.
unsafe fn locate(variables: &[Located], name: *const GLchar) -> Result<(GLint, GLint)> {
    // SAFETY: the program passes a string.
    let name = unsafe { super::name(name)? };
    Ok(variables
        .iter()
        .find_map(|variable| Some((variable.locate(&name)? as GLint, variable.index as GLint)))
        .unwrap_or((-1, -1)))
}

pub unsafe fn gl_bind_attrib_location(
    ctx: &mut Context,
    program: GLuint,
    index: GLuint,
    name: *const GLchar,
) -> Result<()> {
    // SAFETY: the command's own contract.
    let name = unsafe { own_name(name)? };
    ensure!((index as usize) < limits::GENERIC_ATTRIBUTES, InvalidValue, "index must be below GL_MAX_VERTEX_ATTRIBS");
    set_option(ctx, program, |options| _ = options.attribute_locations.insert(name, index))
}

pub unsafe fn gl_get_attrib_location(ctx: &mut Context, program: GLuint, name: *const GLchar) -> Result<GLint> {
    // SAFETY: the command's own contract.
    Ok(unsafe { locate(&linked(ctx, program)?.program.attributes, name)?.0 })
}

pub unsafe fn gl_get_active_attrib(
    ctx: &mut Context,
    program: GLuint,
    index: usize,
    capacity: usize,
    length: *mut GLsizei,
    size: *mut GLint,
    ty: *mut GLenum,
    name: *mut GLchar,
) -> Result<()> {
    inspect(ctx, program, |program| {
        let resource = &nth(&program.attributes, index, "GL_ACTIVE_ATTRIBUTES")?.resource;
        // SAFETY: the command's own contract.
        unsafe { Description { capacity, length, size, ty, name }.put(&resource.name, resource) };
        Ok(())
    })
}

pub unsafe fn gl_bind_frag_data_location(
    ctx: &mut Context,
    program: GLuint,
    color: GLuint,
    name: *const GLchar,
) -> Result<()> {
    // SAFETY: the two commands have one contract.
    unsafe { gl_bind_frag_data_location_indexed(ctx, program, color, 0, name) }
}

pub unsafe fn gl_bind_frag_data_location_indexed(
    ctx: &mut Context,
    program: GLuint,
    color: GLuint,
    index: GLuint,
    name: *const GLchar,
) -> Result<()> {
    // SAFETY: the command's own contract.
    let name = unsafe { own_name(name)? };
    ensure!(index <= 1, InvalidValue, "index must be 0 or 1");
    let limit = [limits::DRAW_BUFFERS, limits::DUAL_SOURCE_DRAW_BUFFERS][index as usize];
    ensure!((color as usize) < limit, InvalidValue, "the colour number must be below {limit}");
    set_option(ctx, program, |options| _ = options.output_locations.insert(name, (color, index)))
}

pub unsafe fn gl_get_frag_data_location(ctx: &mut Context, program: GLuint, name: *const GLchar) -> Result<GLint> {
    // SAFETY: the command's own contract.
    Ok(unsafe { locate(&linked(ctx, program)?.program.outputs, name)?.0 })
}

pub unsafe fn gl_get_frag_data_index(ctx: &mut Context, program: GLuint, name: *const GLchar) -> Result<GLint> {
    // SAFETY: the command's own contract.
    Ok(unsafe { locate(&linked(ctx, program)?.program.outputs, name)?.1 })
}

pub unsafe fn gl_transform_feedback_varyings(
    ctx: &mut Context,
    program: GLuint,
    count: usize,
    varyings: *const *const GLchar,
    mode: GLenum,
) -> Result<()> {
    let separately = BUFFER_MODE.parse(mode, "bufferMode")?;
    let fits = !separately || count <= limits::TRANSFORM_FEEDBACK_BUFFERS;
    ensure!(fits, InvalidValue, "count is above GL_MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS");
    // SAFETY: the program passes `count` strings.
    let names =
        unsafe { client::slice(varyings, count, "varyings")?.iter().map(|&name| super::name(name).map(String::from)) };
    let names = names.collect::<Result<_>>()?;
    set_option(ctx, program, |options| (options.captured, options.capture_separately) = (names, separately))
}

pub unsafe fn gl_get_transform_feedback_varying(
    ctx: &mut Context,
    program: GLuint,
    index: usize,
    capacity: usize,
    length: *mut GLsizei,
    size: *mut GLsizei,
    ty: *mut GLenum,
    name: *mut GLchar,
) -> Result<()> {
    inspect(ctx, program, |program| {
        let resource = nth(&program.captured, index, "GL_TRANSFORM_FEEDBACK_VARYINGS")?;
        // SAFETY: the command's own contract.
        unsafe { Description { capacity, length, size, ty, name }.put(&resource.name, resource) };
        Ok(())
    })
}
