//! Single elements of the vertex arrays, for `glArrayElement`.

use crate::api::prelude::*;
use state::vertex::array::Array;
use state::vertex::{AttributeValue, ImmediateCall, Slot};

/// An element outside its buffer reads as zeros.
///
/// # Safety
/// If the array is in the program's memory, it has this element.
unsafe fn fetch(array: &Array, index: usize) -> Result<Option<AttributeValue>> {
    let start = array.pointer.wrapping_add(index.wrapping_mul(array.step()));
    let size = array.format.bytes();
    let Some(buffer) = &array.buffer else {
        // SAFETY: the caller's promise.
        let bytes = array.has_address().then(|| unsafe { client::slice(start as *const u8, size, "the array") });
        return Ok(bytes.transpose()?.map(|bytes| array.format.decode(bytes)));
    };
    let buffer = buffer.read();
    buffer.check_unmapped()?;
    let bytes = buffer.contents().get(start..).and_then(|rest| rest.get(..size));
    Ok(Some(array.format.decode(bytes.unwrap_or(&[0; 32][..size]))))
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
            ctx.issue(ImmediateCall::Attribute(if slot == position { Slot::POSITION } else { slot }, value))?;
        }
    }
    Ok(())
}
