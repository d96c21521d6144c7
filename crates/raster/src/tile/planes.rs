//! A tile's texels: loaded when a draw first needs them, cleared lazily, and stored if they changed.

use simd::fearless_simd::{u64x4, u64x8};
use simd::prelude::*;

use super::surfaces::{Layout, Surface, Window};
use super::{BLOCKS, Fill, LANE_X, LANE_Y};
use crate::Rect;
use crate::triangle::TILE;

pub const PLANE: usize = BLOCKS * BLOCKS;

#[derive(Clone, Copy, PartialEq)]
enum Contents {
    /// Only the image has the texels.
    InImage,
    /// Every texel is this one, but the planes do not know yet, and the image may not.
    Cleared([u32; 4]),
    Loaded,
    Changed,
}

#[derive(Default)]
pub struct Planes {
    pub chunks: Vec<Chunk>,
    contents: Vec<Contents>,
    /// The tile's pixels that are inside the targets.
    pub area: Rect,
    layer: u32,
}

impl Planes {
    pub fn begin(&mut self, layout: &Layout, area: Rect, layer: u32) {
        if self.chunks.len() < layout.planes * PLANE {
            self.chunks.resize(layout.planes * PLANE, Chunk::default());
        }
        self.contents.clear();
        self.contents.extend(layout.surfaces.iter().map(|surface| {
            // SAFETY: this tile is ours.
            unsafe { surface.solid(area) }.and_then(|solid| *solid).map_or(Contents::InImage, Contents::Cleared)
        }));
        (self.area, self.layer) = (area, layer);
    }

    /// Each sample's planes of a surface, with its texels in the image.
    fn samples<'a>(
        &'a mut self,
        layout: &'a Layout,
        surface: &'a Surface,
    ) -> impl Iterator<Item = (&'a mut [Chunk], Option<Window>)> {
        let (area, layer) = (self.area, self.layer);
        let planes = self.chunks[surface.first_plane * PLANE..].chunks_mut(surface.words * PLANE).take(layout.samples);
        planes.enumerate().map(move |(sample, planes)| (planes, surface.window(area, layer, sample, layout.samples)))
    }

    /// Makes a surface's planes valid.
    #[inline(never)]
    pub fn open<S: Isa>(&mut self, s: S, layout: &Layout, number: usize, to_change: bool) {
        let (surface, contents) = (&layout.surfaces[number], self.contents[number]);
        let unchanged = !to_change && matches!(contents, Contents::InImage | Contents::Loaded);
        self.contents[number] = if unchanged { Contents::Loaded } else { Contents::Changed };
        if matches!(contents, Contents::Loaded | Contents::Changed) {
            return;
        }
        for (planes, window) in self.samples(layout, surface) {
            simd::outline!(
                s,
                match (contents, window) {
                    (Contents::Cleared(words), _) => {
                        for (plane, word) in planes.chunks_mut(PLANE).zip(words) {
                            plane.fill(Chunk([word; WIDTH]));
                        }
                    }
                    // SAFETY: the window is this tile's part of a locked image.
                    (_, Some(window)) => unsafe { transfer::<S, false>(s, planes, &window, surface.bytes) },
                    (_, None) => planes.fill(Chunk::default()),
                }
            );
        }
    }

    #[inline(never)]
    pub fn clear<S: Isa>(&mut self, s: S, layout: &Layout, fill: &Fill) {
        let area = fill.area.intersect(self.area);
        if area.is_empty() {
            return;
        }
        let known = match self.contents[fill.surface] {
            Contents::Cleared(words) => Some(words),
            _ => (fill.mask == [u32::MAX; 4]).then_some([0; 4]),
        };
        if let Some(old) = known.filter(|_| area == self.area) {
            let words = std::array::from_fn(|word| fill.words[word] & fill.mask[word] | old[word] & !fill.mask[word]);
            self.contents[fill.surface] = Contents::Cleared(words);
            return;
        }
        self.open(s, layout, fill.surface, true);
        let area = Rect { x: area.x % TILE, y: area.y % TILE, ..area };
        for (planes, _) in self.samples(layout, &layout.surfaces[fill.surface]) {
            for (word, plane) in planes.chunks_mut(PLANE).enumerate() {
                simd::outline!(s, fill_part(s, plane, area, fill.words[word], fill.mask[word]));
            }
        }
    }

    /// Writes what has changed to the images.
    #[inline(never)]
    pub fn end<S: Isa>(&mut self, s: S, layout: &Layout) {
        for (number, surface) in layout.surfaces.iter().enumerate() {
            let contents = self.contents[number];
            let known = match contents {
                Contents::InImage | Contents::Loaded => continue,
                Contents::Cleared(words) => Some(words),
                Contents::Changed => None,
            };
            // SAFETY: this tile is ours.
            if unsafe { surface.solid(self.area) }
                .is_some_and(|solid| std::mem::replace(solid, known) == known && known.is_some())
            {
                continue;
            }
            for (planes, window) in self.samples(layout, surface) {
                // SAFETY: the window is this tile's part of a locked image.
                simd::outline!(s, unsafe {
                    match (contents, window) {
                        (Contents::Cleared(words), Some(window)) => fill_image(&window, words, surface.bytes),
                        (Contents::Changed, Some(window)) => transfer::<S, true>(s, planes, &window, surface.bytes),
                        _ => {}
                    }
                });
            }
        }
    }
}

