//! The colour tables of the imaging subset, and the palettes of `EXT_paletted_texture`.

use super::format::color_encoding;
use super::memory::{Destination, Source, UNBOUNDED};
use crate::api::prelude::*;
use crate::api::texture::target::{self, kind_of};
use pixel::imaging::{self, Color, ColorTable};
use pixel::{Components, Extent, Format, Image, Kind, Options, ScaleBias, View};
use state::framebuffer::Area;
use state::pixel::{Table, TableShape, TableStage};
use state::texture::{InternalFormat, TexelStorage, TextureKind};
use std::sync::Arc;

rows! { |c|
    untracked switch(COLOR_TABLE, c.pixel.modes.tables[0].enabled);
    untracked switch(POST_CONVOLUTION_COLOR_TABLE, c.pixel.modes.tables[1].enabled);
    untracked switch(POST_COLOR_MATRIX_COLOR_TABLE, c.pixel.modes.tables[2].enabled);
    switch(SHARED_TEXTURE_PALETTE_EXT, c.switches.use_shared_palette);
}

gl_enum!(TableStage {
    COLOR_TABLE => First,
    POST_CONVOLUTION_COLOR_TABLE => PostConvolution,
    POST_COLOR_MATRIX_COLOR_TABLE => PostColorMatrix,
});

/// The components of an `internalformat` for a table or filter: those of OpenGL 1.1, but for 1 to 4.
pub(super) fn components(name: GLenum) -> Result<Components> {
    let suits = |internal: &InternalFormat| {
        let descriptor = internal.format.descriptor();
        (internal.name == name
            && !internal.is_component_count()
            && internal.storage == TexelStorage::Plain
            && internal.format.is_color())
            && (descriptor.kind() == Kind::Unorm && !descriptor.srgb)
            && !matches!(descriptor.components, Components::R | Components::Rg)
    };
    let internal = InternalFormat::find(name, false).filter(suits);
    internal
        .map(|internal| internal.format.descriptor().components)
        .ok_or_else(|| GlError::invalid_enum("internalformat", name))
}

/// `bits` if a table of `components` has the one that the size query `index` asks for, from red to intensity.
pub(super) fn component_size(components: Components, index: GLenum, bits: u32) -> u32 {
    use Components::*;
    let present = match index {
        0..=2 => matches!(components, Rgb | Rgba),
        3 => matches!(components, Rgba | Alpha | LuminanceAlpha),
        4 => matches!(components, Luminance | LuminanceAlpha),
        _ => components == Intensity,
    };
    if present { bits } else { 0 }
}

/// Converts pixels to the entries of a table or filter. Only `load` applies, of all the transfer operations.
pub(super) fn entries(pixels: Option<View<'_>>, extent: Extent, load: &ScaleBias) -> Result<Vec<Color>> {
    let mut image = Image::new(Format::RGBA32F, extent)?;
    if let Some(pixels) = pixels {
        pixel::convert(pixels, image.view_mut(), &Options::PLAIN);
        imaging::scale_and_bias(&mut image, load);
    }
    Ok(imaging::colors(&image).to_vec())
}

/// As [`entries`], from the program's memory.
///
/// # Safety
/// As for [`Source::new`].
pub(super) unsafe fn unpack_entries(
    ctx: &Context,
    extent: Extent,
    (format, ty, data): (GLenum, GLenum, *const c_void),
    load: &ScaleBias,
) -> Result<Vec<Color>> {
    // SAFETY: the caller's promise.
    let source = unsafe { Source::unpack(ctx, color_encoding(ctx, format, ty)?, extent, 2, data)? };
    entries(source.as_ref().map(Source::view), extent, load)
}

/// As [`entries`], from the read buffer.
pub(super) fn read_entries(
    ctx: &mut Context,
    [x, y]: [GLint; 2],
    extent: Extent,
    load: &ScaleBias,
) -> Result<Vec<Color>> {
    ensure!(!ctx.config.color_index, InvalidOperation, "the read buffer holds colour indices");
    let area = Area::new(x, y, extent.width, extent.height);
    let pixels = ctx.read_framebuffer(&Format::RGBA32F.into(), area)?.copied_into(area)?;
    entries(Some(pixels.view()), extent, load)
}

/// Writes the entries of a table or filter for the program.
pub(super) fn pack_entries(ctx: &mut Context, destination: Destination, entries: &[Color]) -> Result<()> {
    destination.write_plain(ctx, Format::RGBA32F, bytemuck::cast_slice(entries))
}

/// A table that is not a proxy.
#[derive(Clone, Copy)]
enum Place {
    Stage(TableStage),
    Palette(TextureKind),
    SharedPalette,
}

