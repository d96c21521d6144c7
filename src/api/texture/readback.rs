//! Giving texture images back to the program.

use super::compressed::block_layout;
use super::target::{self, Part, Selection, Target, as_seen, has_pixels};
use crate::api::pixel::format;
use crate::api::pixel::memory::{self, Destination, UNBOUNDED};
use crate::api::prelude::*;
use pixel::{Encoding, Extent, Options};
use state::ErrorCode;
use state::texture::{Geometry, Region, Shape, SharedTexture, Texture, TextureKind};

/// A whole level of the texture that is bound to `target`, unless it has no image.
fn bound_level(ctx: &Context, raw: GLenum, level: GLint) -> Result<(SharedTexture, Option<Selection>)> {
    let target = Target::find(raw).filter(|target| has_pixels(target.kind) && !target.proxy);
    let Target { kind, face, .. } = target.ok_or_else(|| GlError::invalid_enum("target", raw))?;
    let (texture, level) = (ctx.bound_texture(kind).clone(), target::level_index(kind, level)?);
    let shape = texture.read().level(level, face).map(|level| *level.shape());
    Ok((
        texture,
        shape.map(|shape| Selection { level, shape, faces: face..face + 1, region: Region::whole(shape.extent) }),
    ))
}

/// A part of a level of a named texture, unless the level has no image and the part is empty.
fn named_part(ctx: &Context, name: GLuint, level: GLint, part: Part) -> Result<(SharedTexture, Option<Selection>)> {
    let shared = target::named(ctx, name, ErrorCode::InvalidOperation)?;
    let texture = shared.read();
    let kind = texture.kind();
    ensure!(has_pixels(kind), InvalidOperation, "a buffer or multisample texture cannot be read back");
    let undefined = texture.shape(target::level_index(kind, level)?).is_none();
    ensure!(!undefined || kind != TextureKind::Cube, InvalidOperation, "the faces of the level are missing or differ");
    ensure!(
        !undefined || memory::extent(part.1)?.is_empty(),
        InvalidValue,
        "the level has no image for width, height and depth to lie in"
    );
    let selection = (!undefined).then(|| Selection::new(&texture, level, Some(part))).transpose()?;
    Ok((shared.clone(), selection))
}

/// The size of a selection in the program's memory, and the dimensions that pixel-store modes apply in.
fn packed_extent(kind: TextureKind, selection: &Selection) -> (Extent, u32) {
    let extent = target::reorder_extent(kind, selection.region.extent);
    let dimensions = if selection.faces.len() == 1 { kind.dimensions() } else { 3 };
    (Extent { depth: extent.depth * selection.faces.len() as u32, ..extent }, dimensions)
}

/// The levels of a selection, each with its first plane in the program's image.
fn faces<'a>(texture: &'a Texture, selection: &Selection) -> impl Iterator<Item = (u32, &'a state::texture::Level)> {
    let (level, shape) = (selection.level, selection.shape);
    let levels =
        selection.faces.clone().map(move |face| texture.level(level, face).filter(|level| *level.shape() == shape));
    (0..).zip(levels).filter_map(|(z, level)| Some((z, level?)))
}

fn check_readable(shape: &Shape, wanted: &Encoding) -> Result<()> {
    let (internal, parts) = (&shape.internal, &wanted.descriptor);
    let readable = match () {
        () if wanted.is_color() => internal.format.is_color() && internal.is_integer() == wanted.is_integer(),
        () if wanted.index => internal.is_paletted(),
        () => {
            (parts.depth.is_none() || internal.format.has_depth())
                && (parts.stencil.is_none() || internal.format.has_stencil())
        }
    };
    ensure!(readable, InvalidOperation, "internal format {} cannot be converted to format", gl::Name(internal.name));
    Ok(())
}

