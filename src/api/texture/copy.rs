//! `glCopyTexImage*` and `glCopyTexSubImage*`.

use super::find::Images;
use super::image::check_blocks;
use super::target::{self, as_seen};
use crate::api::pixel::memory;
use crate::api::pixel::rectangle::read_area;
use crate::api::prelude::*;
use pixel::{Origin, ViewMut};
use state::framebuffer::{Area, Side};
use state::pixel::Staged;
use state::texture::{KindFacts, Shape, TextureKind};

/// Stores what was read at `origin` of `texels`. The rest came from outside the framebuffer, and becomes zero.
fn store(ctx: &Context, kind: TextureKind, staged: &Staged<'_>, origin: Origin, texels: ViewMut<'_>) {
    let mut texels = as_seen(kind, texels);
    if staged.extent() != texels.extent() {
        let bytes = texels.encoding().bytes();
        pixel::fill(texels.reborrow(), &[0; 16][..bytes]);
    }
    staged.store(&ctx.pixel, texels.region(origin, staged.extent()));
}

fn copy_image(
    ctx: &mut Context,
    Images { texture, target }: Images,
    level: GLint,
    internal_format: GLenum,
    [x, y, width, height]: [GLint; 4],
    border: GLint,
) -> Result<()> {
    let kind = target.kind;
    let dimensions = kind.dimensions();
    let level = target::level_index(kind, level)?;
    ctx.dimensions(&ctx.framebuffer(Side::Read))?;
    let border = target::border_width(ctx, kind, border)?;
    let extent = memory::extent([width, height, 1])?;
    let internal = target::internal_format(ctx, internal_format, border == 0 && target::is_compressible(kind));
    let internal = internal
        .filter(|internal| !internal.is_component_count())
        .ok_or_else(|| GlError::invalid_enum("internalformat", internal_format))?;
    target::check_kind(kind, &internal, border)?;
    let mut shape = Shape::new(internal, extent, border);
    let stored = shape.encoding();
    shape.extent = target::reorder_extent(kind, ctx.pixel.convolved_extent(extent, dimensions, &stored));
    target::admit(ctx, target, level, shape)?;
    let place = (level, target.face);
    target::check_mutable(&texture.read())?;

    // The texture may be attached to the read framebuffer, so it is locked only once the pixels have been read.
    let area = Area::new(x, y, width, height);
    let pixels = read_area(ctx, &stored, area, dimensions)?;
    let staged = ctx.stage_pixels(pixels.view(), dimensions, &stored)?;
    let origin = pixels.area.origin_in(area);
    let write =
        staged.as_ref().map(|staged| |ctx: &Context, texels: ViewMut<'_>| store(ctx, kind, staged, origin, texels));
    let mut texture = texture.write();
    ctx.define_level(&mut texture, place, shape, write)?;
    ctx.update_mipmaps(&mut texture, place)
}

fn copy_sub_image(
    ctx: &mut Context,
    Images { texture, target }: Images,
    level: GLint,
    offsets: [GLint; 3],
    [x, y, width, height]: [GLint; 4],
) -> Result<()> {
    let kind = target.kind;
    let dimensions = kind.dimensions();
    ctx.dimensions(&ctx.framebuffer(Side::Read))?;
    let place = (target::level_index(kind, level)?, target.face);
    let extent = memory::extent([width, height, 1])?;
    let (shape, image) =
        target::defined(&mut texture.write(), place).map(|level| (*level.shape(), level.image().clone()))?;
    // A slice of a 3D texture is convolved as the 2D image that it is.
    let dimensions = dimensions.min(2);
    let stored = shape.encoding();
    let region = target::region(kind, &shape, offsets, ctx.pixel.convolved_extent(extent, dimensions, &stored))?;
    check_blocks(&shape, region)?;

    let area = Area::new(x, y, width, height);
    let mut pixels = read_area(ctx, &stored, area, dimensions)?;
    if pixels.is_of(&image) {
        pixels = pixels.detached()?;
    }
    let Some(staged) = ctx.stage_pixels(pixels.view(), dimensions, &stored)? else { return Ok(()) };
    let mut texture = texture.write();
    // Another context may have redefined the level meanwhile; its image then takes the place of this one's.
    let Some(level) = texture.level_mut(place.0, target.face).filter(|level| *level.shape() == shape) else {
        return Ok(());
    };
    let write = |ctx: &Context, texels: ViewMut<'_>| store(ctx, kind, &staged, pixels.area.origin_in(area), texels);
    ctx.write_level(level, region, region.extent == shape.extent, write)?;
    ctx.update_mipmaps(&mut texture, place)
}

pub fn gl_copy_tex_image_1d(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    internal_format: GLenum,
    x: GLint,
    y: GLint,
    width: GLsizei,
    border: GLint,
) -> Result<()> {
    copy_image(ctx, images, level, internal_format, [x, y, width, 1], border)
}

pub fn gl_copy_tex_image_2d(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    internal_format: GLenum,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    border: GLint,
) -> Result<()> {
    copy_image(ctx, images, level, internal_format, [x, y, width, height], border)
}

pub fn gl_copy_tex_sub_image_1d(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    x_offset: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
) -> Result<()> {
    copy_sub_image(ctx, images, level, [x_offset, 0, 0], [x, y, width, 1])
}

pub fn gl_copy_tex_sub_image_2d(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    x_offset: GLint,
    y_offset: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
) -> Result<()> {
    copy_sub_image(ctx, images, level, [x_offset, y_offset, 0], [x, y, width, height])
}

pub fn gl_copy_tex_sub_image_3d(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    x_offset: GLint,
    y_offset: GLint,
    z_offset: GLint,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
) -> Result<()> {
    copy_sub_image(ctx, images, level, [x_offset, y_offset, z_offset], [x, y, width, height])
}
