//! What the context says of itself, hints, and flushing.

use crate::api::prelude::*;
use once_cell::sync::Lazy;
use std::ffi::CStr;

/// In the order of [`state::primitive::Hints`]. The core profile has the first four.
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
    value(MAJOR_VERSION, 3);
    value(MINOR_VERSION, 3);
    value(NUM_EXTENSIONS, c.config.profile.extensions.iter().count());
    value(CONTEXT_FLAGS, flags(&c.config));
    value(CONTEXT_PROFILE_MASK, match c.is_core() {
        true => gl::CONTEXT_CORE_PROFILE_BIT,
        false => gl::CONTEXT_COMPATIBILITY_PROFILE_BIT,
    });
    value(SUBPIXEL_BITS, 8);
    value(MAX_TEXTURE_IMAGE_UNITS, limits::IMAGE_UNITS_PER_STAGE);
    value(MAX_VERTEX_TEXTURE_IMAGE_UNITS, limits::IMAGE_UNITS_PER_STAGE);
    value(MAX_GEOMETRY_TEXTURE_IMAGE_UNITS, limits::IMAGE_UNITS_PER_STAGE);
    value(MAX_COMBINED_TEXTURE_IMAGE_UNITS, limits::COMBINED_IMAGE_UNITS);
    value(LINE_SMOOTH_HINT, c.hints.0[0]);
    value(POLYGON_SMOOTH_HINT, c.hints.0[1]);
    value(TEXTURE_COMPRESSION_HINT, c.hints.0[2]);
    value(FRAGMENT_SHADER_DERIVATIVE_HINT, c.hints.0[3]);
    legacy value(PERSPECTIVE_CORRECTION_HINT, c.hints.0[4]);
    legacy value(POINT_SMOOTH_HINT, c.hints.0[5]);
    legacy value(FOG_HINT, c.hints.0[6]);
    legacy value(GENERATE_MIPMAP_HINT, c.hints.0[7]);
    group(HINT_BIT, NONE, c.hints);
}

fn flags(config: &state::ContextConfig) -> GLbitfield {
    let bit = |set: bool, bit: GLbitfield| if set { bit } else { 0 };
    bit(config.forward_compatible, gl::CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT)
        | bit(config.debug, gl::CONTEXT_FLAG_DEBUG_BIT)
        | bit(config.robust, gl::CONTEXT_FLAG_ROBUST_ACCESS_BIT)
}

pub fn gl_get_string(ctx: &mut Context, name: GLenum) -> Result<*const u8> {
    // A space follows the last name too, since many programs search for a name and a space.
    static EXTENSION_STRING: Lazy<Vec<u8>> = Lazy::new(|| {
        let names = gl::Profile::compatibility().extensions.iter().map(|extension| extension.c_name().to_bytes());
        names.flat_map(|name| name.iter().chain(b" ")).chain(b"\0").copied().collect()
    });
    let text = match name {
        gl::VENDOR => return Ok(crate::identity::VENDOR.as_ptr().cast()),
        gl::RENDERER => return Ok(crate::identity::RENDERER.as_ptr().cast()),
        gl::VERSION if ctx.is_core() => concat!("3.3 (Core Profile) ferrogl ", env!("CARGO_PKG_VERSION"), "\0"),
        gl::VERSION => concat!("3.3 (Compatibility Profile) ferrogl ", env!("CARGO_PKG_VERSION"), "\0"),
        gl::SHADING_LANGUAGE_VERSION => "3.30\0",
        gl::EXTENSIONS if !ctx.is_core() => return Ok(EXTENSION_STRING.as_ptr()),
        gl::PROGRAM_ERROR_STRING_ARB if !ctx.is_core() => {
            return Ok(ctx.programs.assembly.error_string.as_ptr().cast());
        }
        _ => return Err(GlError::invalid_enum("name", name)),
    };
    Ok(text.as_ptr())
}

pub fn gl_get_stringi(ctx: &mut Context, name: GLenum, index: usize) -> Result<*const GLchar> {
    one_of(name, &[gl::EXTENSIONS], "name")?;
    let extension = ctx.config.profile.extensions.iter().nth(index).map(gl::Extension::c_name);
    extension.map(CStr::as_ptr).ok_or_else(|| error!(InvalidValue, "index must be below GL_NUM_EXTENSIONS"))
}

pub unsafe fn gl_get_pointerv(ctx: &mut Context, pname: GLenum, params: *mut *mut c_void) -> Result<()> {
    let address = match pname {
        gl::DEBUG_CALLBACK_FUNCTION => ctx.debug.callback,
        gl::DEBUG_CALLBACK_USER_PARAM => ctx.debug.user_param,
        _ if ctx.is_core() => return Err(GlError::invalid_enum("pname", pname)),
        gl::FEEDBACK_BUFFER_POINTER => ctx.render_mode.feedback.report.address.unwrap_or(0),
        gl::SELECTION_BUFFER_POINTER => ctx.render_mode.selection.report.address.unwrap_or(0),
        _ => super::vertex::conventional::pointer(ctx, pname)?,
    };
    // SAFETY: the program passes room for a pointer.
    unsafe { client::put(params, address as *mut c_void) };
    Ok(())
}

pub fn gl_hint(ctx: &mut Context, target: GLenum, mode: GLenum) -> Result<()> {
    let index = HINTS[..if ctx.is_core() { 4 } else { HINTS.len() }].iter().position(|&hint| hint == target);
    let index = index.ok_or_else(|| GlError::invalid_enum("target", target))?;
    ctx.hints.0[index] = one_of(mode, &[gl::DONT_CARE, gl::FASTEST, gl::NICEST], "mode")?;
    Ok(())
}

/// Also `glFlush`: there is no device to hand work to, so flushing it means doing it.
pub fn gl_finish(ctx: &mut Context) {
    ctx.flush();
    if let Some(drawable) = &ctx.draw_drawable {
        drawable.present_front();
        crate::watch::frames::flushed(drawable.buffers());
    }
}
