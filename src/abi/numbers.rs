//! Numbers in any of the API's types, so that the `f`, `i`, `d` and `v` forms of a command share one body.
//!
//! Every 32-bit type is exact in an `f64`, which is what they are carried in.

use super::convert::{FromPointer, FromRaw, GlEnum};
use smallvec::SmallVec;
use state::{Result, ensure};
use std::marker::PhantomData;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NumberType {
    I8,
    /// Also `GLboolean`.
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl NumberType {
    pub fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    /// Floats pass unchanged.
    #[inline(always)]
    pub fn normalize(self, value: f64) -> f32 {
        let bits = match self {
            Self::I8 | Self::U8 => 8,
            Self::I16 | Self::U16 => 16,
            Self::I32 | Self::U32 | Self::I64 | Self::U64 => 32,
            Self::F32 | Self::F64 => return value as f32,
        };
        IntegerRange { bits, signed: matches!(self, Self::I8 | Self::I16 | Self::I32 | Self::I64) }.normalize(value)
    }
}

/// The values of an integer type or bit field.
#[derive(Clone, Copy)]
pub struct IntegerRange {
    pub bits: u32,
    pub signed: bool,
}

impl IntegerRange {
    /// Maps the range onto [0, 1] or [-1, 1], by equations 2.1 and 2.2 of OpenGL 3.3.
    #[inline(always)]
    pub fn normalize(self, value: f64) -> f32 {
        let steps = f64::from(u32::MAX >> (32 - self.bits));
        ((if self.signed { 2.0 * value + 1.0 } else { value }) * (1.0 / steps)) as f32
    }
}

pub trait Number: Copy {
    const TYPE: NumberType;
    fn widen(self) -> f64;
}

macro_rules! numbers {
    ($($ty:ident $name:ident,)+) => {
        $(
            impl Number for $ty {
                const TYPE: NumberType = NumberType::$name;

                #[inline(always)]
                fn widen(self) -> f64 {
                    self as f64
                }
            }

            impl FromRaw<$ty> for Params<'_> {
                fn from_raw(raw: $ty, _: &str) -> Result<Self> {
                    Ok(Self::scalars([raw]))
                }
            }

            impl From<$ty> for Value {
                fn from(value: $ty) -> Self {
                    Self::new(Kind::Exact, [value.widen()])
                }
            }

            impl<const N: usize> From<[$ty; N]> for Value {
                fn from(values: [$ty; N]) -> Self {
                    values[..].into()
                }
            }

            impl From<&[$ty]> for Value {
                fn from(values: &[$ty]) -> Self {
                    Self::new(Kind::Exact, values.iter().map(|value| value.widen()))
                }
            }
        )+

        /// # Safety
        /// `pointer` is valid for reading element `index` of type `ty`.
        unsafe fn read(pointer: *const u8, ty: NumberType, index: usize) -> f64 {
            // SAFETY: the caller's promise.
            unsafe { match ty { $(NumberType::$name => pointer.cast::<$ty>().add(index).read_unaligned().widen(),)+ } }
        }

        /// Stores the nearest value that the type has.
        ///
        /// # Safety
        /// `pointer` is valid for writing element `index` of type `ty`.
        unsafe fn write(pointer: *mut u8, ty: NumberType, index: usize, value: f64) {
            // SAFETY: the caller's promise.
            unsafe {
                match ty { $(NumberType::$name => pointer.cast::<$ty>().add(index).write_unaligned(value as $ty),)+ }
            }
        }
    };
}

numbers!(i8 I8, u8 U8, i16 I16, u16 U16, i32 I32, u32 U32, i64 I64, u64 U64, f32 F32, f64 F64,);

/// The numbers that a command was given, as scalars or through a pointer. It lasts only for the call.
#[derive(Clone, Copy)]
pub struct Params<'call> {
    source: Source,
    ty: NumberType,
    /// How many numbers may be read. `source` has at least this many.
    len: usize,
    call: PhantomData<&'call [u8]>,
}

#[derive(Clone, Copy)]
enum Source {
    Scalars([f64; 4]),
    Client(*const u8),
}

