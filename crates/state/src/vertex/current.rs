//! Vertex attributes and their current values.

use crate::Dirty;
use crate::fixed::lighting::{MaterialProperty, initial_material};

/// Four floats or integers, as bits.
pub type AttributeValue = [u32; 4];

/// A vertex attribute: 16 conventional ones, 16 generic ones, and 12 material properties.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot(pub u8);

impl Slot {
    pub const POSITION: Self = Self(0);
    pub const NORMAL: Self = Self(2);
    pub const COLOR: Self = Self(3);
    pub const SECONDARY_COLOR: Self = Self(4);
    pub const FOG: Self = Self(5);
    pub const INDEX: Self = Self(6);
    /// A float, which is 0 for no edge.
    pub const EDGE_FLAG: Self = Self(7);
    /// How many the rasterizer can fetch: all but the materials.
    pub const FETCHED: usize = raster::ATTRIBUTES;
    pub const COUNT: usize = Self::FETCHED + 12;

    /// The bits of the materials, in a mask of slots.
    pub const MATERIALS: u64 = (1 << Self::COUNT) - (1 << Self::FETCHED);

    pub const fn texcoord(unit: usize) -> Self {
        Self(8 + unit as u8)
    }

    pub const fn generic(index: usize) -> Self {
        Self(16 + index as u8)
    }

    /// A property of face 0 (front) or 1 (back).
    pub const fn material(face: usize, property: MaterialProperty) -> Self {
        Self((Self::FETCHED + 2 * property as usize + face) as u8)
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub const fn bit(self) -> u64 {
        1 << self.0
    }

    pub const fn is_material(self) -> bool {
        self.index() >= Self::FETCHED
    }

    /// The slot that the rasterizer fetches this one through: materials borrow the last generic attributes.
    pub(super) const fn carrier(self) -> Self {
        if self.is_material() { Self(self.0 - (Self::COUNT - Self::FETCHED) as u8) } else { self }
    }

    pub(super) fn dirty(self) -> Dirty {
        if self.is_material() { Dirty::MATERIAL } else { Dirty::CURRENT }
    }

    /// The slots whose bits are set, in order.
    pub fn each(mut mask: u64) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let slot = (mask != 0).then(|| Self(mask.trailing_zeros() as u8))?;
            mask &= mask - 1;
            Some(slot)
        })
    }
}

/// The value of each attribute. The length is a power of two so that masking a slot replaces the bounds check.
#[derive(Clone)]
#[repr(align(16))]
pub struct Current([AttributeValue; 64]);

impl Default for Current {
    fn default() -> Self {
        let mut current = Self([[0.0, 0.0, 0.0, 1.0].map(f32::to_bits); 64]);
        let mut set = |slot, value: [f32; 4]| current.set(slot, value.map(f32::to_bits));
        set(Slot::NORMAL, [0.0, 0.0, 1.0, 1.0]);
        set(Slot::COLOR, [1.0; 4]);
        set(Slot::INDEX, [1.0, 0.0, 0.0, 1.0]);
        set(Slot::EDGE_FLAG, [1.0, 0.0, 0.0, 1.0]);
        for property in MaterialProperty::ALL {
            (0..2).for_each(|face| set(Slot::material(face, property), initial_material(property)));
        }
        current
    }
}

impl Current {
    #[inline(always)]
    pub fn bits(&self, slot: Slot) -> AttributeValue {
        self.0[slot.index() % 64]
    }

    pub fn float(&self, slot: Slot) -> [f32; 4] {
        self.bits(slot).map(f32::from_bits)
    }

    /// The values of the attributes that the rasterizer fetches, by slot.
    pub fn fetched(&self) -> &[AttributeValue] {
        &self.0[..Slot::FETCHED]
    }

    /// Commands go through [`Context::set_attribute`](crate::Context::set_attribute), which minds pending vertices.
    #[inline(always)]
    pub(crate) fn set(&mut self, slot: Slot, value: AttributeValue) {
        self.0[slot.index() % 64] = value;
    }
}
