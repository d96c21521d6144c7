//! Hints, pointers that the program gave, and flushing.

use crate::api::prelude::*;

const HINTS: [GLenum; 8] = [
    gl::LINE_SMOOTH_HINT,
    gl::POLYGON_SMOOTH_HINT,
    gl::TEXTURE_COMPRESSION_HINT,
    gl::FRAGMENT_SHADER_DERIVATIVE_HINT,
    gl::PERSPECTIVE_CORRECTION_HINT,
    gl::POINT_SMOOTH_HINT,
    gl::FOG_HINT,
    gl::GENERATE_MIPMAP_HINT,
];

rows! { |c|
    value(SUBPIXEL_BITS, 8);
    value(MAX_TEXTURE_IMAGE_UNITS, limits::IMAGE_UNITS_PER_STAGE);
    value(MAX_VERTEX_TEXTURE_IMAGE_UNITS, limits::IMAGE_UNITS_PER_STAGE);
    value(MAX_GEOMETRY_TEXTURE_IMAGE_UNITS, limits::IMAGE_UNITS_PER_STAGE);
    value(MAX_COMBINED_TEXTURE_IMAGE_UNITS, limits::COMBINED_IMAGE_UNITS);
    value(LINE_SMOOTH_HINT, c.hints.get(gl::LINE_SMOOTH_HINT));
    value(POLYGON_SMOOTH_HINT, c.hints.get(gl::POLYGON_SMOOTH_HINT));
    value(TEXTURE_COMPRESSION_HINT, c.hints.get(gl::TEXTURE_COMPRESSION_HINT));
    value(FRAGMENT_SHADER_DERIVATIVE_HINT, c.hints.get(gl::FRAGMENT_SHADER_DERIVATIVE_HINT));
    value(PERSPECTIVE_CORRECTION_HINT, c.hints.get(gl::PERSPECTIVE_CORRECTION_HINT));
    value(POINT_SMOOTH_HINT, c.hints.get(gl::POINT_SMOOTH_HINT));
    value(FOG_HINT, c.hints.get(gl::FOG_HINT));
    value(GENERATE_MIPMAP_HINT, c.hints.get(gl::GENERATE_MIPMAP_HINT));
    untracked group(HINT_BIT, c.hints);
}

pub unsafe fn gl_get_pointerv(ctx: &mut Context, pname: GLenum, params: *mut *mut c_void) -> Result<()> {
    let address = match pname {
        gl::DEBUG_CALLBACK_FUNCTION => ctx.debug.callback,
        gl::DEBUG_CALLBACK_USER_PARAM => ctx.debug.user_param,
        gl::FEEDBACK_BUFFER_POINTER => ctx.render_mode.feedback.report.address.unwrap_or(0),
        gl::SELECTION_BUFFER_POINTER => ctx.render_mode.selection.report.address.unwrap_or(0),
        _ => super::vertex::conventional::pointer(ctx, pname)?,
    };
    // SAFETY: the program passes room for a pointer.
    unsafe { client::put(params, address as *mut c_void) };
    Ok(())
}

pub fn gl_hint(ctx: &mut Context, target: GLenum, mode: GLenum) -> Result<()> {
    let target = one_of(target, &HINTS, "target")?;
    let mode = one_of(mode, &[gl::DONT_CARE, gl::FASTEST, gl::NICEST], "mode")?;
    ctx.hints.set(target, mode);
    Ok(())
}

pub fn gl_flush(ctx: &mut Context) {
    ctx.flush_without_waiting_if_alone();
    show_front_buffer(ctx);
}

pub fn gl_finish(ctx: &mut Context) {
    ctx.flush();
    show_front_buffer(ctx);
}

fn show_front_buffer(ctx: &Context) {
    if let Some(drawable) = &ctx.draw_drawable {
        drawable.present_front();
        crate::watch::frames::flushed(drawable.buffers());
    }
}
