//! `glTexImage*` and `glTexSubImage*`.

use super::find::Images;
use super::target::{self, Part, as_seen};
use crate::api::pixel::format::upload_encoding;
use crate::api::pixel::memory::{self, Source};
use crate::api::prelude::*;
use pixel::ViewMut;
use state::texture::{InternalFormat, KindFacts, Region, Shape};

/// The `format`, `type` and `pixels` arguments.
pub(super) struct Pixels {
    pub format: GLenum,
    pub ty: GLenum,
    pub pixels: *const c_void,
}

/// How many bytes a display list must keep of an image, which may have a border and may shrink by convolution.
pub fn data_size(ctx: &Context, sizes: &[GLsizei], format: GLenum, ty: GLenum) -> Option<usize> {
    memory::limited_size(ctx, limits::TEXTURE_SIZE as usize + 2 + limits::CONVOLUTION_SIZE, sizes, format, ty)
}

/// The reference pages make stencil indices an invalid enum; `ARB_texture_stencil8` lifts that for stencil textures.
fn check_upload(internal: &InternalFormat, format: GLenum, pixels: &pixel::Encoding) -> Result<()> {
    let accepted = format != gl::STENCIL_INDEX || !internal.format.is_color();
    ensure!(accepted, InvalidEnum, "format GL_STENCIL_INDEX is for stencil textures only");
    target::check_agreement(internal, pixels)
}

/// Checks that a sub-image does not split blocks. A program that left the choice of format to us cannot know them.
pub(super) fn check_blocks(shape: &Shape, region: Region) -> Result<()> {
    let fits = shape.internal.codec().is_none() || !shape.internal.sized || region.is_block_aligned(shape.extent);
    ensure!(fits, InvalidOperation, "the offsets and sizes must select whole blocks of the compressed image");
    Ok(())
}

