//! Functions that the system's libGL has, although the Khronos registry does not.
#![allow(non_snake_case)]

use std::ffi::{c_char, c_int, c_void};
use std::ptr::{null, null_mut};

use gl::types::GLsizei;

use super::display::GlxDisplay;
use crate::abi::guard;
use crate::winsys::x11::Display;

/// `NV_vertex_array_range` lets this fail, and programs then use ordinary memory, which suits us as well.
#[unsafe(no_mangle)]
pub extern "C" fn glXAllocateMemoryNV(_size: GLsizei, _reads: f32, _writes: f32, _priority: f32) -> *mut c_void {
    null_mut()
}

/// No memory has been handed out that could come back.
#[unsafe(no_mangle)]
pub extern "C" fn glXFreeMemoryNV(_pointer: *mut c_void) {}

/// The name of the driver, or null if there is no such screen. Browsers and `xdriinfo` ask for it.
#[unsafe(no_mangle)]
pub extern "C" fn glXGetScreenDriver(display: Display, screen: c_int) -> *const c_char {
    let exists = guard(|| GlxDisplay::of(display).is_ok_and(|glx| glx.screen(screen).is_some()));
    if exists == Some(true) { crate::identity::VENDOR.as_ptr() } else { null() }
}

/// The description of a driver's options for `driconf`, which comes with [`glXGetScreenDriver`]. We have none.
#[unsafe(no_mangle)]
pub extern "C" fn glXGetDriverConfig(_driver: *const c_char) -> *const c_char {
    null()
}
