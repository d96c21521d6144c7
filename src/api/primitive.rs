//! How points, lines and polygons are rasterized, and multisampling.

use crate::api::pixel::memory;
use crate::api::prelude::*;
use pixel::Extent;
use state::fixed::Face;
use state::primitive::PolygonMode;

gl_enum!(PolygonMode { POINT => Point, LINE => Line, FILL => Fill });

const WINDINGS: Choice = Choice([gl::CCW, gl::CW]);
const SPRITE_ORIGINS: Choice = Choice([gl::UPPER_LEFT, gl::LOWER_LEFT]);
/// The step between the sizes of smooth points and lines that draw differently.
const GRANULARITY: f32 = 0.125;

rows! { |c|
    value(POINT_SIZE, c.point.size);
    switch(POINT_SMOOTH, c.point.smooth);
    value(POINT_SIZE_MIN, c.point.min_size);
    value(POINT_SIZE_MAX, c.point.max_size);
    value(POINT_FADE_THRESHOLD_SIZE, c.point.fade_threshold);
    value(POINT_DISTANCE_ATTENUATION, c.point.attenuation);
    switch(POINT_SPRITE, c.point.sprite);
    value(POINT_SPRITE_COORD_ORIGIN, SPRITE_ORIGINS.name(c.point.sprite_origin_lower_left));
    switch(PROGRAM_POINT_SIZE, c.switches.program_point_size);
    value(POINT_SIZE_RANGE, [1.0, limits::POINT_SIZE]);
    value(ALIASED_POINT_SIZE_RANGE, [1.0, limits::POINT_SIZE]);
    value(POINT_SIZE_GRANULARITY, GRANULARITY);
    group(POINT_BIT, c.point);

    value(LINE_WIDTH, c.line.width);
    switch(LINE_SMOOTH, c.line.smooth);
    switch(LINE_STIPPLE, c.line.stipple);
    value(LINE_STIPPLE_PATTERN, c.line.stipple_pattern);
    value(LINE_STIPPLE_REPEAT, c.line.stipple_repeat);
    value(LINE_WIDTH_RANGE, [1.0, limits::LINE_WIDTH]);
    value(ALIASED_LINE_WIDTH_RANGE, [1.0, limits::LINE_WIDTH]);
    value(LINE_WIDTH_GRANULARITY, GRANULARITY);
    group(LINE_BIT, c.line);

    switch(CULL_FACE, c.polygon.cull);
    value(CULL_FACE_MODE, c.polygon.cull_face);
    value(FRONT_FACE, WINDINGS.name(c.polygon.front_is_clockwise));
    value(POLYGON_MODE, c.polygon.modes.map(|mode| mode.to_gl()));
    switch(POLYGON_SMOOTH, c.polygon.smooth);
    switch(POLYGON_STIPPLE, c.polygon.stipple);
    switch(POLYGON_OFFSET_POINT, c.polygon.offset[PolygonMode::Point as usize]);
    switch(POLYGON_OFFSET_LINE, c.polygon.offset[PolygonMode::Line as usize]);
    switch(POLYGON_OFFSET_FILL, c.polygon.offset[PolygonMode::Fill as usize]);
    value(POLYGON_OFFSET_FACTOR, c.polygon.offset_factor);
    value(POLYGON_OFFSET_UNITS, c.polygon.offset_units);
    switch(VERTEX_PROGRAM_TWO_SIDE, c.switches.program_two_side);
    switches(RASTERIZER_DISCARD, Unsaved, |_| c.switches.rasterizer_discard);
    group(POLYGON_BIT, c.polygon);
    group(POLYGON_STIPPLE_BIT, c.polygon_stipple);

    switch(MULTISAMPLE, c.multisample.enabled);
    switch(SAMPLE_ALPHA_TO_COVERAGE, c.multisample.alpha_to_coverage);
    switch(SAMPLE_ALPHA_TO_ONE, c.multisample.alpha_to_one);
    switch(SAMPLE_COVERAGE, c.multisample.coverage);
    value(SAMPLE_COVERAGE_VALUE, c.multisample.coverage_value);
    value(SAMPLE_COVERAGE_INVERT, c.multisample.coverage_invert);
    switch(SAMPLE_MASK, c.multisample.mask);
    indexed(SAMPLE_MASK_VALUE, 1, |_| c.multisample.mask_value as i32);
    value(MAX_SAMPLE_MASK_WORDS, 1);
    group(MULTISAMPLE_BIT, c.multisample);
}

pub fn gl_point_size(ctx: &mut Context, size: f32) -> Result<()> {
    ensure!(size > 0.0, InvalidValue, "size must be positive");
    set!(ctx.point.size = size);
    Ok(())
}

