//! The one `EGLDeviceEXT`: the CPU.

use std::ffi::CStr;

use super::display::Session;
use super::names::*;
use super::{Error, Result};
use crate::winsys::ffi::Out;

/// The device's handle.
pub const DEVICE: usize = 0xc0de;

fn check(device: usize) -> Result<()> {
    if device == DEVICE { Ok(()) } else { Err(Error(EGL_BAD_DEVICE_EXT)) }
}

pub(super) fn query_devices_ext(room: i32, devices: Out<usize>, count: Out<i32>) -> Result<()> {
    if count.is_null() || (!devices.is_null() && room <= 0) {
        return Err(Error(EGL_BAD_PARAMETER));
    }
    devices.set(DEVICE);
    count.set(1);
    Ok(())
}

pub(super) fn query_device_attrib_ext(device: usize, _name: i32, _value: Out<isize>) -> Result<()> {
    check(device)?;
    Err(Error(EGL_BAD_ATTRIBUTE))
}

pub(super) fn query_device_string_ext(device: usize, name: i32) -> Result<&'static CStr> {
    check(device)?;
    if name == EGL_EXTENSIONS { Ok(c"EGL_MESA_device_software") } else { Err(Error(EGL_BAD_PARAMETER)) }
}

pub(super) fn query_display_attrib_ext(display: usize, name: i32, value: Out<isize>) -> Result<()> {
    Session::of(display)?;
    if name != EGL_DEVICE_EXT {
        return Err(Error(EGL_BAD_ATTRIBUTE));
    }
    value.set(DEVICE as isize);
    Ok(())
}
