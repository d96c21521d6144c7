//! Texture storage that is made without pixels: immutable, multisampled, from a buffer, or as mipmaps.

use super::find::Images;
use super::target;
use crate::api::framebuffer::renderbuffer::{renderable_format, sample_count};
use crate::api::pixel::memory;
use crate::api::prelude::*;
use state::texture::{KindFacts, Level, Shape, SharedTexture};

fn tex_storage(
    ctx: &mut Context,
    Images { texture, target }: Images,
    levels: GLsizei,
    internal_format: GLenum,
    sizes: [GLsizei; 3],
) -> Result<()> {
    let internal = target::internal_format(ctx, internal_format, false).filter(|internal| internal.sized);
    let Some(internal) = internal else {
        bail!(InvalidEnum, "internalformat {} is not a sized format", gl::Name(internal_format))
    };
    let kind = target.kind;
    let extent = target::reorder_extent(target.kind, memory::extent(sizes)?);
    ensure!(!extent.is_empty(), InvalidValue, "width, height and depth must be at least 1");
    ensure!(levels >= 1, InvalidValue, "levels must be at least 1");
    target::check_kind(kind, &internal, 0)?;
    let extents = std::iter::successors(Some(extent), |&extent| kind.next_extent(extent, 0));
    let shapes: Vec<_> = extents.take(levels as usize).map(|extent| Shape::new(internal, extent, 0)).collect();
    ensure!(shapes.len() == levels as usize, InvalidOperation, "levels is more than an image of this size has");
    if !target::admit(ctx, target, 0, shapes[0])? {
        // A proxy answers for every level at once.
        let accepted = ctx.textures.proxies[&(kind, 0)].is_some();
        for level in 0..kind.max_levels() {
            ctx.textures.proxies.insert((kind, level), shapes.get(level).copied().filter(|_| accepted));
        }
        return Ok(());
    }
    ensure!(texture.name() != 0, InvalidOperation, "the default texture cannot have immutable storage");
    let mut texture = texture.write();
    target::check_mutable(&texture)?;
    let images = shapes.iter().flat_map(|&shape| (0..kind.faces()).map(move |_| Level::new(shape)));
    ctx.make_immutable(&mut texture, images.collect::<std::result::Result<_, _>>()?);
    Ok(())
}

pub fn gl_tex_storage_1d(
    ctx: &mut Context,
    images: Images,
    levels: GLsizei,
    internal_format: GLenum,
    width: GLsizei,
) -> Result<()> {
    tex_storage(ctx, images, levels, internal_format, [width, 1, 1])
}

pub fn gl_tex_storage_2d(
    ctx: &mut Context,
    images: Images,
    levels: GLsizei,
    internal_format: GLenum,
    width: GLsizei,
    height: GLsizei,
) -> Result<()> {
    tex_storage(ctx, images, levels, internal_format, [width, height, 1])
}

pub fn gl_tex_storage_3d(
    ctx: &mut Context,
    images: Images,
    levels: GLsizei,
    internal_format: GLenum,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
) -> Result<()> {
    tex_storage(ctx, images, levels, internal_format, [width, height, depth])
}

fn multisample_image(
    ctx: &mut Context,
    Images { texture, target }: Images,
    samples: usize,
    internal_format: GLenum,
    sizes: [GLsizei; 3],
    fixed_sample_locations: bool,
) -> Result<()> {
    ensure!(samples > 0, InvalidValue, "samples must be at least 1");
    let shape = Shape::new(renderable_format(ctx, internal_format)?, memory::extent(sizes)?, 0);
    let samples = sample_count(samples);
    // For a proxy, too many samples is an answer and not an error.
    if samples.is_err() && target.proxy {
        ctx.textures.proxies.insert((target.kind, 0), None);
        return Ok(());
    }
    let shape = Shape { samples: samples?, fixed_sample_locations, ..shape };
    if target::admit(ctx, target, 0, shape)? {
        ctx.replace_level(&mut texture.write(), (0, 0), Level::new(shape)?);
    }
    Ok(())
}

pub fn gl_tex_image_2d_multisample(
    ctx: &mut Context,
    images: Images,
    samples: usize,
    internal_format: GLenum,
    width: GLsizei,
    height: GLsizei,
    fixed: bool,
) -> Result<()> {
    multisample_image(ctx, images, samples, internal_format, [width, height, 1], fixed)
}

pub fn gl_tex_image_3d_multisample(
    ctx: &mut Context,
    images: Images,
    samples: usize,
    internal_format: GLenum,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    fixed: bool,
) -> Result<()> {
    multisample_image(ctx, images, samples, internal_format, [width, height, depth], fixed)
}

pub fn gl_tex_buffer(ctx: &mut Context, texture: SharedTexture, internal_format: GLenum, name: GLuint) -> Result<()> {
    let internal = target::internal_format(ctx, internal_format, false).filter(|internal| internal.suits_buffers());
    let internal = internal.ok_or_else(|| GlError::invalid_enum("internalformat", internal_format))?;
    let buffer = ctx.shared.buffers.lock().get(name).cloned();
    ensure!(name == 0 || buffer.is_some(), InvalidOperation, "buffer {name} is not the name of a buffer object");
    ctx.set_texture_buffer(&texture, buffer, internal);
    Ok(())
}

pub fn gl_generate_mipmap(ctx: &mut Context, texture: SharedTexture) -> Result<()> {
    let mut texture = texture.write();
    let (base, last) = texture.level_range();
    if base >= last {
        return Ok(());
    }
    let Some(shape) = texture.shape(base) else {
        bail!(InvalidOperation, "the base level has no image, or is not the same on all faces of a cube map");
    };
    let filterable = !shape.internal.is_integer() && !shape.internal.format.has_stencil();
    ensure!(filterable, InvalidOperation, "internal format {} cannot be filtered", gl::Name(shape.internal.name));
    (0..texture.kind().faces()).try_for_each(|face| ctx.generate_mipmaps(&mut texture, face))
}
