//! The draw framebuffer, clears, and when recorded work must run.

use std::sync::Arc;

use pixel::{Bytes, OutOfMemory, SharedImage};
use raster::{Clear, ClearMask};

use crate::debug::Warning;
use crate::{Context, Dirty, Result};

/// Up to this size, copying storage that recorded work still reads is cheaper than running that work first.
const CHEAP_IMAGE_COPY: usize = 256 << 10;
const CHEAP_BUFFER_COPY: usize = 16 << 10;

impl Context {
    pub(super) fn update_targets(&mut self) -> Result<()> {
        if self.dirty.contains(Dirty::FRAMEBUFFER) {
            let targets = self.draw_targets()?;
            if targets != *self.drawing.renderer.targets() {
                self.forget_snapshots();
                self.drawing.renderer.set_targets(targets);
                self.drawing.fixed_point = self.draws_fixed_point();
                self.dirty = Dirty::all();
            }
            self.dirty.remove(Dirty::FRAMEBUFFER);
        }
        Ok(())
    }

    /// Drops the cached descriptions that hold texels or buffer contents, so that those can be written in place.
    fn forget_snapshots(&mut self) {
        (self.drawing.stages, self.drawing.state, self.drawing.constants) = (None, None, None);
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

    /// Runs all recorded work.
    pub fn flush(&mut self) {
        if self.drawing.renderer.is_idle() {
            return;
        }
        if self.framebuffers.draw.is_some() {
            // A snapshot may be of a target.
            self.forget_snapshots();
        }
        self.drawing.renderer.flush();
        if let Err(error) = self.report_troubles() {
            self.debug.raise(error.code(), || "there is no memory to draw into the framebuffer".into());
        }
    }

    /// Runs all recorded work, and lets go of every image and buffer that drawing holds.
    pub fn release_targets(&mut self) {
        self.finish();
        self.forget_snapshots();
        self.drawing.renderer.set_targets(Default::default());
        self.dirty = Dirty::all();
    }

    #[inline]
    pub(super) fn report_troubles(&mut self) -> Result<()> {
        if self.drawing.renderer.take_cut_off() {
            let limit = shade::LOOP_LIMIT;
            self.debug.warn(
                Warning::UndefinedBehavior,
                format_args!("a shader's loops were cut off after {limit} iterations"),
            );
        }
        if self.drawing.renderer.take_out_of_memory() { Err(OutOfMemory.into()) } else { Ok(()) }
    }

    /// Runs the recorded work that draws into `image`.
    pub fn before_read(&mut self, image: &SharedImage) {
        if self.drawing.renderer.will_write(image) {
            self.flush();
        }
    }

    /// Runs the recorded work that draws into `image`, and sees to it that a write need not copy much.
    pub fn before_write(&mut self, image: &SharedImage) {
        self.before_read(image);
        if image.is_shared() {
            self.forget_snapshots();
            let bytes = image.snapshot().bytes().len();
            if bytes <= CHEAP_IMAGE_COPY {
                self.drawing.renderer.retain(bytes);
            } else if image.is_shared() {
                self.flush();
            }
        }
    }

    /// Counts an image that is about to lose its owner towards the memory that recorded work may keep alive.
    pub fn before_release(&mut self, image: &SharedImage) {
        if image.is_shared() || self.drawing.renderer.will_write(image) {
            self.drawing.renderer.retain(image.snapshot().bytes().len());
        }
    }

    /// Sees to it that a write to a buffer's storage need not copy much.
    pub fn before_buffer_write(&mut self, storage: &Arc<Bytes>) {
        if Arc::strong_count(storage) > 1 && storage.len() > CHEAP_BUFFER_COPY {
            self.drawing.renderer.finish_geometry();
        }
        if Arc::strong_count(storage) > 1 {
            self.drawing.renderer.retain(storage.len());
        }
    }
}