/// # Safety
/// The program has room for `capacity` bytes.
unsafe fn get_image(
    ctx: &mut Context,
    (texture, selection): (SharedTexture, Option<Selection>),
    (format, ty): (GLenum, GLenum),
    capacity: GLsizei,
    pixels: *mut c_void,
) -> Result<()> {
    let encoding = format::encoding(ctx, format, ty)?;
    let (Some(selection), texture) = (selection, texture.read()) else { return Ok(()) };
    check_readable(&selection.shape, &encoding)?;
    let (kind, Region { origin, extent }) = (texture.kind(), selection.region);
    let (packed, dimensions) = packed_extent(kind, &selection);
    // SAFETY: the caller's promise.
    let destination = unsafe { Destination::pack(ctx, encoding, packed, dimensions, capacity, pixels)? };

    let mut images = Vec::new();
    for (z, level) in faces(&texture, &selection).filter(|_| !extent.is_empty()) {
        ctx.before_read(level.image());
        let expands = selection.shape.internal.is_paletted() && !encoding.index;
        images
            .push((z, if expands { level.expand(&ctx.palette_of(&texture).table)? } else { level.image().snapshot() }));
    }
    destination.write(ctx, |_, mut packed| {
        for (z, image) in images {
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
    (texture, selection): (SharedTexture, Option<Selection>),
    capacity: GLsizei,
    data: *mut c_void,
) -> Result<()> {
    let Some((codec, selection)) = selection.and_then(|selection| Some((selection.shape.internal.codec()?, selection)))
    else {
        bail!(InvalidOperation, "the level does not have a compressed image");
    };
    let aligned = selection.region.is_block_aligned(selection.shape.extent);
    ensure!(aligned, InvalidValue, "the offsets and sizes must select whole blocks");
    let (texture, Region { origin, extent }) = (texture.read(), selection.region.blocks());
    let (packed, dimensions) = packed_extent(texture.kind(), &selection);
    // SAFETY: the caller's promise.
    let destination =
        unsafe { Destination::new(ctx, block_layout(&ctx.pixel.pack, codec, packed, dimensions)?, capacity, data)? };
    destination.write(ctx, |_, mut packed| {
        for (z, blocks) in faces(&texture, &selection).filter_map(|(z, level)| Some((z, level.blocks()?))) {
            pixel::copy(blocks.view().region(origin, extent), packed.reborrow().region([0, 0, z], extent));
        }
    })
}

pub unsafe fn gl_get_tex_image(
    ctx: &mut Context,
    target: GLenum,
    level: GLint,
    format: GLenum,
    ty: GLenum,
    pixels: *mut c_void,
) -> Result<()> {
    // SAFETY: the program has room for the image.
    unsafe { gl_getn_tex_image(ctx, target, level, format, ty, UNBOUNDED, pixels) }
}

pub unsafe fn gl_getn_tex_image(
    ctx: &mut Context,
    target: GLenum,
    level: GLint,
    format: GLenum,
    ty: GLenum,
    capacity: GLsizei,
    pixels: *mut c_void,
) -> Result<()> {
    // SAFETY: the program has room for `capacity` bytes.
    unsafe { get_image(ctx, bound_level(ctx, target, level)?, (format, ty), capacity, pixels) }
}

pub unsafe fn gl_get_texture_sub_image(
    ctx: &mut Context,
    texture: GLuint,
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
    let part = named_part(ctx, texture, level, ([x, y, z], [width, height, depth]))?;
    // SAFETY: the program has room for `capacity` bytes.
    unsafe { get_image(ctx, part, (format, ty), capacity, pixels) }
}

pub unsafe fn gl_get_compressed_tex_image(
    ctx: &mut Context,
    target: GLenum,
    level: GLint,
    data: *mut c_void,
) -> Result<()> {
    // SAFETY: the program has room for the blocks.
    unsafe { gl_getn_compressed_tex_image(ctx, target, level, UNBOUNDED, data) }
}

pub unsafe fn gl_getn_compressed_tex_image(
    ctx: &mut Context,
    target: GLenum,
    level: GLint,
    capacity: GLsizei,
    data: *mut c_void,
) -> Result<()> {
    // SAFETY: the program has room for `capacity` bytes.
    unsafe { get_blocks(ctx, bound_level(ctx, target, level)?, capacity, data) }
}

pub unsafe fn gl_get_compressed_texture_sub_image(
    ctx: &mut Context,
    texture: GLuint,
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
    let part = named_part(ctx, texture, level, ([x, y, z], [width, height, depth]))?;
    // SAFETY: the program has room for `capacity` bytes.
    unsafe { get_blocks(ctx, part, capacity, data) }
}
