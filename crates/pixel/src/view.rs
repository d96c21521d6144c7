//! Boxes of pixels in borrowed memory: parts of stored images, or a client's data under the pixel-store modes.

use crate::{Bits, Encoding, Extent, Format, Image, OutOfMemory};

/// A position in texels. `z` counts planes.
pub type Origin = [u32; 3];

/// Where the rows of a box of pixels are, relative to the start of some memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Layout {
    pub encoding: Encoding,
    pub extent: Extent,
    /// The position of row 0 of plane 0.
    pub offset: usize,
    pub row_stride: isize,
    pub plane_stride: usize,
}

impl Layout {
    /// Rows and planes that follow each other with no gaps.
    pub fn tight(encoding: Encoding, extent: Extent) -> Self {
        let row = encoding.row_bytes(extent.width as usize);
        Self { encoding, extent, offset: 0, row_stride: row as isize, plane_stride: row * extent.height as usize }
    }

    #[inline]
    pub fn row_bytes(&self) -> usize {
        self.encoding.row_bytes(self.extent.width as usize)
    }

    #[inline]
    pub fn row_start(&self, y: u32, z: u32) -> usize {
        (self.offset + z as usize * self.plane_stride).wrapping_add_signed(y as isize * self.row_stride)
    }

    /// The position just past the last byte of any pixel, or `None` if a pixel lies outside the address space.
    pub fn end(&self) -> Option<usize> {
        if self.extent.is_empty() {
            return Some(0);
        }
        let rows = self.row_stride.checked_mul(self.extent.height as isize - 1)?;
        let planes = self.plane_stride.checked_mul(self.extent.depth as usize - 1)?;
        let top = self.offset.checked_add_signed(rows)?.max(self.offset);
        top.checked_add(planes)?.checked_add(self.row_bytes()).filter(|&end| isize::try_from(end).is_ok())
    }

    /// A part of this box.
    pub fn region(mut self, [x, y, z]: Origin, extent: Extent) -> Self {
        let inside = |start: u32, size: u32, limit: u32| start.checked_add(size).is_some_and(|end| end <= limit);
        assert!(
            inside(x, extent.width, self.extent.width)
                && inside(y, extent.height, self.extent.height)
                && inside(z, extent.depth, self.extent.depth),
            "a region lies inside its image"
        );
        if !extent.is_empty() {
            self.offset = self.row_start(y, z) + skip_pixels(&mut self.encoding, x as usize);
        }
        Self { extent, ..self }
    }

    /// The same pixels with the rows in the opposite order.
    pub fn flipped(self) -> Self {
        Self { offset: self.row_start(self.extent.height.saturating_sub(1), 0), row_stride: -self.row_stride, ..self }
    }

    /// Turns the planes of a box of height 1 into rows, as a program sees the layers of a 1D array.
    pub fn planes_as_rows(self) -> Self {
        let extent = Extent::new(self.extent.width, self.extent.depth, self.extent.height.min(1));
        Self { extent, row_stride: self.plane_stride as isize, plane_stride: 0, ..self }
    }

    /// Whether the rows of a plane make up one long row.
    pub(crate) fn rows_adjoin(&self) -> bool {
        self.extent.height == 1 || (self.encoding.bits.is_none() && self.row_stride == self.row_bytes() as isize)
    }

    /// Whether no two rows share a byte.
    pub(crate) fn rows_are_disjoint(&self) -> bool {
        let row = self.row_stride.unsigned_abs();
        let plane = row * (self.extent.height as usize).saturating_sub(1) + self.row_bytes();
        (self.extent.height <= 1 || row >= self.row_bytes()) && (self.extent.depth <= 1 || self.plane_stride >= plane)
    }
}

/// The bytes to add to a row's start to skip `count` pixels; a bitmap keeps the remainder in its encoding.
fn skip_pixels(encoding: &mut Encoding, count: usize) -> usize {
    let Some(bits) = &mut encoding.bits else { return count * encoding.bytes() };
    let total = usize::from(bits.skip) + count;
    bits.skip = (total % 8) as u8;
    total / 8
}

