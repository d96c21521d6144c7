//! The arrays of the generic attributes, and their queries.

use super::array::{self, Accepted, ArrayObject, PointerTarget};
use crate::api::prelude::*;
use state::vertex::VertexScalar::{self, *};
use state::vertex::{Slot, VertexConversion};

rows! { |c|
    value(MAX_VERTEX_ATTRIBS, limits::GENERIC_ATTRIBUTES);
}

pub(super) fn generic_slot(index: usize) -> Result<Slot> {
    ensure!(index < limits::GENERIC_ATTRIBUTES, InvalidValue, "index must be below GL_MAX_VERTEX_ATTRIBS");
    Ok(Slot::generic(index))
}

pub fn gl_vertex_attrib_pointer(
    ctx: &mut Context,
    target: PointerTarget,
    index: usize,
    size: GLint,
    ty: VertexScalar,
    normalized: bool,
    stride: usize,
    pointer: *const c_void,
) -> Result<()> {
    let types = &[I8, U8, I16, U16, I32, U32, F16, F32, F64, Fixed, I2_10_10_10, U2_10_10_10];
    let conversion = if normalized { VertexConversion::Normalized } else { VertexConversion::Float };
    let accepted = Accepted { sizes: 1..=4, bgra: true, types, conversion };
    target.set(ctx, generic_slot(index)?, accepted.format(size, ty)?, stride, pointer)
}

pub fn gl_vertex_attrib_i_pointer(
    ctx: &mut Context,
    target: PointerTarget,
    index: usize,
    size: GLint,
    ty: VertexScalar,
    stride: usize,
    pointer: *const c_void,
) -> Result<()> {
    let types = &[I8, U8, I16, U16, I32, U32];
    let accepted = Accepted { sizes: 1..=4, bgra: false, types, conversion: VertexConversion::Integer };
    target.set(ctx, generic_slot(index)?, accepted.format(size, ty)?, stride, pointer)
}

pub fn gl_set_vertex_attrib_array(ctx: &mut Context, object: ArrayObject, enabled: bool, index: usize) -> Result<()> {
    object.array(ctx, generic_slot(index)?).enabled = enabled;
    Ok(())
}

pub fn gl_vertex_attrib_divisor(ctx: &mut Context, object: ArrayObject, index: usize, divisor: GLuint) -> Result<()> {
    object.array(ctx, generic_slot(index)?).divisor = divisor;
    Ok(())
}

/// `integer` is for the `glGetVertexAttribI*` forms.
pub fn gl_get_vertex_attrib(
    ctx: &mut Context,
    object: ArrayObject,
    integer: bool,
    index: usize,
    pname: GLenum,
    params: Output,
) -> Result<()> {
    let slot = generic_slot(index)?;
    let array = object.array(ctx, slot);
    match pname {
        gl::VERTEX_ATTRIB_ARRAY_ENABLED => params.put(array.enabled),
        gl::VERTEX_ATTRIB_ARRAY_SIZE => params.put(array::size(array.format)),
        gl::VERTEX_ATTRIB_ARRAY_STRIDE => params.put(array.stride),
        gl::VERTEX_ATTRIB_ARRAY_TYPE => params.put(array.format.scalar),
        gl::VERTEX_ATTRIB_ARRAY_NORMALIZED => params.put(array.format.conversion == VertexConversion::Normalized),
        gl::VERTEX_ATTRIB_ARRAY_INTEGER => params.put(array.format.conversion == VertexConversion::Integer),
        gl::VERTEX_ATTRIB_ARRAY_DIVISOR => params.put(array.divisor),
        gl::VERTEX_ATTRIB_ARRAY_BUFFER_BINDING => params.put(Shared::name_of(&array.buffer)),
        gl::CURRENT_VERTEX_ATTRIB => {
            ensure!(
                index != 0 || !ctx.has(&Gate::COMPATIBILITY),
                InvalidOperation,
                "attribute 0 is the position, which has no current value"
            );
            match params.ty() {
                NumberType::U32 if integer => params.put(ctx.current.bits(slot)),
                NumberType::I32 if integer => params.put(ctx.current.bits(slot).map(u32::cast_signed)),
                _ => params.put(ctx.current.float(slot)),
            }
        }
        _ => return Err(GlError::invalid_enum("pname", pname)),
    }
    Ok(())
}

pub unsafe fn gl_get_vertex_attrib_pointerv(
    ctx: &mut Context,
    object: ArrayObject,
    index: usize,
    pname: GLenum,
    pointer: *mut *mut c_void,
) -> Result<()> {
    let address = object.array(ctx, generic_slot(index)?).pointer;
    one_of(pname, &[gl::VERTEX_ATTRIB_ARRAY_POINTER], "pname")?;
    // SAFETY: the program passes room for a pointer.
    unsafe { client::put(pointer, address as *mut c_void) };
    Ok(())
}
