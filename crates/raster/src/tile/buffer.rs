//! A tile's texels: loaded when a draw first needs them, cleared lazily, and stored if they changed.

use simd::prelude::*;

use super::surfaces::{Layout, Surface, TileTexels};
use super::{BLOCKS, Fill, LANE_X, LANE_Y, Plane, SIDE, transfer};
use crate::Rect;
use crate::triangle::TILE;

/// Where the present texels of a surface are.
#[derive(Clone, Copy, PartialEq)]
enum Contents {
    InImage,
    /// Every texel has these words, but the planes do not know yet, and the image may not.
    Cleared([u32; 4]),
    InBoth,
    InPlanes,
}

#[derive(Default)]
pub struct TileBuffer {
    /// As [`Surface::plane`] numbers them.
    pub planes: Vec<Plane>,
    /// For each surface.
    contents: Vec<Contents>,
    /// The tile's pixels that are inside the targets.
    pub area: Rect,
    layer: u32,
}

impl TileBuffer {
    /// Turns to a tile, which no other thread may be working on.
    pub fn begin(&mut self, layout: &Layout, area: Rect, layer: u32) {
        if self.planes.len() < layout.planes {
            self.planes.resize(layout.planes, [Chunk::default(); BLOCKS]);
        }
        self.contents.clear();
        for surface in &layout.surfaces {
            // SAFETY: this tile is ours.
            let solid = unsafe { surface.solid(area) }.and_then(|solid| *solid);
            self.contents.push(solid.map_or(Contents::InImage, Contents::Cleared));
        }
        self.area = area;
        self.layer = layer;
    }

    /// Each sample's planes of a surface, with its texels in the image.
    fn samples<'a>(
        &'a mut self,
        layout: &'a Layout,
        surface: &'a Surface,
    ) -> impl Iterator<Item = (&'a mut [Plane], Option<TileTexels>)> {
        let TileBuffer { area, layer, .. } = *self;
        let planes = self.planes[surface.first_plane..].chunks_mut(surface.words).take(layout.samples);
        planes.enumerate().map(move |(sample, planes)| (planes, surface.texels(area, layer, sample, layout.samples)))
    }

    /// Makes a surface's planes valid.
    #[inline(always)]
    pub fn open<S: Isa>(&mut self, s: S, layout: &Layout, surface: usize, to_change: bool) {
        match self.contents[surface] {
            Contents::InPlanes | Contents::InBoth => {}
            Contents::InImage | Contents::Cleared(_) => self.load(s, layout, surface),
        }
        if to_change {
            self.contents[surface] = Contents::InPlanes;
        }
    }

    /// The caller is about to write every texel of a surface, so the old ones are not needed.
    #[inline(always)]
    pub fn open_to_overwrite(&mut self, surface: usize) {
        self.contents[surface] = Contents::InPlanes;
    }

    #[inline(never)]
    fn load<S: Isa>(&mut self, s: S, layout: &Layout, number: usize) {
        let surface = &layout.surfaces[number];
        let contents = self.contents[number];
        self.contents[number] = if contents == Contents::InImage { Contents::InBoth } else { Contents::InPlanes };
        for (planes, texels) in self.samples(layout, surface) {
            match (contents, texels) {
                (Contents::Cleared(words), _) => simd::outline!(s, fill_planes(planes, words)),
                // SAFETY: these are this tile's part of a locked image.
                (_, Some(texels)) => unsafe { transfer::load(s, planes, &texels) },
                (_, None) => fill_planes(planes, [0; 4]),
            }
        }
    }

    #[inline(never)]
    pub fn clear<S: Isa>(&mut self, s: S, layout: &Layout, fill: &Fill) {
        let area = fill.area.intersect(self.area);
        if area.is_empty() {
            return;
        }
        // The bits that the clear leaves alone, if they are the same in every texel.
        let background = match self.contents[fill.surface] {
            Contents::Cleared(words) => Some(words),
            _ => (fill.mask == [u32::MAX; 4]).then_some([0; 4]),
        };
        if let Some(old) = background.filter(|_| area == self.area) {
            let words = std::array::from_fn(|word| fill.words[word] & fill.mask[word] | old[word] & !fill.mask[word]);
            self.contents[fill.surface] = Contents::Cleared(words);
            return;
        }
        self.open(s, layout, fill.surface, true);
        let area = Rect { x: area.x % TILE, y: area.y % TILE, ..area };
        for (planes, _) in self.samples(layout, &layout.surfaces[fill.surface]) {
            for (word, plane) in planes.iter_mut().enumerate() {
                simd::outline!(s, fill_part(s, plane, area, fill.words[word], fill.mask[word]));
            }
        }
    }

    /// Writes what has changed to the images.
    #[inline(never)]
    pub fn end<S: Isa>(&mut self, s: S, layout: &Layout) {
        for (number, surface) in layout.surfaces.iter().enumerate() {
            let cleared_to = match self.contents[number] {
                Contents::InImage | Contents::InBoth => continue,
                Contents::Cleared(words) => Some(words),
                Contents::InPlanes => None,
            };
            // SAFETY: this tile is ours.
            let was_solid = unsafe { surface.solid(self.area) }.and_then(|solid| std::mem::replace(solid, cleared_to));
            if cleared_to.is_some() && was_solid == cleared_to {
                continue;
            }
            for (planes, texels) in self.samples(layout, surface) {
                let Some(texels) = texels else { continue };
                // SAFETY: these are this tile's part of a locked image.
                unsafe {
                    match cleared_to {
                        Some(words) => transfer::fill(s, &texels, words),
                        None => transfer::store(s, planes, &texels),
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn fill_planes(planes: &mut [Plane], words: [u32; 4]) {
    for (plane, word) in planes.iter_mut().zip(words) {
        plane.fill(Chunk([word; WIDTH]));
    }
}

/// Within `area` of a plane, sets the bits of `mask` to those of `word`.
#[inline(always)]
fn fill_part<S: Isa>(s: S, plane: &mut Plane, area: Rect, word: u32, mask: u32) {
    let blocks = |start: i32, end: i32| start as usize / 4..(end as usize).div_ceil(4);
    for row in blocks(area.y, area.top()) {
        // As unsigned numbers, positions before the area are larger than any within it.
        let in_rows = (LANE_Y[row].i(s) - area.y).unsigned().simd_lt(area.height as u32);
        for column in blocks(area.x, area.right()) {
            let in_columns = (LANE_X[column].i(s) - area.x).unsigned().simd_lt(area.width as u32);
            let block = &mut plane[row * SIDE + column];
            *block = Chunk::of((in_rows & in_columns).select(block.u(s) & !mask | word & mask, block.u(s)));
        }
    }
}
