//! Giving texture images back to the program.

use super::compressed::block_layout;
use super::find::Images;
use super::target::{self, ImageTarget, LevelPart, Part, as_seen, has_pixels};
use crate::api::pixel::format;
use crate::api::pixel::memory::{self, Destination, UNBOUNDED};
use crate::api::prelude::*;
use pixel::{Encoding, Extent, Options};
use state::texture::{KindFacts, Region, Shape, SharedTexture, Texture, TextureKind};

/// A whole level, unless it has no image.
fn whole_level(images: &Images, level: GLint) -> Result<Option<LevelPart>> {
    let ImageTarget { kind, face, .. } = images.target;
    let level = target::level_index(kind, level)?;
    let shape = images.texture.read().level(level, face).map(|level| *level.shape());
    Ok(shape.map(|shape| LevelPart { level, shape, faces: face..face + 1, region: Region::whole(shape.extent) }))
}

/// A part of a level, unless the level has no image and the part is empty.
fn part_of_level(texture: &Texture, level: GLint, part: Part) -> Result<Option<LevelPart>> {
    let kind = texture.kind();
    ensure!(has_pixels(kind), InvalidOperation, "a buffer or multisample texture cannot be read back");
    if texture.shape(target::level_index(kind, level)?).is_some() {
        return LevelPart::new(texture, level, Some(part)).map(Some);
    }
    ensure!(kind != TextureKind::Cube, InvalidOperation, "the faces of the level are missing or differ");
    let is_empty = memory::extent(part.sizes)?.is_empty();
    ensure!(is_empty, InvalidValue, "the level has no image for width, height and depth to lie in");
    Ok(None)
}

/// The size of a part in the program's memory, and the dimensions that pixel-store modes apply in.
fn packed_extent(kind: TextureKind, part: &LevelPart) -> (Extent, u32) {
    let extent = target::reorder_extent(kind, part.region.extent);
    let dimensions = if part.faces.len() == 1 { kind.dimensions() } else { 3 };
    (Extent { depth: extent.depth * part.faces.len() as u32, ..extent }, dimensions)
}

/// The levels of a part, each with its first plane in the program's image.
fn faces<'a>(texture: &'a Texture, part: &LevelPart) -> impl Iterator<Item = (u32, &'a state::texture::Level)> {
    let level = part.level;
    let shape = part.shape;
    let levels = part.faces.clone().map(move |face| texture.level(level, face).filter(|level| *level.shape() == shape));
    (0..).zip(levels).filter_map(|(z, level)| Some((z, level?)))
}

fn check_readable(shape: &Shape, wanted: &Encoding) -> Result<()> {
    let internal = &shape.internal;
    let parts = &wanted.descriptor;
    let readable = if wanted.is_color() {
        internal.format.is_color() && internal.is_integer() == wanted.is_integer()
    } else if wanted.index {
        internal.is_paletted()
    } else {
        (parts.depth.is_none() || internal.format.has_depth())
            && (parts.stencil.is_none() || internal.format.has_stencil())
    };
    ensure!(readable, InvalidOperation, "internal format {} cannot be converted to format", gl::Name(internal.name));
    Ok(())
}

/// # Safety
/// The program has room for `capacity` bytes.
unsafe fn get_image(
    ctx: &mut Context,
    texture: &SharedTexture,
    part: Option<LevelPart>,
    format: GLenum,
    ty: GLenum,
    capacity: GLsizei,
    pixels: *mut c_void,
) -> Result<()> {
    let encoding = format::encoding(ctx, format, ty)?;
    let Some(part) = part else { return Ok(()) };
    let texture = texture.read();
    check_readable(&part.shape, &encoding)?;
    let kind = texture.kind();
    let Region { origin, extent } = part.region;
    let (packed, dimensions) = packed_extent(kind, &part);
    // SAFETY: the caller's promise.
    let destination = unsafe { Destination::pack(ctx, encoding, packed, dimensions, capacity, pixels)? };

    let mut images = Vec::new();
    for (z, level) in faces(&texture, &part).filter(|_| !extent.is_empty()) {
        ctx.before_read(level.image());
        let expands = part.shape.internal.is_paletted() && !encoding.index;
        let image = if expands { level.expand(&ctx.palette_of(&texture).table)? } else { level.image().snapshot() };
        images.push((z, image));
    }
    destination.write(ctx, |_, mut packed| {
        for (z, image) in images {
            // Luminance comes back as red alone, and sRGB is not decoded (OpenGL 3.3, section 6.1.4).
            let meaning =
                |stored: Encoding| if encoding.index { stored.as_index() } else { stored.linear().unreplicated() };
            let texels = as_seen(kind, image.view().region(origin, extent).reinterpret(meaning));
            pixel::convert(texels, packed.reborrow().region([0, 0, z], texels.extent()), &Options::PLAIN);
        }
    })
}

