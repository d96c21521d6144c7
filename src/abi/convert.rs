//! Turns raw C arguments into the types that bodies take.

use gl::types::GLenum;
use state::{Result, ensure};

/// A type that a body may take in place of the C type `R`.
pub trait FromRaw<R>: Sized {
    /// `argument` names the parameter in error messages.
    fn from_raw(raw: R, argument: &str) -> Result<Self>;
}

impl<R> FromRaw<R> for R {
    #[inline(always)]
    fn from_raw(raw: R, _: &str) -> Result<R> {
        Ok(raw)
    }
}

/// A type that a body may take in place of the pointer type `P`, where the metadata says how much it points to.
pub trait FromPointer<P> {
    /// # Safety
    /// While the result lives, `pointer` is null or valid for as many elements as `count` gives.
    unsafe fn from_pointer(pointer: P, count: impl FnOnce() -> Option<usize>) -> Self;
}

impl<P> FromPointer<P> for P {
    #[inline(always)]
    unsafe fn from_pointer(pointer: P, _: impl FnOnce() -> Option<usize>) -> P {
        pointer
    }
}

macro_rules! from_raw {
    ($($from:ty => $to:ty: |$raw:ident, $argument:pat_param| $value:expr;)+) => {$(
        impl FromRaw<$from> for $to {
            #[inline]
            fn from_raw($raw: $from, $argument: &str) -> Result<Self> {
                $value
            }
        }
    )+};
}

from_raw! {
    u8 => bool: |raw, _| Ok(raw != 0);
    f32 => f64: |raw, _| Ok(raw.into());
    f64 => f32: |raw, _| Ok(raw as f32);
    i32 => u32: |raw, _| Ok(raw as u32);
    u32 => usize: |raw, _| Ok(raw as usize);
    i32 => usize: |raw, argument| size(raw as isize, argument);
    isize => usize: |raw, argument| size(raw, argument);
}

/// A size, count or offset, which may not be negative.
#[inline]
pub fn size(raw: isize, argument: &str) -> Result<usize> {
    ensure!(raw >= 0, InvalidValue, "{argument} is negative");
    Ok(raw as usize)
}

/// A float that may not be below zero.
pub fn not_negative(value: f32, argument: &str) -> Result<f32> {
    ensure!(value >= 0.0, InvalidValue, "{argument} is negative");
    Ok(value)
}

/// An enum of two values that is stored as a flag: those for false and for true.
pub struct Choice(pub [GLenum; 2]);

impl Choice {
    pub fn parse(&self, value: GLenum, argument: &str) -> Result<bool> {
        Ok(one_of(value, &self.0, argument)? == self.0[1])
    }

    pub fn name(&self, flag: bool) -> GLenum {
        self.0[usize::from(flag)]
    }
}

/// Checks an enum that is stored only to be queried, and so needs no type of its own.
pub fn one_of(value: GLenum, accepted: &[GLenum], argument: &str) -> Result<GLenum> {
    if accepted.contains(&value) { Ok(value) } else { Err(state::GlError::invalid_enum(argument, value)) }
}

/// A typed enum that stands for some `GLenum` values. Declare the mapping with [`gl_enum!`].
pub trait GlEnum: Sized {
    fn from_gl(raw: GLenum) -> Option<Self>;
    fn to_gl(&self) -> GLenum;

    /// As `from_gl`, with `GL_INVALID_ENUM` for any other value.
    #[inline]
    fn parse(raw: GLenum, argument: &str) -> Result<Self> {
        Self::from_gl(raw).ok_or_else(|| state::GlError::invalid_enum(argument, raw))
    }
}

/// Maps enum values to variants: `gl_enum!(Face { FRONT => Front, BACK => Back });`
///
/// Bodies can then take the type as a parameter, and state rows can return it.
macro_rules! gl_enum {
    ($ty:ty { $($value:ident => $variant:ident $(($($field:tt)+))?),+ $(,)? }) => {
        impl $crate::abi::convert::GlEnum for $ty {
            #[inline]
            fn from_gl(raw: u32) -> Option<Self> {
                match raw {
                    $(gl::$value => Some(Self::$variant $(($($field)+))?),)+
                    _ => None,
                }
            }

            #[allow(unreachable_patterns)]
            fn to_gl(&self) -> u32 {
                match self {
                    $(Self::$variant $(($($field)+))? => gl::$value,)+
                    _ => gl::NONE,
                }
            }
        }

        impl $crate::abi::convert::FromRaw<u32> for $ty {
            #[inline]
            fn from_raw(raw: u32, argument: &str) -> state::Result<Self> {
                $crate::abi::convert::GlEnum::parse(raw, argument)
            }
        }

        impl $crate::abi::convert::FromRaw<i32> for $ty {
            #[inline]
            fn from_raw(raw: i32, argument: &str) -> state::Result<Self> {
                $crate::abi::convert::GlEnum::parse(raw as u32, argument)
            }
        }

        impl From<$ty> for $crate::abi::numbers::Value {
            fn from(value: $ty) -> Self {
                $crate::abi::convert::GlEnum::to_gl(&value).into()
            }
        }
    };
}
pub(crate) use gl_enum;
