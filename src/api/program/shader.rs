//! Shader objects.

use super::reported_length;
use crate::api::prelude::*;
use ir::Stage;
use state::program::{Object, Shader};
use std::sync::Arc;

gl_enum!(Stage { VERTEX_SHADER => Vertex, GEOMETRY_SHADER => Geometry, FRAGMENT_SHADER => Fragment });

pub fn gl_create_shader(ctx: &mut Context, stage: Stage) -> Result<GLuint> {
    ctx.shared.programs.lock().create(Object::Shader(Shader::new(stage)))
}

pub fn gl_delete_shader(ctx: &mut Context, shader: GLuint) -> Result<()> {
    if shader == 0 {
        return Ok(());
    }
    let mut objects = ctx.shared.programs.lock();
    // This refuses the name of a program.
    objects.shader(shader)?;
    objects.delete(shader)
}

pub fn gl_is_shader(ctx: &mut Context, shader: GLuint) -> bool {
    ctx.shared.programs.lock().is_program(shader) == Some(false)
}

pub unsafe fn gl_shader_source(
    ctx: &mut Context,
    shader: GLuint,
    count: usize,
    strings: *const *const GLchar,
    lengths: *const GLint,
) -> Result<()> {
    ctx.shared.programs.lock().shader(shader)?;
    // SAFETY: the program passes `count` strings.
    let strings = unsafe { client::slice(strings, count, "string")? };
    // SAFETY: it passes null, or as many lengths.
    let lengths = unsafe { client::slice(lengths, if lengths.is_null() { 0 } else { count }, "length")? };
    let mut source = glsl::SourceText::default();
    for (index, &string) in strings.iter().enumerate() {
        ensure!(!string.is_null(), InvalidOperation, "string {index} is null");
        // SAFETY: as above.
        let text = unsafe { client::string(string, lengths.get(index).copied().unwrap_or(-1), "string")? };
        source.push(text)?;
    }
    ctx.shared.programs.lock().shader(shader)?.source = Some(Arc::new(source));
    Ok(())
}

pub fn gl_compile_shader(ctx: &mut Context, shader: GLuint) -> Result<()> {
    crate::watch::shaders::compiling(ctx, shader, |ctx| ctx.compile_shader(shader))
}

pub fn gl_get_shaderiv(ctx: &mut Context, name: GLuint, pname: GLenum, params: Output) -> Result<()> {
    let mut objects = ctx.shared.programs.lock();
    let deleted = objects.is_deleted(name);
    let shader = objects.shader(name)?;
    match pname {
        gl::SHADER_TYPE => params.put(shader.stage),
        gl::DELETE_STATUS => params.put(deleted),
        gl::COMPILE_STATUS => params.put(shader.module.is_some()),
        gl::INFO_LOG_LENGTH => params.put(reported_length(&shader.log)),
        gl::SHADER_SOURCE_LENGTH => params.put(shader.source.as_ref().map_or(0, |source| source.text().len() + 1)),
        _ => return Err(GlError::invalid_enum("pname", pname)),
    }
    Ok(())
}

pub unsafe fn gl_get_shader_info_log(
    ctx: &mut Context,
    shader: GLuint,
    capacity: usize,
    length: *mut GLsizei,
    log: *mut GLchar,
) -> Result<()> {
    let mut objects = ctx.shared.programs.lock();
    let text = &objects.shader(shader)?.log;
    // SAFETY: the program passes null or room for a length, and `capacity` bytes.
    unsafe { client::put_string(text.as_bytes(), capacity, length, log) };
    Ok(())
}

pub unsafe fn gl_get_shader_source(
    ctx: &mut Context,
    shader: GLuint,
    capacity: usize,
    length: *mut GLsizei,
    buffer: *mut GLchar,
) -> Result<()> {
    let source = ctx.shared.programs.lock().shader(shader)?.source.clone().unwrap_or_default();
    // SAFETY: the program passes null or room for a length, and `capacity` bytes.
    unsafe { client::put_string(source.text(), capacity, length, buffer) };
    Ok(())
}

/// Every precision is that of a 32-bit float or integer.
pub fn gl_get_shader_precision_format(
    _: &mut Context,
    stage: GLenum,
    kind: GLenum,
    range: Output,
    precision: Output,
) -> Result<()> {
    one_of(stage, &[gl::VERTEX_SHADER, gl::FRAGMENT_SHADER], "shadertype")?;
    let (exponents, bits) = match kind {
        gl::LOW_FLOAT | gl::MEDIUM_FLOAT | gl::HIGH_FLOAT => ([127, 127], 23),
        gl::LOW_INT | gl::MEDIUM_INT | gl::HIGH_INT => ([31, 30], 0),
        _ => return Err(GlError::invalid_enum("precisiontype", kind)),
    };
    range.put(exponents);
    precision.put(bits);
    Ok(())
}

pub fn gl_shader_binary(
    _: &mut Context,
    _count: usize,
    _: *const GLuint,
    format: GLenum,
    _: *const c_void,
    _length: usize,
) -> Result<()> {
    bail!(InvalidEnum, "{} is not a shader binary format, of which there are none", gl::Name(format))
}

/// The compiler keeps nothing between shaders, so there is nothing to release.
pub fn gl_release_shader_compiler(_: &mut Context) {}
