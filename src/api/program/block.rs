//! Uniform blocks.

use super::{LastLink, reported_length};
use crate::api::prelude::*;
use ir::Stage;
use state::program::Executable;
use std::sync::Arc;

/// One active uniform block of a linked program.
pub struct Block {
    executable: Arc<Executable>,
    index: usize,
}

pub fn named(ctx: &Context, program: GLuint, index: usize) -> Result<Block> {
    let executable = ctx.shared.programs.lock().program(program)?.executable.clone();
    match executable {
        Some(executable) if index < executable.program.blocks.len() => Ok(Block { executable, index }),
        _ => bail!(InvalidValue, "the index must be below GL_ACTIVE_UNIFORM_BLOCKS"),
    }
}

/// The name of an array of blocks stands for its first.
pub unsafe fn gl_get_uniform_block_index(_: &mut Context, program: LastLink, name: *const GLchar) -> Result<GLuint> {
    // SAFETY: the command's own contract.
    let name = unsafe { super::name(name)? };
    let matches = |block: &glsl::UniformBlock| block.name == name || block.name.strip_suffix("[0]") == Some(&name);
    Ok(program.blocks.iter().position(matches).map_or(gl::INVALID_INDEX, |index| index as GLuint))
}

pub unsafe fn gl_get_active_uniform_block_name(
    _: &mut Context,
    block: Block,
    capacity: usize,
    length: *mut GLsizei,
    name: *mut GLchar,
) -> Result<()> {
    let Block { executable, index } = block;
    // SAFETY: the program passes null or room for a length, and `capacity` bytes.
    unsafe { client::put_string(executable.program.blocks[index].name.as_bytes(), capacity, length, name) };
    Ok(())
}

pub unsafe fn gl_get_active_uniform_blockiv(
    _: &mut Context,
    block: Block,
    pname: GLenum,
    params: *mut GLint,
) -> Result<()> {
    let Block { executable, index } = block;
    let block = &executable.program.blocks[index];
    let room = if pname == gl::UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES { block.uniforms.len() } else { 1 };
    // SAFETY: the program passes room for the answer.
    let params = unsafe { Output::new(params, room) };
    match pname {
        gl::UNIFORM_BLOCK_BINDING => params.put(executable.values.read().blocks[index].binding),
        gl::UNIFORM_BLOCK_DATA_SIZE => params.put(block.bytes),
        gl::UNIFORM_BLOCK_NAME_LENGTH => params.put(reported_length(&block.name)),
        gl::UNIFORM_BLOCK_ACTIVE_UNIFORMS => params.put(block.uniforms.len()),
        gl::UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES => params.put(&block.uniforms.clone().collect::<Vec<_>>()[..]),
        gl::UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER => params.put(block.referenced[Stage::Vertex]),
        gl::UNIFORM_BLOCK_REFERENCED_BY_GEOMETRY_SHADER => params.put(block.referenced[Stage::Geometry]),
        gl::UNIFORM_BLOCK_REFERENCED_BY_FRAGMENT_SHADER => params.put(block.referenced[Stage::Fragment]),
        _ => return Err(GlError::invalid_enum("pname", pname)),
    }
    Ok(())
}

pub fn gl_uniform_block_binding(ctx: &mut Context, block: Block, binding: GLuint) -> Result<()> {
    let Block { executable, index } = block;
    let exists = (binding as usize) < limits::UNIFORM_BUFFER_BINDINGS;
    ensure!(exists, InvalidValue, "the binding must be below GL_MAX_UNIFORM_BUFFER_BINDINGS");
    ctx.bind_uniform_block(&executable, index, binding);
    Ok(())
}
