//! Mapping buffers, and their queries. A mapping is a pointer into the storage itself.

use super::data;
use crate::api::prelude::*;
use state::buffer::{Buffer, Mapping, SharedBuffer};

const READ_WRITE: GLbitfield = gl::MAP_READ_BIT | gl::MAP_WRITE_BIT;
/// The flags that only a mapping for writing can have.
const DISCARDING: GLbitfield =
    gl::MAP_INVALIDATE_RANGE_BIT | gl::MAP_INVALIDATE_BUFFER_BIT | gl::MAP_UNSYNCHRONIZED_BIT;

fn address(buffer: &Buffer) -> *mut c_void {
    let at = |mapping: &Mapping| buffer.contents().as_ptr().wrapping_add(mapping.range.start).cast_mut().cast();
    buffer.mapping.as_ref().map_or(std::ptr::null_mut(), at)
}

fn map(ctx: &mut Context, buffer: &SharedBuffer, mapping: Mapping) -> Result<*mut c_void> {
    let mut buffer = buffer.write();
    buffer.check_unmapped()?;
    let has = |bit| mapping.access & bit != 0;
    let whole = mapping.range.len() == buffer.size();
    if has(gl::MAP_INVALIDATE_BUFFER_BIT) || (has(gl::MAP_INVALIDATE_RANGE_BIT) && whole) {
        ctx.discard_buffer(&mut buffer)?;
    }
    // An unsynchronized mapping is the program's promise to leave alone what recorded draws read.
    if has(gl::MAP_WRITE_BIT) && !has(gl::MAP_UNSYNCHRONIZED_BIT) {
        ctx.write_buffer(&mut buffer, mapping.range.clone());
    }
    buffer.mapping = Some(mapping);
    Ok(address(&buffer))
}

pub fn gl_map_buffer(ctx: &mut Context, buffer: SharedBuffer, access: GLenum) -> Result<*mut c_void> {
    let access = match access {
        gl::READ_ONLY => gl::MAP_READ_BIT,
        gl::WRITE_ONLY => gl::MAP_WRITE_BIT,
        gl::READ_WRITE => READ_WRITE,
        _ => return Err(GlError::invalid_enum("access", access)),
    };
    let range = 0..buffer.read().size();
    map(ctx, &buffer, Mapping { range, access })
}

pub fn gl_map_buffer_range(
    ctx: &mut Context,
    buffer: SharedBuffer,
    offset: usize,
    length: usize,
    access: GLbitfield,
) -> Result<*mut c_void> {
    let has = |bits| access & bits != 0;
    ensure!(length > 0, InvalidOperation, "length is 0");
    ensure!(!has(!(READ_WRITE | DISCARDING | gl::MAP_FLUSH_EXPLICIT_BIT)), InvalidValue, "access has unknown bits");
    ensure!(has(READ_WRITE), InvalidOperation, "access must allow reading or writing");
    ensure!(
        !(has(gl::MAP_READ_BIT) && has(DISCARDING)),
        InvalidOperation,
        "a mapping for reading cannot invalidate or be unsynchronized"
    );
    ensure!(
        has(gl::MAP_WRITE_BIT) || !has(gl::MAP_FLUSH_EXPLICIT_BIT),
        InvalidOperation,
        "explicit flushing needs GL_MAP_WRITE_BIT"
    );
    let range = data::range(&buffer.read(), offset, length)?;
    map(ctx, &buffer, Mapping { range, access })
}

pub fn gl_flush_mapped_buffer_range(_: &mut Context, buffer: SharedBuffer, offset: usize, length: usize) -> Result<()> {
    let mapping = buffer.read().mapping.clone();
    let Some(mapping) = mapping.filter(|mapping| mapping.access & gl::MAP_FLUSH_EXPLICIT_BIT != 0) else {
        bail!(InvalidOperation, "the buffer is not mapped with GL_MAP_FLUSH_EXPLICIT_BIT")
    };
    ensure!(offset + length <= mapping.range.len(), InvalidValue, "the range reaches past the mapping");
    Ok(())
}

pub fn gl_unmap_buffer(_: &mut Context, buffer: SharedBuffer) -> Result<bool> {
    ensure!(buffer.write().unmap(), InvalidOperation, "the buffer is not mapped");
    Ok(true)
}

pub fn gl_get_buffer_parameter(_: &mut Context, buffer: SharedBuffer, pname: GLenum, params: Output) -> Result<()> {
    let buffer = buffer.read();
    let Mapping { range, access } = buffer.mapping.clone().unwrap_or(Mapping { range: 0..0, access: 0 });
    match pname {
        gl::BUFFER_SIZE => params.put(buffer.size()),
        gl::BUFFER_USAGE => params.put(buffer.usage),
        gl::BUFFER_MAPPED => params.put(buffer.mapping.is_some()),
        gl::BUFFER_ACCESS => params.put(match access & READ_WRITE {
            gl::MAP_READ_BIT => gl::READ_ONLY,
            gl::MAP_WRITE_BIT => gl::WRITE_ONLY,
            _ => gl::READ_WRITE,
        }),
        gl::BUFFER_ACCESS_FLAGS => params.put(access),
        gl::BUFFER_MAP_OFFSET => params.put(range.start),
        gl::BUFFER_MAP_LENGTH => params.put(range.len()),
        _ => return Err(GlError::invalid_enum("pname", pname)),
    }
    Ok(())
}

pub unsafe fn gl_get_buffer_pointerv(
    _: &mut Context,
    buffer: SharedBuffer,
    pname: GLenum,
    params: *mut *mut c_void,
) -> Result<()> {
    one_of(pname, &[gl::BUFFER_MAP_POINTER], "pname")?;
    let address = address(&buffer.read());
    // SAFETY: the program passes room for a pointer.
    unsafe { client::put(params, address) };
    Ok(())
}
