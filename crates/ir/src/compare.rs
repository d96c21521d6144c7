//! The comparison behind the alpha, depth, stencil and shadow tests.

use crate::{Builder, Op, Value};

/// A test of an incoming value against a stored or reference one.
///
/// Its number has a bit for each outcome that passes: 1 for less, 2 for equal and 4 for greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CompareFunc {
    Never,
    Less,
    Equal,
    LessEqual,
    Greater,
    NotEqual,
    GreaterEqual,
    Always,
}

impl Builder {
    /// Whether the float `incoming` passes against the float `stored`. A NaN passes only `NotEqual` and `Always`.
    pub fn compare(&mut self, func: CompareFunc, incoming: Value, stored: Value) -> Value {
        match func {
            CompareFunc::Never => self.bool(false),
            CompareFunc::Less => self.op(Op::FLt, &[incoming, stored]),
            CompareFunc::Equal => self.op(Op::FEq, &[incoming, stored]),
            CompareFunc::LessEqual => self.op(Op::FLe, &[incoming, stored]),
            CompareFunc::Greater => self.op(Op::FLt, &[stored, incoming]),
            CompareFunc::NotEqual => self.op(Op::FNe, &[incoming, stored]),
            CompareFunc::GreaterEqual => self.op(Op::FLe, &[stored, incoming]),
            CompareFunc::Always => self.bool(true),
        }
    }
}