pub fn gl_point_parameter(ctx: &mut Context, pname: GLenum, params: Params) -> Result<()> {
    let size = || not_negative(params.float()?, "the size");
    match pname {
        gl::POINT_SIZE_MIN => set!(ctx.point.min_size = size()?),
        gl::POINT_SIZE_MAX => set!(ctx.point.max_size = size()?),
        gl::POINT_DISTANCE_ATTENUATION => set!(ctx.point.attenuation = params.floats()?),
        gl::POINT_FADE_THRESHOLD_SIZE => set!(ctx.point.fade_threshold = size()?),
        gl::POINT_SPRITE_COORD_ORIGIN => {
            set!(ctx.point.sprite_origin_lower_left = SPRITE_ORIGINS.parse(params.raw_enum()?, "origin")?)
        }
        _ => return Err(GlError::invalid_enum("pname", pname)),
    }
    Ok(())
}

pub fn gl_line_width(ctx: &mut Context, width: f32) -> Result<()> {
    ensure!(width > 0.0, InvalidValue, "width must be positive");
    ensure!(
        width <= 1.0 || !ctx.config.forward_compatible,
        InvalidValue,
        "forward-compatible contexts have no wide lines"
    );
    set!(ctx.line.width = width);
    Ok(())
}

pub fn gl_line_stipple(ctx: &mut Context, factor: GLint, pattern: GLushort) {
    set!(ctx.line.stipple_repeat = factor.clamp(1, 256) as u16);
    set!(ctx.line.stipple_pattern = pattern);
}

pub fn gl_cull_face(ctx: &mut Context, mode: Face) {
    set!(ctx.polygon.cull_face = mode);
}

pub fn gl_front_face(ctx: &mut Context, mode: GLenum) -> Result<()> {
    set!(ctx.polygon.front_is_clockwise = WINDINGS.parse(mode, "mode")?);
    Ok(())
}

pub fn gl_polygon_mode(ctx: &mut Context, face: Face, mode: PolygonMode) -> Result<()> {
    ensure!(
        face == Face::FrontAndBack || ctx.has(&Gate::COMPATIBILITY),
        InvalidEnum,
        "face must be GL_FRONT_AND_BACK in the core profile"
    );
    for face in face.indices() {
        set!(ctx.polygon.modes[face] = mode);
    }
    Ok(())
}

pub fn gl_polygon_offset(ctx: &mut Context, factor: f32, units: f32) {
    set!(ctx.polygon.offset_factor = factor);
    set!(ctx.polygon.offset_units = units);
}

pub unsafe fn gl_polygon_stipple(ctx: &mut Context, mask: *const GLubyte) -> Result<()> {
    // SAFETY: the program passes a bitmap of this size.
    if let Some(bitmap) = unsafe { memory::unpack_bitmap(ctx, Extent::new(32, 32, 1), mask.cast())? } {
        let row = |y: usize| bitmap.row(y as u32, 0).iter().fold(0, |bits, &set| bits << 1 | u32::from(set & 1));
        ctx.store(|ctx| &mut ctx.polygon_stipple, std::array::from_fn(row));
    }
    Ok(())
}

pub unsafe fn gl_get_polygon_stipple(ctx: &mut Context, mask: *mut GLubyte) -> Result<()> {
    // SAFETY: the command's own contract.
    unsafe { gl_getn_polygon_stipple_arb(ctx, memory::UNBOUNDED, mask) }
}

pub unsafe fn gl_getn_polygon_stipple_arb(ctx: &mut Context, capacity: GLsizei, mask: *mut GLubyte) -> Result<()> {
    let bit = |x: usize, y: usize| (ctx.polygon_stipple[y] >> (31 - x)) as u8 & 1;
    let bits: [u8; 32 * 32] = std::array::from_fn(|at| bit(at % 32, at / 32));
    // SAFETY: the program passes room for a bitmap of this size.
    unsafe { memory::pack_bitmap(ctx, &bits, Extent::new(32, 32, 1), capacity, mask.cast()) }
}

pub fn gl_sample_coverage(ctx: &mut Context, value: f32, invert: bool) {
    set!(ctx.multisample.coverage_value = value.clamp(0.0, 1.0));
    set!(ctx.multisample.coverage_invert = invert);
}

pub fn gl_sample_maski(ctx: &mut Context, word: GLuint, mask: GLbitfield) -> Result<()> {
    ensure!(word == 0, InvalidValue, "maskNumber must be below GL_MAX_SAMPLE_MASK_WORDS");
    set!(ctx.multisample.mask_value = mask);
    Ok(())
}
