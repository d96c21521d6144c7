//! Images in the program's memory or in a pixel buffer object.

use super::format;
use crate::api::prelude::*;
use pixel::{Encoding, Extent, Format, Image, Layout, Lease, Options, Packing, View, ViewMut};
use state::buffer::Buffer;
use std::ops::Range;

/// The capacity that commands without a `bufSize` argument pass.
pub const UNBOUNDED: GLsizei = GLsizei::MAX;

/// An extent from size arguments, which may not be negative.
#[inline]
pub fn extent([width, height, depth]: [GLsizei; 3]) -> Result<Extent> {
    ensure!(width >= 0, InvalidValue, "width is negative");
    ensure!(height >= 0, InvalidValue, "height is negative");
    ensure!(depth >= 0, InvalidValue, "depth is negative");
    Ok(Extent::new(width as u32, height as u32, depth as u32))
}

/// The layout of an image, unless its size overflows.
#[inline]
pub fn checked(layout: Option<Layout>) -> Result<Layout> {
    layout.ok_or_else(|| error!(InvalidOperation, "the pixel-store modes put the image outside the address space"))
}

#[inline]
fn end(layout: &Layout) -> usize {
    layout.end().unwrap_or(usize::MAX)
}

/// The bytes of a pixel buffer that an image at `offset` lies in.
fn buffer_range(buffer: &Buffer, layout: &Layout, offset: usize) -> Result<Range<usize>> {
    buffer.check_unmapped()?;
    let unit = layout.encoding.unit.into();
    ensure!(
        offset.is_multiple_of(unit),
        InvalidOperation,
        "the offset of the data in the pixel buffer is not a multiple of {unit}, the size of its type"
    );
    if layout.extent.is_empty() {
        return Ok(0..0);
    }
    let end = offset.checked_add(end(layout)).filter(|&end| end <= buffer.size());
    Ok(offset..end.ok_or_else(|| error!(InvalidOperation, "the data reaches past the end of the pixel buffer"))?)
}

enum Memory<'a> {
    Client(&'a [u8]),
    Buffer(Lease),
}

/// An image that a program has passed in.
pub struct Source<'a> {
    memory: Memory<'a>,
    layout: Layout,
}

impl Source<'_> {
    /// `None` for a null pointer with no unpack buffer.
    ///
    /// # Safety
    /// With no unpack buffer, `pointer` is null or valid for reading the image while the result lives. With one,
    /// nothing writes to the image's bytes for that long.
    #[inline]
    pub unsafe fn new(ctx: &Context, layout: Layout, pointer: *const c_void) -> Result<Option<Self>> {
        let memory = match &ctx.buffers.pixel_unpack {
            Some(buffer) => {
                let buffer = buffer.read();
                Memory::Buffer(buffer.contents().lease(buffer_range(&buffer, &layout, pointer.addr())?))
            }
            None if pointer.is_null() => return Ok(None),
            // SAFETY: the caller's promise.
            None => Memory::Client(unsafe { client::slice(pointer.cast(), end(&layout), "data")? }),
        };
        Ok(Some(Self { memory, layout }))
    }

    /// An image under the unpack modes.
    ///
    /// # Safety
    /// As for [`Source::new`].
    #[inline]
    pub unsafe fn unpack(
        ctx: &Context,
        encoding: Encoding,
        extent: Extent,
        dimensions: u32,
        pointer: *const c_void,
    ) -> Result<Option<Self>> {
        // SAFETY: the caller's promise.
        unsafe { Self::new(ctx, checked(ctx.pixel.unpack.layout(encoding, extent, dimensions))?, pointer) }
    }

    #[inline]
    pub fn view(&self) -> View<'_> {
        match &self.memory {
            Memory::Client(bytes) => View::new(bytes, self.layout),
            Memory::Buffer(lease) => {
                // SAFETY: the lease keeps the bytes alive, and the caller of `new` has promised that they do not change.
                View::new(unsafe { std::slice::from_raw_parts(lease.as_ptr(), lease.len()) }, self.layout)
            }
        }
    }
}

/// A place that a program wants an image written to.
pub struct Destination {
    layout: Layout,
    pointer: *mut c_void,
}

