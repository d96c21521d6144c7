//! Setting uniforms, reading them back, and listing them.

use super::{Description, LastLink, active_name, nth, reported_length, types};
use crate::api::prelude::*;
use glsl::{Base, Shape, Uniform};
use state::program::{Executable, UniformData, UniformOwner};
use std::ptr::null_mut;
use std::sync::Arc;

/// A type that `glUniform*` takes.
pub trait Component: Copy {
    const BASE: Base;
}

impl Component for GLfloat {
    const BASE: Base = Base::Float;
}

impl Component for GLint {
    const BASE: Base = Base::Int;
}

impl Component for GLuint {
    const BASE: Base = Base::Uint;
}

/// What `glUniform*` works on.
#[inline(always)]
pub fn in_use(_: &Context) -> Result<UniformOwner> {
    Ok(UniformOwner::InUse)
}

/// `words` must be null or valid for all the values that `given` describes.
unsafe fn set(
    ctx: &mut Context,
    owner: UniformOwner,
    location: GLint,
    given: UniformData,
    words: *const [u8; 4],
) -> Result<()> {
    // SAFETY: the caller's promise; no more words than those of `given` are asked for.
    ctx.set_uniform(&owner, location, given, |length| unsafe { client::slice(words, length, "value") })
}

pub fn gl_uniform(ctx: &mut Context, owner: UniformOwner, location: GLint, v: Params) -> Result<()> {
    let (base, bits): (_, fn(f64) -> u32) = match v.ty() {
        NumberType::F32 => (Base::Float, |number| (number as f32).to_bits()),
        NumberType::I32 => (Base::Int, |number| number as i32 as u32),
        _ => (Base::Uint, |number| number as u32),
    };
    let mut words = [[0; 4]; 4];
    for (index, word) in words.iter_mut().enumerate().take(v.count()) {
        *word = bits(v.get(index)?).to_ne_bytes();
    }
    let given = UniformData { shape: base.vector(v.count() as u8), count: 1, transpose: false };
    ctx.set_uniform(&owner, location, given, |length| Ok(&words[..length]))
}

pub unsafe fn gl_uniform_vectors<T: Component>(
    ctx: &mut Context,
    owner: UniformOwner,
    rows: u8,
    location: GLint,
    count: usize,
    value: *const T,
) -> Result<()> {
    let given = UniformData { shape: T::BASE.vector(rows), count, transpose: false };
    // SAFETY: the command's own contract.
    unsafe { set(ctx, owner, location, given, value.cast()) }
}

pub unsafe fn gl_uniform_matrices(
    ctx: &mut Context,
    owner: UniformOwner,
    columns: u8,
    rows: u8,
    location: GLint,
    count: usize,
    transpose: bool,
    value: *const GLfloat,
) -> Result<()> {
    let given = UniformData { shape: Shape::matrix(columns, rows), count, transpose };
    // SAFETY: the command's own contract.
    unsafe { set(ctx, owner, location, given, value.cast()) }
}

pub unsafe fn gl_get_uniform_location(_: &mut Context, linked: Arc<Executable>, name: *const GLchar) -> Result<GLint> {
    // SAFETY: the command's own contract.
    let name = unsafe { super::name(name)? };
    Ok(linked.program.uniform_location(&name).map_or(-1, |location| location as GLint))
}

pub unsafe fn gl_get_uniform<T: Number>(
    ctx: &mut Context,
    linked: Arc<Executable>,
    location: GLint,
    params: *mut T,
) -> Result<()> {
    // SAFETY: the program has room for the whole uniform.
    unsafe { gl_getn_uniform(ctx, linked, location, GLsizei::MAX, params) }
}

