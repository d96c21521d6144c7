//! The program's pixel buffer as the output of a surface.

use std::ffi::{c_int, c_uint, c_void};
use std::ptr::NonNull;

use gl::{FLOAT, UNSIGNED_BYTE, UNSIGNED_SHORT, UNSIGNED_SHORT_5_6_5};
use parking_lot::Mutex;
use pixel::{Components, Format, Image, Scalar};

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
    /// The stored channel of each of the program's components; `None` if the two kinds of pixel are the same.
    order: Option<&'static [usize]>,
}

impl PixelType {
    pub fn new(format: c_int, gl_type: c_uint) -> Option<Self> {
        let scalar = match gl_type {
            UNSIGNED_BYTE => Some(Scalar::Unorm8),
            UNSIGNED_SHORT => Some(Scalar::Unorm16),
            FLOAT => Some(Scalar::Float32),
            _ => None,
        };
        let array = |components| scalar.map(|scalar| Format::array(components, scalar));
        let (storage, order): (_, Option<&[usize]>) = match (format, gl_type) {
            (OSMESA_COLOR_INDEX, UNSIGNED_BYTE) => (Format::R8, None),
            (OSMESA_RGB_565, UNSIGNED_SHORT_5_6_5) => (Format::RGB565, None),
            (OSMESA_BGRA, UNSIGNED_BYTE) => (Format::BGRA8, None),
            (OSMESA_RGBA, _) => (array(Components::Rgba)?, None),
            (OSMESA_BGRA, _) => (array(Components::Rgba)?, Some(&[2, 1, 0, 3])),
            (OSMESA_ARGB, _) => (array(Components::Rgba)?, Some(&[3, 0, 1, 2])),
            (OSMESA_RGB, _) => (array(Components::Rgb)?, Some(&[0, 1, 2])),
            (OSMESA_BGR, _) => (array(Components::Rgb)?, Some(&[2, 1, 0])),
            _ => return None,
        };
        Some(Self { format, gl_type, storage, order })
    }

    /// The bytes of one of the program's pixels.
    fn bytes(&self) -> usize {
        self.order.map_or(self.storage.bytes(), |order| order.len() * self.storage.bytes() / 4)
    }

    /// Converts a row to the program's pixels if `OUT`, or else from them.
    fn convert<const OUT: bool>(&self, from: &[u8], to: &mut [u8]) {
        match (self.order, self.storage.bytes() / 4) {
            (None, _) => to.copy_from_slice(from),
            (Some(order), 1) => reorder::<1, OUT>(order, from, to),
            (Some(order), 2) => reorder::<2, OUT>(order, from, to),
            (Some(order), _) => reorder::<4, OUT>(order, from, to),
        }
    }
}

/// [`PixelType::convert`] for components of `SIZE` bytes.
fn reorder<const SIZE: usize, const OUT: bool>(order: &[usize], from: &[u8], to: &mut [u8]) {
    let (from_count, to_count) = if OUT { (4, order.len()) } else { (order.len(), 4) };
    let from = from.as_chunks::<SIZE>().0.chunks_exact(from_count);
    for (from, to) in from.zip(to.as_chunks_mut::<SIZE>().0.chunks_exact_mut(to_count)) {
        for (component, &channel) in order.iter().enumerate() {
            if OUT { to[component] = from[channel] } else { to[channel] = from[component] }
        }
    }
}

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
#[derive(Clone, Copy, Default)]
pub struct Rows {
    /// Pixels from one row to the next; 0 for the width.
    pub length: u32,
    pub top_first: bool,
}

pub struct ClientBuffer {
    pub pixel_type: PixelType,
    memory: Mutex<Memory>,
    rows: Mutex<Rows>,
}

impl ClientBuffer {
    pub fn new(pixel_type: PixelType, memory: Memory, rows: Rows) -> Self {
        Self { pixel_type, memory: memory.into(), rows: rows.into() }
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

    /// Visits each of the program's rows with its number in an [`Image`].
    fn for_each_row(&self, mut visit: impl FnMut(u32, &mut [u8])) {
        let (Memory { start, size: (width, height) }, rows) = (self.memory(), self.rows());
        let stride = if rows.length == 0 { width } else { rows.length } as usize * self.pixel_type.bytes();
        for y in 0..height {
            let position = if rows.top_first { height - 1 - y } else { y } as usize;
            // SAFETY: we are in a GL call of the context that the program made current with this memory.
            let row = unsafe {
                std::slice::from_raw_parts_mut(
                    start.as_ptr().add(position * stride),
                    width as usize * self.pixel_type.bytes(),
                )
            };
            visit(y, row);
        }
    }
}

impl Output for ClientBuffer {
    fn size(&self) -> Option<(u32, u32)> {
        Some(self.memory().size)
    }

    fn show(&self, image: &Image) -> Option<(u32, u32)> {
        self.for_each_row(|y, row| self.pixel_type.convert::<true>(image.row(y, 0), row));
        self.size()
    }

    fn load(&self, image: &mut Image) {
        self.for_each_row(|y, row| self.pixel_type.convert::<false>(row, image.row_mut(y, 0)));
    }
}
