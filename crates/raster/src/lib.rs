//! The rasterizer: vertex fetch, clipping, binning, and the tile workers that test, shade and blend.
//!
//! A [`Renderer`] records draws into a bounded scene, cut into jobs. Idle workers turn each job into binned triangles
//! while the program goes on calling; points and lines become parallelograms. Starting the scene finishes the jobs,
//! and hands its tiles to the workers. How work is cut up never depends on the thread count or the instruction set, so neither does
//! the picture.

mod describe;
mod geometry;
mod pipeline;
mod renderer;
mod scene;
mod tile;
mod triangle;

pub use describe::*;
pub use ir::CompareFunc;
pub use pipeline::{
    ColorKey, FragmentKey, FragmentProgram, GeometryKey, GeometryProgram, Parameters, PointSize, TextureKeys,
};
pub use pool::Progress;
pub use renderer::Renderer;

/// Property tests take the same cases on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
