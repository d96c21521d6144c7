//! A job's triangles, culled and sorted by tile.

use std::ops::Range;

use simd::prelude::*;

use super::binner::Canvas;
use crate::triangle::{Bounds, Corners, TILE_BITS, Triangle, Vec4, flags};
use crate::{Class, DrawState, Rect};

/// A triangle that spans more tiles than this is not listed for each, which bounds a scene's memory.
const MOST_TILES: u32 = 12;

/// Which triangles can be dropped.
pub struct Cull {
    bounds: Rect,
    multisample: bool,
    front_ccw: bool,
    /// Whether front faces are culled, and back faces.
    faces: [bool; 2],
}

impl Cull {
    pub fn new(state: &DrawState, canvas: &Canvas) -> Cull {
        Cull {
            bounds: state.bounds(canvas.area),
            multisample: state.fragment.key.multisample,
            front_ccw: state.raster.front_ccw,
            faces: state.raster.cull,
        }
    }
}

/// A tile's column and row, and its layer.
#[derive(Clone, Copy, Debug)]
pub struct TileId {
    pub x: i32,
    pub y: i32,
    pub layer: u32,
}

/// The tiles that a triangle's bounding box touches.
#[derive(Clone, Copy)]
struct Reach {
    /// The first and last column, and the first and last row.
    tiles: [u8; 4],
    layer: u32,
}

impl Reach {
    fn is_wide(self) -> bool {
        let [left, right, bottom, top] = self.tiles.map(u32::from);
        (right - left + 1) * (top - bottom + 1) > MOST_TILES
    }

    fn contains(self, tile: TileId) -> bool {
        let [left, right, bottom, top] = self.tiles.map(i32::from);
        (left..=right).contains(&tile.x) && (bottom..=top).contains(&tile.y) && self.layer == tile.layer
    }
}

#[derive(Default)]
pub struct Bins {
    pub vertices: Vec<Vec4>,
    /// In the order that they were drawn.
    pub triangles: Vec<Triangle>,
    /// One for each triangle.
    reaches: Vec<Reach>,
    /// The tiles that may have triangles, as a rectangle of tiles and a range of layers.
    pub tiles: Rect,
    pub layers: Range<u32>,
    /// The numbers of the triangles of each of those tiles in turn, and where each tile's end.
    listed: Vec<u32>,
    ends: Vec<u32>,
    /// The numbers of the triangles that reach too far to be listed.
    wide: Vec<u32>,
    /// Whether geometry was dropped for want of memory.
    pub starved: bool,
}

impl Bins {
    pub fn clear(&mut self) {
        self.vertices.clear();
        self.triangles.clear();
        self.reaches.clear();
        self.tiles = Rect::default();
        self.layers = 0..0;
        self.starved = false;
    }

    /// Keeps the candidates that may cover a sample, and gives the filled ones their facing.
    #[inline(always)]
    pub(super) fn add<S: Isa>(&mut self, s: S, candidates: &mut Vec<Triangle>, cull: &Cull, layer: u32) {
        let Some(&first) = candidates.first() else { return };
        let count = candidates.len();
        let before = self.triangles.len();
        candidates.resize(count.next_multiple_of(WIDTH), first);
        if self.triangles.try_reserve(count).and(self.reaches.try_reserve(count)).is_err() {
            self.starved = true;
            return;
        }
        let far = I::splat(s, i32::MAX);
        let mut all = Bounds { left: far, right: -far, bottom: far, top: -far };
        for (chunk, triangles) in candidates.as_chunks::<WIDTH>().0.iter().enumerate() {
            // SAFETY: candidates are made of vertices that have been added to `vertices`.
            let corners = unsafe { Corners::load(s, &self.vertices, triangles) };
            let area = corners.area();
            let pixels = corners.bounds(cull.multisample).within(cull.bounds);

            // Points and lines know their facing already, and are never culled here.
            let is_filled = (corners.info & flags::CLASS).simd_eq(flags::of_class(Class::Triangle));
            let is_back = is_filled & if cull.front_ccw { area.simd_lt(0.0) } else { area.simd_gt(0.0) };
            let is_front = is_filled & !is_back;
            let is_culled = is_front & M::splat(s, cull.faces[0]) | is_back & M::splat(s, cull.faces[1]);
            let is_kept = !area.simd_eq(0.0) & pixels.has_any() & !is_culled;

            let tiles = pixels.coarsen(TILE_BITS);
            all.left = is_kept.select(all.left.min(tiles.left), all.left);
            all.right = is_kept.select(all.right.max(tiles.right), all.right);
            all.bottom = is_kept.select(all.bottom.min(tiles.bottom), all.bottom);
            all.top = is_kept.select(all.top.max(tiles.top), all.top);

            let infos = is_back.select(corners.info | flags::BACK, corners.info).to_array();
            let tiles = tiles.packed().to_array();
            let real_lanes = (count - chunk * WIDTH).min(WIDTH);
            let mut lanes = is_kept.to_bitmask() & ((1 << real_lanes) - 1);
            while lanes != 0 {
                let lane = lanes.trailing_zeros() as usize % WIDTH;
                lanes &= lanes - 1;
                self.triangles.push(Triangle { vertices: triangles[lane].vertices, info: infos[lane] });
                self.reaches.push(Reach { tiles: tiles[lane].to_le_bytes(), layer });
            }
        }
        if self.triangles.len() > before {
            let x = all.left.reduce_min();
            let y = all.bottom.reduce_min();
            let added = Rect { x, y, width: all.right.reduce_max() + 1 - x, height: all.top.reduce_max() + 1 - y };
            self.tiles = self.tiles.union(added);
            let lowest = if before == 0 { layer } else { self.layers.start.min(layer) };
            self.layers = lowest..self.layers.end.max(layer + 1);
        }
    }

