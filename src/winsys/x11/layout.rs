//! How the server lays out pixels, and the conversion of our BGRA or index rows to and from that.

use x11rb::protocol::xproto::{Format, VisualClass, Visualtype};

const BGR_MASKS: [u32; 3] = [0xff, 0xff00, 0xff_0000];

#[derive(Clone, Copy, Debug)]
pub struct PixelLayout {
    bytes: u8,
    row_alignment: u8,
    big_endian: bool,
    /// The bits of blue, green, red and alpha. All zero for indices.
    masks: [u32; 4],
}

impl PixelLayout {
    /// The layout of a visual with whole bytes a pixel: of any size if decomposed, of one byte if indexed.
    pub fn new(visual: &Visualtype, format: &Format, big_endian: bool) -> Option<Self> {
        let decomposed = matches!(visual.class, VisualClass::TRUE_COLOR | VisualClass::DIRECT_COLOR);
        let masks = match format.bits_per_pixel {
            8 | 16 | 24 | 32 if decomposed => {
                let colour = visual.red_mask | visual.green_mask | visual.blue_mask;
                // Alpha has the bits of the depth that the colours leave.
                let planes = u32::MAX.unbounded_shr(32u32.saturating_sub(format.depth.into()));
                [visual.blue_mask, visual.green_mask, visual.red_mask, planes & !colour]
            }
            8 => [0; 4],
            _ => return None,
        };
        Some(Self {
            bytes: format.bits_per_pixel / 8,
            row_alignment: (format.scanline_pad / 8).max(1),
            big_endian,
            masks,
        })
    }

    pub fn is_indexed(&self) -> bool {
        self.masks == [0; 4]
    }

    pub fn has_alpha(&self) -> bool {
        self.masks[3] != 0
    }

    pub fn row_stride(&self, width: u32) -> usize {
        (width as usize * usize::from(self.bytes)).next_multiple_of(self.row_alignment.into())
    }

    /// Whether the server's pixels are ours.
    fn is_plain(&self) -> bool {
        self.is_indexed() || (self.bytes == 4 && !self.big_endian && self.masks[..3] == BGR_MASKS)
    }

    /// Converts one row to the server's layout. `opaque` says that its fourth bytes are padding.
    pub fn pack(&self, ours: &[u8], opaque: bool, theirs: &mut [u8]) {
        if self.is_plain() && !(opaque && self.has_alpha()) {
            return theirs[..ours.len()].copy_from_slice(ours);
        }
        for (bgra, pixel) in ours.chunks_exact(4).zip(theirs.chunks_exact_mut(self.bytes.into())) {
            let levels = [bgra[0], bgra[1], bgra[2], if opaque { 255 } else { bgra[3] }];
            let mut value = 0;
            for (mask, level) in self.masks.into_iter().zip(levels).filter(|(mask, _)| *mask != 0) {
                // Green's mask in 5-6-5 is 0x07e0: it starts at bit 5, and its highest level is 63.
                let shift = mask.trailing_zeros();
                value |= rescale(level.into(), 255, mask >> shift) << shift;
            }
            pixel.copy_from_slice(&value.to_le_bytes()[..pixel.len()]);
            if self.big_endian {
                pixel.reverse();
            }
        }
    }

    /// Converts one row from the server's layout.
    pub fn unpack(&self, theirs: &[u8], ours: &mut [u8]) {
        if self.is_plain() {
            return ours.copy_from_slice(&theirs[..ours.len()]);
        }
        for (bgra, pixel) in ours.chunks_exact_mut(4).zip(theirs.chunks_exact(self.bytes.into())) {
            let append = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
            let value = if self.big_endian { pixel.iter().fold(0, append) } else { pixel.iter().rfold(0, append) };
            for (level, mask) in bgra.iter_mut().zip(self.masks) {
                let shift = mask.trailing_zeros();
                *level = if mask == 0 { 255 } else { rescale((value & mask) >> shift, mask >> shift, 255) as u8 };
            }
        }
    }
}

/// The nearest level out of `to` to `level` out of `from`.
fn rescale(level: u32, from: u32, to: u32) -> u32 {
    ((u64::from(level) * u64::from(to) + u64::from(from / 2)) / u64::from(from)) as u32
}
