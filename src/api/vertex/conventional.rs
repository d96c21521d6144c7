//! The arrays of the conventional attributes: positions, normals, colours and the rest.

use super::array::{self, Accepted, ArrayObject, PointerTarget};
use crate::api::fixed::numbered;
use crate::api::prelude::*;
use state::vertex::VertexScalar::{self, *};
use state::vertex::array::{Array, EDGE_FLAG_FORMAT};
use state::vertex::{Slot, VertexConversion, VertexFormat};

rows! { |c|
    value(CLIENT_ACTIVE_TEXTURE, gl::TEXTURE0 + c.arrays.client_texture as GLenum);
    untracked switches(VERTEX_ARRAY, Unsaved, |_| c.arrays.get(Slot::POSITION).enabled) if Gate::FIXED_FUNCTION;
    value(VERTEX_ARRAY_SIZE, array::size(c.arrays.get(Slot::POSITION).format));
    value(VERTEX_ARRAY_TYPE, c.arrays.get(Slot::POSITION).format.scalar);
    value(VERTEX_ARRAY_STRIDE, c.arrays.get(Slot::POSITION).stride);
    value(VERTEX_ARRAY_BUFFER_BINDING, Shared::name_of(&c.arrays.get(Slot::POSITION).buffer));
    value(VERTEX_ARRAY_COUNT_EXT, 0);
    untracked switches(NORMAL_ARRAY, Unsaved, |_| c.arrays.get(Slot::NORMAL).enabled);
    value(NORMAL_ARRAY_TYPE, c.arrays.get(Slot::NORMAL).format.scalar);
    value(NORMAL_ARRAY_STRIDE, c.arrays.get(Slot::NORMAL).stride);
    value(NORMAL_ARRAY_BUFFER_BINDING, Shared::name_of(&c.arrays.get(Slot::NORMAL).buffer));
    value(NORMAL_ARRAY_COUNT_EXT, 0);
    untracked switches(COLOR_ARRAY, Unsaved, |_| c.arrays.get(Slot::COLOR).enabled);
    value(COLOR_ARRAY_SIZE, array::size(c.arrays.get(Slot::COLOR).format));
    value(COLOR_ARRAY_TYPE, c.arrays.get(Slot::COLOR).format.scalar);
    value(COLOR_ARRAY_STRIDE, c.arrays.get(Slot::COLOR).stride);
    value(COLOR_ARRAY_BUFFER_BINDING, Shared::name_of(&c.arrays.get(Slot::COLOR).buffer));
    value(COLOR_ARRAY_COUNT_EXT, 0);
    untracked switches(SECONDARY_COLOR_ARRAY, Unsaved, |_| c.arrays.get(Slot::SECONDARY_COLOR).enabled);
    value(SECONDARY_COLOR_ARRAY_SIZE, array::size(c.arrays.get(Slot::SECONDARY_COLOR).format));
    value(SECONDARY_COLOR_ARRAY_TYPE, c.arrays.get(Slot::SECONDARY_COLOR).format.scalar);
    value(SECONDARY_COLOR_ARRAY_STRIDE, c.arrays.get(Slot::SECONDARY_COLOR).stride);
    value(SECONDARY_COLOR_ARRAY_BUFFER_BINDING, Shared::name_of(&c.arrays.get(Slot::SECONDARY_COLOR).buffer));
    untracked switches(FOG_COORD_ARRAY, Unsaved, |_| c.arrays.get(Slot::FOG).enabled);
    value(FOG_COORD_ARRAY_TYPE, c.arrays.get(Slot::FOG).format.scalar);
    value(FOG_COORD_ARRAY_STRIDE, c.arrays.get(Slot::FOG).stride);
    value(FOG_COORD_ARRAY_BUFFER_BINDING, Shared::name_of(&c.arrays.get(Slot::FOG).buffer));
    untracked switches(INDEX_ARRAY, Unsaved, |_| c.arrays.get(Slot::INDEX).enabled);
    value(INDEX_ARRAY_TYPE, c.arrays.get(Slot::INDEX).format.scalar);
    value(INDEX_ARRAY_STRIDE, c.arrays.get(Slot::INDEX).stride);
    value(INDEX_ARRAY_BUFFER_BINDING, Shared::name_of(&c.arrays.get(Slot::INDEX).buffer));
    value(INDEX_ARRAY_COUNT_EXT, 0);
    untracked switches(EDGE_FLAG_ARRAY, Unsaved, |_| c.arrays.get(Slot::EDGE_FLAG).enabled);
    value(EDGE_FLAG_ARRAY_STRIDE, c.arrays.get(Slot::EDGE_FLAG).stride);
    value(EDGE_FLAG_ARRAY_BUFFER_BINDING, Shared::name_of(&c.arrays.get(Slot::EDGE_FLAG).buffer));
    value(EDGE_FLAG_ARRAY_COUNT_EXT, 0);
    untracked switches(TEXTURE_COORD_ARRAY, Unsaved, |_| texcoords(c).enabled);
    value(TEXTURE_COORD_ARRAY_SIZE, array::size(texcoords(c).format));
    value(TEXTURE_COORD_ARRAY_TYPE, texcoords(c).format.scalar);
    value(TEXTURE_COORD_ARRAY_STRIDE, texcoords(c).stride);
    value(TEXTURE_COORD_ARRAY_BUFFER_BINDING, Shared::name_of(&texcoords(c).buffer));
    value(TEXTURE_COORD_ARRAY_COUNT_EXT, 0);
}

