//! GLX 1.4, wholly on the client's side: the X server needs no GLX extension.

mod config;
mod context;
mod display;
mod drawable;
mod font;
mod query;
pub mod unregistered;

use std::ffi::{c_int, c_ulong};

use pixel::OutOfMemory;

use super::ffi::Returns;
use super::x11::Display;
use crate::abi;

/// `GLX_*` as Rust constants, and `EXTENSIONS`.
#[allow(dead_code)]
mod names {
    include!(concat!(env!("OUT_DIR"), "/glx_names.rs"));
}

/// The C functions. Each passes its arguments to the body whose name is its own in snake case.
#[allow(non_snake_case, clippy::redundant_closure, clippy::too_many_arguments)]
pub mod exports {
    use std::ffi::*;

    use super::config::{
        choose_fb_config as choose_fb_config_sgix, get_fb_config_attrib as get_fb_config_attrib_sgix,
        get_visual_from_fb_config as get_visual_from_fb_config_sgix, *,
    };
    use super::context::{
        create_new_context as create_context_with_config_sgix, get_current_display as get_current_display_ext,
        get_current_read_drawable as get_current_read_drawable_sgi, make_context_current as make_current_read_sgi, *,
    };
    use super::drawable::{
        destroy_pbuffer as destroy_glx_pbuffer_sgix, destroy_pixmap as destroy_glx_pixmap,
        get_selected_event as get_selected_event_sgix, query_drawable as query_glx_pbuffer_sgix,
        select_event as select_event_sgix, *,
    };
    use super::font::*;
    use super::query::{get_proc_address as get_proc_address_arb, *};
    use super::{Xid, enter};
    use crate::winsys::ffi::{In, Out};
    use crate::winsys::x11::{Display, VisualInfo};

    include!(concat!(env!("OUT_DIR"), "/glx_exports.rs"));
}

type Xid = c_ulong;

/// The X error that a call raises.
#[derive(Clone, Copy)]
enum Error {
    Value(c_int),
    Window(Xid),
    Pixmap(Xid),
    Font(Xid),
    Match,
    Access,
    Alloc,
    GlxContext,
    GlxDrawable(Xid),
    GlxPixmap(Xid),
    GlxConfig,
    GlxPbuffer(Xid),
    GlxWindow(Xid),
    GlxProfile,
    /// The call fails, and there is no one to tell: the display is null or the X libraries are missing.
    NoDisplay,
}

type Result<T, E = Error> = std::result::Result<T, E>;

impl From<OutOfMemory> for Error {
    fn from(_: OutOfMemory) -> Self {
        Self::Alloc
    }
}

impl Error {
    /// The error's code and the resource or value at fault. The core protocol's codes are fixed, and GLX's count from
    /// `first_error`.
    fn on_the_wire(self, first_error: u8) -> Option<(u8, Xid)> {
        Some(match self {
            Self::Value(value) => (2, value as u32 as Xid),
            Self::Window(id) => (3, id),
            Self::Pixmap(id) => (4, id),
            Self::Font(id) => (7, id),
            Self::Match => (8, 0),
            Self::Access => (10, 0),
            Self::Alloc => (11, 0),
            Self::GlxContext => (first_error, 0),
            Self::GlxDrawable(id) => (first_error + 2, id),
            Self::GlxPixmap(id) => (first_error + 3, id),
            Self::GlxConfig => (first_error + 9, 0),
            Self::GlxPbuffer(id) => (first_error + 10, id),
            Self::GlxWindow(id) => (first_error + 12, id),
            Self::GlxProfile => (first_error + 13, 0),
            Self::NoDisplay => return None,
        })
    }
}

/// Runs a body behind the panic guard. On failure the result is zero, and the program's error handler is called
/// with nothing of ours locked or borrowed. `opcode` is that of the call's request in the GLX protocol.
fn enter<T: Returns<C>, C: Default>(display: Option<Display>, opcode: u8, body: impl FnOnce() -> Result<T>) -> C {
    let error = match abi::guard(body) {
        Some(Ok(value)) => return value.into_c(),
        Some(Err(error)) => error,
        None => Error::Alloc,
    };
    let display = display.unwrap_or_else(context::current_display);
    if let Some(Ok(codes)) = abi::guard(|| display::GlxDisplay::of(display).map(|glx| glx.codes()))
        && let Some((code, resource)) = error.on_the_wire(codes.first_error)
    {
        display.raise_error(code, (codes.major_opcode, opcode), resource);
    }
    C::default()
}
