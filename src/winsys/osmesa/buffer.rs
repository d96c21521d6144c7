//! The program's pixel buffer as the output of a surface.

use std::ffi::{c_int, c_uint, c_void};
use std::ptr::NonNull;
use std::sync::Arc;

use gl::{FLOAT, UNSIGNED_BYTE, UNSIGNED_SHORT, UNSIGNED_SHORT_5_6_5};
use parking_lot::Mutex;
use pixel::{
    Components, DataType, Encoding, Extent, Format, Image, Layout, Options, Order, Scalar, View, ViewMut, convert,
};
use state::framebuffer::WindowBuffers;

use super::depth::DepthCopy;
use super::{OSMESA_ARGB, OSMESA_BGR, OSMESA_BGRA, OSMESA_COLOR_INDEX, OSMESA_RGB, OSMESA_RGB_565, OSMESA_RGBA};
use crate::winsys::surface::Output;

pub fn is_format(format: c_int) -> bool {
    format == OSMESA_RGB_565 || PixelType::new(format, UNSIGNED_BYTE).is_some()
}

/// The program's kind of pixel, and how we store it while drawing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct PixelType {
    pub format: c_int,
    pub gl_type: c_uint,
    pub storage: Format,
    encoding: Encoding,
}

impl PixelType {
    pub fn new(format: c_int, gl_type: c_uint) -> Option<Self> {
        let stored_as_is = |storage: Format| Some(Self { format, gl_type, storage, encoding: storage.into() });
        let (order, components) = match (format, gl_type) {
            (OSMESA_COLOR_INDEX, UNSIGNED_BYTE) => return stored_as_is(Format::R8),
            (OSMESA_RGB_565, UNSIGNED_SHORT_5_6_5) => return stored_as_is(Format::RGB565),
            (OSMESA_BGRA, UNSIGNED_BYTE) => return stored_as_is(Format::BGRA8),
            (OSMESA_RGBA, _) => (Order::Rgba, Components::Rgba),
            (OSMESA_BGRA, _) => (Order::Bgra, Components::Rgba),
            (OSMESA_ARGB, _) => (Order::Argb, Components::Rgba),
            (OSMESA_RGB, _) => (Order::Rgb, Components::Rgb),
            (OSMESA_BGR, _) => (Order::Bgr, Components::Rgb),
            _ => return None,
        };
        let (data_type, scalar) = match gl_type {
            UNSIGNED_BYTE => (DataType::U8, Scalar::Unorm8),
            UNSIGNED_SHORT => (DataType::U16, Scalar::Unorm16),
            FLOAT => (DataType::F32, Scalar::Float32),
            _ => return None,
        };
        let storage = Format::array(components, scalar);
        let encoding = Encoding::color(order, data_type, false)?;
        Some(Self { format, gl_type, storage, encoding })
    }
}

/// The program's buffer, and its width and height.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Memory {
    pub start: NonNull<u8>,
    pub size: (u32, u32),
}

// SAFETY: the program lends the memory to whichever thread has the context.
unsafe impl Send for Memory {}

impl Memory {
    pub fn new(start: *mut c_void, size: (u32, u32)) -> Option<Self> {
        Some(Self { start: NonNull::new(start.cast())?, size })
    }
}

/// How rows lie in the program's memory.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Rows {
    /// Pixels from one row to the next; 0 for the width.
    pub length: u32,
    pub top_first: bool,
}

pub struct ClientBuffer {
    pub pixel_type: PixelType,
    memory: Mutex<Memory>,
    rows: Mutex<Rows>,
    depth_copy: Arc<DepthCopy>,
}

impl ClientBuffer {
    pub fn new(pixel_type: PixelType, memory: Memory, rows: Rows, depth_copy: Arc<DepthCopy>) -> Self {
        Self { pixel_type, memory: memory.into(), rows: rows.into(), depth_copy }
    }

    pub fn memory(&self) -> Memory {
        *self.memory.lock()
    }

    /// Switches to other memory of the same size, and returns whether it is indeed other.
    pub fn move_to(&self, memory: Memory) -> bool {
        std::mem::replace(&mut *self.memory.lock(), memory) != memory
    }

    pub fn rows(&self) -> Rows {
        *self.rows.lock()
    }

    pub fn set_rows(&self, rows: Rows) {
        *self.rows.lock() = rows;
    }

    /// The program's pixels, bottom row first. A row length below the width cuts the rows short.
    ///
    /// # Safety
    /// They are used only within a call of the context that the program made current with this memory.
    unsafe fn pixels<'a>(&self) -> Option<(&'a mut [u8], Layout)> {
        let Memory { start, size: (width, height) } = self.memory();
        let rows = self.rows();
        let length = if rows.length == 0 { width } else { rows.length };
        let layout = Layout::tight(self.pixel_type.encoding, Extent::new(length, height, 1))
            .region([0; 3], Extent::new(width.min(length), height, 1));
        // SAFETY: the program has promised this much memory, and the caller that it is still there.
        let bytes = unsafe { std::slice::from_raw_parts_mut(start.as_ptr(), layout.end()?) };
        Some((bytes, if rows.top_first { layout.flipped() } else { layout }))
    }
}

impl Output for ClientBuffer {
    fn size(&self) -> Option<(u32, u32)> {
        Some(self.memory().size)
    }

    fn show(&self, image: &Image) {
        // SAFETY: only the current context presents.
        let Some((bytes, layout)) = (unsafe { self.pixels() }) else { return };
        convert(image.view().region([0; 3], layout.extent), ViewMut::new(bytes, layout), &Options::PLAIN);
    }

    fn finish(&self, buffers: &WindowBuffers) {
        self.depth_copy.refresh(buffers);
    }

    fn load(&self, image: &mut Image) {
        // SAFETY: only the current context asks for its front buffer.
        let Some((bytes, layout)) = (unsafe { self.pixels() }) else { return };
        convert(View::new(bytes, layout), image.view_mut().region([0; 3], layout.extent), &Options::PLAIN);
    }
}