/// # Safety
/// The program has room for `capacity` bytes.
unsafe fn get_blocks(
    ctx: &mut Context,
    texture: &SharedTexture,
    part: Option<LevelPart>,
    capacity: GLsizei,
    data: *mut c_void,
) -> Result<()> {
    let Some((codec, part)) = part.and_then(|part| Some((part.shape.internal.codec()?, part))) else {
        bail!(InvalidOperation, "the level does not have a compressed image");
    };
    let aligned = part.region.is_block_aligned(part.shape.extent);
    ensure!(aligned, InvalidValue, "the offsets and sizes must select whole blocks");
    let texture = texture.read();
    let Region { origin, extent } = part.region.blocks();
    let (packed, dimensions) = packed_extent(texture.kind(), &part);
    // SAFETY: the caller's promise.
    let destination =
        unsafe { Destination::new(ctx, block_layout(&ctx.pixel.pack, codec, packed, dimensions)?, capacity, data)? };
    destination.write(ctx, |_, mut packed| {
        for (z, blocks) in faces(&texture, &part).filter_map(|(z, level)| Some((z, level.blocks()?))) {
            pixel::copy(blocks.view().region(origin, extent), packed.reborrow().region([0, 0, z], extent));
        }
    })
}

pub unsafe fn gl_get_tex_image(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    format: GLenum,
    ty: GLenum,
    pixels: *mut c_void,
) -> Result<()> {
    // SAFETY: the program has room for the image.
    unsafe { gl_getn_tex_image(ctx, images, level, format, ty, UNBOUNDED, pixels) }
}

pub unsafe fn gl_getn_tex_image(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    format: GLenum,
    ty: GLenum,
    capacity: GLsizei,
    pixels: *mut c_void,
) -> Result<()> {
    // SAFETY: the program has room for `capacity` bytes.
    unsafe { get_image(ctx, &images.texture, whole_level(&images, level)?, format, ty, capacity, pixels) }
}

pub unsafe fn gl_get_texture_sub_image(
    ctx: &mut Context,
    texture: SharedTexture,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    format: GLenum,
    ty: GLenum,
    capacity: GLsizei,
    pixels: *mut c_void,
) -> Result<()> {
    let part = part_of_level(&texture.read(), level, Part::new([x, y, z], [width, height, depth]))?;
    // SAFETY: the program has room for `capacity` bytes.
    unsafe { get_image(ctx, &texture, part, format, ty, capacity, pixels) }
}

pub unsafe fn gl_get_compressed_tex_image(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    data: *mut c_void,
) -> Result<()> {
    // SAFETY: the program has room for the blocks.
    unsafe { gl_getn_compressed_tex_image(ctx, images, level, UNBOUNDED, data) }
}

pub unsafe fn gl_getn_compressed_tex_image(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    capacity: GLsizei,
    data: *mut c_void,
) -> Result<()> {
    // SAFETY: the program has room for `capacity` bytes.
    unsafe { get_blocks(ctx, &images.texture, whole_level(&images, level)?, capacity, data) }
}

pub unsafe fn gl_get_compressed_texture_sub_image(
    ctx: &mut Context,
    texture: SharedTexture,
    level: GLint,
    x: GLint,
    y: GLint,
    z: GLint,
    width: GLsizei,
    height: GLsizei,
    depth: GLsizei,
    capacity: GLsizei,
    data: *mut c_void,
) -> Result<()> {
    let part = part_of_level(&texture.read(), level, Part::new([x, y, z], [width, height, depth]))?;
    // SAFETY: the program has room for `capacity` bytes.
    unsafe { get_blocks(ctx, &texture, part, capacity, data) }
}