#[inline(always)]
fn fill_part<S: Isa>(s: S, plane: &mut [Chunk], area: Rect, word: u32, mask: u32) {
    for row in area.y / 4..(area.top() + 3) / 4 {
        let in_rows = (I::simd_from(s, LANE_Y) + (4 * row - area.y)).unsigned().simd_lt(area.height as u32);
        for column in area.x / 4..(area.right() + 3) / 4 {
            let inside =
                in_rows & (I::simd_from(s, LANE_X) + (4 * column - area.x)).unsigned().simd_lt(area.width as u32);
            let block = &mut plane[row as usize * BLOCKS + column as usize];
            *block = Chunk::of(inside.select(block.u(s) & !mask | word & mask, block.u(s)));
        }
    }
}

/// # Safety
/// The window must be writable.
#[inline(always)]
unsafe fn fill_image(window: &Window, words: [u32; 4], bytes: usize) {
    let texel: [u8; 16] = bytemuck::cast(words);
    let pattern: [u8; 64] = std::array::from_fn(|index| texel[index & (bytes - 1)]);
    for y in 0..window.height {
        // SAFETY: the caller's promise.
        let row = unsafe { std::slice::from_raw_parts_mut(window.start.add(y * window.row), window.width * bytes) };
        let (whole, rest) = row.as_chunks_mut();
        whole.fill(pattern);
        if !rest.is_empty() {
            rest.copy_from_slice(&pattern[..rest.len()]);
        }
    }
}

/// Copies between a window and the planes of its words.
///
/// # Safety
/// The window must be readable and writable.
#[inline(always)]
unsafe fn transfer<S: Isa, const STORE: bool>(s: S, planes: &mut [Chunk], window: &Window, bytes: usize) {
    // Two rows of 16 words are the lower or upper halves of four blocks.
    let (wide, tall) = if bytes == 4 { (window.width / 16 * 16, window.height / 2 * 2) } else { (0, 0) };
    for y in (0..tall).step_by(2) {
        let halves: &mut [[[u64; 4]; 2]] = bytemuck::cast_slice_mut(&mut planes[y / 4 * BLOCKS..][..BLOCKS]);
        for (x, blocks) in (0..wide).step_by(16).zip(halves.as_chunks_mut::<4>().0) {
            let (lower, half) = (window.start.wrapping_add(y * window.row + 4 * x).cast::<[u64; 8]>(), y / 2 % 2);
            let upper = lower.wrapping_byte_add(window.row);
            if STORE {
                let left = u64x4::simd_from(s, blocks[0][half]).combine(u64x4::simd_from(s, blocks[1][half]));
                let right = u64x4::simd_from(s, blocks[2][half]).combine(u64x4::simd_from(s, blocks[3][half]));
                let (below, above) = left.deinterleave(right);
                // SAFETY: the caller's promise; these texels are inside the window.
                unsafe { (lower.write_unaligned(below.to_array()), upper.write_unaligned(above.to_array())) };
            } else {
                // SAFETY: as above.
                let (below, above) = unsafe { (lower.read_unaligned(), upper.read_unaligned()) };
                let (left, right) = u64x8::simd_from(s, below).interleave(u64x8::simd_from(s, above));
                let ((a, b), (c, d)) = (left.split(), right.split());
                (blocks[0][half], blocks[1][half], blocks[2][half], blocks[3][half]) =
                    (a.to_array(), b.to_array(), c.to_array(), d.to_array());
            }
        }
    }
    if (wide, tall) != (window.width, window.height) {
        let words = bytemuck::cast_slice_mut(planes);
        // SAFETY: the caller's promise.
        unsafe {
            match bytes {
                1 => transfer_texels::<1, STORE>(words, window, [wide, tall]),
                2 => transfer_texels::<2, STORE>(words, window, [wide, tall]),
                4 => transfer_texels::<4, STORE>(words, window, [wide, tall]),
                8 => transfer_texels::<8, STORE>(words, window, [wide, tall]),
                _ => transfer_texels::<16, STORE>(words, window, [wide, tall]),
            }
        }
    }
}

/// Like [`transfer`], a texel at a time, for all but the first `done` columns of the first `done` rows.
#[inline(never)]
unsafe fn transfer_texels<const BYTES: usize, const STORE: bool>(words: &mut [u32], window: &Window, done: [usize; 2]) {
    for y in 0..window.height {
        // SAFETY: the caller's promise.
        let row = unsafe {
            std::slice::from_raw_parts_mut(window.start.add(y * window.row).cast::<[u8; BYTES]>(), window.width)
        };
        let start = y / 4 * BLOCKS * WIDTH + (y & 2) * 4 + (y & 1) * 2;
        for (x, texel) in row.iter_mut().enumerate().skip(if y < done[1] { done[0] } else { 0 }) {
            let at = start + x / 4 * WIDTH + (x & 2) * 2 + (x & 1);
            for (plane, part) in texel.chunks_mut(4).enumerate() {
                let word = &mut words[plane * PLANE * WIDTH + at];
                if STORE {
                    part.copy_from_slice(&word.to_le_bytes()[..part.len()]);
                } else {
                    let mut bytes = [0; 4];
                    bytes[..part.len()].copy_from_slice(part);
                    *word = u32::from_le_bytes(bytes);
                }
            }
        }
    }
}
