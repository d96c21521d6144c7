//! What all vertex arrays share: formats, vertex array objects, primitive restart and locking.

use crate::api::prelude::*;
use state::buffer::SharedBuffer;
use state::vertex::array::Array;
use state::vertex::{Slot, VertexConversion, VertexFormat, VertexScalar};

gl_enum!(VertexScalar {
    BYTE => I8, UNSIGNED_BYTE => U8, SHORT => I16, UNSIGNED_SHORT => U16, INT => I32, UNSIGNED_INT => U32,
    HALF_FLOAT => F16, FLOAT => F32, DOUBLE => F64, FIXED => Fixed,
    INT_2_10_10_10_REV => I2_10_10_10, UNSIGNED_INT_2_10_10_10_REV => U2_10_10_10,
});

rows! { |c|
    value(VERTEX_ARRAY_BINDING, c.arrays.bound_name);
    untracked switch(PRIMITIVE_RESTART, c.arrays.restart.enabled);
    value(PRIMITIVE_RESTART_INDEX, c.arrays.restart.index);
    untracked switches(PRIMITIVE_RESTART_NV, Unsaved, |_| c.arrays.restart.enabled_nv);
    value(PRIMITIVE_RESTART_INDEX_NV, c.arrays.restart.index);
    value(ARRAY_ELEMENT_LOCK_FIRST_EXT, c.arrays.locked.map_or(0, |(first, _)| first));
    value(ARRAY_ELEMENT_LOCK_COUNT_EXT, c.arrays.locked.map_or(0, |(_, count)| count));
    value(MAX_ELEMENTS_VERTICES, 1 << 20);
    value(MAX_ELEMENTS_INDICES, 1 << 20);
    untracked client_group(CLIENT_VERTEX_ARRAY_BIT, c.arrays.client_texture, c.arrays.restart, c.arrays.locked);
    custom_client_group(CLIENT_VERTEX_ARRAY_BIT, save_arrays);
}

/// Popping does not bring back a vertex array object or an array buffer that has been deleted.
fn save_arrays(ctx: &mut Context) -> Saved {
    let name = ctx.arrays.bound_name;
    let object = ctx.arrays.bound.clone();
    let buffer = ctx.buffers.array.clone();
    Box::new(move |ctx| {
        ctx.buffers.array = buffer.filter(|buffer| ctx.shared.buffers.lock().get(buffer.name()) == Some(buffer));
        if name == 0 || ctx.arrays.names.is_taken(name) {
            ctx.arrays.bind(name);
            ctx.arrays.bound = object;
        }
    })
}

pub(super) fn is_packed(scalar: VertexScalar) -> bool {
    matches!(scalar, VertexScalar::I2_10_10_10 | VertexScalar::U2_10_10_10)
}

/// What one `gl*Pointer` command accepts: a row of table 2.5 of OpenGL 3.3.
pub(super) struct Accepted {
    pub sizes: std::ops::RangeInclusive<GLint>,
    pub bgra: bool,
    pub types: &'static [VertexScalar],
    pub conversion: VertexConversion,
}

impl Accepted {
    pub fn format(&self, size: GLint, scalar: VertexScalar) -> Result<VertexFormat> {
        ensure!(self.types.contains(&scalar), InvalidEnum, "{} is not a type of this array", gl::Name(scalar.to_gl()));
        let bgra = self.bgra && size == gl::BGRA as GLint;
        ensure!(bgra || self.sizes.contains(&size), InvalidValue, "size must be within {:?}", self.sizes);
        if bgra {
            ensure!(
                scalar == VertexScalar::U8 || is_packed(scalar),
                InvalidOperation,
                "GL_BGRA needs bytes or a packed type"
            );
            ensure!(self.conversion == VertexConversion::Normalized, InvalidOperation, "GL_BGRA must be normalized");
        } else if is_packed(scalar) {
            // Normals have no size parameter.
            ensure!(size == 4 || self.sizes == (3..=3), InvalidOperation, "a packed type needs size 4 or GL_BGRA");
        }
        Ok(VertexFormat { scalar, components: if bgra { 4 } else { size as u8 }, conversion: self.conversion, bgra })
    }
}