impl Place {
    fn parse(target: GLenum) -> Result<Self> {
        use TextureKind::{Cube, D1, D2, D3, Rectangle};
        match (TableStage::from_gl(target), kind_of(target)) {
            (Some(stage), _) => Ok(Self::Stage(stage)),
            (_, Some(kind @ (D1 | D2 | D3 | Cube | Rectangle))) => Ok(Self::Palette(kind)),
            _ if target == gl::SHARED_TEXTURE_PALETTE_EXT => Ok(Self::SharedPalette),
            _ => Err(GlError::invalid_enum("target", target)),
        }
    }

    fn get(self, ctx: &Context) -> Table {
        match self {
            Self::Stage(stage) => ctx.pixel.tables[stage as usize].clone(),
            Self::Palette(kind) => ctx.bound_texture(kind).read().palette().clone(),
            Self::SharedPalette => ctx.textures.shared_palette().clone(),
        }
    }

    /// Stores `table` with `colors` in place of its entries from `start`.
    fn set(self, ctx: &mut Context, mut table: Table, start: usize, colors: &[Color]) {
        Arc::make_mut(&mut table.table).set(start, colors);
        match self {
            Self::Stage(stage) => ctx.pixel.tables[stage as usize] = table,
            Self::Palette(kind) => ctx.set_palette(&ctx.bound_texture(kind).clone(), table),
            Self::SharedPalette => ctx.set_shared_palette(table),
        }
    }

    fn load(self, ctx: &Context) -> ScaleBias {
        if let Self::Stage(stage) = self { ctx.pixel.modes.tables[stage as usize].load } else { ScaleBias::IDENTITY }
    }

    /// The table, if it has `count` entries from `start`.
    fn containing(self, ctx: &Context, start: usize, count: usize) -> Result<Table> {
        let table = self.get(ctx);
        ensure!(
            start + count <= table.table.entries().len(),
            InvalidValue,
            "start + count is past the end of the table"
        );
        Ok(table)
    }
}

pub fn is_proxy(target: GLenum) -> bool {
    matches!(target, gl::PROXY_COLOR_TABLE..=gl::PROXY_POST_COLOR_MATRIX_COLOR_TABLE) || target::is_proxy(target)
}

fn shape(internal_format: GLenum, width: usize) -> Result<TableShape> {
    let components = components(internal_format)?;
    ensure!(width == 0 || width.is_power_of_two(), InvalidValue, "width must be 0 or a power of two");
    Ok(TableShape { internal_format, components, width })
}

fn new_table(shape: TableShape) -> Result<Table> {
    ensure!(shape.width <= limits::COLOR_TABLE_SIZE, TableTooLarge, "width is above {}", limits::COLOR_TABLE_SIZE);
    Ok(Table {
        internal_format: shape.internal_format,
        table: Arc::new(ColorTable::new(shape.components, shape.width)),
    })
}

/// Records what a proxy table or histogram would be like.
pub(super) fn set_proxy(ctx: &mut Context, target: GLenum, shape: TableShape) {
    let refused = TableShape { internal_format: 0, width: 0, ..shape };
    ctx.pixel.proxies.insert(target, if shape.width <= limits::COLOR_TABLE_SIZE { shape } else { refused });
}

pub(super) fn row(width: usize) -> Extent {
    Extent::new(width as u32, 1, 1)
}

pub unsafe fn gl_color_table(
    ctx: &mut Context,
    target: GLenum,
    internal_format: GLenum,
    width: usize,
    format: GLenum,
    ty: GLenum,
    data: *const c_void,
) -> Result<()> {
    let place = if is_proxy(target) { None } else { Some(Place::parse(target)?) };
    let shape = shape(internal_format, width)?;
    color_encoding(ctx, format, ty)?;
    let Some(place) = place else {
        set_proxy(ctx, target, shape);
        return Ok(());
    };
    let table = new_table(shape)?;
    // SAFETY: the program passes the entries.
    let colors = unsafe { unpack_entries(ctx, row(width), (format, ty, data), &place.load(ctx))? };
    place.set(ctx, table, 0, &colors);
    Ok(())
}

pub unsafe fn gl_color_sub_table(
    ctx: &mut Context,
    target: GLenum,
    start: usize,
    count: usize,
    format: GLenum,
    ty: GLenum,
    data: *const c_void,
) -> Result<()> {
    let place = Place::parse(target)?;
    color_encoding(ctx, format, ty)?;
    let table = place.containing(ctx, start, count)?;
    // SAFETY: the program passes the entries.
    let colors = unsafe { unpack_entries(ctx, row(count), (format, ty, data), &place.load(ctx))? };
    place.set(ctx, table, start, &colors);
    Ok(())
}

