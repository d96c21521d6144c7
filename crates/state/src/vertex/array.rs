//! Vertex arrays and vertex array objects.

use super::Slot;
use crate::Names;
use crate::buffer::SharedBuffer;
use raster::{VertexConversion, VertexFormat, VertexScalar};

#[derive(Clone)]
pub struct Array {
    pub enabled: bool,
    pub format: VertexFormat,
    /// As given: 0 means tightly packed.
    pub stride: u32,
    /// An offset into the buffer, or with no buffer an address in the program's memory.
    pub pointer: usize,
    pub buffer: Option<SharedBuffer>,
    /// The array steps once for this many instances, or with 0 once for each vertex.
    pub divisor: u32,
}

impl Array {
    fn new(slot: Slot) -> Self {
        let format = match slot {
            Slot::NORMAL | Slot::SECONDARY_COLOR => VertexFormat::floats(3),
            Slot::FOG | Slot::INDEX => VertexFormat::floats(1),
            Slot::EDGE_FLAG => EDGE_FLAG_FORMAT,
            _ => VertexFormat::floats(4),
        };
        Self { enabled: false, format, stride: 0, pointer: 0, buffer: None, divisor: 0 }
    }

    /// Whether an array with no buffer can be read. An address in the first page is null, or an offset for a buffer
    /// that the program has not bound.
    pub fn has_address(&self) -> bool {
        self.pointer >= 4096
    }

    /// The bytes from one element to the next.
    pub fn step(&self) -> usize {
        if self.stride == 0 { self.format.bytes() } else { self.stride as usize }
    }
}

pub const EDGE_FLAG_FORMAT: VertexFormat =
    VertexFormat { scalar: VertexScalar::U8, components: 1, conversion: VertexConversion::Float, bgra: false };

#[derive(Clone)]
pub struct VertexArray {
    /// By slot.
    pub arrays: [Array; Slot::FETCHED],
    pub elements: Option<SharedBuffer>,
}

impl Default for VertexArray {
    fn default() -> Self {
        Self { arrays: std::array::from_fn(|slot| Array::new(Slot(slot as u8))), elements: None }
    }
}

#[derive(Clone, Default)]
pub struct Restart {
    pub enabled: bool,
    /// The client state of `NV_primitive_restart`, which shares the index.
    pub enabled_nv: bool,
    pub index: u32,
}

impl Restart {
    pub fn active(&self) -> Option<u32> {
        (self.enabled || self.enabled_nv).then_some(self.index)
    }
}

#[derive(Default)]
pub struct Arrays {
    /// The bound object, which is out of `names` while it is here.
    pub bound: Box<VertexArray>,
    pub bound_name: u32,
    /// The default object is kept under 0.
    pub names: Names<Option<Box<VertexArray>>>,
    /// The unit that `glClientActiveTexture` selected.
    pub client_texture: usize,
    pub restart: Restart,
    /// The first element and the count that `glLockArraysEXT` was given.
    pub locked: Option<(usize, usize)>,
}

impl Arrays {
    /// One array of the bound object.
    pub fn get(&mut self, slot: Slot) -> &mut Array {
        &mut self.bound.arrays[slot.index()]
    }

    /// The object with a name, bound or not. A name that has none yet gets one.
    pub fn object(&mut self, name: u32) -> &mut VertexArray {
        if name == self.bound_name {
            return &mut self.bound;
        }
        self.names.get_or_create(name, || None).get_or_insert_default()
    }

    pub fn bind(&mut self, name: u32) {
        if name != self.bound_name {
            let object = self.names.insert(name, None).flatten().unwrap_or_default();
            self.names.insert(self.bound_name, Some(std::mem::replace(&mut self.bound, object)));
            self.bound_name = name;
        }
    }
}