/// The pixel-store modes of one direction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packing {
    pub swap_bytes: bool,
    pub lsb_first: bool,
    /// The top row comes first.
    pub invert: bool,
    pub alignment: u32,
    pub row_length: u32,
    pub image_height: u32,
    pub skip_pixels: u32,
    pub skip_rows: u32,
    pub skip_images: u32,
    pub block_width: u32,
    pub block_height: u32,
    pub block_depth: u32,
    pub block_size: u32,
}

impl Default for Packing {
    fn default() -> Self {
        Self { alignment: 4, ..Self::TIGHT }
    }
}

impl Packing {
    pub const TIGHT: Self = Self {
        swap_bytes: false,
        lsb_first: false,
        invert: false,
        alignment: 1,
        row_length: 0,
        image_height: 0,
        skip_pixels: 0,
        skip_rows: 0,
        skip_images: 0,
        block_width: 0,
        block_height: 0,
        block_depth: 0,
        block_size: 0,
    };

    /// The layout of a client's image of 1, 2 or 3 `dimensions`, or `None` if it overflows the address space.
    pub fn layout(&self, mut encoding: Encoding, extent: Extent, dimensions: u32) -> Option<Layout> {
        encoding.swap_bytes = self.swap_bytes && encoding.unit > 1;
        encoding.bits = encoding.bits.map(|_| Bits { lsb_first: self.lsb_first, skip: 0 });
        let or = |mode: u32, size: u32| if mode > 0 { mode as usize } else { size as usize };
        let row = encoding.row_bytes(or(self.row_length, extent.width)).next_multiple_of(self.alignment as usize);
        let (plane, skip_images) = match dimensions {
            3 => (row.checked_mul(or(self.image_height, extent.height))?, self.skip_images as usize),
            _ => (0, 0),
        };
        let offset = (plane.checked_mul(skip_images)?)
            .checked_add(row.checked_mul(self.skip_rows as usize)?)?
            .checked_add(skip_pixels(&mut encoding, self.skip_pixels as usize))?;
        let layout = Layout { encoding, extent, offset, row_stride: row as isize, plane_stride: plane };
        layout.end()?;
        Some(if self.invert && !extent.is_empty() { layout.flipped() } else { layout })
    }

    /// The layout of a client's compressed image, with each of its `blocks` as one pixel of encoding `block`.
    /// A mode applies only when the block size, and the block dimension that the mode counts in, are set.
    pub fn block_layout(&self, block: Encoding, blocks: Extent, dimensions: u32) -> Option<Layout> {
        let mut modes = Self::TIGHT;
        if self.block_size > 0 && self.block_width > 0 {
            modes.row_length = self.row_length.div_ceil(self.block_width);
            modes.skip_pixels = self.skip_pixels / self.block_width;
            if self.block_height > 0 && dimensions > 1 {
                modes.image_height = self.image_height.div_ceil(self.block_height);
                modes.skip_rows = self.skip_rows / self.block_height;
                if self.block_depth > 0 && dimensions > 2 {
                    modes.skip_images = self.skip_images / self.block_depth;
                }
            }
        }
        modes.layout(block, blocks, 3)
    }
}

/// A box of pixels in memory `M`, which is known to hold them all.
#[derive(Clone, Copy, Debug)]
pub struct Pixels<M> {
    pub(crate) memory: M,
    pub(crate) layout: Layout,
}

/// A box of pixels to read.
pub type View<'a> = Pixels<&'a [u8]>;
/// A box of pixels to write.
pub type ViewMut<'a> = Pixels<&'a mut [u8]>;

