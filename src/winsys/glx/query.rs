//! What GLX says about itself and the renderer.

use std::ffi::{CStr, c_char, c_int, c_uint};

use super::Result;
use super::context::current_display;
use super::display::GlxDisplay;
use super::names::*;
use crate::winsys::entry_points;
use crate::winsys::ffi::{In, Out};
use crate::winsys::x11::Display;

pub(super) fn query_extension(display: Display, first_error: Out<c_int>, first_event: Out<c_int>) -> Result<()> {
    let codes = GlxDisplay::of(display)?.codes();
    first_error.set(codes.first_error.into());
    first_event.set(codes.first_event.into());
    Ok(())
}

/// Needs no display: GLEW passes null when the current context is EGL's.
pub(super) fn query_version(_display: Display, major: Out<c_int>, minor: Out<c_int>) -> Result<()> {
    major.set(1);
    minor.set(4);
    Ok(())
}

pub(super) fn get_client_string(_display: Display, name: c_int) -> Result<Option<&'static CStr>> {
    Ok(match name {
        GLX_VENDOR => Some(c"ferrogl"),
        GLX_VERSION => Some(c"1.4"),
        GLX_EXTENSIONS => Some(EXTENSIONS),
        _ => None,
    })
}

/// We are our own server.
pub(super) fn query_server_string(display: Display, _screen: c_int, name: c_int) -> Result<Option<&'static CStr>> {
    get_client_string(display, name)
}

pub(super) fn query_extensions_string(_display: Display, _screen: c_int) -> Result<&'static CStr> {
    Ok(EXTENSIONS)
}

pub(super) fn get_proc_address(name: In<c_char>) -> Result<usize> {
    Ok(name.text().and_then(entry_points::find).unwrap_or(0))
}

fn has_renderer(display: Display, screen: c_int, renderer: c_int) -> bool {
    renderer == 0 && GlxDisplay::of(display).is_ok_and(|glx| glx.screen(screen).is_some())
}

fn memory_megabytes() -> c_uint {
    // SAFETY: `sysconf` has no preconditions.
    let query = |name| unsafe { libc::sysconf(name) }.max(0) as u64;
    let bytes = query(libc::_SC_PHYS_PAGES) * query(libc::_SC_PAGESIZE);
    (bytes >> 20).try_into().unwrap_or(c_uint::MAX)
}

pub(super) fn query_renderer_integer_mesa(
    display: Display,
    screen: c_int,
    renderer: c_int,
    name: c_int,
    values: Out<c_uint>,
) -> Result<bool> {
    if !has_renderer(display, screen, renderer) {
        return Ok(false);
    }
    match name {
        // There is no PCI device.
        GLX_RENDERER_VENDOR_ID_MESA | GLX_RENDERER_DEVICE_ID_MESA => values.set(c_uint::MAX),
        GLX_RENDERER_VERSION_MESA => values.set_all(
            &[env!("CARGO_PKG_VERSION_MAJOR"), env!("CARGO_PKG_VERSION_MINOR"), env!("CARGO_PKG_VERSION_PATCH")]
                .map(|number| number.parse().unwrap_or(0)),
        ),
        GLX_RENDERER_ACCELERATED_MESA => values.set(0),
        GLX_RENDERER_VIDEO_MEMORY_MESA => values.set(memory_megabytes()),
        GLX_RENDERER_UNIFIED_MEMORY_ARCHITECTURE_MESA => values.set(1),
        GLX_RENDERER_PREFERRED_PROFILE_MESA => values.set(match version_of(gl::Api::Core) {
            [0, 0] => GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB as c_uint,
            _ => GLX_CONTEXT_CORE_PROFILE_BIT_ARB as c_uint,
        }),
        GLX_RENDERER_OPENGL_CORE_PROFILE_VERSION_MESA => values.set_all(&version_of(gl::Api::Core)),
        GLX_RENDERER_OPENGL_COMPATIBILITY_PROFILE_VERSION_MESA => values.set_all(&version_of(gl::Api::Compatibility)),
        GLX_RENDERER_OPENGL_ES_PROFILE_VERSION_MESA => values.set_all(&version_of(gl::Api::Es1)),
        GLX_RENDERER_OPENGL_ES2_PROFILE_VERSION_MESA => values.set_all(&version_of(gl::Api::Es2)),
        _ => return Ok(false),
    }
    Ok(true)
}

/// The major and minor numbers, which are 0 for an API that is not offered.
fn version_of(api: gl::Api) -> [c_uint; 2] {
    let profile = crate::settings::settings().advertised(api);
    profile.map_or([0, 0], |profile| [profile.version.major().into(), profile.version.minor().into()])
}

pub(super) fn query_renderer_string_mesa(
    display: Display,
    screen: c_int,
    renderer: c_int,
    name: c_int,
) -> Result<Option<&'static CStr>> {
    Ok(match name {
        _ if !has_renderer(display, screen, renderer) => None,
        GLX_RENDERER_VENDOR_ID_MESA => Some(crate::identity::VENDOR),
        GLX_RENDERER_DEVICE_ID_MESA => Some(crate::identity::renderer()),
        _ => None,
    })
}

pub(super) fn query_current_renderer_integer_mesa(name: c_int, values: Out<c_uint>) -> Result<bool> {
    query_renderer_integer_mesa(current_display(), 0, 0, name, values)
}

pub(super) fn query_current_renderer_string_mesa(name: c_int) -> Result<Option<&'static CStr>> {
    query_renderer_string_mesa(current_display(), 0, 0, name)
}