/// The size as queries report it.
pub(super) fn size(format: VertexFormat) -> GLenum {
    if format.bgra { gl::BGRA } else { format.components.into() }
}

pub(super) fn check_object_bound(ctx: &Context) -> Result<()> {
    let bound = ctx.arrays.bound_name != 0 || ctx.has(&Gate::OUTSIDE_CORE);
    ensure!(bound, InvalidOperation, "the core profile needs a vertex array object to be bound");
    Ok(())
}

/// The vertex array object that a command works on. It is a name, because the context owns the object.
#[derive(Clone, Copy)]
pub struct ArrayObject(GLuint);

impl ArrayObject {
    pub(super) fn array(self, ctx: &mut Context, slot: Slot) -> &mut Array {
        &mut ctx.arrays.object(self.0).arrays[slot.index()]
    }
}

pub fn bound(ctx: &Context) -> Result<ArrayObject> {
    Ok(ArrayObject(ctx.arrays.bound_name))
}

/// What the `gl*Pointer` commands work on: a vertex array object, and the buffer that their pointer is an offset in.
pub struct PointerTarget {
    pub(super) object: ArrayObject,
    buffer: Option<SharedBuffer>,
}

pub fn bound_with_buffer(ctx: &Context) -> Result<PointerTarget> {
    check_object_bound(ctx)?;
    Ok(PointerTarget { object: bound(ctx)?, buffer: ctx.buffers.array.clone() })
}

impl PointerTarget {
    pub(super) fn set(
        &self,
        ctx: &mut Context,
        slot: Slot,
        format: VertexFormat,
        stride: usize,
        pointer: *const c_void,
    ) -> Result<()> {
        let is_client_memory = self.buffer.is_none() && !pointer.is_null();
        let is_default_object = self.object.0 == 0;
        ensure!(
            is_default_object || !is_client_memory,
            InvalidOperation,
            "a vertex array object needs an array buffer"
        );
        let array = self.object.array(ctx, slot);
        array.format = format;
        array.stride = stride as u32;
        array.pointer = pointer as usize;
        array.buffer.clone_from(&self.buffer);
        Ok(())
    }
}

pub unsafe fn gl_gen_vertex_arrays(ctx: &mut Context, n: usize, arrays: *mut GLuint) -> Result<()> {
    // SAFETY: the program passes room for `n` names.
    ctx.arrays.names.generate(unsafe { client::slice_mut(arrays, n, "arrays")? })
}

pub unsafe fn gl_delete_vertex_arrays(ctx: &mut Context, n: usize, arrays: *const GLuint) -> Result<()> {
    // SAFETY: the program passes `n` names.
    for &name in unsafe { client::slice(arrays, n, "arrays")? }.iter().filter(|&&name| name != 0) {
        if name == ctx.arrays.bound_name {
            ctx.arrays.bind(0);
        }
        ctx.arrays.names.remove(name);
    }
    Ok(())
}

pub fn gl_bind_vertex_array(ctx: &mut Context, array: GLuint) -> Result<()> {
    ensure!(array == 0 || ctx.arrays.names.is_taken(array), InvalidOperation, "array is not from glGenVertexArrays");
    ctx.arrays.bind(array);
    Ok(())
}

pub fn gl_is_vertex_array(ctx: &mut Context, array: GLuint) -> bool {
    array != 0 && ctx.arrays.names.get(array).is_some()
}

pub fn gl_primitive_restart_index(ctx: &mut Context, index: GLuint) {
    ctx.arrays.restart.index = index;
}

pub fn gl_lock_arrays_ext(ctx: &mut Context, first: usize, count: usize) -> Result<()> {
    ensure!(count > 0, InvalidValue, "count must be positive");
    ensure!(ctx.arrays.locked.is_none(), InvalidOperation, "the arrays are already locked");
    ctx.arrays.locked = Some((first, count));
    Ok(())
}

pub fn gl_unlock_arrays_ext(ctx: &mut Context) -> Result<()> {
    ensure!(ctx.arrays.locked.take().is_some(), InvalidOperation, "the arrays are not locked");
    Ok(())
}
