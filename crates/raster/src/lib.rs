//! The rasterizer: vertex fetch, clipping, binning, and the tile workers that test, shade and blend.

mod describe;

pub use describe::*;
pub use shade::CompareFunc;
