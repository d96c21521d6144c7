//! Shades one tile: sets up its triangles, finds the samples that they cover, and runs fragment batches.
//!
//! While a thread works on a tile, it keeps the tile's texels in a `buffer` of planes, one for each 32-bit word of a
//! texel. A plane is 16 x 16 blocks. A block is 4 x 4 pixels, which fill one chunk, in four quads of 2 x 2:
//!
//! ```text
//! 10 11 | 14 15
//!  8  9 | 12 13      the lane of each pixel of a block,
//! ------+------      with y upward
//!  2  3 |  6  7
//!  0  1 |  4  5
//! ```
//!
//! `draw` takes triangles through `setup`, `blocks` and `cover`. A large triangle is then shaded in whole blocks
//! (`large`). The quads of small ones are packed together, so that few lanes idle (`quads`, `interpolate`).

mod blocks;
mod buffer;
mod cover;
mod depth_stencil;
mod draw;
mod fill;
mod interpolate;
mod large;
mod quads;
mod setup;
mod surfaces;
mod transfer;
mod worker;

use simd::{Chunk, WIDTH};

pub use fill::Fill;
pub use surfaces::Surfaces;
pub use worker::{Frame, TileCommand, Worker};

/// Blocks along a tile's side.
const SIDE: usize = crate::triangle::TILE as usize / 4;
/// Blocks in a tile. They are numbered row by row.
const BLOCKS: usize = SIDE * SIDE;

/// One word of each texel of a tile, for one sample.
type Plane = [Chunk; BLOCKS];

/// For each column of blocks, the x of each lane within the tile; and for each row, the y.
static LANE_X: [Chunk; SIDE] = along_side([0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3]);
static LANE_Y: [Chunk; SIDE] = along_side([0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3]);

const fn along_side(within_block: [u32; WIDTH]) -> [Chunk; SIDE] {
    let mut chunks = [Chunk(within_block); SIDE];
    let mut index = 0;
    while index < SIDE * WIDTH {
        chunks[index / WIDTH].0[index % WIDTH] += 4 * (index / WIDTH) as u32;
        index += 1;
    }
    chunks
}

/// Some samples of a block: a bit for each lane of sample 0, and above those the lanes of samples 1 to 3.
type Samples = u64;

#[inline(always)]
fn lanes_of(samples: Samples, sample: usize) -> u64 {
    samples >> (WIDTH * sample) & 0xffff
}
