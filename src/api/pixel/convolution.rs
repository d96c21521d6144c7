//! The convolution filters of the imaging subset.

use super::format::color_encoding;
use super::memory::{Destination, UNBOUNDED};
use super::table::{components, pack_entries, read_entries, row, unpack_entries};
use crate::api::prelude::*;
use pixel::Extent;
use pixel::imaging::Filter;
use state::pixel::{FilterBorder, FilterKind};

rows! { |c|
    untracked switch(CONVOLUTION_1D, c.pixel.modes.filters[FilterKind::D1 as usize].enabled);
    untracked switch(CONVOLUTION_2D, c.pixel.modes.filters[FilterKind::D2 as usize].enabled);
    untracked switch(SEPARABLE_2D, c.pixel.modes.filters[FilterKind::Separable as usize].enabled);
}

gl_enum!(FilterKind { CONVOLUTION_1D => D1, CONVOLUTION_2D => D2, SEPARABLE_2D => Separable });
gl_enum!(FilterBorder { REDUCE => Reduce, CONSTANT_BORDER => Constant, REPLICATE_BORDER => Replicate });

/// How many bytes a display list must keep of the weights of a filter.
pub fn data_size(ctx: &Context, sizes: &[GLsizei], format: GLenum, ty: GLenum) -> Option<usize> {
    super::memory::limited_size(ctx, limits::CONVOLUTION_SIZE, sizes, format, ty)
}

/// Checks the arguments that every way to define a filter has, and defines it with `make`.
fn define(
    ctx: &mut Context,
    (kind, target): (FilterKind, FilterKind),
    internal_format: GLenum,
    [width, height]: [usize; 2],
    make: impl FnOnce(&mut Context, pixel::Components, Extent, &pixel::ScaleBias) -> Result<Filter>,
) -> Result<()> {
    ensure!(kind == target, InvalidEnum, "target must be {}", gl::Name(kind.to_gl()));
    let components = components(internal_format)?;
    ensure!(width <= limits::CONVOLUTION_SIZE, InvalidValue, "width is above GL_MAX_CONVOLUTION_WIDTH");
    ensure!(height <= limits::CONVOLUTION_SIZE, InvalidValue, "height is above GL_MAX_CONVOLUTION_HEIGHT");
    let load = ctx.pixel.modes.filters[kind as usize].load;
    let filter = make(ctx, components, Extent::new(width as u32, height as u32, 1), &load)?;
    let stage = &mut ctx.pixel.filters[kind as usize];
    stage.internal_format = internal_format;
    stage.data = filter;
    Ok(())
}

pub unsafe fn gl_convolution_filter_1d(
    ctx: &mut Context,
    target: FilterKind,
    internal_format: GLenum,
    width: usize,
    format: GLenum,
    ty: GLenum,
    image: *const c_void,
) -> Result<()> {
    define(ctx, (FilterKind::D1, target), internal_format, [width, 1], |ctx, components, extent, load| {
        // SAFETY: the program passes the weights.
        Ok(Filter::new(components, extent.width, 1, &unsafe {
            unpack_entries(ctx, extent, (format, ty, image), load)?
        }))
    })
}

pub unsafe fn gl_convolution_filter_2d(
    ctx: &mut Context,
    target: FilterKind,
    internal_format: GLenum,
    width: usize,
    height: usize,
    format: GLenum,
    ty: GLenum,
    image: *const c_void,
) -> Result<()> {
    define(ctx, (FilterKind::D2, target), internal_format, [width, height], |ctx, components, extent, load| {
        // SAFETY: the program passes the weights.
        let weights = unsafe { unpack_entries(ctx, extent, (format, ty, image), load)? };
        Ok(Filter::new(components, extent.width, extent.height, &weights))
    })
}

pub unsafe fn gl_separable_filter_2d(
    ctx: &mut Context,
    target: FilterKind,
    internal_format: GLenum,
    width: usize,
    height: usize,
    format: GLenum,
    ty: GLenum,
    row_data: *const c_void,
    column_data: *const c_void,
) -> Result<()> {
    define(ctx, (FilterKind::Separable, target), internal_format, [width, height], |ctx, components, _, load| {
        // SAFETY: the program passes both arrays of weights.
        let unpack = |size, data| unsafe { unpack_entries(ctx, row(size), (format, ty, data), load) };
        Ok(Filter::separable(components, &unpack(width, row_data)?, &unpack(height, column_data)?))
    })
}

pub fn gl_copy_convolution_filter_1d(
    ctx: &mut Context,
    target: FilterKind,
    internal_format: GLenum,
    x: GLint,
    y: GLint,
    width: usize,
) -> Result<()> {
    define(ctx, (FilterKind::D1, target), internal_format, [width, 1], |ctx, components, extent, load| {
        Ok(Filter::new(components, extent.width, 1, &read_entries(ctx, [x, y], extent, load)?))
    })
}

