//! Pixel storage and transfer, pixel rectangles, and the imaging subset.

pub mod convolution;
pub mod format;
pub mod memory;
pub mod modes;
pub mod rectangle;
pub mod statistics;
pub mod table;

/// The `GL_UNPACK_*` modes.
pub type UnpackState = pixel::Packing;

/// Display lists save these modes with an image, and put them in place while they replay it.
pub fn unpack_state(ctx: &mut state::Context) -> &mut UnpackState {
    &mut ctx.pixel.unpack
}
