//! Scalars with arithmetic operators, so that formulae read as formulae.
//!
//! An operation on constants gives a constant and any other appends to the shader. The checker and the lowering thus
//! share one definition of each operator and built-in function.

use std::cell::{RefCell, RefMut};
use std::ops;

use ir::{Builder, Op, Shader, Source, Stage, Value, Var};

/// A builder that many terms can share, since each operator on them may append to it.
pub struct Emitter(RefCell<Builder>);

impl Emitter {
    pub fn new(stage: Stage) -> Emitter {
        Emitter(RefCell::new(Builder::new(stage)))
    }

    pub fn builder(&self) -> RefMut<'_, Builder> {
        self.0.borrow_mut()
    }

    pub fn finish(self) -> Shader {
        self.0.into_inner().finish()
    }

    /// A constant with this bit pattern.
    pub fn bits(&self, bits: u32) -> Term<'_> {
        Term { emitter: self, scalar: Scalar::Constant(bits) }
    }

    pub fn float(&self, value: f32) -> Term<'_> {
        self.bits(value.to_bits())
    }

    pub fn term(&self, value: Value) -> Term<'_> {
        Term { emitter: self, scalar: Scalar::Value(value) }
    }

    pub fn node<const N: usize>(&self, source: Source, args: [Term; N]) -> Term<'_> {
        let args = args.map(Term::value);
        self.term(self.builder().node(source, &args))
    }

    pub fn load(&self, var: Var) -> Term<'_> {
        self.term(self.builder().load(var))
    }

    pub fn store(&self, var: Var, term: Term) {
        let value = term.value();
        self.builder().store(var, value);
    }

    pub fn begin_if(&self, condition: Term) {
        let condition = condition.value();
        self.builder().begin_if(condition);
    }
}

#[derive(Clone, Copy)]
enum Scalar {
    /// It is in the shader only once something that is not constant uses it.
    Constant(u32),
    Value(Value),
}

/// `+`, `-`, `*` and `/` work on floats, and `&`, `|` and `!` on bits and booleans.
#[derive(Clone, Copy)]
pub struct Term<'e> {
    emitter: &'e Emitter,
    scalar: Scalar,
}

/// A term, a float or a bit pattern.
pub trait IntoTerm<'e> {
    /// The term for this value, in the shader that `other` belongs to.
    fn beside(self, other: Term<'e>) -> Term<'e>;
}

impl<'e> IntoTerm<'e> for Term<'e> {
    fn beside(self, _: Term<'e>) -> Term<'e> {
        self
    }
}

impl<'e> IntoTerm<'e> for f32 {
    fn beside(self, other: Term<'e>) -> Term<'e> {
        other.emitter.float(self)
    }
}

impl<'e> IntoTerm<'e> for u32 {
    fn beside(self, other: Term<'e>) -> Term<'e> {
        other.emitter.bits(self)
    }
}

/// Defines a method for each of some operations, so that `x.abs()` is `x.unary(Op::FAbs)`.
macro_rules! methods {
    (unary: $($unary:ident = $unary_op:ident),+; binary: $($binary:ident = $binary_op:ident),+;) => {
        $(pub fn $unary(self) -> Term<'e> { self.unary(Op::$unary_op) })+
        $(pub fn $binary(self, other: impl IntoTerm<'e>) -> Term<'e> { self.binary(Op::$binary_op, other) })+
    };
}

impl<'e> Term<'e> {
    pub fn constant(self) -> Option<u32> {
        if let Scalar::Constant(bits) = self.scalar { Some(bits) } else { None }
    }

    /// Its value in the IR. This is what appends a constant to the shader.
    pub fn value(self) -> Value {
        match self.scalar {
            Scalar::Constant(bits) => self.emitter.builder().bits(bits),
            Scalar::Value(value) => value,
        }
    }

    /// A float constant for the same shader.
    pub fn float(self, value: f32) -> Term<'e> {
        self.emitter.float(value)
    }

    fn apply<const N: usize>(op: Op, args: [Term<'e>; N]) -> Term<'e> {
        let emitter = args[0].emitter;
        if args.iter().all(|arg| arg.constant().is_some()) {
            emitter.bits(op.evaluate(&args.map(|arg| arg.constant().unwrap_or_default())))
        } else {
            emitter.node(Source::Op(op), args)
        }
    }

    pub fn unary(self, op: Op) -> Term<'e> {
        Term::apply(op, [self])
    }

    pub fn binary(self, op: Op, other: impl IntoTerm<'e>) -> Term<'e> {
        Term::apply(op, [self, other.beside(self)])
    }

    /// `self ? then : otherwise`.
    pub fn select(self, then: impl IntoTerm<'e>, otherwise: impl IntoTerm<'e>) -> Term<'e> {
        Term::apply(Op::Select, [self, then.beside(self), otherwise.beside(self)])
    }

    methods! {
        unary: abs = FAbs, floor = Floor, sqrt = Sqrt, inverse_sqrt = InverseSqrt, exp2 = Exp2, log2 = Log2,
            saturate = Saturate;
        binary: min = FMin, max = FMax, less = FLt, at_most = FLe, equals = FEq, pow = Pow;
    }

    pub fn greater(self, other: impl IntoTerm<'e>) -> Term<'e> {
        other.beside(self).less(self)
    }

    /// 1 for a boolean that is true, else 0. True is all ones, so it lets the bits of 1.0 through.
    pub fn to_float(self) -> Term<'e> {
        self & 1.0_f32.to_bits()
    }
}

/// Implements an operator with a term on the left, and, where a type follows, with that type on the left.
macro_rules! operators {
    ($($trait:ident $method:ident $op:ident $(, $left:ty)?;)+) => {$(
        impl<'e, T: IntoTerm<'e>> ops::$trait<T> for Term<'e> {
            type Output = Term<'e>;

            fn $method(self, other: T) -> Term<'e> {
                self.binary(Op::$op, other)
            }
        }

        $(impl<'e> ops::$trait<Term<'e>> for $left {
            type Output = Term<'e>;

            fn $method(self, other: Term<'e>) -> Term<'e> {
                self.beside(other).binary(Op::$op, other)
            }
        })?
    )+};
}

operators! {
    Add add FAdd, f32;
    Sub sub FSub, f32;
    Mul mul FMul, f32;
    Div div FDiv, f32;
    BitAnd bitand And;
    BitOr bitor Or;
}

impl<'e> ops::Neg for Term<'e> {
    type Output = Term<'e>;

    fn neg(self) -> Term<'e> {
        self.unary(Op::FNeg)
    }
}

impl<'e> ops::Not for Term<'e> {
    type Output = Term<'e>;

    fn not(self) -> Term<'e> {
        self.unary(Op::Not)
    }
}

/// Joins terms from the left. There must be at least one.
pub fn fold<'e>(op: Op, terms: impl IntoIterator<Item = Term<'e>>) -> Term<'e> {
    terms.into_iter().reduce(|all, term| all.binary(op, term)).expect("every type has a scalar")
}

/// Sums in the order of [`Builder::dot`], so that shaders and fixed function agree to the bit.
pub fn dot<'e>(a: &[Term<'e>], b: &[Term<'e>]) -> Term<'e> {
    fold(Op::FAdd, a.iter().zip(b).map(|(&a, &b)| a * b))
}