pub fn gl_copy_convolution_filter_2d(
    ctx: &mut Context,
    target: FilterKind,
    internal_format: GLenum,
    x: GLint,
    y: GLint,
    width: usize,
    height: usize,
) -> Result<()> {
    define(ctx, (FilterKind::D2, target), internal_format, [width, height], |ctx, components, extent, load| {
        Ok(Filter::new(components, extent.width, extent.height, &read_entries(ctx, [x, y], extent, load)?))
    })
}

pub unsafe fn gl_get_convolution_filter(
    ctx: &mut Context,
    target: FilterKind,
    format: GLenum,
    ty: GLenum,
    image: *mut c_void,
) -> Result<()> {
    // SAFETY: the program has room for the filter.
    unsafe { gl_getn_convolution_filter(ctx, target, format, ty, UNBOUNDED, image) }
}

pub unsafe fn gl_getn_convolution_filter(
    ctx: &mut Context,
    target: FilterKind,
    format: GLenum,
    ty: GLenum,
    capacity: GLsizei,
    image: *mut c_void,
) -> Result<()> {
    ensure!(target != FilterKind::Separable, InvalidEnum, "target GL_SEPARABLE_2D needs glGetSeparableFilter");
    let filter = ctx.pixel.filters[target as usize].data.clone();
    let extent = Extent::new(filter.width(), filter.height(), 1);
    // SAFETY: the program has room for `capacity` bytes.
    let destination = unsafe { Destination::pack(ctx, color_encoding(ctx, format, ty)?, extent, 2, capacity, image)? };
    pack_entries(ctx, destination, filter.weights())
}

pub unsafe fn gl_get_separable_filter(
    ctx: &mut Context,
    target: FilterKind,
    format: GLenum,
    ty: GLenum,
    row: *mut c_void,
    column: *mut c_void,
    span: *mut c_void,
) -> Result<()> {
    // SAFETY: the program has room for the filter.
    unsafe { gl_getn_separable_filter(ctx, target, format, ty, UNBOUNDED, row, UNBOUNDED, column, span) }
}

pub unsafe fn gl_getn_separable_filter(
    ctx: &mut Context,
    target: FilterKind,
    format: GLenum,
    ty: GLenum,
    row_capacity: GLsizei,
    row_data: *mut c_void,
    column_capacity: GLsizei,
    column_data: *mut c_void,
    _span: *mut c_void,
) -> Result<()> {
    ensure!(target == FilterKind::Separable, InvalidEnum, "target must be GL_SEPARABLE_2D");
    let filter = ctx.pixel.filters[target as usize].data.clone();
    let encoding = color_encoding(ctx, format, ty)?;
    let (row_weights, column_weights) = filter.weights().split_at(filter.width() as usize);
    // SAFETY: the program has room for that many bytes at each pointer.
    let place = |len, capacity, data| unsafe { Destination::pack(ctx, encoding, row(len), 1, capacity, data) };
    let row = place(row_weights.len(), row_capacity, row_data)?;
    let column = place(column_weights.len(), column_capacity, column_data)?;
    pack_entries(ctx, row, row_weights)?;
    pack_entries(ctx, column, column_weights)
}

pub fn gl_convolution_parameter(ctx: &mut Context, target: FilterKind, pname: GLenum, params: Params) -> Result<()> {
    let modes = &mut ctx.pixel.modes.filters[target as usize];
    match pname {
        gl::CONVOLUTION_BORDER_MODE => modes.border = params.enumerant()?,
        gl::CONVOLUTION_BORDER_COLOR => {
            modes.border_color = params.color()?.map(|value| pixel::number::limit(value, 0.0, 1.0))
        }
        gl::CONVOLUTION_FILTER_SCALE => modes.load.scale = params.floats()?,
        gl::CONVOLUTION_FILTER_BIAS => modes.load.bias = params.floats()?,
        _ => return Err(GlError::invalid_enum("pname", pname)),
    }
    Ok(())
}

pub fn gl_get_convolution_parameter(
    ctx: &mut Context,
    target: FilterKind,
    pname: GLenum,
    params: Output,
) -> Result<()> {
    let modes = &ctx.pixel.modes.filters[target as usize];
    let stage = &ctx.pixel.filters[target as usize];
    params.put(match pname {
        gl::CONVOLUTION_BORDER_MODE => Value::from(modes.border),
        gl::CONVOLUTION_BORDER_COLOR => Value::normalized(modes.border_color),
        gl::CONVOLUTION_FILTER_SCALE => modes.load.scale.into(),
        gl::CONVOLUTION_FILTER_BIAS => modes.load.bias.into(),
        gl::CONVOLUTION_FORMAT => stage.internal_format.into(),
        gl::CONVOLUTION_WIDTH => stage.data.width().into(),
        gl::MAX_CONVOLUTION_WIDTH => limits::CONVOLUTION_SIZE.into(),
        gl::CONVOLUTION_HEIGHT if target != FilterKind::D1 => stage.data.height().into(),
        gl::MAX_CONVOLUTION_HEIGHT if target != FilterKind::D1 => limits::CONVOLUTION_SIZE.into(),
        _ => return Err(GlError::invalid_enum("pname", pname)),
    });
    Ok(())
}
