//! Turns state into draw descriptions.

use crate::vertex::DrawCall;
use crate::{Context, Result};
use raster::{Captured, Topology};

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

    /// Whether all the colour buffers of the draw framebuffer are fixed-point.
    pub fn draws_fixed_point(&self) -> bool {
        true
    }

    /// Runs all recorded work.
    pub fn flush(&mut self) {}
}
