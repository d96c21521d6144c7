//! How points, lines and polygons are rasterized, and multisampling.

use crate::api::pixel::memory;
use crate::api::prelude::*;
use pixel::Extent;
use raster::PolygonMode;
use state::fixed::Face;

gl_enum!(PolygonMode { POINT => Point, LINE => Line, FILL => Fill });

const WINDINGS: Choice = Choice([gl::CCW, gl::CW]);
const SPRITE_ORIGINS: Choice = Choice([gl::UPPER_LEFT, gl::LOWER_LEFT]);
/// The step between the sizes of smooth points and lines that draw differently.
const GRANULARITY: f32 = 0.125;

rows! { |c|
    value(POINT_SIZE, c.point.size);
    legacy switch(POINT_SMOOTH, RASTER | MODES, c.point.smooth);
    legacy value(POINT_SIZE_MIN, c.point.min_size);
    legacy value(POINT_SIZE_MAX, c.point.max_size);
    value(POINT_FADE_THRESHOLD_SIZE, c.point.fade_threshold);
    legacy value(POINT_DISTANCE_ATTENUATION, c.point.attenuation);
    legacy switch(POINT_SPRITE, RASTER | MODES, c.point.sprite);
    value(POINT_SPRITE_COORD_ORIGIN, SPRITE_ORIGINS.name(c.point.sprite_origin_lower_left));
    switch(PROGRAM_POINT_SIZE, RASTER | MODES, c.switches.program_point_size);
    value(POINT_SIZE_RANGE, [1.0, limits::POINT_SIZE]);
    value(ALIASED_POINT_SIZE_RANGE, [1.0, limits::POINT_SIZE]);
    value(POINT_SIZE_GRANULARITY, GRANULARITY);
    group(POINT_BIT, RASTER | MODES | CONSTANTS, c.point);

    value(LINE_WIDTH, c.line.width);
    switch(LINE_SMOOTH, RASTER | MODES, c.line.smooth);
    legacy switch(LINE_STIPPLE, RASTER, c.line.stipple);
    legacy value(LINE_STIPPLE_PATTERN, c.line.stipple_pattern);
    legacy value(LINE_STIPPLE_REPEAT, c.line.stipple_repeat);
    value(LINE_WIDTH_RANGE, [1.0, limits::LINE_WIDTH]);
    value(ALIASED_LINE_WIDTH_RANGE, [1.0, limits::LINE_WIDTH]);
    value(LINE_WIDTH_GRANULARITY, GRANULARITY);
    group(LINE_BIT, RASTER | MODES, c.line);

    switch(CULL_FACE, RASTER, c.polygon.cull);
    value(CULL_FACE_MODE, c.polygon.cull_face);
    value(FRONT_FACE, WINDINGS.name(c.polygon.front_is_clockwise));
    value(POLYGON_MODE, c.polygon.modes.map(|mode| mode.to_gl()));
    switch(POLYGON_SMOOTH, RASTER | MODES, c.polygon.smooth);
    legacy switch(POLYGON_STIPPLE, RASTER, c.polygon.stipple);
    switch(POLYGON_OFFSET_POINT, RASTER, c.polygon.offset[PolygonMode::Point as usize]);
    switch(POLYGON_OFFSET_LINE, RASTER, c.polygon.offset[PolygonMode::Line as usize]);
    switch(POLYGON_OFFSET_FILL, RASTER, c.polygon.offset[PolygonMode::Fill as usize]);
    value(POLYGON_OFFSET_FACTOR, c.polygon.offset_factor);
    value(POLYGON_OFFSET_UNITS, c.polygon.offset_units);
    legacy switch(VERTEX_PROGRAM_TWO_SIDE, RASTER | MODES, c.switches.program_two_side);
    switches(RASTERIZER_DISCARD, Unsaved, RASTER, |_| c.switches.rasterizer_discard);
    group(POLYGON_BIT, RASTER | MODES, c.polygon);
    group(POLYGON_STIPPLE_BIT, RASTER, c.polygon_stipple);

    switch(MULTISAMPLE, RASTER, c.multisample.enabled);
    switch(SAMPLE_ALPHA_TO_COVERAGE, RASTER, c.multisample.alpha_to_coverage);
    switch(SAMPLE_ALPHA_TO_ONE, RASTER, c.multisample.alpha_to_one);
    switch(SAMPLE_COVERAGE, RASTER, c.multisample.coverage);
    value(SAMPLE_COVERAGE_VALUE, c.multisample.coverage_value);
    value(SAMPLE_COVERAGE_INVERT, c.multisample.coverage_invert);
    switch(SAMPLE_MASK, RASTER, c.multisample.mask);
    indexed(SAMPLE_MASK_VALUE, 1, |_| c.multisample.mask_value as i32);
    value(MAX_SAMPLE_MASK_WORDS, 1);
    group(MULTISAMPLE_BIT, RASTER, c.multisample);
}

pub fn gl_point_size(ctx: &mut Context, size: f32) -> Result<()> {
    ensure!(size > 0.0, InvalidValue, "size must be positive");
    ctx.dirty.update(&mut ctx.point.size, size, Dirty::RASTER | Dirty::CONSTANTS);
    Ok(())
}

