//! Arrays and strings in the program's memory.

use gl::types::{GLchar, GLsizei};
use state::{Result, ensure};
use std::ffi::CStr;

fn check<T>(pointer: *const T, count: usize, argument: &str) -> Result<()> {
    ensure!(!pointer.is_null(), InvalidValue, "{argument} is null");
    ensure!(pointer.is_aligned(), InvalidValue, "{argument} is not aligned for its type");
    let fits = count.checked_mul(size_of::<T>()).is_some_and(|bytes| isize::try_from(bytes).is_ok());
    ensure!(fits, InvalidValue, "{argument} would be larger than the address space");
    Ok(())
}

/// An array that the program passed in. A null pointer is `GL_INVALID_VALUE`, unless the array is empty.
///
/// # Safety
/// `pointer` is null or valid for reading `count` elements during `'a`.
pub unsafe fn slice<'a, T>(pointer: *const T, count: usize, argument: &str) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    check(pointer, count, argument)?;
    // SAFETY: checked above, and the caller's promise.
    Ok(unsafe { std::slice::from_raw_parts(pointer, count) })
}

/// An array that the program wants filled.
///
/// # Safety
/// `pointer` is null or valid for writing `count` elements during `'a`.
pub unsafe fn slice_mut<'a, T>(pointer: *mut T, count: usize, argument: &str) -> Result<&'a mut [T]> {
    if count == 0 {
        return Ok(&mut []);
    }
    check(pointer, count, argument)?;
    // SAFETY: checked above, and the caller's promise.
    Ok(unsafe { std::slice::from_raw_parts_mut(pointer, count) })
}

/// Writes an optional result.
///
/// # Safety
/// `pointer` is null or valid for writing.
pub unsafe fn put<T>(pointer: *mut T, value: T) {
    if !pointer.is_null() {
        // SAFETY: the caller's promise.
        unsafe { pointer.write_unaligned(value) };
    }
}

/// A string of `length` bytes, or one that ends at a NUL if `length` is negative.
///
/// # Safety
/// `pointer` is null or points to such a string during `'a`.
pub unsafe fn string<'a>(pointer: *const GLchar, length: GLsizei, argument: &str) -> Result<&'a [u8]> {
    if length < 0 {
        check(pointer, 1, argument)?;
    }
    // SAFETY: the caller's promise.
    unsafe {
        match usize::try_from(length) {
            Ok(length) => slice(pointer.cast(), length, argument),
            Err(_) => Ok(CStr::from_ptr(pointer).to_bytes()),
        }
    }
}

/// Writes as much of `text` as fits in `capacity` bytes with a NUL, and to `length` how much that was.
///
/// # Safety
/// `buffer` is null or valid for writing `capacity` bytes, and `length` is null or valid for writing.
pub unsafe fn put_string(text: &[u8], capacity: usize, length: *mut GLsizei, buffer: *mut GLchar) {
    let room = capacity.checked_sub(1).filter(|_| !buffer.is_null());
    let count = text.len().min(room.unwrap_or(0));
    // SAFETY: the caller's promise; `count` is below `capacity`.
    unsafe {
        if room.is_some() {
            buffer.cast::<u8>().copy_from(text.as_ptr(), count);
            buffer.add(count).write(0);
        }
        put(length, count as GLsizei);
    }
}
