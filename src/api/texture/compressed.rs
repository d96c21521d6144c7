//! `glCompressedTexImage*` and `glCompressedTexSubImage*`.

use super::find::Images;
use super::target::{self, Part};
use crate::api::pixel::memory::{self, Source};
use crate::api::prelude::*;
use pixel::codec::Codec;
use pixel::{Extent, Layout, Packing};
use state::texture::{InternalFormat, KindFacts, Level, Region, Shape};

/// A specific compressed format.
fn specific_format(name: GLenum, argument: &str) -> Result<(InternalFormat, Codec)> {
    let found = InternalFormat::find(name, false).and_then(|internal| Some((internal, internal.codec()?)));
    found.ok_or_else(|| error!(InvalidEnum, "{argument} {} is not a specific compressed format", gl::Name(name)))
}

/// Where the blocks of an image of `texels` are under the pixel-store modes.
pub(super) fn block_layout(modes: &Packing, codec: Codec, texels: Extent, dimensions: u32) -> Result<Layout> {
    let skips = [
        (modes.skip_pixels, modes.block_width),
        (modes.skip_rows, modes.block_height),
        (modes.skip_images, modes.block_depth),
    ];
    let aligned = skips[..dimensions as usize].iter().all(|&(skip, block)| block == 0 || skip.is_multiple_of(block));
    ensure!(
        aligned || modes.block_size == 0,
        InvalidOperation,
        "a pixel-store skip is not a multiple of its compressed block dimension"
    );
    memory::checked(modes.block_layout(codec.block_format().into(), Codec::blocks(texels), dimensions))
}

/// How many bytes a display list must keep of a compressed image. `None` if the call is going to fail.
pub fn data_size(ctx: &Context, sizes: &[GLsizei], format: GLenum, image_size: GLsizei) -> Option<usize> {
    let (internal, codec) = specific_format(format, "format").ok()?;
    let extent = memory::extent([0, 1, 2].map(|axis| sizes.get(axis).copied().unwrap_or(1))).ok()?;
    check_size(&Shape::new(internal, extent, 0), image_size).ok()?;
    block_layout(&ctx.pixel.unpack, codec, extent, sizes.len() as u32).ok()?.end()
}

fn check_size(shape: &Shape, image_size: GLsizei) -> Result<()> {
    let expected = shape.compressed_size().unwrap_or(usize::MAX);
    ensure!(
        usize::try_from(image_size) == Ok(expected),
        InvalidValue,
        "imageSize must be {expected} for this format and size"
    );
    Ok(())
}

/// # Safety
/// The program passes the blocks.
unsafe fn image(
    ctx: &mut Context,
    Images { texture, target }: Images,
    level: GLint,
    internal_format: GLenum,
    sizes: [GLsizei; 3],
    border: GLint,
    image_size: GLsizei,
    data: *const c_void,
) -> Result<()> {
    let kind = target.kind;
    let dimensions = kind.dimensions();
    let (internal, codec) = specific_format(internal_format, "internalformat")?;
    target::check_kind(kind, &internal, 0)?;
    let level = target::level_index(kind, level)?;
    let extent = memory::extent(sizes)?;
    // The reference page decides for 1D textures and the core profile. Elsewhere the formats' specifications do.
    ensure!(
        border != 1 || dimensions == 1 || !ctx.has(&Gate::COMPATIBILITY),
        InvalidOperation,
        "border must be 0 for a compressed format"
    );
    ensure!(border == 0, InvalidValue, "border must be 0");
    let shape = Shape::new(internal, extent, 0);
    check_size(&shape, image_size)?;
    let layout = block_layout(&ctx.pixel.unpack, codec, extent, dimensions)?;
    if !target::admit(ctx, target, level, shape)? {
        return Ok(());
    }
    let mut texture = texture.write();
    target::check_mutable(&texture)?;
    // SAFETY: the caller's promise.
    let source = unsafe { Source::new(ctx, layout, data)? };

    let all = Region::whole(layout.extent);
    match (&source, texture.level_mut(level, target.face).filter(|old| ctx.may_reuse(old, &shape))) {
        (Some(source), Some(old)) => ctx.write_blocks(old, all, |blocks| pixel::copy(source.view(), blocks))?,
        _ => {
            let mut new = Level::new(shape)?;
            if let Some(source) = &source {
                new.write_blocks(all, |blocks| pixel::copy(source.view(), blocks))?;
            }
            ctx.replace_level(&mut texture, (level, target.face), new);
        }
    }
    if source.is_some() {
        crate::watch::textures::uploaded(ctx, &texture, (level, target.face));
    }
    ctx.update_mipmaps(&mut texture, (level, target.face))
}