impl<T: Number> FromPointer<*const T> for Params<'_> {
    #[inline]
    unsafe fn from_pointer(pointer: *const T, count: impl FnOnce() -> Option<usize>) -> Self {
        // SAFETY: the caller's promise.
        unsafe { Self::vector(pointer, count().unwrap_or(0)) }
    }
}

impl Params<'_> {
    pub fn scalars<T: Number, const N: usize>(values: [T; N]) -> Self {
        const { assert!(N <= 4) };
        let padded = std::array::from_fn(|index| values.get(index).map_or(0.0, |value| value.widen()));
        Self { source: Source::Scalars(padded), ty: T::TYPE, len: N, call: PhantomData }
    }

    /// # Safety
    /// While the value lives, `pointer` is null or valid for reading `len` numbers.
    pub unsafe fn vector<T: Number>(pointer: *const T, len: usize) -> Self {
        Self { source: Source::Client(pointer.cast()), ty: T::TYPE, len, call: PhantomData }
    }

    pub fn ty(&self) -> NumberType {
        self.ty
    }

    pub fn count(&self) -> usize {
        self.len
    }

    /// Lets a scalar form set a vector parameter, with zeros for the rest. Other drivers do, and programs rely on it.
    pub fn padded(self) -> Self {
        match self.source {
            Source::Scalars(values) => Self { len: values.len(), ..self },
            Source::Client(_) => self,
        }
    }

    /// Asking a scalar form for a second number means that `pname` needs the vector form.
    pub fn get(&self, index: usize) -> Result<f64> {
        ensure!(index < self.len, InvalidEnum, "pname has several values, so it needs the command's vector form");
        match self.source {
            Source::Scalars(values) => Ok(values[index]),
            Source::Client(pointer) => {
                ensure!(!pointer.is_null(), InvalidValue, "the pointer to the values is null");
                // SAFETY: `index` is below `len`, which was promised when the value was made.
                Ok(unsafe { read(pointer, self.ty, index) })
            }
        }
    }

    pub fn doubles<const N: usize>(&self) -> Result<[f64; N]> {
        let mut values = [0.0; N];
        for (index, value) in values.iter_mut().enumerate() {
            *value = self.get(index)?;
        }
        Ok(values)
    }

    pub fn floats<const N: usize>(&self) -> Result<[f32; N]> {
        Ok(self.doubles()?.map(|value| value as f32))
    }

    /// Integers are normalized.
    pub fn color(&self) -> Result<[f32; 4]> {
        Ok(self.doubles()?.map(|value| self.ty.normalize(value)))
    }

    /// The one to four numbers of a gathered vector, completed from (0, 0, 0, 1).
    pub fn vec4(&self, normalized: bool) -> Result<[f32; 4]> {
        let mut vector = [0.0, 0.0, 0.0, 1.0];
        for (index, component) in vector.iter_mut().enumerate().take(self.len) {
            let value = self.get(index)?;
            *component = if normalized { self.ty.normalize(value) } else { value as f32 };
        }
        Ok(vector)
    }

    pub fn float(&self) -> Result<f32> {
        Ok(self.get(0)? as f32)
    }

    /// A float is rounded to the nearest integer.
    pub fn int(&self) -> Result<i32> {
        Ok(libm::round(self.get(0)?) as i32)
    }

    pub fn boolean(&self) -> Result<bool> {
        Ok(self.get(0)? != 0.0)
    }

    pub fn raw_enum(&self) -> Result<u32> {
        Ok(self.get(0)? as i64 as u32)
    }

    pub fn enumerant<T: GlEnum>(&self) -> Result<T> {
        T::parse(self.raw_enum()?, "value for pname")
    }
}

/// The answer to a query, before conversion to the type that was asked for.
pub struct Value {
    kind: Kind,
    numbers: SmallVec<[f64; 4]>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Exact,
    Normalized,
}

impl Value {
    fn new(kind: Kind, numbers: impl IntoIterator<Item = f64>) -> Self {
        Self { kind, numbers: numbers.into_iter().collect() }
    }

    pub fn count(&self) -> usize {
        self.numbers.len()
    }

    /// Colours, depths and normals, which integer queries scale from [-1, 1] to the whole range of a `GLint`.
    pub fn normalized(value: impl Into<Self>) -> Self {
        Self { kind: Kind::Normalized, ..value.into() }
    }
}