/// Each array's name for `glEnableClientState`, and for `glGetPointerv`.
fn arrays(ctx: &Context) -> [(GLenum, GLenum, Slot); 8] {
    [
        (gl::VERTEX_ARRAY, gl::VERTEX_ARRAY_POINTER, Slot::POSITION),
        (gl::NORMAL_ARRAY, gl::NORMAL_ARRAY_POINTER, Slot::NORMAL),
        (gl::COLOR_ARRAY, gl::COLOR_ARRAY_POINTER, Slot::COLOR),
        (gl::SECONDARY_COLOR_ARRAY, gl::SECONDARY_COLOR_ARRAY_POINTER, Slot::SECONDARY_COLOR),
        (gl::FOG_COORD_ARRAY, gl::FOG_COORD_ARRAY_POINTER, Slot::FOG),
        (gl::INDEX_ARRAY, gl::INDEX_ARRAY_POINTER, Slot::INDEX),
        (gl::EDGE_FLAG_ARRAY, gl::EDGE_FLAG_ARRAY_POINTER, Slot::EDGE_FLAG),
        (gl::TEXTURE_COORD_ARRAY, gl::TEXTURE_COORD_ARRAY_POINTER, Slot::texcoord(ctx.arrays.client_texture)),
    ]
}

fn texcoords(ctx: &mut Context) -> &mut Array {
    ctx.arrays.get(Slot::texcoord(ctx.arrays.client_texture))
}

pub fn pointer(ctx: &mut Context, pname: GLenum) -> Result<usize> {
    let found = arrays(ctx).into_iter().find(|&(_, name, _)| name == pname);
    found.map(|(.., slot)| ctx.arrays.get(slot).pointer).ok_or_else(|| GlError::invalid_enum("pname", pname))
}

pub fn gl_set_client_state(ctx: &mut Context, object: ArrayObject, enabled: bool, array: GLenum) -> Result<()> {
    match arrays(ctx).into_iter().find(|&(name, ..)| name == array) {
        Some((.., slot)) => object.array(ctx, slot).enabled = enabled,
        None if array == gl::PRIMITIVE_RESTART_NV => ctx.arrays.restart.enabled_nv = enabled,
        None => return Err(GlError::invalid_enum("array", array)),
    }
    Ok(())
}

pub fn gl_client_active_texture(ctx: &mut Context, texture: GLenum) -> Result<()> {
    ctx.arrays.client_texture = numbered(texture, gl::TEXTURE0, limits::TEXTURE_UNITS, "texture unit")?;
    Ok(())
}

fn accepted(slot: Slot) -> Accepted {
    use VertexConversion::{Float, Normalized};
    const COORDINATES: &[VertexScalar] = &[I16, I32, F16, F32, F64, I2_10_10_10, U2_10_10_10];
    const COLORS: &[VertexScalar] = &[I8, U8, I16, U16, I32, U32, F16, F32, F64, I2_10_10_10, U2_10_10_10];
    let (sizes, types, conversion): (_, &[VertexScalar], _) = match slot {
        Slot::POSITION => (2..=4, COORDINATES, Float),
        Slot::NORMAL => (3..=3, &[I8, I16, I32, F16, F32, F64, I2_10_10_10, U2_10_10_10], Normalized),
        Slot::COLOR | Slot::SECONDARY_COLOR => (3..=4, COLORS, Normalized),
        Slot::FOG => (1..=1, &[F16, F32, F64], Float),
        Slot::INDEX => (1..=1, &[U8, I16, I32, F32, F64], Float),
        _ => (1..=4, COORDINATES, Float),
    };
    Accepted { sizes, bgra: types == COLORS, types, conversion }
}

