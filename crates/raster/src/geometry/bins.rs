//! A job's triangles, culled and sorted by tile.

use simd::prelude::*;

use super::back::Canvas;
use crate::triangle::{Corners, Flags, Quad, TILE_BITS, Triangle};
use crate::{Class, DrawState, Rect};

/// A triangle that spans more tiles than this is not listed for each, which bounds a scene's memory.
const MOST_TILES: u32 = 12;

/// Which triangles can be dropped.
pub struct Cull {
    bounds: Rect,
    multisample: bool,
    front_ccw: bool,
    faces: [bool; 2],
}

impl Cull {
    pub fn new(state: &DrawState, canvas: &Canvas) -> Cull {
        let raster = &state.raster;
        Cull {
            bounds: state.bounds(canvas.area),
            multisample: state.fragment.key.multisample,
            front_ccw: raster.front_ccw,
            faces: raster.cull,
        }
    }
}

/// The first and last column and the first and last row of a triangle's tiles, and its layer.
#[derive(Clone, Copy)]
struct Extent {
    tiles: [u8; 4],
    layer: u32,
}

impl Extent {
    fn is_large(self) -> bool {
        let [left, right, bottom, top] = self.tiles.map(u32::from);
        (right - left + 1) * (top - bottom + 1) > MOST_TILES
    }
}

#[derive(Default)]
pub struct Bins {
    pub quads: Vec<Quad>,
    pub triangles: Vec<Triangle>,
    extents: Vec<Extent>,
    /// The tiles that have triangles, as a rectangle of tiles and a range of layers.
    pub tiles: Rect,
    pub layers: std::ops::Range<u32>,
    /// For each of those tiles, where its triangles end in `listed`.
    ends: Vec<u32>,
    listed: Vec<u32>,
    large: Vec<u32>,
    /// Whether geometry was dropped for want of memory.
    pub starved: bool,
}

impl Bins {
    pub fn clear(&mut self) {
        self.quads.clear();
        self.triangles.clear();
        self.extents.clear();
        (self.tiles, self.layers) = (Rect::default(), 0..0);
        self.starved = false;
    }