impl Destination {
    /// `capacity` is the `bufSize` of a robust command, or [`UNBOUNDED`].
    ///
    /// # Safety
    /// With no pack buffer, `pointer` is null or valid for writing the image while the result lives, if it fits in
    /// `capacity`. The pack buffer stays as it is for that long.
    pub unsafe fn new(ctx: &Context, layout: Layout, capacity: GLsizei, pointer: *mut c_void) -> Result<Self> {
        if let Some(buffer) = &ctx.buffers.pixel_pack {
            buffer_range(&buffer.read(), &layout, pointer.addr())?;
        } else {
            let size = end(&layout);
            let room = usize::try_from(capacity).unwrap_or(0);
            ensure!(
                capacity == UNBOUNDED || size <= room,
                InvalidOperation,
                "the data takes {size} bytes, more than bufSize"
            );
        }
        Ok(Self { layout, pointer })
    }

    /// An image under the pack modes.
    ///
    /// # Safety
    /// As for [`Destination::new`].
    pub unsafe fn pack(
        ctx: &Context,
        encoding: Encoding,
        extent: Extent,
        dimensions: u32,
        capacity: GLsizei,
        pointer: *mut c_void,
    ) -> Result<Self> {
        // SAFETY: the caller's promise.
        unsafe { Self::new(ctx, checked(ctx.pixel.pack.layout(encoding, extent, dimensions))?, capacity, pointer) }
    }

    /// Lets `write` fill the image. A null pointer with no pack buffer receives nothing.
    pub fn write(self, ctx: &mut Context, write: impl FnOnce(&Context, ViewMut<'_>)) -> Result<()> {
        if let Some(buffer) = ctx.buffers.pixel_pack.clone() {
            let mut buffer = buffer.write();
            let range = buffer_range(&buffer, &self.layout, self.pointer.addr())?;
            let bytes = ctx.write_buffer(&mut buffer, range);
            write(ctx, ViewMut::new(bytes, self.layout));
        } else if !self.pointer.is_null() {
            // SAFETY: promised when the value was made.
            let bytes = unsafe { client::slice_mut(self.pointer.cast(), end(&self.layout), "data")? };
            write(ctx, ViewMut::new(bytes, self.layout));
        }
        Ok(())
    }

    /// Converts `pixels`, which lie tightly in memory as `format`, with no transfer operations.
    pub fn write_plain(self, ctx: &mut Context, format: impl Into<Encoding>, pixels: &[u8]) -> Result<()> {
        let source = View::new(pixels, Layout::tight(format.into(), self.layout.extent));
        self.write(ctx, |_, destination| pixel::convert(source, destination, &Options::PLAIN))
    }
}

/// How many bytes a display list must keep of an image. `None` if the call is going to fail.
pub fn image_size(ctx: &Context, sizes: &[GLsizei], format: GLenum, ty: GLenum) -> Option<usize> {
    let format = if format == gl::INTENSITY { gl::LUMINANCE } else { format };
    let extent = extent([0, 1, 2].map(|axis| sizes.get(axis).copied().unwrap_or(1))).ok()?;
    ctx.pixel.unpack.layout(format::encoding(ctx, format, ty).ok()?, extent, sizes.len() as u32)?.end()
}

/// As [`image_size`], for a command that refuses sizes above `limit` without reading anything.
pub fn limited_size(ctx: &Context, limit: usize, sizes: &[GLsizei], format: GLenum, ty: GLenum) -> Option<usize> {
    image_size(ctx, sizes, format, ty).filter(|_| sizes.iter().all(|&size| size as usize <= limit))
}

/// Reads a bitmap as an image of [`Format::R8`] that is 255 where a bit is set. `None` for a null pointer.
///
/// # Safety
/// As for [`Source::new`].
pub unsafe fn unpack_bitmap(ctx: &Context, extent: Extent, pointer: *const c_void) -> Result<Option<Image>> {
    // SAFETY: the caller's promise.
    let source = unsafe { Source::unpack(ctx, format::bitmap_encoding(), extent, 2, pointer)? };
    Ok(source.map(|source| source.view().coverage()).transpose()?)
}

/// Writes a bitmap from one byte a pixel, whose lowest bit counts.
///
/// # Safety
/// As for [`Destination::new`].
pub unsafe fn pack_bitmap(
    ctx: &mut Context,
    bits: &[u8],
    extent: Extent,
    capacity: GLsizei,
    pointer: *mut c_void,
) -> Result<()> {
    // SAFETY: the caller's promise.
    let destination = unsafe { Destination::pack(ctx, format::bitmap_encoding(), extent, 2, capacity, pointer)? };
    destination.write_plain(ctx, Encoding::from(Format::R8).as_index(), bits)
}

/// The layout of `count` values that no pixel-store mode applies to.
pub fn array_layout(encoding: Encoding, count: usize) -> Result<Layout> {
    checked(Packing::TIGHT.layout(encoding, Extent::new(count as u32, 1, 1), 1))
}
