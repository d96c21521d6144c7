//! The contents of buffers.

use crate::api::prelude::*;
use state::buffer::{Buffer, SharedBuffer};
use std::ops::Range;

pub(super) fn range(buffer: &Buffer, offset: usize, size: usize) -> Result<Range<usize>> {
    let inside = offset.checked_add(size).is_some_and(|end| end <= buffer.size());
    ensure!(inside, InvalidValue, "the range reaches past the buffer's {} bytes", buffer.size());
    Ok(offset..offset + size)
}

/// A range that GL may read or write: one inside the buffer, while the program has not mapped it.
fn accessible(buffer: &Buffer, offset: usize, size: usize) -> Result<Range<usize>> {
    let range = range(buffer, offset, size)?;
    buffer.check_unmapped()?;
    Ok(range)
}

pub unsafe fn gl_buffer_data(
    ctx: &mut Context,
    buffer: SharedBuffer,
    size: usize,
    data: *const c_void,
    usage: GLenum,
) -> Result<()> {
    // Each frequency has three consecutive values: for drawing, reading and copying.
    let known = [gl::STREAM_DRAW, gl::STATIC_DRAW, gl::DYNAMIC_DRAW].iter().any(|&draw| usage.wrapping_sub(draw) < 3);
    ensure!(known, InvalidEnum, "{} is not a valid usage", gl::Name(usage));
    // SAFETY: the program passes `size` bytes.
    let data = (!data.is_null()).then(|| unsafe { client::slice(data.cast(), size, "data") }).transpose()?;
    let mut buffer = buffer.write();
    ctx.respecify_buffer(&mut buffer, size, data)?;
    buffer.usage = usage;
    Ok(())
}

pub unsafe fn gl_buffer_sub_data(
    ctx: &mut Context,
    buffer: SharedBuffer,
    offset: usize,
    size: usize,
    data: *const c_void,
) -> Result<()> {
    let mut buffer = buffer.write();
    let range = accessible(&buffer, offset, size)?;
    if size == 0 || data.is_null() {
        return Ok(());
    }
    // SAFETY: the program passes `size` bytes.
    let data = unsafe { client::slice(data.cast(), size, "data")? };
    if size == buffer.size() {
        ctx.discard_buffer(&mut buffer)?;
    }
    ctx.write_buffer(&mut buffer, range).copy_from_slice(data);
    Ok(())
}

pub unsafe fn gl_get_buffer_sub_data(
    _: &mut Context,
    buffer: SharedBuffer,
    offset: usize,
    size: usize,
    data: *mut c_void,
) -> Result<()> {
    let buffer = buffer.read();
    let range = accessible(&buffer, offset, size)?;
    // SAFETY: the program passes room for `size` bytes.
    unsafe { client::slice_mut(data.cast(), size, "data")? }.copy_from_slice(&buffer.contents()[range]);
    Ok(())
}

pub fn gl_copy_buffer_sub_data(
    ctx: &mut Context,
    source: SharedBuffer,
    destination: SharedBuffer,
    read_offset: usize,
    write_offset: usize,
    size: usize,
) -> Result<()> {
    // A lease stands in for the source, so that the two buffers are never locked at once.
    let from = {
        let source = source.read();
        source.contents().lease(accessible(&source, read_offset, size)?)
    };
    let mut buffer = destination.write();
    let to = accessible(&buffer, write_offset, size)?;
    let apart = from.range().end <= to.start || to.end <= from.range().start;
    ensure!(source != destination || apart, InvalidValue, "the two ranges overlap");
    from.copy_to(0, ctx.write_buffer(&mut buffer, to));
    Ok(())
}

/// Invalidated bytes may hold anything, so they keep what they had.
pub fn gl_invalidate_buffer_sub_data(
    _: &mut Context,
    buffer: SharedBuffer,
    offset: usize,
    length: usize,
) -> Result<()> {
    let buffer = buffer.read();
    let range = range(&buffer, offset, length)?;
    let overlaps = |mapped: &Range<usize>| mapped.start < range.end && range.start < mapped.end;
    let mapped = buffer.mapping.as_ref().is_some_and(|mapping| overlaps(&mapping.range));
    ensure!(!mapped, InvalidOperation, "part of the range is mapped");
    Ok(())
}

pub fn gl_invalidate_buffer_data(_: &mut Context, buffer: SharedBuffer) -> Result<()> {
    buffer.read().check_unmapped()
}
