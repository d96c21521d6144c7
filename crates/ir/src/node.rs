//! Expressions: a source of a value, and the values that it takes.

use std::ops::{Deref, DerefMut};

use crate::{Lookup, Op};

/// The result of the statement or instruction with this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(pub u32);

impl Value {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// An array of words that stay the same throughout a draw. A word past its end reads as 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Bank {
    /// A program's own uniforms.
    User,
    /// Values drawn from the context's state.
    State,
    /// The constant value of each vertex attribute.
    Attributes,
    /// The rasterizer's own.
    Raster,
}

/// What kind of expression a [`Node`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// These bits.
    Const(u32),
    /// The input with this [`crate::slot`].
    Input(u32),
    /// This word of a bank.
    Uniform(Bank, u32),
    /// The word `first + argument` of a bank; the argument is held below `len`.
    UniformAt {
        bank: Bank,
        first: u32,
        len: u32,
    },
    /// The word at the argument's byte offset in a uniform buffer, or 0 outside it.
    Buffer(u16),
    Op(Op),
    /// Not a value itself: [`Source::Part`] takes its results.
    Sample(Lookup),
    /// This component of its argument, which is a look-up.
    Part(u8),
}

/// A short list of operands, stored inline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Args {
    len: u32,
    values: [Value; Args::MAX],
}

impl Args {
    /// A shadow look-up in a cube map with gradients takes the most.
    pub const MAX: usize = 10;

    pub fn new(values: &[Value]) -> Args {
        let mut args = Args { len: values.len() as u32, values: [Value(0); Args::MAX] };
        args.copy_from_slice(values);
        args
    }

    pub(crate) fn map(mut self, mut rename: impl FnMut(Value) -> Value) -> Args {
        for arg in self.iter_mut() {
            *arg = rename(*arg);
        }
        self
    }
}

impl Deref for Args {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.values[..self.len as usize]
    }
}

impl DerefMut for Args {
    fn deref_mut(&mut self) -> &mut [Value] {
        &mut self.values[..self.len as usize]
    }
}

/// An expression without side effects. Each gives some value for any operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    pub source: Source,
    pub args: Args,
}

impl Node {
    pub fn new(source: Source, args: &[Value]) -> Node {
        Node { source, args: Args::new(args) }
    }

    pub(crate) fn map(self, rename: impl FnMut(Value) -> Value) -> Node {
        Node { args: self.args.map(rename), ..self }
    }
}