    /// Keeps the candidates that may cover a sample, and gives the filled ones their facing.
    #[inline(always)]
    pub(super) fn add<S: Isa>(&mut self, s: S, candidates: &mut Vec<Triangle>, cull: &Cull, layer: u32) {
        let (count, before) = (candidates.len(), self.triangles.len());
        let Some(&first) = candidates.first() else { return };
        candidates.resize(count.next_multiple_of(WIDTH), first);
        if self.triangles.try_reserve(count).and(self.extents.try_reserve(count)).is_err() {
            self.starved = true;
            return;
        }
        let (mut least, mut greatest) = ([I::splat(s, i32::MAX); 2], [I::splat(s, 0); 2]);
        for (group, triangles) in candidates.as_chunks::<WIDTH>().0.iter().enumerate() {
            // SAFETY: candidates are made of vertices that have been added to `quads`.
            let corners = unsafe { Corners::load(s, &self.quads, triangles) };
            let (area, [left, right, bottom, top]) = (corners.area(), corners.bounds(cull.multisample));
            let (left, right) = (left.max(cull.bounds.x), right.min(cull.bounds.right() - 1));
            let (bottom, top) = (bottom.max(cull.bounds.y), top.min(cull.bounds.top() - 1));
            let visible = !area.simd_eq(0.0) & left.simd_le(right) & bottom.simd_le(top);

            let infos = corners.info;
            let filled = (infos & Flags::CLASS).simd_eq(Flags::of_class(Class::Triangle));
            let back = filled & if cull.front_ccw { area.simd_lt(0.0) } else { area.simd_gt(0.0) };
            let culled = filled & !back & M::splat(s, cull.faces[0]) | back & M::splat(s, cull.faces[1]);
            let kept = visible & !culled;
            let infos = back.select(infos | Flags::BACK, infos).to_array();

            let [left, right, bottom, top] =
                [left >> TILE_BITS, right >> TILE_BITS, bottom >> TILE_BITS, top >> TILE_BITS];
            least = [kept.select(least[0].min(left), least[0]), kept.select(least[1].min(bottom), least[1])];
            greatest =
                [kept.select(greatest[0].max(right), greatest[0]), kept.select(greatest[1].max(top), greatest[1])];
            let tiles = (left | right << 8 | bottom << 16 | top << 24).to_array();
            let mut lanes = kept.to_bitmask() & (u64::MAX >> (64 - (count - group * WIDTH).min(WIDTH)));
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize % WIDTH;
                lanes &= lanes - 1;
                self.triangles.push(Triangle { vertices: triangles[lane].vertices, info: infos[lane] });
                self.extents.push(Extent { tiles: tiles[lane].to_le_bytes(), layer });
            }
        }
        if self.triangles.len() > before {
            let (x, y) = (least[0].reduce_min(), least[1].reduce_min());
            self.tiles = self.tiles.union(Rect {
                x,
                y,
                width: greatest[0].reduce_max() + 1 - x,
                height: greatest[1].reduce_max() + 1 - y,
            });
            self.layers = if before == 0 {
                layer..layer + 1
            } else {
                self.layers.start.min(layer)..self.layers.end.max(layer + 1)
            };
        }
    }

    /// Where few triangles of a batch were kept, as in a fine mesh, replaces its vertices by those of these triangles.
    /// The scene then takes far less memory, and less time to write and read it.
    pub(super) fn drop_unused_vertices(
        &mut self,
        first_triangle: usize,
        first_quad: usize,
        stride: usize,
        survivors: &mut Vec<Quad>,
    ) {
        let triangles = &mut self.triangles[first_triangle..];
        if 2 * 3 * triangles.len() * stride > self.quads.len() - first_quad {
            return;
        }
        survivors.clear();
        for vertex in triangles.iter_mut().flat_map(|triangle| &mut triangle.vertices) {
            let old = std::mem::replace(vertex, (first_quad + survivors.len()) as u32) as usize;
            self.quads[old..][..stride].iter().for_each(|&quad| survivors.push(quad));
        }
        self.quads.truncate(first_quad);
        self.quads.extend_from_slice(survivors);
    }

    #[inline(always)]
    fn number(&self, x: i32, y: i32, layer: u32) -> usize {
        let rows = (layer - self.layers.start) as usize * self.tiles.height as usize + (y - self.tiles.y) as usize;
        rows * self.tiles.width as usize + (x - self.tiles.x) as usize
    }

    #[inline(always)]
    fn for_each_tile(&self, extent: Extent, mut visit: impl FnMut(usize)) {
        let [left, right, bottom, top] = extent.tiles.map(i32::from);
        let first = self.number(left, bottom, extent.layer);
        if (left, bottom) == (right, top) {
            visit(first);
        } else if !extent.is_large() {
            for row in 0..top - bottom + 1 {
                (0..right - left + 1).for_each(|column| visit(first + (row * self.tiles.width + column) as usize));
            }
        }
    }

    /// Sorts the triangles by tile, keeping their order within each.
    pub fn sort(&mut self) {
        let (mut ends, mut listed) = (std::mem::take(&mut self.ends), std::mem::take(&mut self.listed));
        ends.clear();
        let tiles = self.layers.len() * (self.tiles.width * self.tiles.height) as usize;
        let most_listed = (MOST_TILES as usize * self.extents.len()).saturating_sub(listed.len());
        self.large.clear();
        if ends
            .try_reserve(tiles)
            .and(listed.try_reserve(most_listed))
            .and(self.large.try_reserve(self.extents.len()))
            .is_err()
        {
            self.clear();
            self.starved = true;
            return;
        }
        ends.resize(tiles, 0);
        self.extents.iter().for_each(|&extent| self.for_each_tile(extent, |tile| ends[tile] += 1));
        let mut total = 0;
        for end in &mut ends {
            total += std::mem::replace(end, total);
        }
        listed.resize(listed.len().max(total as usize), 0);
        for (triangle, &extent) in (0..).zip(&self.extents) {
            self.for_each_tile(extent, |tile| {
                listed[ends[tile] as usize] = triangle;
                ends[tile] += 1;
            });
        }
        self.large
            .extend((0..).zip(&self.extents).filter(|(_, extent)| extent.is_large()).map(|(triangle, _)| triangle));
        (self.ends, self.listed) = (ends, listed);
    }

    /// The numbers of the triangles that may touch a tile, in order. `merged` is scratch space.
    pub fn of_tile<'a>(&'a self, x: i32, y: i32, layer: u32, merged: &'a mut Vec<u32>) -> &'a [u32] {
        let Rect { x: left, y: bottom, width, height } = self.tiles;
        if !(left..left + width).contains(&x)
            || !(bottom..bottom + height).contains(&y)
            || !self.layers.contains(&layer)
        {
            return &[];
        }
        let tile = self.number(x, y, layer);
        let mut listed =
            &self.listed[tile.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[tile] as usize];
        if self.large.is_empty() {
            return listed;
        }
        merged.clear();
        for &triangle in &self.large {
            let extent = self.extents[triangle as usize];
            let [left, right, bottom, top] = extent.tiles.map(i32::from);
            if (left..=right).contains(&x) && (bottom..=top).contains(&y) && extent.layer == layer {
                let earlier = listed.iter().take_while(|&&other| other < triangle).count();
                merged.extend(listed.split_off(..earlier).unwrap_or_default());
                merged.push(triangle);
            }
        }
        merged.extend(listed);
        merged
    }
}
