//! Rectangles of pixels between the framebuffer and the program: reading, drawing, copying and bitmaps.

use super::format;
use super::memory::{self, Destination, Source, UNBOUNDED};
use crate::api::prelude::*;
use pixel::{Encoding, Format, Image, Kind, Options, View};
use state::draw::PixelRectangle;
use state::framebuffer::{Area, Point, Side, Snapshot};

/// Reads an area of the read framebuffer for pixels like `wanted`. The snapshot leaves out what lies outside the
/// framebuffer, unless convolution needs the whole rectangle.
pub fn read_area(ctx: &mut Context, wanted: &Encoding, area: Area, dimensions: u32) -> Result<Snapshot> {
    let pixels = ctx.read_framebuffer(wanted, area)?;
    if pixels.area != area && ctx.pixel.convolves(dimensions, wanted) { pixels.copied_into(area) } else { Ok(pixels) }
}

pub unsafe fn gl_read_pixels(
    ctx: &mut Context,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    ty: GLenum,
    pixels: *mut c_void,
) -> Result<()> {
    // SAFETY: the program has room for the image.
    unsafe { gl_readn_pixels(ctx, x, y, width, height, format, ty, UNBOUNDED, pixels) }
}

pub unsafe fn gl_readn_pixels(
    ctx: &mut Context,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    ty: GLenum,
    capacity: GLsizei,
    data: *mut c_void,
) -> Result<()> {
    let extent = memory::extent([width, height, 1])?;
    let area = Area::new(x, y, width, height);
    ctx.dimensions(&ctx.framebuffer(Side::Read))?;
    let encoding = format::encoding(ctx, format, ty)?;
    let pixels = read_area(ctx, &encoding, area, 2)?;
    let extent = ctx.pixel.convolved_extent(extent, 2, &encoding);
    // SAFETY: the program has room for `capacity` bytes.
    let destination = unsafe { Destination::pack(ctx, encoding, extent, 2, capacity, data)? };

    let source = pixels.view().reinterpret(Encoding::unreplicated);
    let fixed_point = matches!(source.encoding().descriptor.kind(), Kind::Unorm | Kind::Snorm);
    let clamp = match encoding.descriptor.depth {
        Some(_) => fixed_point,
        // Signed integers are the one type that can show the negative values of a signed buffer unasked.
        None => ctx.color.clamp_read.applies(fixed_point) && encoding.descriptor.kind() != Kind::Snorm,
    };
    // Luminance is the sum of red, green and blue.
    let sum_luminance = source.encoding().descriptor.component(1).is_some() || source.encoding().index;
    let Some(staged) = ctx.stage_pixels(source, 2, &encoding)? else { return Ok(()) };
    destination.write(ctx, |ctx, image| {
        let options = Options { clamp, sum_luminance, ..staged.options(&ctx.pixel) };
        pixel::convert(staged.view(), image.region(pixels.area.origin_in(area), staged.extent()), &options);
    })?;
    crate::watch::frames::read(ctx, &encoding)
}

/// Checks that the draw framebuffer is complete and can take pixels like `encoding`.
fn check_drawable(ctx: &Context, encoding: &Encoding) -> Result<()> {
    let framebuffer = ctx.framebuffer(Side::Draw);
    ctx.dimensions(&framebuffer)?;
    let has = |point| framebuffer.format(point).is_some();
    ensure!(
        encoding.descriptor.depth.is_none() || has(Point::Depth),
        InvalidOperation,
        "the draw framebuffer has no depth buffer"
    );
    ensure!(
        encoding.descriptor.stencil.is_none() || has(Point::Stencil),
        InvalidOperation,
        "the draw framebuffer has no stencil buffer"
    );

    ensure!(
        !(encoding.is_color() && ctx.config.color_index),
        InvalidOperation,
        "colours cannot be drawn in colour-index mode"
    );
    Ok(())
}

/// Whether a rectangle at the raster position produces fragments. In feedback mode it produces `token` instead.
fn is_rasterized(ctx: &mut Context, token: GLenum) -> bool {
    !ctx.feed_back_raster(token)
        && ctx.raster_position.valid
        && ctx.condition_passes()
        && !ctx.switches.rasterizer_discard
}

