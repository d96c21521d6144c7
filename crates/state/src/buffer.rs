//! Buffer objects and their binding points.

use crate::{Context, Dirty, Result, Shared, Tracked, ensure, limits};
use pixel::Bytes;
use std::ops::Range;

pub type SharedBuffer = Shared<Buffer>;

pub struct Buffer {
    /// Stays where it is until the program discards it, so a mapping is simply a pointer into it.
    storage: Bytes,
    /// The usage hint, which only `glGetBufferParameteriv` reads.
    pub usage: u32,
    pub mapping: Option<Mapping>,
}

#[derive(Clone)]
pub struct Mapping {
    pub range: Range<usize>,
    /// The `GL_MAP_*_BIT` flags.
    pub access: u32,
}

impl Buffer {
    pub fn new() -> Result<Self> {
        Ok(Self { storage: Bytes::zeroed(0)?, usage: gl::STATIC_DRAW, mapping: None })
    }

    pub fn size(&self) -> usize {
        self.storage.len()
    }

    pub fn contents(&self) -> &Bytes {
        &self.storage
    }

    /// Commands write through [`crate::Context::write_buffer`], which keeps them in order with drawing.
    pub(crate) fn contents_mut(&mut self) -> &mut Bytes {
        &mut self.storage
    }

    /// Gives the buffer a new data store, which ends any mapping.
    pub fn replace(&mut self, bytes: Bytes) {
        self.storage = bytes;
        self.mapping = None;
    }

    /// Ends the mapping, if there is one, and says whether there was.
    pub fn unmap(&mut self) -> bool {
        let Some(mapping) = self.mapping.take() else { return false };
        if mapping.access & gl::MAP_WRITE_BIT != 0 {
            self.storage.mark_written();
        }
        true
    }

    /// GL may not read or write a buffer while the program has it mapped.
    pub fn check_unmapped(&self) -> Result<()> {
        ensure!(self.mapping.is_none(), InvalidOperation, "the buffer object is mapped");
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BufferTarget {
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

impl BufferTarget {
    const ALL: [Self; 9] = [
        Self::Array,
        Self::ElementArray,
        Self::PixelPack,
        Self::PixelUnpack,
        Self::CopyRead,
        Self::CopyWrite,
        Self::Texture,
        Self::Uniform,
        Self::TransformFeedback,
    ];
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
    pub uniform_blocks: Tracked<[IndexedBinding; limits::UNIFORM_BUFFER_BINDINGS]>,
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
            uniform_blocks: Tracked::new(std::array::from_fn(|_| IndexedBinding::default())),
            feedback_outputs: Default::default(),
        }
    }
}

impl Context {
    /// A target's general binding point. No draw caches these.
    pub fn buffer_binding(&mut self, target: BufferTarget) -> &mut Option<SharedBuffer> {
        match target {
            BufferTarget::Array => &mut self.buffers.array,
            BufferTarget::ElementArray => &mut self.arrays.bound.elements,
            BufferTarget::PixelPack => &mut self.buffers.pixel_pack,
            BufferTarget::PixelUnpack => &mut self.buffers.pixel_unpack,
            BufferTarget::CopyRead => &mut self.buffers.copy_read,
            BufferTarget::CopyWrite => &mut self.buffers.copy_write,
            BufferTarget::Texture => &mut self.buffers.texture,
            BufferTarget::Uniform => &mut self.buffers.uniform,
            BufferTarget::TransformFeedback => &mut self.buffers.transform_feedback,
        }
    }

    pub fn bind_uniform_buffer(&mut self, index: usize, binding: IndexedBinding) {
        self.begin_change(Dirty::UNIFORMS);
        self.buffers.uniform_blocks.write()[index] = binding;
    }

    /// Frees a name, and unbinds its buffer in this context and from the bound vertex array object.
    pub fn delete_buffer(&mut self, name: u32) {
        let deleted = self.shared.buffers.lock().remove(name);
        let Some(buffer) = &deleted else { return };
        buffer.write().unmap();
        for target in BufferTarget::ALL {
            self.buffer_binding(target).take_if(|bound| bound == buffer);
        }
        for index in 0..limits::UNIFORM_BUFFER_BINDINGS {
            if self.buffers.uniform_blocks[index].buffer == deleted {
                self.bind_uniform_buffer(index, IndexedBinding::default());
            }
        }
        for output in self.buffers.feedback_outputs.iter_mut().filter(|output| output.buffer == deleted) {
            *output = IndexedBinding::default();
        }
        for array in self.arrays.bound.arrays.iter_mut().filter(|array| array.buffer == deleted) {
            array.buffer = None;
            // The offset goes too, or it would be taken for an address.
            array.pointer = 0;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bound_range_shrinks_with_its_buffer() {
        let binding = IndexedBinding { buffer: None, offset: 16, size: Some(32) };
        assert_eq!([64, 20, 8].map(|size| binding.range(size)), [16..48, 16..20, 8..8]);
    }
}
