//! Buffer names and binding points.

use crate::api::prelude::*;
use state::buffer::{Buffer, IndexedBinding, SharedBuffer, Target};

gl_enum!(Target {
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

fn binding(ctx: &mut Context, target: Target) -> &mut Option<SharedBuffer> {
    match target {
        Target::Array => &mut ctx.buffers.array,
        Target::ElementArray => &mut ctx.arrays.bound.elements,
        Target::PixelPack => &mut ctx.buffers.pixel_pack,
        Target::PixelUnpack => &mut ctx.buffers.pixel_unpack,
        Target::CopyRead => &mut ctx.buffers.copy_read,
        Target::CopyWrite => &mut ctx.buffers.copy_write,
        Target::Texture => &mut ctx.buffers.texture,
        Target::Uniform => &mut ctx.buffers.uniform,
        Target::TransformFeedback => &mut ctx.buffers.transform_feedback,
    }
}

/// The buffer that a command with this target works on.
pub(super) fn bound(ctx: &mut Context, target: Target) -> Result<SharedBuffer> {
    binding(ctx, target)
        .clone()
        .ok_or_else(|| error!(InvalidOperation, "no buffer is bound to {}", gl::Name(target.to_gl())))
}

/// The buffer to bind for a name, which is made on first use.
fn object(ctx: &Context, name: GLuint) -> Result<Option<SharedBuffer>> {
    let mut names = ctx.shared.buffers.lock();
    if name != 0 && names.get(name).is_none() {
        ensure!(names.is_taken(name) || !ctx.is_core(), InvalidOperation, "buffer is not from glGenBuffers");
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
        let Some(buffer) = ctx.shared.buffers.lock().remove(name) else { continue };
        buffer.write().unmap();
        unbind(ctx, &Some(buffer));
    }
    Ok(())
}

fn unbind(ctx: &mut Context, deleted: &Option<SharedBuffer>) {
    use Target::*;
    for target in
        [Array, ElementArray, PixelPack, PixelUnpack, CopyRead, CopyWrite, Texture, Uniform, TransformFeedback]
    {
        if binding(ctx, target) == deleted {
            *binding(ctx, target) = None;
        }
    }
    let indexed = ctx.buffers.uniform_blocks.iter_mut().chain(&mut ctx.buffers.feedback_outputs);
    for binding in indexed.filter(|binding| binding.buffer == *deleted) {
        *binding = IndexedBinding::default();
        ctx.dirty |= Dirty::UNIFORMS;
    }
    // The offset goes too, or it would be taken for an address.
    for array in ctx.arrays.bound.arrays.iter_mut().filter(|array| array.buffer == *deleted) {
        (array.buffer, array.pointer) = (None, 0);
    }
}

pub fn gl_is_buffer(ctx: &mut Context, buffer: GLuint) -> bool {
    ctx.shared.buffers.lock().get(buffer).is_some()
}

pub fn gl_bind_buffer(ctx: &mut Context, target: Target, buffer: GLuint) -> Result<()> {
    *binding(ctx, target) = object(ctx, buffer)?;
    Ok(())
}

fn bind_indexed(
    ctx: &mut Context,
    target: Target,
    index: usize,
    name: GLuint,
    offset: usize,
    size: Option<usize>,
) -> Result<()> {
    let (count, alignment) = match target {
        Target::Uniform => (BLOCKS, limits::UNIFORM_BUFFER_ALIGNMENT),
        Target::TransformFeedback => {
            ensure!(ctx.transform_feedback.is_none(), InvalidOperation, "transform feedback is active");
            ensure!(size.is_none_or(|size| size % 4 == 0), InvalidValue, "size must be a multiple of 4");
            (OUTPUTS, 4)
        }
        _ => bail!(InvalidEnum, "{} has no indexed binding points", gl::Name(target.to_gl())),
    };
    ensure!(index < count, InvalidValue, "index must be below {count}");
    ensure!(offset.is_multiple_of(alignment), InvalidValue, "offset must be a multiple of {alignment}");
    let buffer = object(ctx, name)?;
    binding(ctx, target).clone_from(&buffer);
    let (bindings, dirty): (&mut [_], _) = match target {
        Target::Uniform => (&mut ctx.buffers.uniform_blocks, Dirty::UNIFORMS),
        _ => (&mut ctx.buffers.feedback_outputs, Dirty::NONE),
    };
    bindings[index] = IndexedBinding { buffer, offset, size };
    ctx.dirty |= dirty;
    Ok(())
}

pub fn gl_bind_buffer_base(ctx: &mut Context, target: Target, index: usize, buffer: GLuint) -> Result<()> {
    bind_indexed(ctx, target, index, buffer, 0, None)
}

pub fn gl_bind_buffer_offset_ext(
    ctx: &mut Context,
    target: Target,
    index: usize,
    buffer: GLuint,
    offset: usize,
) -> Result<()> {
    ensure!(target == Target::TransformFeedback, InvalidEnum, "target must be GL_TRANSFORM_FEEDBACK_BUFFER");
    bind_indexed(ctx, target, index, buffer, offset, None)
}

pub fn gl_bind_buffer_range(
    ctx: &mut Context,
    target: Target,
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
