//! What the generated code tells the dispatcher about a command, and the words that its arguments travel in.

use super::capture::{Call, Captured};
use state::{Context, Result};
use std::fmt::Write;

/// Any argument or result.
pub type Word = u64;

pub struct Command {
    /// The position in the table of names.
    pub index: usize,
    /// `name:kind` for each parameter, for messages.
    pub params: &'static str,
    /// The contexts that have it, under any of its names.
    pub gate: &'static gl::Gate,
    /// Whether it still runs in a lost context.
    pub when_lost: bool,
    pub in_begin_end: bool,
    /// Whether pending immediate-mode vertices are drawn first.
    pub flushes: bool,
    /// Whether it does nothing outside selection and feedback.
    pub for_reports: bool,
    /// The result after an error, or with no context.
    pub failure: Word,
    pub listing: Listing,
    /// Converts the arguments and calls the body. Pointers among them must be what the specification asks for.
    pub run: unsafe fn(&mut Context, &[Word]) -> Result<Word>,
}

/// What happens to a command while a display list is being compiled.
pub enum Listing {
    /// It runs at once.
    Never,
    /// Its body records it.
    ByBody,
    /// Its arguments are recorded.
    Arguments,
    /// Its arguments are recorded, and this copies what they point to.
    Data(unsafe fn(&mut Context, &[Word], &mut Call) -> Result<Captured>),
}

impl Command {
    /// The call as a C programmer would write it.
    pub fn describe(&self, words: &[Word]) -> String {
        let mut text = format!("{}(", super::exports::name(self.index));
        let params = self.params.split(", ").filter_map(|param| param.split_once(':'));
        for (index, ((name, kind), &word)) in params.zip(words).enumerate() {
            let _ = write!(text, "{}{name} = ", if index == 0 { "" } else { ", " });
            let _ = match kind {
                "e" => write!(text, "{}", gl::Name(word as u32)),
                "f" => write!(text, "{}", f32::from_word(word)),
                "d" => write!(text, "{}", f64::from_word(word)),
                "x" => write!(text, "{word:#x}"),
                _ => write!(text, "{}", word as i64),
            };
        }
        text + ")"
    }
}

/// A C type that fits in a word.
pub trait Raw: Copy {
    fn to_word(self) -> Word;
    fn from_word(word: Word) -> Self;
}

#[inline(always)]
pub fn word<T: Raw>(words: &[Word], index: usize) -> T {
    T::from_word(words.get(index).copied().unwrap_or(0))
}

/// What a body may return.
pub trait Outcome {
    fn finish(self) -> Result<Word>;
}

impl<T: Raw> Outcome for T {
    #[inline(always)]
    fn finish(self) -> Result<Word> {
        Ok(self.to_word())
    }
}

impl<T: Raw> Outcome for Result<T> {
    #[inline(always)]
    fn finish(self) -> Result<Word> {
        self.map(Raw::to_word)
    }
}

macro_rules! raw {
    ($([$($generic:ident)?] $ty:ty: $to:expr, $from:expr;)+) => {$(
        impl<$($generic)?> Raw for $ty {
            #[inline(always)]
            fn to_word(self) -> Word {
                ($to as fn(Self) -> Word)(self)
            }

            #[inline(always)]
            fn from_word(word: Word) -> Self {
                ($from as fn(Word) -> Self)(word)
            }
        }
    )+};
    ($($integer:ty)+) => {
        raw! { $([] $integer: |value| value as Word, |word| word as $integer;)+ }
    };
}

raw! {
    [] (): |()| 0, |_| ();
    [] bool: Word::from, |word| word != 0;
    [] f32: |value| value.to_bits().into(), |word| f32::from_bits(word as u32);
    [] f64: f64::to_bits, f64::from_bits;
    [] u64: |value| value, |word| word;
    [T] *const T: |pointer| pointer as Word, |word| word as *const T;
    [T] *mut T: |pointer| pointer as Word, |word| word as *mut T;
}
raw!(i8 u8 i16 u16 i32 u32 i64 isize usize);
