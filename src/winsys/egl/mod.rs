//! EGL 1.5 for desktop OpenGL, on the device, surfaceless and X11 platforms.

mod config;
mod context;
mod device;
mod display;
mod surface;
mod sync;

use std::cell::Cell;

use pixel::OutOfMemory;

use self::names::*;
use super::ffi::{In, Out, Returns};
use crate::abi;

/// `EGL_*` as Rust constants, and the extension strings.
#[allow(dead_code)]
mod names {
    include!(concat!(env!("OUT_DIR"), "/egl_names.rs"));
}

/// The C functions. Each passes its arguments to the body whose name is its own in snake case.
#[allow(non_snake_case, clippy::redundant_closure, clippy::too_many_arguments)]
pub mod exports {
    use std::ffi::*;

    use super::config::*;
    use super::context::{wait_client as wait_gl, *};
    use super::device::*;
    use super::display::{get_platform_display as get_platform_display_ext, *};
    use super::surface::{
        bind_tex_image as release_tex_image, create_platform_pixmap_surface as create_platform_pixmap_surface_ext,
        create_platform_window_surface as create_platform_window_surface_ext, *,
    };
    use super::sync::{
        client_wait_sync as client_wait_sync_khr, create_sync as create_sync_khr, destroy_sync as destroy_sync_khr,
        get_sync_attrib as get_sync_attrib_khr, wait_sync as wait_sync_khr, *,
    };
    use super::{enter, get_error};
    use crate::winsys::ffi::{In, Out};

    include!(concat!(env!("OUT_DIR"), "/egl_exports.rs"));
}

/// One of the `EGL_BAD_*` codes.
#[derive(Clone, Copy)]
struct Error(i32);

type Result<T> = std::result::Result<T, Error>;

impl From<OutOfMemory> for Error {
    fn from(_: OutOfMemory) -> Self {
        Self(EGL_BAD_ALLOC)
    }
}

thread_local! {
    static LAST_ERROR: Cell<i32> = const { Cell::new(EGL_SUCCESS) };
}

/// Runs a body behind the panic guard, and records how it went. On failure the result is zero.
fn enter<T: Returns<C>, C: Default>(body: impl FnOnce() -> Result<T>) -> C {
    let result = abi::guard(body).unwrap_or(Err(Error(EGL_BAD_ALLOC)));
    LAST_ERROR.set(result.as_ref().err().map_or(EGL_SUCCESS, |error| error.0));
    result.map(Returns::into_c).unwrap_or_default()
}

fn get_error() -> Result<i32> {
    Ok(LAST_ERROR.get())
}

/// The element of an attribute list: `EGLint` in older functions and `EGLAttrib` in newer ones.
trait Attribute: Copy + PartialEq {
    fn from_int(value: i32) -> Self;
    fn widen(self) -> isize;
}

impl Attribute for i32 {
    fn from_int(value: i32) -> Self {
        value
    }

    fn widen(self) -> isize {
        self as isize
    }
}

impl Attribute for isize {
    fn from_int(value: i32) -> Self {
        value as isize
    }

    fn widen(self) -> isize {
        self
    }
}

/// The pairs of either kind of attribute list. All values that we take fit an `EGLint`.
fn attributes<T: Attribute>(list: In<T>) -> impl Iterator<Item = (i32, i32)> {
    let narrow = |element: T| element.widen().try_into().unwrap_or(i32::MIN);
    list.pairs(T::from_int(EGL_NONE)).map(move |(name, value)| (narrow(name), narrow(value)))
}

/// Returns the result of a query through the program's pointer.
fn answer<T: Attribute>(place: Out<T>, value: i32) -> Result<()> {
    place.set(T::from_int(value));
    if place.is_null() { Err(Error(EGL_BAD_PARAMETER)) } else { Ok(()) }
}