pub fn gl_copy_color_table(
    ctx: &mut Context,
    target: GLenum,
    internal_format: GLenum,
    x: GLint,
    y: GLint,
    width: usize,
) -> Result<()> {
    let place = Place::parse(target)?;
    let table = new_table(shape(internal_format, width)?)?;
    let colors = read_entries(ctx, [x, y], row(width), &place.load(ctx))?;
    place.set(ctx, table, 0, &colors);
    Ok(())
}

pub fn gl_copy_color_sub_table(
    ctx: &mut Context,
    target: GLenum,
    start: usize,
    x: GLint,
    y: GLint,
    width: usize,
) -> Result<()> {
    let place = Place::parse(target)?;
    let table = place.containing(ctx, start, width)?;
    let colors = read_entries(ctx, [x, y], row(width), &place.load(ctx))?;
    place.set(ctx, table, start, &colors);
    Ok(())
}

pub unsafe fn gl_get_color_table(
    ctx: &mut Context,
    target: GLenum,
    format: GLenum,
    ty: GLenum,
    data: *mut c_void,
) -> Result<()> {
    // SAFETY: the program has room for the table.
    unsafe { gl_getn_color_table(ctx, target, format, ty, UNBOUNDED, data) }
}

pub unsafe fn gl_getn_color_table(
    ctx: &mut Context,
    target: GLenum,
    format: GLenum,
    ty: GLenum,
    capacity: GLsizei,
    data: *mut c_void,
) -> Result<()> {
    let table = Place::parse(target)?.get(ctx).table;
    // SAFETY: the program has room for `capacity` bytes.
    let destination = unsafe {
        Destination::pack(ctx, color_encoding(ctx, format, ty)?, row(table.entries().len()), 1, capacity, data)?
    };
    pack_entries(ctx, destination, table.entries())
}

pub fn gl_color_table_parameter(ctx: &mut Context, stage: TableStage, pname: GLenum, params: Params) -> Result<()> {
    let load = &mut ctx.pixel.modes.tables[stage as usize].load;
    match pname {
        gl::COLOR_TABLE_SCALE => load.scale = params.floats()?,
        gl::COLOR_TABLE_BIAS => load.bias = params.floats()?,
        _ => return Err(GlError::invalid_enum("pname", pname)),
    }
    Ok(())
}

pub fn gl_get_color_table_parameter(ctx: &mut Context, target: GLenum, pname: GLenum, params: Output) -> Result<()> {
    let place = if is_proxy(target) { None } else { Some(Place::parse(target)?) };
    let shape = match place.map(|place| place.get(ctx)) {
        Some(Table { internal_format, table }) => {
            TableShape { internal_format, components: table.components(), width: table.entries().len() }
        }
        None => ctx.pixel.proxies.get(&target).copied().unwrap_or_default(),
    };
    let bits = match target {
        _ if shape.width == 0 => 0,
        gl::COLOR_TABLE..=gl::PROXY_POST_COLOR_MATRIX_COLOR_TABLE => 32,
        _ => 8,
    };
    params.put(match (pname, place) {
        (gl::COLOR_TABLE_SCALE, Some(place @ Place::Stage(_))) => Value::from(place.load(ctx).scale),
        (gl::COLOR_TABLE_BIAS, Some(place @ Place::Stage(_))) => place.load(ctx).bias.into(),
        (gl::COLOR_TABLE_FORMAT, _) => shape.internal_format.into(),
        (gl::COLOR_TABLE_WIDTH, _) => shape.width.into(),
        (gl::COLOR_TABLE_RED_SIZE..=gl::COLOR_TABLE_INTENSITY_SIZE, _) => {
            component_size(shape.components, pname - gl::COLOR_TABLE_RED_SIZE, bits).into()
        }
        _ => return Err(GlError::invalid_enum("pname", pname)),
    });
    Ok(())
}

/// How many bytes a display list must keep of the entries of a table.
pub fn data_size(ctx: &Context, width: GLsizei, format: GLenum, ty: GLenum) -> Option<usize> {
    super::memory::limited_size(ctx, limits::COLOR_TABLE_SIZE, &[width], format, ty)
}

/// How many values a parameter of a colour table or convolution filter has.
pub fn parameter_count(pname: GLenum) -> usize {
    let is_color = matches!(
        pname,
        gl::CONVOLUTION_BORDER_COLOR
            | gl::CONVOLUTION_FILTER_SCALE
            | gl::CONVOLUTION_FILTER_BIAS
            | gl::COLOR_TABLE_SCALE
            | gl::COLOR_TABLE_BIAS
    );
    if is_color { 4 } else { 1 }
}