pub fn gl_pointer(
    ctx: &mut Context,
    target: PointerTarget,
    slot: Slot,
    size: GLint,
    ty: VertexScalar,
    stride: usize,
    pointer: *const c_void,
) -> Result<()> {
    target.set(ctx, slot, accepted(slot).format(size, ty)?, stride, pointer)
}

pub fn gl_tex_coord_pointer(
    ctx: &mut Context,
    target: PointerTarget,
    size: GLint,
    ty: VertexScalar,
    stride: usize,
    pointer: *const c_void,
) -> Result<()> {
    gl_pointer(ctx, target, Slot::texcoord(ctx.arrays.client_texture), size, ty, stride, pointer)
}

pub fn gl_edge_flag_pointer(
    ctx: &mut Context,
    target: PointerTarget,
    stride: usize,
    pointer: *const c_void,
) -> Result<()> {
    target.set(ctx, Slot::EDGE_FLAG, EDGE_FLAG_FORMAT, stride, pointer)
}

/// The commands of `EXT_vertex_array` have a count, which is only a hint.
pub fn gl_counted_pointer(
    ctx: &mut Context,
    target: PointerTarget,
    slot: Slot,
    size: GLint,
    ty: VertexScalar,
    stride: usize,
    _count: usize,
    pointer: *const c_void,
) -> Result<()> {
    gl_pointer(ctx, target, slot, size, ty, stride, pointer)
}

pub fn gl_tex_coord_pointer_ext(
    ctx: &mut Context,
    target: PointerTarget,
    size: GLint,
    ty: VertexScalar,
    stride: usize,
    _count: usize,
    pointer: *const c_void,
) -> Result<()> {
    gl_tex_coord_pointer(ctx, target, size, ty, stride, pointer)
}

pub fn gl_edge_flag_pointer_ext(
    ctx: &mut Context,
    target: PointerTarget,
    stride: usize,
    _count: usize,
    pointer: *const GLboolean,
) -> Result<()> {
    gl_edge_flag_pointer(ctx, target, stride, pointer.cast())
}

pub fn gl_interleaved_arrays(
    ctx: &mut Context,
    target: PointerTarget,
    format: GLenum,
    stride: usize,
    pointer: *const c_void,
) -> Result<()> {
    // The components of the texture coordinates, colour, normal and position; 0 where there is none.
    let (sizes, color_type) = match format {
        gl::V2F => ([0, 0, 0, 2], F32),
        gl::V3F => ([0, 0, 0, 3], F32),
        gl::C4UB_V2F => ([0, 4, 0, 2], U8),
        gl::C4UB_V3F => ([0, 4, 0, 3], U8),
        gl::C3F_V3F => ([0, 3, 0, 3], F32),
        gl::N3F_V3F => ([0, 0, 3, 3], F32),
        gl::C4F_N3F_V3F => ([0, 4, 3, 3], F32),
        gl::T2F_V3F => ([2, 0, 0, 3], F32),
        gl::T4F_V4F => ([4, 0, 0, 4], F32),
        gl::T2F_C4UB_V3F => ([2, 4, 0, 3], U8),
        gl::T2F_C3F_V3F => ([2, 3, 0, 3], F32),
        gl::T2F_N3F_V3F => ([2, 0, 3, 3], F32),
        gl::T2F_C4F_N3F_V3F => ([2, 4, 3, 3], F32),
        gl::T4F_C4F_N3F_V4F => ([4, 4, 3, 4], F32),
        _ => return Err(GlError::invalid_enum("format", format)),
    };
    let slots = [Slot::texcoord(ctx.arrays.client_texture), Slot::COLOR, Slot::NORMAL, Slot::POSITION];
    let parts = slots.into_iter().zip(sizes).map(|(slot, components)| {
        let scalar = if slot == Slot::COLOR { color_type } else { F32 };
        (slot, VertexFormat { scalar, components, conversion: accepted(slot).conversion, bgra: false })
    });
    let stride = if stride == 0 { parts.clone().map(|(_, format)| format.bytes()).sum() } else { stride };
    let mut offset = 0;
    for (slot, format) in parts.clone().filter(|(_, format)| format.components > 0) {
        target.set(ctx, slot, format, stride, pointer.wrapping_byte_add(offset))?;
        offset += format.bytes();
    }
    parts.for_each(|(slot, format)| target.object.array(ctx, slot).enabled = format.components > 0);
    for slot in [Slot::EDGE_FLAG, Slot::INDEX, Slot::SECONDARY_COLOR, Slot::FOG] {
        target.object.array(ctx, slot).enabled = false;
    }
    Ok(())
}