pub fn gl_point_parameter(ctx: &mut Context, pname: GLenum, params: Params) -> Result<()> {
    let (legacy, point) = (!ctx.is_core(), &mut ctx.point);
    let size = || not_negative(params.float()?, "the size");
    match pname {
        gl::POINT_SIZE_MIN if legacy => point.min_size = size()?,
        gl::POINT_SIZE_MAX if legacy => point.max_size = size()?,
        gl::POINT_DISTANCE_ATTENUATION if legacy => point.attenuation = params.floats()?,
        gl::POINT_FADE_THRESHOLD_SIZE => point.fade_threshold = size()?,
        gl::POINT_SPRITE_COORD_ORIGIN => {
            point.sprite_origin_lower_left = SPRITE_ORIGINS.parse(params.raw_enum()?, "origin")?
        }
        _ => return Err(GlError::invalid_enum("pname", pname)),
    }
    ctx.dirty |= Dirty::RASTER | Dirty::MODES | Dirty::CONSTANTS;
    Ok(())
}

pub fn gl_line_width(ctx: &mut Context, width: f32) -> Result<()> {
    ensure!(width > 0.0, InvalidValue, "width must be positive");
    ensure!(
        width <= 1.0 || !ctx.config.forward_compatible,
        InvalidValue,
        "forward-compatible contexts have no wide lines"
    );
    ctx.dirty.update(&mut ctx.line.width, width, Dirty::RASTER);
    Ok(())
}

pub fn gl_line_stipple(ctx: &mut Context, factor: GLint, pattern: GLushort) {
    (ctx.line.stipple_repeat, ctx.line.stipple_pattern) = (factor.clamp(1, 256) as u16, pattern);
    ctx.dirty |= Dirty::RASTER;
}

pub fn gl_cull_face(ctx: &mut Context, mode: Face) {
    ctx.dirty.update(&mut ctx.polygon.cull_face, mode, Dirty::RASTER);
}

pub fn gl_front_face(ctx: &mut Context, mode: GLenum) -> Result<()> {
    ctx.dirty.update(&mut ctx.polygon.front_is_clockwise, WINDINGS.parse(mode, "mode")?, Dirty::RASTER);
    Ok(())
}

pub fn gl_polygon_mode(ctx: &mut Context, face: Face, mode: PolygonMode) -> Result<()> {
    ensure!(
        face == Face::FrontAndBack || !ctx.is_core(),
        InvalidEnum,
        "face must be GL_FRONT_AND_BACK in the core profile"
    );
    face.indices().for_each(|face| ctx.dirty.update(&mut ctx.polygon.modes[face], mode, Dirty::RASTER | Dirty::MODES));
    Ok(())
}

pub fn gl_polygon_offset(ctx: &mut Context, factor: f32, units: f32) {
    ctx.dirty.update(&mut ctx.polygon.offset_factor, factor, Dirty::RASTER);
    ctx.dirty.update(&mut ctx.polygon.offset_units, units, Dirty::RASTER);
}

pub unsafe fn gl_polygon_stipple(ctx: &mut Context, mask: *const GLubyte) -> Result<()> {
    // SAFETY: the program passes a bitmap of this size.
    if let Some(bitmap) = unsafe { memory::unpack_bitmap(ctx, Extent::new(32, 32, 1), mask.cast())? } {
        let row = |y: usize| bitmap.row(y as u32, 0).iter().fold(0, |bits, &set| bits << 1 | u32::from(set & 1));
        ctx.dirty.update(&mut ctx.polygon_stipple, std::array::from_fn(row), Dirty::RASTER);
    }
    Ok(())
}

pub unsafe fn gl_get_polygon_stipple(ctx: &mut Context, mask: *mut GLubyte) -> Result<()> {
    // SAFETY: the command's own contract.
    unsafe { gl_getn_polygon_stipple_arb(ctx, memory::UNBOUNDED, mask) }
}

pub unsafe fn gl_getn_polygon_stipple_arb(ctx: &mut Context, capacity: GLsizei, mask: *mut GLubyte) -> Result<()> {
    let bits: [u8; 32 * 32] = std::array::from_fn(|at| (ctx.polygon_stipple[at / 32] >> (31 - at % 32)) as u8 & 1);
    // SAFETY: the program passes room for a bitmap of this size.
    unsafe { memory::pack_bitmap(ctx, &bits, Extent::new(32, 32, 1), capacity, mask.cast()) }
}

pub fn gl_sample_coverage(ctx: &mut Context, value: f32, invert: bool) {
    (ctx.multisample.coverage_value, ctx.multisample.coverage_invert) = (value.clamp(0.0, 1.0), invert);
    ctx.dirty |= Dirty::RASTER;
}

pub fn gl_sample_maski(ctx: &mut Context, word: GLuint, mask: GLbitfield) -> Result<()> {
    ensure!(word == 0, InvalidValue, "maskNumber must be below GL_MAX_SAMPLE_MASK_WORDS");
    ctx.dirty.update(&mut ctx.multisample.mask_value, mask, Dirty::RASTER);
    Ok(())
}