pub unsafe fn gl_getn_uniform<T: Number>(
    _: &mut Context,
    linked: Arc<Executable>,
    location: GLint,
    capacity: GLsizei,
    params: *mut T,
) -> Result<()> {
    let uniform = linked.location(location)?;
    let bytes = uniform.ty.scalars() * size_of::<T>() as u32;
    ensure!(capacity >= bytes as GLsizei, InvalidOperation, "bufSize is below the {bytes} bytes of the uniform");
    let number = |&word: &u32| match uniform.ty.shape().map_or(Base::Int, |shape| shape.base) {
        Base::Float => f32::from_bits(word).into(),
        Base::Int => (word as i32).into(),
        Base::Uint => word.into(),
        Base::Bool => (word & 1).into(),
    };
    let words = &linked.values.read().words[uniform.word as usize..][..uniform.ty.scalars() as usize];
    let numbers: Vec<f64> = words.iter().map(number).collect();
    // SAFETY: the uniform is within the capacity that the program gave.
    unsafe { Output::new(params, numbers.len()) }.put(&numbers[..]);
    Ok(())
}

pub unsafe fn gl_get_active_uniform(
    _: &mut Context,
    program: LastLink,
    index: usize,
    capacity: usize,
    length: *mut GLsizei,
    size: *mut GLint,
    ty: *mut GLenum,
    name: *mut GLchar,
) -> Result<()> {
    let resource = &nth(&program.uniforms, index, "GL_ACTIVE_UNIFORMS")?.resource;
    // SAFETY: the command's own contract.
    unsafe { Description { capacity, length, size, ty, name }.put(&active_name(resource), resource) };
    Ok(())
}

pub unsafe fn gl_get_active_uniform_name(
    ctx: &mut Context,
    program: LastLink,
    index: usize,
    capacity: usize,
    length: *mut GLsizei,
    name: *mut GLchar,
) -> Result<()> {
    // SAFETY: the command's own contract, and null for what it does not ask.
    unsafe { gl_get_active_uniform(ctx, program, index, capacity, length, null_mut(), null_mut(), name) }
}

pub unsafe fn gl_get_uniform_indices(
    _: &mut Context,
    program: LastLink,
    count: usize,
    names: *const *const GLchar,
    indices: Output,
) -> Result<()> {
    // SAFETY: the program passes `count` strings.
    let names = unsafe { client::slice(names, count, "uniformNames")? };
    let mut found = Vec::new();
    for &name in names {
        // SAFETY: as above.
        let name = unsafe { super::name(name)? };
        // Of an array, only the first element names the uniform.
        found.push(if let Some((index, 0)) = program.find_uniform(&name) {
            index as GLuint
        } else {
            gl::INVALID_INDEX
        });
    }
    indices.put(&found[..]);
    Ok(())
}

pub unsafe fn gl_get_active_uniformsiv(
    _: &mut Context,
    program: LastLink,
    count: usize,
    indices: *const GLuint,
    pname: GLenum,
    params: Output,
) -> Result<()> {
    // SAFETY: the program passes `count` indices.
    let indices = unsafe { client::slice(indices, count, "uniformIndices")? };
    let uniforms = indices
        .iter()
        .map(|&index| nth(&program.uniforms, index as usize, "GL_ACTIVE_UNIFORMS"))
        .collect::<Result<Vec<_>>>()?;
    let property = property(pname)?;
    let answer = |uniform| property(uniform).map_or(-1, |value| value as GLint);
    params.put(&uniforms.into_iter().map(answer).collect::<Vec<_>>()[..]);
    Ok(())
}

/// What only the members of blocks have is `None` for other uniforms.
fn property(pname: GLenum) -> Result<fn(&Uniform) -> Option<u32>> {
    Ok(match pname {
        gl::UNIFORM_TYPE => |uniform| Some(types::name_of(&uniform.resource.ty)),
        gl::UNIFORM_SIZE => |uniform| uniform.resource.length.or(Some(1)),
        gl::UNIFORM_NAME_LENGTH => |uniform| Some(reported_length(&*active_name(&uniform.resource)) as u32),
        gl::UNIFORM_BLOCK_INDEX => |uniform| Some(uniform.member?.block),
        gl::UNIFORM_OFFSET => |uniform| Some(uniform.member?.offset),
        gl::UNIFORM_ARRAY_STRIDE => |uniform| Some(uniform.member?.array_stride),
        gl::UNIFORM_MATRIX_STRIDE => |uniform| Some(uniform.member?.matrix_stride),
        gl::UNIFORM_IS_ROW_MAJOR => |uniform| Some(uniform.member.is_some_and(|member| member.row_major).into()),
        _ => return Err(GlError::invalid_enum("pname", pname)),
    })
}
