//! Buffer names and binding points.

use crate::api::prelude::*;
use state::buffer::{Buffer, BufferTarget, IndexedBinding, SharedBuffer};

gl_enum!(BufferTarget {
    ARRAY_BUFFER => Array, ELEMENT_ARRAY_BUFFER => ElementArray, PIXEL_PACK_BUFFER => PixelPack,
    PIXEL_UNPACK_BUFFER => PixelUnpack, COPY_READ_BUFFER => CopyRead, COPY_WRITE_BUFFER => CopyWrite,
    TEXTURE_BUFFER => Texture, UNIFORM_BUFFER => Uniform, TRANSFORM_FEEDBACK_BUFFER => TransformFeedback,
});

const BLOCKS: usize = limits::UNIFORM_BUFFER_BINDINGS;
const OUTPUTS: usize = limits::TRANSFORM_FEEDBACK_BUFFERS;

rows! { |c|
    value(ARRAY_BUFFER_BINDING, Shared::name_of(&c.buffers.array));
    value(ELEMENT_ARRAY_BUFFER_BINDING, Shared::name_of(&c.arrays.bound.elements));
    value(PIXEL_PACK_BUFFER_BINDING, Shared::name_of(&c.buffers.pixel_pack));
    value(PIXEL_UNPACK_BUFFER_BINDING, Shared::name_of(&c.buffers.pixel_unpack));
    value(COPY_READ_BUFFER_BINDING, Shared::name_of(&c.buffers.copy_read));
    value(COPY_WRITE_BUFFER_BINDING, Shared::name_of(&c.buffers.copy_write));
    value(TEXTURE_BUFFER, Shared::name_of(&c.buffers.texture));
    value(UNIFORM_BUFFER_BINDING, Shared::name_of(&c.buffers.uniform));
    indexed(UNIFORM_BUFFER_BINDING, BLOCKS, |i| Shared::name_of(&c.buffers.uniform_blocks[i].buffer));
    indexed(UNIFORM_BUFFER_START, BLOCKS, |i| c.buffers.uniform_blocks[i].offset);
    indexed(UNIFORM_BUFFER_SIZE, BLOCKS, |i| c.buffers.uniform_blocks[i].size.unwrap_or(0));
    value(MAX_UNIFORM_BUFFER_BINDINGS, BLOCKS);
    value(UNIFORM_BUFFER_OFFSET_ALIGNMENT, limits::UNIFORM_BUFFER_ALIGNMENT);
    value(TRANSFORM_FEEDBACK_BUFFER_BINDING, Shared::name_of(&c.buffers.transform_feedback));
    indexed(TRANSFORM_FEEDBACK_BUFFER_BINDING, OUTPUTS, |i| Shared::name_of(&c.buffers.feedback_outputs[i].buffer));
    indexed(TRANSFORM_FEEDBACK_BUFFER_START, OUTPUTS, |i| c.buffers.feedback_outputs[i].offset);
    indexed(TRANSFORM_FEEDBACK_BUFFER_SIZE, OUTPUTS, |i| c.buffers.feedback_outputs[i].size.unwrap_or(0));
    value(MAX_TRANSFORM_FEEDBACK_SEPARATE_ATTRIBS, OUTPUTS);
    value(MIN_MAP_BUFFER_ALIGNMENT, pixel::Bytes::ALIGN);
}

/// The buffer to bind for a name, which is made on first use.
fn object(ctx: &Context, name: GLuint) -> Result<Option<SharedBuffer>> {
    let mut names = ctx.shared.buffers.lock();
    if name != 0 && names.get(name).is_none() {
        ctx.check_bindable(&names, name, "glGenBuffers")?;
        names.insert(name, Shared::new(name, Buffer::new()?));
    }
    Ok(names.get(name).cloned())
}

pub unsafe fn gl_gen_buffers(ctx: &mut Context, n: usize, buffers: *mut GLuint) -> Result<()> {
    // SAFETY: the program passes room for `n` names.
    ctx.shared.buffers.lock().generate(unsafe { client::slice_mut(buffers, n, "buffers")? })
}

pub unsafe fn gl_delete_buffers(ctx: &mut Context, n: usize, buffers: *const GLuint) -> Result<()> {
    // SAFETY: the program passes `n` names.
    for &name in unsafe { client::slice(buffers, n, "buffers")? } {
        ctx.delete_buffer(name);
    }
    Ok(())
}

pub fn gl_is_buffer(ctx: &mut Context, buffer: GLuint) -> bool {
    ctx.shared.buffers.lock().get(buffer).is_some()
}

pub fn gl_bind_buffer(ctx: &mut Context, target: BufferTarget, buffer: GLuint) -> Result<()> {
    *ctx.buffer_binding(target) = object(ctx, buffer)?;
    Ok(())
}

fn bind_indexed(
    ctx: &mut Context,
    target: BufferTarget,
    index: usize,
    name: GLuint,
    offset: usize,
    size: Option<usize>,
) -> Result<()> {
    let (count, alignment) = match target {
        BufferTarget::Uniform => (BLOCKS, limits::UNIFORM_BUFFER_ALIGNMENT),
        BufferTarget::TransformFeedback => {
            ensure!(ctx.transform_feedback.is_none(), InvalidOperation, "transform feedback is active");
            ensure!(size.is_none_or(|size| size % 4 == 0), InvalidValue, "size must be a multiple of 4");
            (OUTPUTS, 4)
        }
        _ => bail!(InvalidEnum, "{} has no indexed binding points", gl::Name(target.to_gl())),
    };
    ensure!(index < count, InvalidValue, "index must be below {count}");
    ensure!(offset.is_multiple_of(alignment), InvalidValue, "offset must be a multiple of {alignment}");
    let buffer = object(ctx, name)?;
    ctx.buffer_binding(target).clone_from(&buffer);
    let binding = IndexedBinding { buffer, offset, size };
    match target {
        BufferTarget::Uniform => ctx.bind_uniform_buffer(index, binding),
        _ => ctx.buffers.feedback_outputs[index] = binding,
    }
    Ok(())
}

pub fn gl_bind_buffer_base(ctx: &mut Context, target: BufferTarget, index: usize, buffer: GLuint) -> Result<()> {
    bind_indexed(ctx, target, index, buffer, 0, None)
}

pub fn gl_bind_buffer_offset_ext(
    ctx: &mut Context,
    target: BufferTarget,
    index: usize,
    buffer: GLuint,
    offset: usize,
) -> Result<()> {
    ensure!(target == BufferTarget::TransformFeedback, InvalidEnum, "target must be GL_TRANSFORM_FEEDBACK_BUFFER");
    bind_indexed(ctx, target, index, buffer, offset, None)
}

pub fn gl_bind_buffer_range(
    ctx: &mut Context,
    target: BufferTarget,
    index: usize,
    buffer: GLuint,
    offset: GLintptr,
    size: GLsizeiptr,
) -> Result<()> {
    if buffer == 0 {
        return gl_bind_buffer_base(ctx, target, index, 0);
    }
    ensure!(offset >= 0, InvalidValue, "offset is negative");
    ensure!(size > 0, InvalidValue, "size must be positive");
    bind_indexed(ctx, target, index, buffer, offset as usize, Some(size as usize))
}
