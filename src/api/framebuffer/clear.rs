//! Clearing, and the accumulation buffer.

use crate::api::output::fragment_color;
use crate::api::prelude::*;
use pixel::number::limit;
use state::feedback::RenderMode;
use state::framebuffer::{Accumulate, Clear, Side};

rows! { |c|
    value(COLOR_CLEAR_VALUE, fragment_color(c, c.framebuffers.clear.color.map(f32::from_bits)));
    value(DEPTH_CLEAR_VALUE, Value::normalized(c.framebuffers.clear.depth));
    value(STENCIL_CLEAR_VALUE, c.framebuffers.clear.stencil);
    value(INDEX_CLEAR_VALUE, c.framebuffers.clear.index);
    value(ACCUM_CLEAR_VALUE, Value::normalized(c.framebuffers.clear.accumulation));
    untracked group(COLOR_BUFFER_BIT, c.framebuffers.clear.color, c.framebuffers.clear.index);
    untracked group(DEPTH_BUFFER_BIT, c.framebuffers.clear.depth);
    untracked group(STENCIL_BUFFER_BIT, c.framebuffers.clear.stencil);
    untracked group(ACCUM_BUFFER_BIT, c.framebuffers.clear.accumulation);
}

gl_enum!(Accumulate { ACCUM => Accumulate, LOAD => Load, ADD => Add, MULT => Multiply, RETURN => Return });

pub fn gl_clear_color(ctx: &mut Context, red: f32, green: f32, blue: f32, alpha: f32) {
    ctx.framebuffers.clear.color = [red, green, blue, alpha].map(f32::to_bits);
}

pub fn gl_clear_color_integer(ctx: &mut Context, red: u32, green: u32, blue: u32, alpha: u32) {
    ctx.framebuffers.clear.color = [red, green, blue, alpha];
}

pub fn gl_clear_index(ctx: &mut Context, index: f32) {
    ctx.framebuffers.clear.index = index;
}

pub fn gl_clear_depth(ctx: &mut Context, depth: f64) {
    ctx.framebuffers.clear.depth = if depth > 0.0 { depth.min(1.0) } else { 0.0 };
}

pub fn gl_clear_stencil(ctx: &mut Context, stencil: GLint) {
    ctx.framebuffers.clear.stencil = stencil;
}

pub fn gl_clear_accum(ctx: &mut Context, red: f32, green: f32, blue: f32, alpha: f32) {
    ctx.framebuffers.clear.accumulation = [red, green, blue, alpha].map(|value| limit(value, -1.0, 1.0));
}

/// Whether a command that acts on whole buffers takes effect.
fn takes_effect(ctx: &Context) -> Result<bool> {
    ctx.dimensions(&ctx.framebuffer(Side::Draw))?;
    Ok(ctx.render_mode.mode == RenderMode::Render && ctx.condition_passes() && !ctx.switches.rasterizer_discard)
}

fn clear(ctx: &mut Context, values: Clear) -> Result<()> {
    if takes_effect(ctx)? { ctx.clear(values) } else { Ok(()) }
}

pub fn gl_clear(ctx: &mut Context, mask: GLbitfield) -> Result<()> {
    let accumulation = if ctx.has(&Gate::COMPATIBILITY) { gl::ACCUM_BUFFER_BIT } else { 0 };
    let known = gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT | accumulation;
    ensure!(mask & !known == 0, InvalidValue, "mask has bits that name no buffer");
    let values = ctx.framebuffers.clear;
    let has = |bit| mask & bit != 0;
    // A colour index is stored as the red byte.
    let index = || [f32::from(values.index as i64 as u8) / 255.0, 0.0, 0.0, 1.0].map(f32::to_bits);
    let color = has(gl::COLOR_BUFFER_BIT).then(|| if ctx.config.color_index { index() } else { values.color });
    let depth = has(gl::DEPTH_BUFFER_BIT).then_some(values.depth as f32);
    let stencil = has(gl::STENCIL_BUFFER_BIT).then_some(values.stencil as u32);
    clear(ctx, Clear { colors: [color; limits::DRAW_BUFFERS], depth, stencil })?;
    if has(gl::ACCUM_BUFFER_BIT) && takes_effect(ctx)? {
        ctx.clear_accumulation()?;
    }
    Ok(())
}

pub fn gl_clear_buffer(ctx: &mut Context, buffer: GLenum, draw_buffer: GLint, value: Params) -> Result<()> {
    let mut values = Clear::default();
    match (buffer, value.ty()) {
        (gl::COLOR, ty) => {
            let color = usize::try_from(draw_buffer).ok().and_then(|index| values.colors.get_mut(index));
            let Some(color) = color else {
                bail!(InvalidValue, "drawbuffer must be from 0 to GL_MAX_DRAW_BUFFERS - 1")
            };
            let bits = |number: f64| if ty.is_float() { (number as f32).to_bits() } else { number as i64 as u32 };
            *color = Some(value.doubles()?.map(bits));
        }
        (gl::DEPTH, NumberType::F32) => values.depth = Some(limit(value.float()?, 0.0, 1.0)),
        (gl::STENCIL, NumberType::I32) => values.stencil = Some(value.int()? as u32),
        _ => return Err(GlError::invalid_enum("buffer for this command", buffer)),
    }
    ensure!(buffer == gl::COLOR || draw_buffer == 0, InvalidValue, "drawbuffer must be 0");
    clear(ctx, values)
}

pub fn gl_clear_bufferfi(
    ctx: &mut Context,
    buffer: GLenum,
    draw_buffer: GLint,
    depth: f32,
    stencil: u32,
) -> Result<()> {
    one_of(buffer, &[gl::DEPTH_STENCIL], "buffer")?;
    ensure!(draw_buffer == 0, InvalidValue, "drawbuffer must be 0");
    clear(ctx, Clear { depth: Some(limit(depth, 0.0, 1.0)), stencil: Some(stencil), ..Clear::default() })
}

pub fn gl_accum(ctx: &mut Context, operation: Accumulate, value: f32) -> Result<()> {
    let framebuffer = ctx.framebuffer(Side::Draw);
    ensure!(
        framebuffer.visual().is_some_and(|visual| visual.accumulation),
        InvalidOperation,
        "there is no accumulation buffer"
    );
    if takes_effect(ctx)? { ctx.accumulate(operation, value) } else { Ok(()) }
}
