//! Renderbuffer objects.

use crate::api::pixel::memory;
use crate::api::prelude::*;
use crate::api::texture::target;
use state::framebuffer::Renderbuffer;
use state::texture::{InternalFormat, Shape};

/// An `internalformat` that can be drawn to as colour, depth or stencil.
pub fn renderable_format(ctx: &Context, name: GLenum) -> Result<InternalFormat> {
    let internal = target::internal_format(ctx, name, false)
        .filter(|internal| internal.name == name && !internal.is_component_count());
    internal
        .filter(InternalFormat::is_renderable)
        .ok_or_else(|| error!(InvalidEnum, "internalformat {} cannot be drawn to", gl::Name(name)))
}

/// The samples that an image gets when it asks for at least `samples`.
pub fn sample_count(samples: usize) -> Result<u32> {
    ensure!(
        samples <= limits::SAMPLES as usize,
        InvalidOperation,
        "samples is above {}, the most that any format has",
        limits::SAMPLES
    );
    Ok(if samples == 0 { 0 } else { limits::SAMPLES })
}

pub fn bound(ctx: &Context, target: GLenum) -> Result<Shared<Renderbuffer>> {
    one_of(target, &[gl::RENDERBUFFER], "target")?;
    ctx.framebuffers.renderbuffer.clone().ok_or_else(|| error!(InvalidOperation, "no renderbuffer is bound"))
}

pub unsafe fn gl_gen_renderbuffers(ctx: &mut Context, count: usize, names: *mut GLuint) -> Result<()> {
    // SAFETY: the program has room for `count` names.
    ctx.shared.renderbuffers.lock().generate(unsafe { client::slice_mut(names, count, "renderbuffers")? })
}

pub unsafe fn gl_delete_renderbuffers(ctx: &mut Context, count: usize, names: *const GLuint) -> Result<()> {
    // SAFETY: the program passes `count` names.
    for &name in unsafe { client::slice(names, count, "renderbuffers")? } {
        ctx.delete_renderbuffer(name);
    }
    Ok(())
}

pub fn gl_is_renderbuffer(ctx: &mut Context, name: GLuint) -> bool {
    ctx.shared.renderbuffers.lock().get(name).is_some()
}

/// The renderbuffer to bind for a name, which is made on first use.
fn find_or_create(ctx: &Context, name: GLuint) -> Result<Shared<Renderbuffer>> {
    let mut names = ctx.shared.renderbuffers.lock();
    ctx.check_bindable(&names, name, "glGenRenderbuffers")?;
    Ok(names.get_or_create(name, || Shared::new(name, Renderbuffer::default())).clone())
}

pub fn gl_bind_renderbuffer(ctx: &mut Context, target: GLenum, name: GLuint) -> Result<()> {
    one_of(target, &[gl::RENDERBUFFER], "target")?;
    ctx.framebuffers.renderbuffer = (name != 0).then(|| find_or_create(ctx, name)).transpose()?;
    Ok(())
}

pub fn gl_renderbuffer_storage(
    ctx: &mut Context,
    renderbuffer: Shared<Renderbuffer>,
    internal_format: GLenum,
    width: GLsizei,
    height: GLsizei,
) -> Result<()> {
    gl_renderbuffer_storage_multisample(ctx, renderbuffer, 0, internal_format, width, height)
}

pub fn gl_renderbuffer_storage_multisample(
    ctx: &mut Context,
    renderbuffer: Shared<Renderbuffer>,
    samples: usize,
    internal_format: GLenum,
    width: GLsizei,
    height: GLsizei,
) -> Result<()> {
    // `EXT_texture_shared_exponent` has its format accepted here, although no framebuffer is complete with it.
    let shared_exponent = InternalFormat::find(gl::RGB9_E5, false).filter(|_| internal_format == gl::RGB9_E5);
    let internal = shared_exponent.map_or_else(|| renderable_format(ctx, internal_format), Ok)?;
    let extent = memory::extent([width, height, 1])?;
    ensure!(
        extent.width.max(extent.height) <= limits::TEXTURE_SIZE,
        InvalidValue,
        "width or height is above GL_MAX_RENDERBUFFER_SIZE"
    );
    let shape = Shape { samples: sample_count(samples)?, ..Shape::new(internal, extent, 0) };
    ctx.set_renderbuffer_storage(&renderbuffer, shape)
}

pub fn gl_get_renderbuffer_parameteriv(
    _: &mut Context,
    renderbuffer: Shared<Renderbuffer>,
    pname: GLenum,
    params: Output,
) -> Result<()> {
    let shape = renderbuffer.read().shape();
    params.put(match pname {
        gl::RENDERBUFFER_WIDTH => shape.map_or(0, |shape| shape.extent.width),
        gl::RENDERBUFFER_HEIGHT => shape.map_or(0, |shape| shape.extent.height),
        gl::RENDERBUFFER_INTERNAL_FORMAT => shape.map_or(gl::RGBA, |shape| shape.internal.name),
        gl::RENDERBUFFER_SAMPLES => shape.map_or(0, |shape| shape.samples),
        gl::RENDERBUFFER_RED_SIZE..=gl::RENDERBUFFER_STENCIL_SIZE => {
            super::query::bits(shape.map(|shape| shape.internal.format), pname - gl::RENDERBUFFER_RED_SIZE)
        }
        _ => return Err(GlError::invalid_enum("pname", pname)),
    });
    Ok(())
}
