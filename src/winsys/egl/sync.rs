//! Fences, and the images that EGL 1.5 names but that nothing in desktop OpenGL 3.3 can take.

use super::display::Session;
use super::names::*;
use super::{Attribute, Error, Result, answer, attributes};
use crate::winsys::context::{Binding, WindowSystem};
use crate::winsys::ffi::{In, Out};
use crate::winsys::handles::new_handle;

/// Runs all earlier drawing, so that a fence is signalled from the start.
pub(super) fn create_sync<T: Attribute>(display: usize, kind: i32, list: In<T>) -> Result<usize> {
    let session = Session::of(display)?;
    if kind != EGL_SYNC_FENCE {
        // The extension and EGL 1.5, which differ in the width of their lists, also differ in this error.
        return Err(Error(if size_of::<T>() == size_of::<i32>() { EGL_BAD_ATTRIBUTE } else { EGL_BAD_PARAMETER }));
    }
    if attributes(list).next().is_some() {
        return Err(Error(EGL_BAD_ATTRIBUTE));
    }
    if Binding::current_handles(WindowSystem::Egl).display != display {
        return Err(Error(EGL_BAD_MATCH));
    }
    Binding::flush_current();
    let handle = new_handle();
    session.fences.insert(handle, ());
    Ok(handle)
}

fn check(display: usize, sync: usize) -> Result<()> {
    Session::of(display)?.fences.get(sync).map(drop).ok_or(Error(EGL_BAD_PARAMETER))
}

pub(super) fn destroy_sync(display: usize, sync: usize) -> Result<()> {
    Session::of(display)?.fences.remove(sync).map(drop).ok_or(Error(EGL_BAD_PARAMETER))
}

pub(super) fn client_wait_sync(display: usize, sync: usize, _flags: i32, _timeout: u64) -> Result<i32> {
    check(display, sync).map(|()| EGL_CONDITION_SATISFIED)
}

pub(super) fn wait_sync(display: usize, sync: usize, flags: i32) -> Result<()> {
    check(display, sync)?;
    Binding::current(WindowSystem::Egl).ok_or(Error(EGL_BAD_MATCH))?;
    if flags == 0 { Ok(()) } else { Err(Error(EGL_BAD_PARAMETER)) }
}

pub(super) fn get_sync_attrib<T: Attribute>(display: usize, sync: usize, name: i32, value: Out<T>) -> Result<()> {
    check(display, sync)?;
    match name {
        EGL_SYNC_TYPE => answer(value, EGL_SYNC_FENCE),
        EGL_SYNC_STATUS => answer(value, EGL_SIGNALED),
        EGL_SYNC_CONDITION => answer(value, EGL_SYNC_PRIOR_COMMANDS_COMPLETE),
        _ => Err(Error(EGL_BAD_ATTRIBUTE)),
    }
}

/// No target is supported.
pub(super) fn create_image(
    display: usize,
    context: usize,
    _target: i32,
    _buffer: usize,
    _list: In<isize>,
) -> Result<usize> {
    let known = Session::of(display)?.contexts.get(context).is_some();
    Err(Error(if known || context == 0 { EGL_BAD_PARAMETER } else { EGL_BAD_CONTEXT }))
}

pub(super) fn destroy_image(display: usize, _image: usize) -> Result<()> {
    Session::of(display)?;
    Err(Error(EGL_BAD_PARAMETER))
}
