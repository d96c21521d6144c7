//! Pixel storage and transfer.

/// The `GL_UNPACK_*` modes.
pub type UnpackState = usize;

/// Display lists save these modes with an image, and put them in place while they replay it.
pub fn unpack_state(ctx: &mut state::Context) -> &mut UnpackState {
    &mut ctx.active_texture
}
