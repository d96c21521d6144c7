//! Keeps a command's own reads and writes of buffers and images in order with recorded work.
//!
//! Storage is written in place. Before that, the renderer is told the range, and looks in its ledger: a write that
//! touches nothing recorded goes straight in, and any other first has the old bytes consumed or set aside.

use std::ops::Range;
use std::sync::Arc;

use pixel::{Bytes, SharedImage};

use crate::buffer::Buffer;
use crate::{Context, Dirty, Result};

impl Context {
    /// Starts the recorded work that draws into `image`. Taking a snapshot then waits for it.
    pub fn before_read(&mut self, image: &SharedImage) {
        if self.drawing.renderer.will_write(image) {
            self.start_scene();
        }
    }

    /// Sees to it that the next draws find in `image` all that has been drawn into it.
    pub(crate) fn before_sampling(&mut self, image: &SharedImage) {
        self.before_read(image);
        self.drawing.renderer.before_sampling(image);
    }

    /// Sees to it that recorded work neither changes `image` later nor sees what is written to it now.
    pub fn before_write(&mut self, image: &SharedImage) {
        if self.drawing.renderer.has_target(image) {
            self.flush();
        } else if !self.drawing.renderer.is_idle() && self.is_used_by_recorded_work(image) {
            // The texels may be set aside for the recorded work, so they must be complete.
            image.settle();
            let texels = image.lease().texels;
            self.drawing.renderer.before_write(texels.id(), &texels.range());
            self.forget_moved_leases();
        }
    }

    pub(crate) fn is_used_by_recorded_work(&self, image: &SharedImage) -> bool {
        let texels = image.lease().texels;
        self.drawing.renderer.has_target(image) || self.drawing.renderer.will_read(texels.id(), &texels.range())
    }

    /// A range within a buffer, which may now be written without disturbing recorded work.
    pub fn write_buffer<'a>(&mut self, buffer: &'a mut Buffer, range: Range<usize>) -> &'a mut [u8] {
        self.drawing.renderer.before_write(buffer.contents().id(), &range);
        self.forget_moved_leases();
        &mut buffer.contents_mut()[range]
    }

    /// The program has no more use for a buffer's contents. If recorded work has, and is not quickly done with them,
    /// it keeps them and the buffer gets new storage.
    pub fn discard_buffer(&mut self, buffer: &mut Buffer) -> Result<()> {
        if self.drawing.renderer.is_worth_replacing(buffer.contents().id(), buffer.size()) {
            buffer.replace(Bytes::zeroed(buffer.size())?);
        }
        Ok(())
    }

    /// Gives a buffer `size` new bytes: `data`, or else zeros. Its storage is used again if that is cheaper and safe.
    pub fn respecify_buffer(&mut self, buffer: &mut Buffer, size: usize, data: Option<&[u8]>) -> Result<()> {
        let reuses = size == buffer.size()
            && buffer.mapping.is_none()
            && self.shares_nothing()
            && !self.drawing.renderer.is_worth_replacing(buffer.contents().id(), size);
        match (reuses, data) {
            (true, Some(data)) => self.write_buffer(buffer, 0..size).copy_from_slice(data),
            (true, None) => self.write_buffer(buffer, 0..size).fill(0),
            (false, Some(data)) => buffer.replace(Bytes::copy_of(data)?),
            (false, None) => buffer.replace(Bytes::zeroed(size)?),
        }
        Ok(())
    }

    /// Whether no other context can have recorded work on this one's objects.
    pub(super) fn shares_nothing(&self) -> bool {
        Arc::strong_count(&self.shared) == 1
    }

    /// Drops the cached descriptions if they may now point at copies of old contents.
    #[inline]
    pub(super) fn forget_moved_leases(&mut self) {
        if self.drawing.renderer.take_moved_leases() {
            self.drawing.forget_leases();
        }
    }

    /// Compares the generation of each buffer that the shaders read with the one that they were described for. It
    /// makes no difference who wrote the buffer or how: a command, a mapping, transform feedback or another context.
    #[inline]
    pub(crate) fn notice_buffer_changes(&mut self) {
        if self.drawing.stages.as_ref().is_some_and(|stages| !stages.buffers_are_current()) {
            self.dirty |= Dirty::BUFFER_DATA;
        }
    }
}