/// # Safety
/// The program passes the blocks.
unsafe fn sub_image(
    ctx: &mut Context,
    Images { texture, target }: Images,
    level: GLint,
    Part { offsets, sizes }: Part,
    format: GLenum,
    image_size: GLsizei,
    data: *const c_void,
) -> Result<()> {
    let kind = target.kind;
    let dimensions = kind.dimensions();
    let (internal, codec) = specific_format(format, "format")?;
    target::check_kind(kind, &internal, 0)?;
    let place = (target::level_index(kind, level)?, target.face);
    let extent = memory::extent(sizes)?;
    check_size(&Shape::new(internal, extent, 0), image_size)?;
    let mut texture = texture.write();
    let level = target::defined(&mut texture, place)?;
    let shape = *level.shape();
    ensure!(
        shape.internal.name == format,
        InvalidOperation,
        "format differs from the image's, {}",
        gl::Name(shape.internal.name)
    );
    let region = target::region(kind, &shape, offsets, extent)?;
    super::image::check_blocks(&Shape { internal, ..shape }, region)?;
    // SAFETY: the caller's promise.
    let source = unsafe { Source::new(ctx, block_layout(&ctx.pixel.unpack, codec, extent, dimensions)?, data)? };

    let Some(source) = source else { return Ok(()) };
    ctx.write_blocks(level, region.blocks(), |blocks| pixel::copy(source.view(), blocks))?;
    crate::watch::textures::uploaded(ctx, &texture, place);
    ctx.update_mipmaps(&mut texture, place)
}

pub unsafe fn gl_compressed_tex_image_1d(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    internal_format: GLenum,
    width: GLsizei,
    border: GLint,
    image_size: GLsizei,
    data: *const c_void,
) -> Result<()> {
    // SAFETY: the program passes the blocks.
    unsafe { image(ctx, images, level, internal_format, [width, 1, 1], border, image_size, data) }
}

pub unsafe fn gl_compressed_tex_image_2d(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    internal_format: GLenum,
    width: GLsizei,
    height: GLsizei,
    border: GLint,
    image_size: GLsizei,
    data: *const c_void,
) -> Result<()> {
    // SAFETY: the program passes the blocks.
    unsafe { image(ctx, images, level, internal_format, [width, height, 1], border, image_size, data) }
}

pub unsafe fn gl_compressed_tex_image_3d(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    internal_format: GLenum,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    border: GLint,
    image_size: GLsizei,
    data: *const c_void,
) -> Result<()> {
    // SAFETY: the program passes the blocks.
    unsafe { image(ctx, images, level, internal_format, [width, height, depth], border, image_size, data) }
}

pub unsafe fn gl_compressed_tex_sub_image_1d(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    x: GLint,
    width: GLsizei,
    format: GLenum,
    image_size: GLsizei,
    data: *const c_void,
) -> Result<()> {
    // SAFETY: the program passes the blocks.
    unsafe { sub_image(ctx, images, level, Part::new([x, 0, 0], [width, 1, 1]), format, image_size, data) }
}

pub unsafe fn gl_compressed_tex_sub_image_2d(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    image_size: GLsizei,
    data: *const c_void,
) -> Result<()> {
    // SAFETY: the program passes the blocks.
    unsafe { sub_image(ctx, images, level, Part::new([x, y, 0], [width, height, 1]), format, image_size, data) }
}

pub unsafe fn gl_compressed_tex_sub_image_3d(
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
    image_size: GLsizei,
    data: *const c_void,
) -> Result<()> {
    // SAFETY: the program passes the blocks.
    unsafe { sub_image(ctx, images, level, Part::new([x, y, z], [width, height, depth]), format, image_size, data) }
}
