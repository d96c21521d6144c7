//! The draw framebuffer, clears and flushes.

use pixel::OutOfMemory;
use raster::{Clear, ClearMask, Progress, Renderer};

use crate::debug::Warning;
use crate::{Context, Dirty, Result};

impl Context {
    pub(super) fn update_targets(&mut self) -> Result<()> {
        if self.dirty.contains(Dirty::FRAMEBUFFER) {
            let targets = self.draw_targets()?;
            if targets != *self.drawing.renderer.targets() {
                self.start_scene();
                self.drawing.forget_leases();
                self.drawing.renderer.set_targets(targets);
                self.drawing.fixed_point = self.draws_fixed_point();
                self.dirty = Dirty::all();
            }
            self.dirty.remove(Dirty::FRAMEBUFFER);
        }
        Ok(())
    }

    /// Clears the draw framebuffer, under the scissor test and the write masks.
    pub fn clear(&mut self, mut values: Clear) -> Result<()> {
        self.notice_outside_changes();
        self.update_targets()?;
        values.depth = values.depth.filter(|_| self.depth.write);
        let (colors, bits) = self.color_masks();
        let stencil = self.stencil.faces[0].write_mask;
        self.drawing.renderer.clear(
            &values,
            &ClearMask { scissor: self.scissor.active(), colors, bits, stencil, srgb: self.color.srgb },
        );
        self.report_troubles()
    }

    /// Runs all recorded work to its end.
    pub fn flush(&mut self) {
        self.hand_over(Renderer::flush);
    }

    /// Has the workers run all recorded work, and goes on without waiting for it.
    pub fn start_scene(&mut self) {
        self.hand_over(Renderer::start_scene);
    }

    /// Starts all recorded work, and gives a way for any context to wait for it.
    pub fn fence(&mut self) -> Progress {
        self.start_scene();
        self.drawing.renderer.progress()
    }

    /// `glFlush`. Programs count on it to order one context's commands before another's, which only waiting ensures.
    pub fn flush_without_waiting_if_alone(&mut self) {
        if self.shares_nothing() { self.start_scene() } else { self.flush() }
    }

    fn hand_over(&mut self, run: fn(&mut Renderer)) {
        if self.drawing.renderer.is_idle() {
            return;
        }
        run(&mut self.drawing.renderer);
        // Other contexts may be sampling the targets. In the rare case that one has had to move, they must look again.
        self.object_changed(Dirty::NONE);
        if let Err(error) = self.report_troubles() {
            self.debug.raise(error.code(), || "there is no memory to draw into the framebuffer".into());
        }
    }

    /// Runs all recorded work, and lets go of every image and buffer that drawing holds.
    pub fn release_targets(&mut self) {
        self.finish();
        self.drawing.forget_leases();
        self.drawing.renderer.set_targets(Default::default());
        self.dirty = Dirty::all();
    }

    #[inline]
    pub(super) fn report_troubles(&mut self) -> Result<()> {
        self.forget_moved_leases();
        if self.drawing.renderer.take_cut_off() {
            // Constants that have been cut off stay so, and the next draw deserves a new try.
            self.drawing.forget_leases();
            let limit = shade::LOOP_LIMIT;
            self.debug.warn(
                Warning::UndefinedBehavior,
                format_args!("a shader's loops were cut off after {limit} iterations"),
            );
        }
        if self.drawing.renderer.take_out_of_memory() { Err(OutOfMemory.into()) } else { Ok(()) }
    }
}
