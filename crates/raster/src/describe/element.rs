//! The value of one element of a vertex array.

use crate::{VertexConversion, VertexFormat, VertexScalar};

impl VertexFormat {
    /// What the components that an element lacks read as: 0, 0, 0 and 1.
    #[inline(always)]
    pub(crate) fn defaults(self) -> [u32; 4] {
        [0, 0, 0, if self.conversion == VertexConversion::Integer { 1 } else { 1f32.to_bits() }]
    }

    /// A component's lowest bit within an element, and how many bits it has.
    #[inline(always)]
    pub(crate) fn field(self, component: usize) -> (u32, u32) {
        let component = component as u32;
        if matches!(self.scalar, VertexScalar::I2_10_10_10 | VertexScalar::U2_10_10_10) {
            return (10 * component, if component == 3 { 2 } else { 10 });
        }
        let bits = 8 * VertexFormat { components: 1, ..self }.bytes() as u32;
        (bits * component, bits)
    }

    /// The four words that a shader gets for the element at the start of `bytes`.
    #[inline]
    pub fn decode(self, bytes: &[u8]) -> [u32; 4] {
        use VertexScalar::*;
        let integer = |value: i64, largest: i64| match self.conversion {
            VertexConversion::Integer => value as u32,
            VertexConversion::Float => (value as f32).to_bits(),
            VertexConversion::Normalized => (value as f32 / largest as f32).max(-1.0).to_bits(),
        };
        let mut words = self.defaults();
        let present = &mut words[..usize::from(self.components)];
        macro_rules! each {
            ($type:ty) => {
                each!($type, |value: $type| integer(value.into(), <$type>::MAX.into()))
            };
            ($type:ty, $convert:expr) => {
                present
                    .iter_mut()
                    .zip(bytes.as_chunks().0)
                    .for_each(|(word, &bytes)| *word = $convert(<$type>::from_ne_bytes(bytes)))
            };
        }
        match self.scalar {
            I8 => each!(i8),
            U8 => each!(u8),
            I16 => each!(i16),
            U16 => each!(u16),
            I32 => each!(i32),
            U32 => each!(u32),
            F16 => each!(u16, |half: u16| ir::Op::HalfToF.evaluate(&[half.into()])),
            F32 => each!(f32, f32::to_bits),
            F64 => each!(f64, |value: f64| (value as f32).to_bits()),
            Fixed => each!(i32, |value: i32| (value as f32 / 65536.0).to_bits()),
            I2_10_10_10 | U2_10_10_10 => {
                let packed = u32::from_ne_bytes(bytes.as_chunks().0[0]);
                for (component, word) in present.iter_mut().enumerate() {
                    let (shift, bits) = self.field(component);
                    // With the field at the top of the word, one shift down extends it with its sign or with zeros.
                    let top = packed << (32 - shift - bits);
                    *word = if self.scalar == I2_10_10_10 {
                        integer((top as i32 >> (32 - bits)).into(), (1 << (bits - 1)) - 1)
                    } else {
                        integer((top >> (32 - bits)).into(), (1 << bits) - 1)
                    };
                }
            }
        }
        if self.bgra {
            words.swap(0, 2);
        }
        words
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packed_fields_are_sign_extended_and_bgra_is_swapped() {
        let scalar = VertexScalar::I2_10_10_10;
        let format = VertexFormat { scalar, components: 4, conversion: VertexConversion::Float, bgra: true };
        let word: u32 = 0b10 << 30 | 0x3ff << 20 | 5 << 10 | 0x200;
        assert_eq!(format.decode(&word.to_ne_bytes()).map(f32::from_bits), [-1.0, 5.0, -512.0, -2.0]);
    }
}