impl<M: AsRef<[u8]>> Pixels<M> {
    /// Panics if `memory` is shorter than [`Layout::end`].
    pub fn new(memory: M, layout: Layout) -> Self {
        assert!(layout.end().is_some_and(|end| end <= memory.as_ref().len()), "memory holds every pixel of its layout");
        Self { memory, layout }
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn encoding(&self) -> Encoding {
        self.layout.encoding
    }

    pub fn extent(&self) -> Extent {
        self.layout.extent
    }

    /// See [`Layout::region`].
    pub fn region(self, origin: Origin, extent: Extent) -> Self {
        Self { layout: self.layout.region(origin, extent), ..self }
    }

    /// One whole plane.
    pub fn plane(self, z: u32) -> Self {
        let extent = Extent { depth: 1, ..self.extent() };
        self.region([0, 0, z], extent)
    }

    /// See [`Layout::flipped`].
    pub fn flipped(self) -> Self {
        Self { layout: self.layout.flipped(), ..self }
    }

    /// See [`Layout::planes_as_rows`].
    pub fn planes_as_rows(self) -> Self {
        Self { layout: self.layout.planes_as_rows(), ..self }
    }

    /// The same bytes under another meaning, of the same size.
    pub fn reinterpret(mut self, change: impl FnOnce(Encoding) -> Encoding) -> Self {
        let encoding = change(self.layout.encoding);
        assert_eq!(encoding.row_bytes(8), self.layout.encoding.row_bytes(8));
        self.layout.encoding = encoding;
        self
    }

    #[inline]
    pub fn row(&self, y: u32, z: u32) -> &[u8] {
        &self.memory.as_ref()[self.layout.row_start(y, z)..][..self.layout.row_bytes()]
    }
}

impl View<'_> {
    /// Turns a bitmap into an image of [`Format::R8`] that is 255 where a bit is set and 0 elsewhere.
    pub fn coverage(&self) -> Result<Image, OutOfMemory> {
        let mut coverage = Image::new(Format::R8, self.extent())?;
        for y in (0..coverage.height()).filter(|_| !self.extent().is_empty()) {
            self.expand_row(y, coverage.row_mut(y, 0));
        }
        Ok(coverage)
    }

    /// One row of [`View::coverage`].
    #[inline]
    pub fn expand_row(&self, y: u32, coverage: &mut [u8]) {
        let bits = self.encoding().bits.expect("the view is of a bitmap");
        let row = self.row(y, 0);
        // Eight pixels at a time: the byte goes to every byte of a word, and each then tests its own bit.
        let own_bits = u64::from_le_bytes(if bits.lsb_first {
            [1, 2, 4, 8, 16, 32, 64, 128]
        } else {
            [128, 64, 32, 16, 8, 4, 2, 1]
        });
        let whole_bytes = if bits.skip == 0 { coverage.len() / 8 } else { 0 };
        for (pixels, &byte) in coverage.as_chunks_mut::<8>().0[..whole_bytes].iter_mut().zip(row) {
            let tested = (u64::from(byte) * 0x0101_0101_0101_0101) & own_bits;
            *pixels = tested.to_le_bytes().map(|bit| if bit != 0 { 255 } else { 0 });
        }
        for (x, pixel) in coverage.iter_mut().enumerate().skip(8 * whole_bytes) {
            let (byte, bit) = bits.locate(x);
            *pixel = if row[byte] & bit != 0 { 255 } else { 0 };
        }
    }
}

impl ViewMut<'_> {
    #[inline]
    pub fn row_mut(&mut self, y: u32, z: u32) -> &mut [u8] {
        &mut self.memory[self.layout.row_start(y, z)..][..self.layout.row_bytes()]
    }

    pub fn reborrow(&mut self) -> ViewMut<'_> {
        Pixels { memory: self.memory, layout: self.layout }
    }
}

impl Image {
    fn layout(&self) -> Layout {
        Layout::tight(self.format().into(), Extent { depth: self.depth() * self.samples(), ..self.extent() })
    }

    /// All planes of the image.
    pub fn view(&self) -> View<'_> {
        Pixels { layout: self.layout(), memory: self.bytes() }
    }

    /// All planes of the image.
    pub fn view_mut(&mut self) -> ViewMut<'_> {
        Pixels { layout: self.layout(), memory: self.bytes_mut() }
    }
}