impl From<bool> for Value {
    fn from(value: bool) -> Self {
        u8::from(value).into()
    }
}

impl<const N: usize> From<[bool; N]> for Value {
    fn from(values: [bool; N]) -> Self {
        values.map(u8::from).into()
    }
}

impl From<usize> for Value {
    fn from(value: usize) -> Self {
        (value as u64).into()
    }
}

/// Where a query writes its answer. A `GLboolean` pointer receives 0 or 1; a null one receives nothing.
pub struct Output<'call> {
    pointer: *mut u8,
    ty: NumberType,
    /// How many numbers the program has room for.
    room: usize,
    call: PhantomData<&'call mut [u8]>,
}

impl<T: Number> FromPointer<*mut T> for Output<'_> {
    unsafe fn from_pointer(pointer: *mut T, count: impl FnOnce() -> Option<usize>) -> Self {
        // SAFETY: the caller's promise.
        unsafe { Self::new(pointer, count().unwrap_or(0)) }
    }
}

impl Output<'_> {
    /// For the few answers whose length only the body can find.
    ///
    /// # Safety
    /// While the value lives, `pointer` is null or valid for writing `room` numbers.
    pub unsafe fn new<T: Number>(pointer: *mut T, room: usize) -> Self {
        Self { pointer: pointer.cast(), ty: T::TYPE, room, call: PhantomData }
    }

    pub fn ty(&self) -> NumberType {
        self.ty
    }

    /// Converts as section 6.1.2 of OpenGL 3.3 says.
    ///
    /// # Panics
    /// If the value is longer than the room, which means that the metadata or `api::answers` is wrong.
    pub fn put(self, value: impl Into<Value>) {
        self.put_value(&value.into());
    }

    fn put_value(self, value: &Value) {
        assert!(value.count() <= self.room, "an answer is longer than the room that its query has");
        if self.pointer.is_null() {
            return;
        }
        for (index, &number) in value.numbers.iter().enumerate() {
            let converted = match self.ty {
                NumberType::F32 | NumberType::F64 => number,
                NumberType::U8 => u8::from(number != 0.0).into(),
                _ if value.kind == Kind::Normalized => libm::round(number.clamp(-1.0, 1.0) * f64::from(i32::MAX)),
                _ => libm::round(number),
            };
            // SAFETY: `index` is below `room`, which was promised when the value was made.
            unsafe { write(self.pointer, self.ty, index, converted) };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn query<T: Number + Default, const N: usize>(value: Value) -> [T; N] {
        let mut answer = [T::default(); N];
        // SAFETY: the array has this length.
        unsafe { Output::new(answer.as_mut_ptr(), N) }.put(value);
        answer
    }

    #[test]
    fn queries_round_scale_and_saturate() {
        assert_eq!(query::<i32, 3>([1.5_f32, -2.4, 1e20].into()), [2, -2, i32::MAX]);
        assert_eq!(query::<i32, 2>(Value::normalized([1.0_f32, 0.0])), [i32::MAX, 0]);
        assert_eq!(query::<u8, 2>([0.25_f32, 0.0].into()), [1, 0]);
    }

    #[test]
    #[should_panic = "longer than the room"]
    fn an_answer_never_overruns_its_room() {
        query::<i32, 1>([1, 2].into());
    }

    #[test]
    fn a_vector_is_never_read_past_its_end() {
        let numbers = [1.0_f32, 2.0];
        // SAFETY: the array has more than this length.
        let params = unsafe { Params::vector(numbers.as_ptr(), 1) };
        assert_eq!(params.get(0).unwrap(), 1.0);
        assert!(params.get(1).is_err() && params.padded().get(1).is_err());
    }

    #[test]
    fn a_scalar_form_refuses_a_vector_parameter() {
        assert_eq!(Params::scalars([1.0_f32]).color().unwrap_err().code(), state::ErrorCode::InvalidEnum);
    }

    #[test]
    fn integer_colours_reach_both_ends_of_the_range() {
        assert_eq!(Params::scalars([127_i8, -128]).vec4(true).unwrap(), [1.0, -1.0, 0.0, 1.0]);
        for byte in 0..=255_u8 {
            assert_eq!(NumberType::U8.normalize(byte.into()), f32::from(byte) / 255.0);
        }
    }
}
