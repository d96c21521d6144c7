//! The usual case of the per-vertex commands, inlined into their exports: no guard, lock or allocation, and nothing
//! that can panic. Each function returns false to leave the call to the dispatcher.
//!
//! # Safety
//! Each takes a pointer that is null or valid for reading the command's vector.

use super::current;
use super::numbers::{Number, NumberType};
use state::limits;
use state::vertex::{AttributeValue, Slot};

#[inline(always)]
pub unsafe fn attribute<T: Number, const N: usize>(slot: Slot, normalized: bool, vector: *const [T; N]) -> bool {
    // SAFETY: a current context is this thread's alone.
    let Some(ctx) = (unsafe { current::get().as_mut() }).filter(|_| !vector.is_null()) else { return false };
    // SAFETY: the caller's promise.
    let vector = unsafe { vector.read_unaligned() };
    let value = match T::TYPE {
        NumberType::F32 => complete(vector, |number| number as f32),
        NumberType::I16 if !normalized => complete(vector, |number| number as f32),
        NumberType::U8 if normalized => complete(vector, |number| UNIT_BYTES[usize::from(number as u8)]),
        _ => convert_rounding(vector, normalized),
    };
    if slot == Slot::POSITION { ctx.try_vertex(value) } else { ctx.try_set_attribute(slot, value) }
}

#[inline(always)]
pub unsafe fn multi_tex_coord<T: Number, const N: usize>(target: u32, vector: *const [T; N]) -> bool {
    let unit = target.wrapping_sub(gl::TEXTURE0) as usize;
    // SAFETY: the caller's promise.
    unit < limits::TEXTURE_UNITS && unsafe { attribute(Slot::texcoord(unit), false, vector) }
}

#[inline(always)]
pub unsafe fn vertex_attrib<T: Number, const N: usize>(normalized: bool, index: u32, vector: *const [T; N]) -> bool {
    let index = index as usize;
    // SAFETY: the caller's promise.
    index < limits::GENERIC_ATTRIBUTES
        && unsafe { attribute(if index == 0 { Slot::POSITION } else { Slot::generic(index) }, normalized, vector) }
}

/// Each byte divided by 255, so that `glColor*ub` needs no division and no floating-point environment.
static UNIT_BYTES: [f32; 256] = {
    let mut table = [0.0; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = byte as f32 / 255.0;
        byte += 1;
    }
    table
};

/// Converts a vector, and fills it up from (0, 0, 0, 1).
#[inline(always)]
fn complete<T: Number, const N: usize>(vector: [T; N], convert: impl Fn(f64) -> f32) -> AttributeValue {
    let component = |index: usize, default: f32| vector.get(index).map_or(default, |number| convert(number.widen()));
    [component(0, 0.0), component(1, 0.0), component(2, 0.0), component(3, 1.0)].map(f32::to_bits)
}

/// These conversions round, so the host's floating-point environment must not reach them. `black_box` keeps the
/// compiler from moving them out from under the guard.
#[inline(always)]
fn convert_rounding<T: Number, const N: usize>(vector: [T; N], normalized: bool) -> AttributeValue {
    let _environment = simd::FloatEnv::enter();
    let convert = |number: f64| if normalized { T::TYPE.normalize(number) } else { number as f32 };
    std::hint::black_box(complete(std::hint::black_box(vector), convert))
}
