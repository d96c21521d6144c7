//! Shades one tile: sets up its triangles, finds the pixels that they cover, and runs fragment batches.
//!
//! While a thread works on a tile, it keeps the tile's texels in planes of 32-bit words. A plane is made of 4x4
//! blocks, each one vector, and a block of four 2x2 quads.

mod batch;
mod blocks;
mod cover;
mod depth_stencil;
mod fill;
mod interpolate;
mod large;
mod planes;
mod setup;
mod surfaces;
mod worker;

pub use fill::Fill;
pub use surfaces::Surfaces;
pub use worker::{Frame, Step, Worker};

/// Blocks along a tile's side.
const BLOCKS: usize = crate::triangle::TILE as usize / 4;

/// Where each lane of a block lies.
const LANE_X: [i32; 16] = [0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3];
const LANE_Y: [i32; 16] = [0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3];
