//! From a mesh to binned triangles.
//!
//! The first half makes packets of up to 1,024 shaded vertices, with the primitives that they form: `assemble` finds
//! the vertices, `fetch` reads their attributes and `stages` runs the shaders.
//!
//! The second half, which `binner` leads, takes a packet to the window (`project`). Most triangles go straight to
//! `bins`, to be culled and sorted by tile. Points, lines and what needs clipping go one at a time through `decompose`,
//! `clip` and `expand` first.

mod assemble;
mod binner;
mod bins;
mod capture;
mod clip;
mod decompose;
mod expand;
mod fetch;
mod packet;
mod project;
mod shapes;
mod stages;
mod topology;

pub use binner::{Binner, Canvas, Piece};
pub use bins::{Bins, TileId};
pub use capture::{capture, depths, stream};
pub use shapes::{ShapeRange, split_at_restarts};
pub use stages::VertexStages;
