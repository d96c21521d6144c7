//! From a mesh to binned triangles.
//!
//! The front half (`assemble`, `fetch`, `front`) gives batches of shaded vertices with their primitives. The back half
//! (`project`, `clip`, `shapes`, `expand`, `bins`) makes window-space triangles of them and sorts those by tile.

mod assemble;
mod back;
mod bins;
mod capture;
mod clip;
mod expand;
mod fetch;
mod front;
mod project;
mod rows;
mod shapes;

pub use assemble::{Span, split_at_restarts};
pub use back::{Back, Canvas};
pub use bins::Bins;
pub use capture::{capture, stream};
pub use front::Front;