/// # Safety
/// The program passes the image.
unsafe fn tex_image(
    ctx: &mut Context,
    Images { texture, target }: Images,
    level: GLint,
    internal_format: GLenum,
    sizes: [GLsizei; 3],
    border: GLint,
    Pixels { format, ty, pixels }: Pixels,
) -> Result<()> {
    let kind = target.kind;
    let dimensions = kind.dimensions();
    let level = target::level_index(kind, level)?;
    let border = target::border_width(ctx, kind, border)?;
    let extent = memory::extent(sizes)?;
    let compressible = border == 0 && target::is_compressible(kind);
    let Some(internal) = target::internal_format(ctx, internal_format, compressible) else {
        bail!(InvalidValue, "{} is not a valid internalformat", gl::Name(internal_format));
    };
    let encoding = upload_encoding(ctx, format, ty)?;
    check_upload(&internal, format, &encoding)?;
    target::check_kind(kind, &internal, border)?;
    let mut shape = Shape::new(internal, extent, border);
    let stored = shape.encoding();
    shape.extent = target::reorder_extent(kind, ctx.pixel.convolved_extent(extent, dimensions, &stored));
    if !target::admit(ctx, target, level, shape)? {
        return Ok(());
    }
    let place = (level, target.face);
    let mut texture = texture.write();
    target::check_mutable(&texture)?;
    // SAFETY: the caller's promise.
    let source = unsafe { Source::unpack(ctx, encoding, extent, dimensions, pixels)? };

    // The imaging pipeline may consume the pixels, as a histogram's sink does. The level is then left zeroed.
    let staged = match &source {
        Some(source) => ctx.stage_pixels(source.view(), dimensions, &stored)?,
        None => None,
    };
    let write = staged
        .as_ref()
        .map(|staged| |ctx: &Context, texels: ViewMut<'_>| staged.store(&ctx.pixel, as_seen(kind, texels)));
    ctx.define_level(&mut texture, place, shape, write)?;
    if source.is_some() {
        crate::watch::textures::uploaded(ctx, &texture, place);
    }
    ctx.update_mipmaps(&mut texture, place)
}

/// # Safety
/// The program passes the image.
unsafe fn tex_sub_image(
    ctx: &mut Context,
    Images { texture, target }: Images,
    level: GLint,
    Part { offsets, sizes }: Part,
    Pixels { format, ty, pixels }: Pixels,
) -> Result<()> {
    let kind = target.kind;
    let dimensions = kind.dimensions();
    let place = (target::level_index(kind, level)?, target.face);
    let extent = memory::extent(sizes)?;
    let encoding = upload_encoding(ctx, format, ty)?;
    let mut texture = texture.write();
    let level = target::defined(&mut texture, place)?;
    let shape = *level.shape();
    let stored = level.shape().encoding();
    check_upload(&shape.internal, format, &encoding)?;
    let region = target::region(kind, &shape, offsets, ctx.pixel.convolved_extent(extent, dimensions, &stored))?;
    check_blocks(&shape, region)?;
    // SAFETY: the caller's promise.
    let Some(source) = (unsafe { Source::unpack(ctx, encoding, extent, dimensions, pixels)? }) else { return Ok(()) };

    let Some(staged) = ctx.stage_pixels(source.view(), dimensions, &stored)? else { return Ok(()) };
    // Depth alone leaves the stencil of a packed image as it was.
    let keeps_stencil = stored.descriptor.stencil.is_some() && encoding.descriptor.stencil.is_none();
    let replaces_all = region.extent == shape.extent && !keeps_stencil;
    ctx.write_level(level, region, replaces_all, |ctx, texels| staged.store(&ctx.pixel, as_seen(kind, texels)))?;
    crate::watch::textures::uploaded(ctx, &texture, place);
    ctx.update_mipmaps(&mut texture, place)
}

pub unsafe fn gl_tex_image_1d(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    internal_format: GLenum,
    width: GLsizei,
    border: GLint,
    format: GLenum,
    ty: GLenum,
    pixels: *const c_void,
) -> Result<()> {
    // SAFETY: the program passes the image.
    unsafe { tex_image(ctx, images, level, internal_format, [width, 1, 1], border, Pixels { format, ty, pixels }) }
}

pub unsafe fn gl_tex_image_2d(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    internal_format: GLenum,
    width: GLsizei,
    height: GLsizei,
    border: GLint,
    format: GLenum,
    ty: GLenum,
    pixels: *const c_void,
) -> Result<()> {
    // SAFETY: the program passes the image.
    unsafe { tex_image(ctx, images, level, internal_format, [width, height, 1], border, Pixels { format, ty, pixels }) }
}

pub unsafe fn gl_tex_image_3d(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    internal_format: GLenum,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    border: GLint,
    format: GLenum,
    ty: GLenum,
    pixels: *const c_void,
) -> Result<()> {
    // SAFETY: the program passes the image.
    unsafe {
        tex_image(ctx, images, level, internal_format, [width, height, depth], border, Pixels { format, ty, pixels })
    }
}

pub unsafe fn gl_tex_sub_image_1d(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    x: GLint,
    width: GLsizei,
    format: GLenum,
    ty: GLenum,
    pixels: *const c_void,
) -> Result<()> {
    // SAFETY: the program passes the image.
    unsafe { tex_sub_image(ctx, images, level, Part::new([x, 0, 0], [width, 1, 1]), Pixels { format, ty, pixels }) }
}

pub unsafe fn gl_tex_sub_image_2d(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    ty: GLenum,
    pixels: *const c_void,
) -> Result<()> {
    // SAFETY: the program passes the image.
    unsafe {
        tex_sub_image(ctx, images, level, Part::new([x, y, 0], [width, height, 1]), Pixels { format, ty, pixels })
    }
}

pub unsafe fn gl_tex_sub_image_3d(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    format: GLenum,
    ty: GLenum,
    pixels: *const c_void,
) -> Result<()> {
    // SAFETY: the program passes the image.
    unsafe {
        tex_sub_image(ctx, images, level, Part::new([x, y, z], [width, height, depth]), Pixels { format, ty, pixels })
    }
}
