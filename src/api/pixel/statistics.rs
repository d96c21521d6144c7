//! The histogram and the minmax table of the imaging subset.

use super::format::color_encoding;
use super::memory::{Destination, UNBOUNDED};
use super::table::{self, component_size, pack_entries, row};
use crate::api::prelude::*;
use pixel::imaging::{Histogram, Minmax};
use pixel::{Components, Format, Kind};
use state::pixel::{ImagingStage, TableShape};

rows! { |c|
    untracked switch(HISTOGRAM, c.pixel.modes.histogram);
    untracked switch(MINMAX, c.pixel.modes.minmax);
}

fn components(internal_format: GLenum) -> Result<Components> {
    let components = table::components(internal_format)?;
    ensure!(components != Components::Intensity, InvalidEnum, "internalformat cannot be an intensity format");
    Ok(components)
}

pub fn gl_histogram(
    ctx: &mut Context,
    target: GLenum,
    width: usize,
    internal_format: GLenum,
    sink: bool,
) -> Result<()> {
    one_of(target, &[gl::HISTOGRAM, gl::PROXY_HISTOGRAM], "target")?;
    let components = components(internal_format)?;
    ensure!(width == 0 || width.is_power_of_two(), InvalidValue, "width must be 0 or a power of two");
    if target == gl::PROXY_HISTOGRAM {
        table::set_proxy(ctx, target, TableShape { internal_format, components, width });
        ctx.pixel.proxy_histogram_sink = sink && width <= limits::COLOR_TABLE_SIZE;
    } else {
        ensure!(width <= limits::COLOR_TABLE_SIZE, TableTooLarge, "width is above {}", limits::COLOR_TABLE_SIZE);
        ctx.pixel.histogram = ImagingStage { internal_format, sink, data: Histogram::new(components, width) };
    }
    Ok(())
}

pub fn gl_reset_histogram(ctx: &mut Context, target: GLenum) -> Result<()> {
    one_of(target, &[gl::HISTOGRAM], "target")?;
    ctx.pixel.histogram.data.reset();
    Ok(())
}

pub unsafe fn gl_get_histogram(
    ctx: &mut Context,
    target: GLenum,
    reset: bool,
    format: GLenum,
    ty: GLenum,
    values: *mut c_void,
) -> Result<()> {
    // SAFETY: the program has room for the histogram.
    unsafe { gl_getn_histogram(ctx, target, reset, format, ty, UNBOUNDED, values) }
}

pub unsafe fn gl_getn_histogram(
    ctx: &mut Context,
    target: GLenum,
    reset: bool,
    format: GLenum,
    ty: GLenum,
    capacity: GLsizei,
    values: *mut c_void,
) -> Result<()> {
    one_of(target, &[gl::HISTOGRAM], "target")?;
    let mut encoding = color_encoding(ctx, format, ty)?;
    let counts = ctx.pixel.histogram.data.counts().to_vec();
    // Counts are not scaled to the type's range, only limited to it.
    for channel in encoding.descriptor.channels.iter_mut().flatten() {
        channel.kind = match channel.kind {
            Kind::Unorm => Kind::Uint,
            Kind::Snorm => Kind::Sint,
            kind => kind,
        };
    }
    // SAFETY: the program has room for `capacity` bytes.
    let destination = unsafe { Destination::pack(ctx, encoding, row(counts.len()), 1, capacity, values)? };
    if encoding.is_integer() {
        destination.write_plain(ctx, Format::RGBA32UI, bytemuck::cast_slice(&counts))?;
    } else {
        pack_entries(
            ctx,
            destination,
            &counts.iter().map(|counts| counts.map(|count| count as f32)).collect::<Vec<_>>(),
        )?;
    }
    if reset {
        ctx.pixel.histogram.data.reset();
    }
    Ok(())
}

pub fn gl_get_histogram_parameter(ctx: &mut Context, target: GLenum, pname: GLenum, params: Output) -> Result<()> {
    let ImagingStage { internal_format, sink, ref data } = ctx.pixel.histogram;
    let (shape, sink) = match target {
        gl::HISTOGRAM => {
            (TableShape { internal_format, components: data.components(), width: data.counts().len() }, sink)
        }
        gl::PROXY_HISTOGRAM => {
            (ctx.pixel.proxies.get(&target).copied().unwrap_or_default(), ctx.pixel.proxy_histogram_sink)
        }
        _ => return Err(GlError::invalid_enum("target", target)),
    };
    params.put(match pname {
        gl::HISTOGRAM_WIDTH => shape.width as u32,
        gl::HISTOGRAM_FORMAT => shape.internal_format,
        gl::HISTOGRAM_SINK => sink.into(),
        gl::HISTOGRAM_RED_SIZE..=gl::HISTOGRAM_LUMINANCE_SIZE => {
            component_size(shape.components, pname - gl::HISTOGRAM_RED_SIZE, if shape.width > 0 { 32 } else { 0 })
        }
        _ => return Err(GlError::invalid_enum("pname", pname)),
    });
    Ok(())
}

pub fn gl_minmax(ctx: &mut Context, target: GLenum, internal_format: GLenum, sink: bool) -> Result<()> {
    one_of(target, &[gl::MINMAX], "target")?;
    ctx.pixel.minmax = ImagingStage { internal_format, sink, data: Minmax::new(components(internal_format)?) };
    Ok(())
}

pub fn gl_reset_minmax(ctx: &mut Context, target: GLenum) -> Result<()> {
    one_of(target, &[gl::MINMAX], "target")?;
    ctx.pixel.minmax.data.reset();
    Ok(())
}

pub unsafe fn gl_get_minmax(
    ctx: &mut Context,
    target: GLenum,
    reset: bool,
    format: GLenum,
    ty: GLenum,
    values: *mut c_void,
) -> Result<()> {
    // SAFETY: the program has room for two pixels.
    unsafe { gl_getn_minmax(ctx, target, reset, format, ty, UNBOUNDED, values) }
}

pub unsafe fn gl_getn_minmax(
    ctx: &mut Context,
    target: GLenum,
    reset: bool,
    format: GLenum,
    ty: GLenum,
    capacity: GLsizei,
    values: *mut c_void,
) -> Result<()> {
    one_of(target, &[gl::MINMAX], "target")?;
    // SAFETY: the program has room for `capacity` bytes.
    let destination = unsafe { Destination::pack(ctx, color_encoding(ctx, format, ty)?, row(2), 1, capacity, values)? };
    pack_entries(ctx, destination, &ctx.pixel.minmax.data.range())?;
    if reset {
        ctx.pixel.minmax.data.reset();
    }
    Ok(())
}

pub fn gl_get_minmax_parameter(ctx: &mut Context, target: GLenum, pname: GLenum, params: Output) -> Result<()> {
    one_of(target, &[gl::MINMAX], "target")?;
    params.put(match pname {
        gl::MINMAX_FORMAT => ctx.pixel.minmax.internal_format,
        gl::MINMAX_SINK => ctx.pixel.minmax.sink.into(),
        _ => return Err(GlError::invalid_enum("pname", pname)),
    });
    Ok(())
}
