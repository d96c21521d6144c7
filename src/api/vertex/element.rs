//! Single elements of the vertex arrays, for `glArrayElement` and for draws that a display list compiles.

use crate::api::prelude::*;
use bytemuck::pod_read_unaligned;
use raster::{VertexConversion, VertexFormat, VertexScalar};
use state::vertex::array::Array;
use state::vertex::{AttributeValue, Slot, Step};

/// Converts one element, which is all of `bytes`.
pub fn decode(format: VertexFormat, bytes: &[u8]) -> AttributeValue {
    let one = if format.conversion == VertexConversion::Integer { 1 } else { 1.0_f32.to_bits() };
    let mut value = [0, 0, 0, one];
    for (index, bits) in value.iter_mut().enumerate().take(format.components.into()) {
        let (number, range) = component(format.scalar, bytes, index);
        *bits = match (format.conversion, range) {
            (VertexConversion::Integer, _) => number as i64 as u32,
            (VertexConversion::Normalized, Some(range)) => range.normalize(number).to_bits(),
            _ => (number as f32).to_bits(),
        };
    }
    if format.bgra {
        value.swap(0, 2);
    }
    value
}

/// A component's value, and the range of its type if that is an integer.
fn component(scalar: VertexScalar, bytes: &[u8], index: usize) -> (f64, Option<IntegerRange>) {
    fn read<T: bytemuck::Pod + Into<f64>>(bytes: &[u8], index: usize) -> f64 {
        pod_read_unaligned::<T>(&bytes[index * size_of::<T>()..][..size_of::<T>()]).into()
    }
    let range = |bits, signed| Some(IntegerRange { bits, signed });
    let width = if index == 3 { 2 } else { 10 };
    let field = || pod_read_unaligned::<u32>(bytes) << (32 - width - 10 * index as u32);
    match scalar {
        VertexScalar::I8 => (read::<i8>(bytes, index), range(8, true)),
        VertexScalar::U8 => (read::<u8>(bytes, index), range(8, false)),
        VertexScalar::I16 => (read::<i16>(bytes, index), range(16, true)),
        VertexScalar::U16 => (read::<u16>(bytes, index), range(16, false)),
        VertexScalar::I32 => (read::<i32>(bytes, index), range(32, true)),
        VertexScalar::U32 => (read::<u32>(bytes, index), range(32, false)),
        VertexScalar::F16 => (half::f16::from_bits(read::<u16>(bytes, index) as u16).into(), None),
        VertexScalar::F32 => (read::<f32>(bytes, index), None),
        VertexScalar::F64 => (read::<f64>(bytes, index), None),
        VertexScalar::Fixed => (read::<i32>(bytes, index) / 65536.0, None),
        VertexScalar::I2_10_10_10 => ((field().cast_signed() >> (32 - width)).into(), range(width, true)),
        VertexScalar::U2_10_10_10 => ((field() >> (32 - width)).into(), range(width, false)),
    }
}

/// An element outside its buffer reads as zeros.
///
/// # Safety
/// If the array is in the program's memory, it has this element.
unsafe fn fetch(array: &Array, index: usize) -> Result<Option<AttributeValue>> {
    let (start, size) = (array.pointer.wrapping_add(index.wrapping_mul(array.step())), array.format.bytes());
    let Some(buffer) = &array.buffer else {
        // SAFETY: the caller's promise.
        let bytes = array.has_address().then(|| unsafe { client::slice(start as *const u8, size, "the array") });
        return Ok(bytes.transpose()?.map(|bytes| decode(array.format, bytes)));
    };
    let buffer = buffer.read();
    buffer.check_unmapped()?;
    let bytes = buffer.storage().get(start..).and_then(|rest| rest.get(..size));
    Ok(Some(decode(array.format, bytes.unwrap_or(&[0; 32][..size]))))
}

/// Sets each enabled attribute from its array, the position last.
///
/// # Safety
/// Each enabled array in the program's memory has this element.
pub unsafe fn issue(ctx: &mut Context, index: usize) -> Result<()> {
    let position = super::sources::position_slot(&ctx.arrays.bound);
    let others = Slot::each(u64::from(u32::MAX) & !Slot::POSITION.bit() & !Slot::generic(0).bit());
    for slot in others.chain([position]) {
        let array = &ctx.arrays.bound.arrays[slot.index()];
        if !array.enabled {
            continue;
        }
        // SAFETY: the caller's promise.
        if let Some(value) = unsafe { fetch(array, if array.divisor == 0 { index } else { 0 })? } {
            ctx.issue(Step::Attribute(if slot == position { Slot::POSITION } else { slot }, value))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packed_fields_are_sign_extended_and_bgra_is_swapped() {
        let scalar = VertexScalar::I2_10_10_10;
        let format = VertexFormat { scalar, components: 4, conversion: VertexConversion::Float, bgra: true };
        let word: u32 = 0b10 << 30 | 0x3ff << 20 | 5 << 10 | 0x200;
        assert_eq!(decode(format, &word.to_ne_bytes()).map(f32::from_bits), [-1.0, 5.0, -512.0, -2.0]);
    }
}
