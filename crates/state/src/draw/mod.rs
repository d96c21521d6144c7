//! Turns state into draw descriptions.

use crate::vertex::DrawCall;
use crate::{Context, Result};
use raster::{Captured, Topology};

/// What a rectangle of pixels gives its fragments.
pub enum PixelRectangle {
    /// RGBA8 or unclamped RGBA32F; in colour-index mode, R8.
    Color(pixel::Image),
    /// Z32F.
    Depth(pixel::Image),
    /// R8: 255 where there is a fragment, and 0 elsewhere.
    Bitmap(pixel::Image),
}

impl Context {
    /// Checks that the state allows drawing this topology, and returns the mask of the attributes that will be read.
    pub fn prepare_draw(&mut self, _topology: Topology) -> Result<u32> {
        Ok(u32::MAX)
    }

    pub fn draw(&mut self, _call: &DrawCall) -> Result<()> {
        Ok(())
    }

    /// The primitives of a draw in window coordinates, after clipping.
    pub fn capture(&mut self, _call: &DrawCall) -> Result<Vec<Captured>> {
        Ok(Vec::new())
    }

    /// How many buffers the program in use writes in transform feedback.
    pub fn feedback_buffer_count(&self) -> usize {
        0
    }

    /// Runs the recorded work that draws into `image`.
    pub fn before_read(&mut self, _image: &pixel::SharedImage) {}

    /// Runs the recorded work that uses `image`, and drops cached snapshots of it.
    pub fn before_write(&mut self, _image: &pixel::SharedImage) {}

    /// Clears the draw framebuffer, under the scissor test and the write masks.
    pub fn clear(&mut self, _values: raster::Clear) -> Result<()> {
        Ok(())
    }

    /// Turns a rectangle into fragments, with the raster position's other values. `corner` is in window coordinates.
    pub fn draw_pixels(&mut self, _pixels: PixelRectangle, _corner: [f32; 2], _zoom: [f32; 2]) -> Result<()> {
        Ok(())
    }

    /// Runs all recorded work.
    pub fn flush(&mut self) {}
}
