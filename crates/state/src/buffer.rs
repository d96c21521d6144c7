//! Buffer objects and their binding points.

use crate::{Result, Shared, ensure, limits};
use pixel::Bytes;
use std::ops::Range;
use std::sync::Arc;

pub type SharedBuffer = Shared<Buffer>;

pub struct Buffer {
    /// Recorded draws hold references of their own, so a write copies the bytes while any is pending.
    storage: Arc<Bytes>,
    /// The usage hint, which only `glGetBufferParameteriv` reads.
    pub usage: u32,
    pub mapping: Option<Mapping>,
    /// Whether a display list may hold `storage` as its snapshot, which even an unsynchronized write must leave alone.
    pub listed: bool,
}

#[derive(Clone)]
pub struct Mapping {
    pub range: Range<usize>,
    /// The `GL_MAP_*_BIT` flags.
    pub access: u32,
}

impl Buffer {
    pub fn new() -> Result<Self> {
        Ok(Self { storage: Arc::new(Bytes::zeroed(0)?), usage: gl::STATIC_DRAW, mapping: None, listed: false })
    }

    pub fn size(&self) -> usize {
        self.storage.len()
    }

    /// The present contents. A clone of the `Arc` is a snapshot that later writes leave alone.
    pub fn storage(&self) -> &Arc<Bytes> {
        &self.storage
    }

    /// Gives the buffer a new data store, which ends any mapping.
    pub fn replace(&mut self, bytes: Bytes) {
        self.storage = Arc::new(bytes);
        self.mapping = None;
    }

    /// The contents, for writing.
    pub fn bytes_mut(&mut self) -> Result<&mut Bytes> {
        if Arc::get_mut(&mut self.storage).is_none() {
            self.storage = Arc::new(self.storage.try_clone()?);
        }
        Arc::get_mut(&mut self.storage).ok_or_else(|| pixel::OutOfMemory.into())
    }

    /// The contents, for a writer that has no use for the old ones.
    pub fn bytes_to_overwrite(&mut self) -> Result<&mut Bytes> {
        if Arc::get_mut(&mut self.storage).is_none() {
            self.storage = Arc::new(Bytes::zeroed(self.size())?);
        }
        self.bytes_mut()
    }

    /// GL may not read or write a buffer while the program has it mapped.
    pub fn check_unmapped(&self) -> Result<()> {
        ensure!(self.mapping.is_none(), InvalidOperation, "the buffer object is mapped");
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Array,
    ElementArray,
    PixelPack,
    PixelUnpack,
    CopyRead,
    CopyWrite,
    Texture,
    Uniform,
    TransformFeedback,
}

/// One of a target's numbered binding points.
#[derive(Clone, Default)]
pub struct IndexedBinding {
    pub buffer: Option<SharedBuffer>,
    pub offset: usize,
    /// `None` reaches to the end of the buffer, whatever its size is by then.
    pub size: Option<usize>,
}

impl IndexedBinding {
    /// The bound bytes of a buffer that has `buffer_size` now.
    pub fn range(&self, buffer_size: usize) -> Range<usize> {
        let end = self.size.map_or(buffer_size, |size| self.offset.saturating_add(size).min(buffer_size));
        self.offset.min(end)..end
    }
}

/// A context's buffer bindings. That of the element array belongs to the vertex array object.
pub struct Bindings {
    pub array: Option<SharedBuffer>,
    pub pixel_pack: Option<SharedBuffer>,
    pub pixel_unpack: Option<SharedBuffer>,
    pub copy_read: Option<SharedBuffer>,
    pub copy_write: Option<SharedBuffer>,
    pub texture: Option<SharedBuffer>,
    pub uniform: Option<SharedBuffer>,
    pub transform_feedback: Option<SharedBuffer>,
    pub uniform_blocks: [IndexedBinding; limits::UNIFORM_BUFFER_BINDINGS],
    pub feedback_outputs: [IndexedBinding; limits::TRANSFORM_FEEDBACK_BUFFERS],
}

impl Default for Bindings {
    fn default() -> Self {
        Self {
            array: None,
            pixel_pack: None,
            pixel_unpack: None,
            copy_read: None,
            copy_write: None,
            texture: None,
            uniform: None,
            transform_feedback: None,
            uniform_blocks: std::array::from_fn(|_| IndexedBinding::default()),
            feedback_outputs: Default::default(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_write_leaves_snapshots_alone() {
        let mut buffer = Buffer::new().unwrap();
        buffer.replace(Bytes::copy_of(&[1, 2]).unwrap());
        let snapshot = buffer.storage().clone();
        buffer.bytes_mut().unwrap()[0] = 9;
        assert_eq!((&snapshot[..], &buffer.storage()[..]), (&[1, 2][..], &[9, 2][..]));
    }

    #[test]
    fn a_bound_range_shrinks_with_its_buffer() {
        let binding = IndexedBinding { buffer: None, offset: 16, size: Some(32) };
        assert_eq!([64, 20, 8].map(|size| binding.range(size)), [16..48, 16..20, 8..8]);
    }
}