/// Transfers the parts of `source` that `parts` has, and draws them `skipped` pixels from the raster position.
fn draw(ctx: &mut Context, source: View<'_>, parts: &Encoding, skipped: [u32; 2]) -> Result<()> {
    let from = source.encoding();
    let parts = parts.descriptor;
    // Bytes that no transfer operation touches lose nothing if they stay bytes, and take a quarter of the room.
    let bytes_suffice =
        from.descriptor.channels.iter().flatten().all(|channel| channel.kind == Kind::Unorm && channel.bits == 8)
            && ctx.pixel.modes.transfer == pixel::Transfer::IDENTITY;
    let format = match (parts.depth, parts.stencil) {
        (Some(_), Some(_)) => Format::Z32F_S8,
        (Some(_), None) => Format::Z32F,
        (None, Some(_)) => Format::S8,
        _ if ctx.config.color_index => Format::R8,
        _ => Format::RGBA32F,
    };
    let encoding = if format == Format::R8 { Encoding::from(format).as_index() } else { format.into() };
    let Some(staged) = ctx.stage_pixels(source, 2, &encoding)? else { return Ok(()) };
    let zoom = ctx.pixel.modes.zoom;
    let corner = [0, 1].map(|axis| ctx.raster_position.vertex.position[axis] + skipped[axis] as f32 * zoom[axis]);
    if format == Format::RGBA32F && ctx.try_write_colors(&staged, corner, zoom)? {
        return Ok(());
    }
    let narrow = bytes_suffice && format == Format::RGBA32F && staged.view().encoding() == from;
    let mut image = Image::new(if narrow { Format::RGBA8 } else { format }, staged.extent())?;
    let pixels = if narrow { image.view_mut() } else { image.view_mut().reinterpret(|_| encoding) };
    pixel::convert(staged.view(), pixels, &Options { clamp: parts.depth.is_some(), ..staged.options(&ctx.pixel) });
    if image.extent().is_empty() {
        return Ok(());
    }
    match format {
        Format::Z32F_S8 | Format::S8 => ctx.draw_stencil_pixels(image.view(), corner, zoom),
        Format::Z32F => ctx.draw_pixels(PixelRectangle::Depth(image), corner, zoom),
        _ => ctx.draw_pixels(PixelRectangle::Color(image), corner, zoom),
    }
}

pub unsafe fn gl_draw_pixels(
    ctx: &mut Context,
    width: GLsizei,
    height: GLsizei,
    format: GLenum,
    ty: GLenum,
    pixels: *const c_void,
) -> Result<()> {
    let extent = memory::extent([width, height, 1])?;
    ensure!(!format::is_integer(format), InvalidOperation, "pixels of an integer format cannot be drawn");
    let encoding = format::encoding(ctx, format, ty)?;
    check_drawable(ctx, &encoding)?;
    // SAFETY: the program passes the image.
    let source = unsafe { Source::unpack(ctx, encoding, extent, 2, pixels)? };
    if is_rasterized(ctx, gl::DRAW_PIXEL_TOKEN)
        && let Some(source) = source
    {
        draw(ctx, source.view(), &encoding, [0; 2])?;
    }
    Ok(())
}

pub fn gl_copy_pixels(
    ctx: &mut Context,
    x: GLint,
    y: GLint,
    width: GLsizei,
    height: GLsizei,
    ty: GLenum,
) -> Result<()> {
    memory::extent([width, height, 1])?;
    let parts = match ty {
        gl::COLOR if ctx.config.color_index => Encoding::from(Format::R8).as_index(),
        gl::COLOR => Format::RGBA32F.into(),
        gl::DEPTH => Format::Z32F.into(),
        gl::STENCIL => Format::S8.into(),
        gl::DEPTH_STENCIL => Format::Z32F_S8.into(),
        _ => return Err(GlError::invalid_enum("type", ty)),
    };
    check_drawable(ctx, &parts)?;
    let area = Area::new(x, y, width, height);
    let pixels = read_area(ctx, &parts, area, 2)?;
    if !is_rasterized(ctx, gl::COPY_PIXEL_TOKEN) {
        return Ok(());
    }
    let pixels = pixels.detached()?;
    let [left, bottom, _] = pixels.area.origin_in(area);
    draw(ctx, pixels.view(), &parts, [left, bottom])
}

pub unsafe fn gl_bitmap(
    ctx: &mut Context,
    width: GLsizei,
    height: GLsizei,
    x_origin: f32,
    y_origin: f32,
    x_move: f32,
    y_move: f32,
    bitmap: *const GLubyte,
) -> Result<()> {
    let extent = memory::extent([width, height, 1])?;
    // While bitmaps are waiting, nothing has changed since the first of them was checked.
    if !ctx.has_pending_bitmaps() {
        ctx.flush_vertices();
        ctx.dimensions(&ctx.framebuffer(Side::Draw))?;
    }
    // SAFETY: the program passes the bitmap.
    let source = unsafe { Source::unpack(ctx, format::bitmap_encoding(), extent, 2, bitmap.cast())? };
    let [x, y, ..] = ctx.raster_position.vertex.position;
    if is_rasterized(ctx, gl::BITMAP_TOKEN)
        && !extent.is_empty()
        && let Some(source) = source
    {
        // A position that was meant to be whole may have come out of the transformation just below it.
        const SLACK: f32 = 1.0 / 1024.0;
        let corner = [x - x_origin, y - y_origin].map(|position| libm::floorf(position + SLACK));
        ctx.draw_bitmap(source.view(), corner)?;
    }
    if ctx.raster_position.valid {
        ctx.raster_position.vertex.position[..2].copy_from_slice(&[x + x_move, y + y_move]);
    }
    Ok(())
}
