//! Program objects.

use super::{LastLink, active_name, reported_length};
use crate::api::prelude::*;
use ir::{GeometryInput, GeometryOutput, Stage};
use state::program::{Object, Program};

gl_enum!(GeometryInput {
    POINTS => Points, LINES => Lines, TRIANGLES => Triangles,
    LINES_ADJACENCY => LinesAdjacency, TRIANGLES_ADJACENCY => TrianglesAdjacency,
});
gl_enum!(GeometryOutput { POINTS => Points, LINE_STRIP => LineStrip, TRIANGLE_STRIP => TriangleStrip });

pub(super) const BUFFER_MODE: Choice = Choice([gl::INTERLEAVED_ATTRIBS, gl::SEPARATE_ATTRIBS]);

pub fn gl_create_program(ctx: &mut Context) -> Result<GLuint> {
    ctx.shared.programs.lock().create(Object::Program(Program::default()))
}

pub fn gl_delete_program(ctx: &mut Context, program: GLuint) -> Result<()> {
    if program == 0 {
        return Ok(());
    }
    let mut objects = ctx.shared.programs.lock();
    // This refuses the name of a shader.
    objects.program(program)?;
    objects.delete(program)
}

pub fn gl_is_program(ctx: &mut Context, program: GLuint) -> bool {
    ctx.shared.programs.lock().is_program(program) == Some(true)
}

pub fn gl_attach_shader(ctx: &mut Context, program: GLuint, shader: GLuint) -> Result<()> {
    ctx.shared.programs.lock().attach(program, shader)
}

pub fn gl_detach_shader(ctx: &mut Context, program: GLuint, shader: GLuint) -> Result<()> {
    ctx.shared.programs.lock().detach(program, shader)
}

pub fn gl_link_program(ctx: &mut Context, program: GLuint) -> Result<()> {
    ctx.link_program(program)?;
    crate::watch::shaders::linked(ctx, program);
    Ok(())
}

pub fn gl_use_program(ctx: &mut Context, program: GLuint) -> Result<()> {
    ctx.use_program(program)
}

pub fn gl_validate_program(ctx: &mut Context, program: GLuint) -> Result<()> {
    let mut objects = ctx.shared.programs.lock();
    let program = objects.program(program)?;
    // The log of a program that did not link already says why it is not valid.
    let Some(executable) = &program.executable else { return Ok(()) };
    let conflict = executable.sampler_conflict();
    program.validated = conflict.is_none();
    program.log = conflict.map(|reason| format!("error: {reason}\n")).unwrap_or_default();
    Ok(())
}

pub fn gl_get_programiv(ctx: &mut Context, name: GLuint, pname: GLenum, params: Output) -> Result<()> {
    let mut objects = ctx.shared.programs.lock();
    let deleted = objects.is_deleted(name);
    let program = objects.program(name)?;
    params.put(match pname {
        gl::DELETE_STATUS => deleted.into(),
        gl::LINK_STATUS => program.executable.is_some().into(),
        gl::VALIDATE_STATUS => program.validated.into(),
        gl::INFO_LOG_LENGTH => reported_length(&program.log).into(),
        gl::ATTACHED_SHADERS => program.shaders().len().into(),
        gl::TRANSFORM_FEEDBACK_BUFFER_MODE => BUFFER_MODE.name(program.options.capture_separately).into(),
        _ => linked_value(&LastLink(program.executable.clone()), pname)?,
    });
    Ok(())
}

fn linked_value(program: &glsl::Program, pname: GLenum) -> Result<Value> {
    fn longest<'a, T, N: AsRef<str>>(items: &'a [T], name: impl Fn(&'a T) -> N) -> Value {
        items.iter().map(|item| reported_length(name(item).as_ref())).max().unwrap_or(0).into()
    }
    let geometry = || {
        let geometry = program.stages[Stage::Geometry].as_ref().and_then(|code| code.shader.interface.geometry);
        geometry.ok_or_else(|| error!(InvalidOperation, "the program has no linked geometry shader"))
    };
    Ok(match pname {
        gl::ACTIVE_ATTRIBUTES => program.attributes.len().into(),
        gl::ACTIVE_ATTRIBUTE_MAX_LENGTH => longest(&program.attributes, |attribute| &attribute.resource.name),
        gl::ACTIVE_UNIFORMS => program.uniforms.len().into(),
        gl::ACTIVE_UNIFORM_MAX_LENGTH => longest(&program.uniforms, |uniform| active_name(&uniform.resource)),
        gl::ACTIVE_UNIFORM_BLOCKS => program.blocks.len().into(),
        gl::ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH => longest(&program.blocks, |block| &block.name),
        gl::TRANSFORM_FEEDBACK_VARYINGS => program.captured.len().into(),
        gl::TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH => longest(&program.captured, |varying| &varying.name),
        gl::GEOMETRY_VERTICES_OUT => geometry()?.max_vertices.into(),
        gl::GEOMETRY_INPUT_TYPE => geometry()?.input.into(),
        gl::GEOMETRY_OUTPUT_TYPE => geometry()?.output.into(),
        _ => return Err(GlError::invalid_enum("pname", pname)),
    })
}

pub unsafe fn gl_get_program_info_log(
    ctx: &mut Context,
    program: GLuint,
    capacity: usize,
    length: *mut GLsizei,
    log: *mut GLchar,
) -> Result<()> {
    let mut objects = ctx.shared.programs.lock();
    let text = &objects.program(program)?.log;
    // SAFETY: the program passes null or room for a length, and `capacity` bytes.
    unsafe { client::put_string(text.as_bytes(), capacity, length, log) };
    Ok(())
}

pub unsafe fn gl_get_attached_shaders(
    ctx: &mut Context,
    program: GLuint,
    capacity: usize,
    count: *mut GLsizei,
    shaders: Output,
) -> Result<()> {
    let mut objects = ctx.shared.programs.lock();
    let attached = objects.program(program)?.shaders();
    let listed = &attached[..attached.len().min(capacity)];
    shaders.put(listed);
    // SAFETY: the program passes null or room for a count.
    unsafe { client::put(count, listed.len() as GLsizei) };
    Ok(())
}
