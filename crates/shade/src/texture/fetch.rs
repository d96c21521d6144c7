//! Look-ups that do not filter: single texels, and sizes.

use super::{Field, Sampling, Texel, TextureKind};
use crate::code::Int;

impl<'e> Sampling<'e> {
    fn int_arg(&self, index: usize) -> Int<'e> {
        self.float_arg(index).bits()
    }

    fn has_level(&self, level: Int<'e>) -> Int<'e> {
        level.unsigned_less(self.field(Field::LastLevel) + 1)
    }

    /// A texel outside the texture has 0 in every stored channel.
    pub(super) fn fetch(&self) -> Texel<'e> {
        let kind = self.key.kind;
        let axes = self.key.filtered_axes();
        let zero = self.emitter.int(0);
        let last_arg = self.int_arg(kind.coordinates());
        let is_multisample = matches!(kind, TextureKind::D2Multisample | TextureKind::D2MultisampleArray);
        let samples = self.field(Field::Samples);
        let (level, sample) = if is_multisample { (zero, last_arg) } else { (last_arg, zero) };

        let mut inside = self.has_level(level) & sample.unsigned_less(samples);
        let level = level.unsigned_min(self.field(Field::LastLevel));
        // Each sample of each layer is a whole plane.
        let mut plane = sample;
        if kind.is_array() {
            let layer = self.int_arg(axes);
            inside = inside & layer.unsigned_less(self.field(Field::Size(2)));
            plane = layer * samples + sample;
        }
        let mut offset = plane * self.stride_along(axes, level);
        for axis in 0..axes {
            let coordinate = self.int_arg(axis) + i32::from(self.lookup.offset[axis]);
            inside = inside & coordinate.unsigned_less(self.size_along(axis, level));
            offset = (coordinate + i32::from(self.key.border)) * self.stride_along(axis, level) + offset;
        }
        // A lane that is outside reads the first texel, and drops it.
        let words = self.read_texel(self.image_number(level * self.key.faces() as i32), offset & inside);
        self.decode(words.map(|word| word & inside))
    }

    /// The sizes along the axes, and then the layers. A level that the texture lacks has no size.
    pub(super) fn size(&self) -> Texel<'e> {
        let level = self.int_arg(0);
        let mut sizes: Vec<_> = (0..self.key.filtered_axes()).map(|axis| self.size_along(axis, level)).collect();
        sizes.extend(self.key.kind.is_array().then(|| self.field(Field::Size(2))));
        sizes.into_iter().map(|size| size & self.has_level(level)).collect()
    }
}
