//! The memory that `OSMesaGetDepthBuffer` hands out.
//!
//! Programs ask for it once and read it after each `glFinish`. It is a copy, so that it stays where it is when the
//! context gets another buffer.

use parking_lot::Mutex;
use pixel::{Bytes, Image, OutOfMemory};
use state::framebuffer::{Revision, WindowBuffers};

/// Empty until the program asks.
#[derive(Default)]
pub struct DepthCopy(Mutex<Option<Contents>>);

struct Contents {
    bytes: Bytes,
    /// What `bytes` is a copy of.
    revision: Revision,
}

impl DepthCopy {
    /// Copies a depth buffer. The address is the same as the last time, unless the size has changed.
    pub fn hand_out(&self, depth: &Image) -> Result<*mut u8, OutOfMemory> {
        let mut contents = self.0.lock();
        let mut bytes = match contents.take_if(|old| old.bytes.len() == depth.bytes().len()) {
            Some(old) => old.bytes,
            None => Bytes::zeroed(depth.bytes().len())?,
        };
        bytes.copy_from_slice(depth.bytes());
        let contents = contents.insert(Contents { bytes, revision: Revision::of(depth) });
        Ok(contents.bytes.as_mut_ptr())
    }

    /// Brings the copy up to date, if there is one and the depth buffer still fits it.
    pub fn refresh(&self, buffers: &WindowBuffers) {
        let mut contents = self.0.lock();
        let Some(contents) = contents.as_mut() else { return };
        let Ok(Some(depth)) = buffers.depth_stencil() else { return };
        let depth = depth.snapshot();
        if contents.revision != Revision::of(&depth) && contents.bytes.len() == depth.bytes().len() {
            contents.bytes.copy_from_slice(depth.bytes());
            contents.revision = Revision::of(&depth);
        }
    }
}
