//! Lists the blocks of a tile that each triangle may touch.

use simd::prelude::*;

use super::setup::{Setup, TRIANGLES};
use super::{BLOCKS, LANE_X, LANE_Y, SIDE};

/// A block, and a triangle of the set-up that may touch it. From the lowest bit: two zeros, the block's column and row
/// (4 bits each), and the triangle (6 bits). With a quad's number in place of the zeros, it starts a
/// [`super::quads::QueuedQuad`].
#[derive(Clone, Copy, Default)]
pub struct Visit(pub u16);

impl Visit {
    pub const TRIANGLE_SHIFT: u32 = 10;

    const fn new(triangle: usize, column: usize, row: usize) -> Visit {
        Visit((triangle << Visit::TRIANGLE_SHIFT | (4 * (row * SIDE + column))) as u16)
    }

    #[inline(always)]
    pub fn block(self) -> usize {
        usize::from(self.0) / 4 % BLOCKS
    }

    #[inline(always)]
    pub fn triangle(self) -> usize {
        usize::from(self.0 >> Visit::TRIANGLE_SHIFT) % TRIANGLES
    }

    /// The x and y of each lane of the block, within the tile.
    #[inline(always)]
    pub fn pixels<S: Isa>(self, s: S) -> [F<S>; 2] {
        [LANE_X[self.block() % SIDE].i(s).float(), LANE_Y[self.block() / SIDE].i(s).float()]
    }

    /// The visits at these distances from this one.
    #[inline(always)]
    fn spread<const N: usize>(self, offsets: [u16; N]) -> [Visit; N] {
        offsets.map(|offset| Visit(self.0.wrapping_add(offset)))
    }
}

const RIGHT: u16 = Visit::new(0, 1, 0).0;
const UP: u16 = Visit::new(0, 0, 1).0;

/// The blocks of a row, from its first.
const ROW: [u16; SIDE] = [0, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 48, 52, 56, 60];
/// The blocks of a box of one or two each way, by its height less one and its width less one.
const SMALL_BOXES: [[[u16; 4]; 2]; 2] = [[[0; 4], [0, RIGHT, 0, 0]], [[0, UP, 0, 0], [0, RIGHT, UP, UP + RIGHT]]];

/// No triangle is started once the list has this many. One more triangle and one more row always fit.
const ENOUGH: usize = 128;
const CAPACITY: usize = ENOUGH + BLOCKS + SIDE;

pub struct BlockList([Visit; CAPACITY]);

impl Default for BlockList {
    fn default() -> BlockList {
        BlockList([Visit::default(); CAPACITY])
    }
}

impl BlockList {
    /// Lists the blocks of the first few `triangles`, and takes their bits away.
    ///
    /// To avoid branches, it writes a fixed number of visits at a time and then counts only those that are wanted.
    #[inline(never)]
    pub fn fill<S: Isa>(&mut self, s: S, setup: &Setup, edges: usize, triangles: &mut u64) -> &mut [Visit] {
        let len = simd::outline!(s, {
            let mut waiting = *triangles;
            let mut len = 0;
            while waiting != 0 && len < ENOUGH {
                let triangle = waiting.trailing_zeros() as usize;
                waiting &= waiting - 1;
                let bounds @ [left, right, bottom, top] = setup.blocks.of(triangle).to_le_bytes().map(usize::from);
                let wider = right - left;
                let taller = top - bottom;
                if wider | taller < 2 {
                    let visits = Visit::new(triangle, left, bottom).spread(SMALL_BOXES[taller % 2][wider % 2]);
                    self.0[len..][..4].copy_from_slice(&visits);
                    len += 1 << (wider + taller);
                } else {
                    len = self.add_rows(s, setup, edges, triangle, bounds, len);
                }
            }
            *triangles = waiting;
            len
        });
        &mut self.0[..len]
    }

    /// Lists the blocks of a box that no edge rules out. Each lane tests one block of a row. Returns the new length.
    #[inline(always)]
    fn add_rows<S: Isa>(
        &mut self,
        s: S,
        setup: &Setup,
        edges: usize,
        triangle: usize,
        [left, right, bottom, top]: [usize; 4],
        mut len: usize,
    ) -> usize {
        // Each edge's greatest value in each block of the row, and how that changes to the next row.
        let mut greatest = [I::splat(s, 0); 4];
        let mut steps = [0; 4];
        let block_x = I::from_fn(s, |column| 4 * column as i32);
        for ((greatest, step), edge) in greatest.iter_mut().zip(&mut steps).zip(&setup.edges).take(edges) {
            *step = 4 * edge.b.of(triangle);
            *greatest = block_x * edge.a.of(triangle) + (edge.best.of(triangle) + *step * bottom as i32);
        }
        let columns_of_box = (2 << right) - (1 << left);
        for row in bottom..top + 1 {
            // The sign of the OR is set if that of any edge is.
            let is_possible = (greatest[0] | greatest[1] | greatest[2] | greatest[3]).simd_ge(0);
            // The shape is convex, so these columns are consecutive.
            let columns = is_possible.to_bitmask() as u32 & columns_of_box;
            let first = Visit::new(triangle, columns.trailing_zeros() as usize % SIDE, row);
            self.0[len..][..SIDE].copy_from_slice(&first.spread(ROW));
            len += columns.count_ones() as usize;
            for (greatest, step) in greatest.iter_mut().zip(steps) {
                *greatest += step;
            }
        }
        len
    }
}
