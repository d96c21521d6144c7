//! A program's attributes, its fragment outputs and the outputs that transform feedback records.

use super::object::BUFFER_MODE;
use super::{Description, LastLink, nth};
use crate::api::prelude::*;
use glsl::{LinkOptions, Located};
use state::program::Executable;
use std::sync::Arc;

/// Changes what the next link of a program is told.
fn set_option(ctx: &Context, program: GLuint, set: impl FnOnce(&mut LinkOptions)) -> Result<()> {
    set(&mut ctx.shared.programs.lock().program(program)?.options);
    Ok(())
}

/// A name that the program may bind.
unsafe fn own_name(name: *const GLchar) -> Result<String> {
    // SAFETY: the program passes a string.
    let name = unsafe { super::name(name)? };
    ensure!(!name.starts_with("gl_"), InvalidOperation, "a name that starts with gl_ cannot be bound");
    Ok(name.into_owned())
}

/// Asks about the variable that `name` stands for, given that and its location. The answer is -1 if there is none.
unsafe fn locate(variables: &[Located], name: *const GLchar, answer: fn(&Located, u32) -> u32) -> Result<GLint> {
    // SAFETY: the program passes a string.
    let name = unsafe { super::name(name)? };
    let found = variables.iter().find_map(|variable| Some(answer(variable, variable.locate(&name)?)));
    Ok(found.map_or(-1, |answer| answer as GLint))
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

pub unsafe fn gl_get_attrib_location(_: &mut Context, linked: Arc<Executable>, name: *const GLchar) -> Result<GLint> {
    // SAFETY: the command's own contract.
    unsafe { locate(&linked.program.attributes, name, |_, location| location) }
}

pub unsafe fn gl_get_active_attrib(
    _: &mut Context,
    program: LastLink,
    index: usize,
    capacity: usize,
    length: *mut GLsizei,
    size: *mut GLint,
    ty: *mut GLenum,
    name: *mut GLchar,
) -> Result<()> {
    let resource = &nth(&program.attributes, index, "GL_ACTIVE_ATTRIBUTES")?.resource;
    // SAFETY: the command's own contract.
    unsafe { Description { capacity, length, size, ty, name }.put(&resource.name, resource) };
    Ok(())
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

pub unsafe fn gl_get_frag_data_location(
    _: &mut Context,
    linked: Arc<Executable>,
    name: *const GLchar,
) -> Result<GLint> {
    // SAFETY: the command's own contract.
    unsafe { locate(&linked.program.outputs, name, |_, location| location) }
}

pub unsafe fn gl_get_frag_data_index(_: &mut Context, linked: Arc<Executable>, name: *const GLchar) -> Result<GLint> {
    // SAFETY: the command's own contract.
    unsafe { locate(&linked.program.outputs, name, |output, _| output.index) }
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
    let pointers = unsafe { client::slice(varyings, count, "varyings")? };
    // SAFETY: as above.
    let names = pointers.iter().map(|&name| unsafe { super::name(name) }.map(String::from)).collect::<Result<_>>()?;
    set_option(ctx, program, |options| {
        options.captured = names;
        options.capture_separately = separately;
    })
}

pub unsafe fn gl_get_transform_feedback_varying(
    _: &mut Context,
    program: LastLink,
    index: usize,
    capacity: usize,
    length: *mut GLsizei,
    size: *mut GLsizei,
    ty: *mut GLenum,
    name: *mut GLchar,
) -> Result<()> {
    let resource = nth(&program.captured, index, "GL_TRANSFORM_FEEDBACK_VARYINGS")?;
    // SAFETY: the command's own contract.
    unsafe { Description { capacity, length, size, ty, name }.put(&resource.name, resource) };
    Ok(())
}