    /// Where few triangles of a packet were kept, as in a fine mesh, replaces its vertices by those of these triangles.
    /// The scene then takes far less memory, and less time to write and read it.
    pub(super) fn drop_unused_vertices(
        &mut self,
        first_triangle: usize,
        first_vertex: usize,
        stride: usize,
        survivors: &mut Vec<Vec4>,
    ) {
        let triangles = &mut self.triangles[first_triangle..];
        let needed = 3 * triangles.len() * stride;
        if needed > (self.vertices.len() - first_vertex) / 2 {
            return;
        }
        survivors.clear();
        for vertex in triangles.iter_mut().flat_map(|triangle| &mut triangle.vertices) {
            let new_place = first_vertex + survivors.len();
            // A vertex is too short for `memcpy` to pay.
            self.vertices[*vertex as usize..][..stride].iter().for_each(|&vec4| survivors.push(vec4));
            *vertex = new_place as u32;
        }
        self.vertices.truncate(first_vertex);
        self.vertices.extend_from_slice(survivors);
    }

    /// A tile's place in `ends`.
    #[inline(always)]
    fn place_of(&self, tile: TileId) -> usize {
        let layer = (tile.layer - self.layers.start) as usize;
        let row = layer * self.tiles.height as usize + (tile.y - self.tiles.y) as usize;
        row * self.tiles.width as usize + (tile.x - self.tiles.x) as usize
    }

    /// Calls `visit` with the place of each tile that a triangle is to be listed for.
    #[inline(always)]
    fn for_each_tile(&self, reach: Reach, mut visit: impl FnMut(usize)) {
        let [left, right, bottom, top] = reach.tiles.map(i32::from);
        let first = self.place_of(TileId { x: left, y: bottom, layer: reach.layer });
        if left == right && bottom == top {
            visit(first);
        } else if !reach.is_wide() {
            for row in 0..top - bottom + 1 {
                for column in 0..right - left + 1 {
                    visit(first + (row * self.tiles.width + column) as usize);
                }
            }
        }
    }

    /// Lists the triangles by tile. This is a counting sort, so it keeps their order within each.
    pub fn sort(&mut self) {
        let mut ends = std::mem::take(&mut self.ends);
        let mut listed = std::mem::take(&mut self.listed);
        ends.clear();
        self.wide.clear();
        let tiles = self.layers.len() * (self.tiles.width * self.tiles.height) as usize;
        let most_listed = (MOST_TILES as usize * self.reaches.len()).saturating_sub(listed.len());
        let room = ends.try_reserve(tiles).and(listed.try_reserve(most_listed));
        if room.and(self.wide.try_reserve(self.reaches.len())).is_err() {
            self.clear();
            self.starved = true;
            return;
        }
        // `ends` first holds each tile's count, then its start, which moves on to its end as the tile is filled.
        ends.resize(tiles, 0);
        for &reach in &self.reaches {
            self.for_each_tile(reach, |tile| ends[tile] += 1);
        }
        let mut total = 0;
        for end in &mut ends {
            let count = std::mem::replace(end, total);
            total += count;
        }
        listed.resize(listed.len().max(total as usize), 0);
        for (triangle, &reach) in (0..).zip(&self.reaches) {
            self.for_each_tile(reach, |tile| {
                listed[ends[tile] as usize] = triangle;
                ends[tile] += 1;
            });
        }
        let wide = (0..).zip(&self.reaches).filter(|(_, reach)| reach.is_wide());
        self.wide.extend(wide.map(|(triangle, _)| triangle));
        self.ends = ends;
        self.listed = listed;
    }

    /// The numbers of the triangles that may touch a tile, in order. `merged` is scratch space.
    pub fn of_tile<'a>(&'a self, tile: TileId, merged: &'a mut Vec<u32>) -> &'a [u32] {
        if !self.tiles.contains(tile.x, tile.y) || !self.layers.contains(&tile.layer) {
            return &[];
        }
        let place = self.place_of(tile);
        let start = place.checked_sub(1).map_or(0, |before| self.ends[before]);
        let mut listed = &self.listed[start as usize..self.ends[place] as usize];
        if self.wide.is_empty() {
            return listed;
        }
        merged.clear();
        for &triangle in self.wide.iter().filter(|&&triangle| self.reaches[triangle as usize].contains(tile)) {
            let (earlier, later) = listed.split_at(listed.iter().take_while(|&&other| other < triangle).count());
            merged.extend(earlier);
            merged.push(triangle);
            listed = later;
        }
        merged.extend(listed);
        merged
    }
}
