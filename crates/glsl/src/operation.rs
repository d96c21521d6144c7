//! What operators, constructors and built-in functions compute, on operands that have been checked.

use ir::Op;

use crate::layout::MemoryLayout;
use crate::term::{Term, fold};
use crate::types::{Base, Shape, Type};

/// An operator with two operands. `And`, `Or` and `Xor` are the logical ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    BitAnd,
    BitOr,
    BitXor,
    Less,
    Greater,
    LessEqual,
    GreaterEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Xor,
}

/// A value: its type, and its scalars in order.
#[derive(Clone, Copy)]
pub struct Argument<'a, 'e> {
    pub ty: &'a Type,
    pub terms: &'a [Term<'e>],
}

impl Argument<'_, '_> {
    /// For an operand that is known to be numeric.
    pub fn shape(&self) -> Shape {
        self.ty.shape().expect("the checker lets only numbers through")
    }
}

/// Takes one component of each argument.
pub type ScalarFunction = for<'e> fn(&[Term<'e>]) -> Term<'e>;
/// Takes whole arguments, and gives all the scalars of the result.
pub type VectorFunction = for<'e> fn(&[Argument<'_, 'e>]) -> Vec<Term<'e>>;

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    /// One instruction for each component. Here and in the next two, a scalar operand serves every component.
    Each(Op),
    /// A formula for each component, such as that of `mix`.
    Scalar(ScalarFunction),
    /// A boolean for each component, as `lessThan` gives.
    Compare(Binary),
    /// A formula of whole values, such as that of `cross`.
    Vector(VectorFunction),
    /// An operator, by the rules of section 5.9 of GLSL 3.30.
    Binary(Binary),
    /// Any constructor, which includes conversions.
    Construct,
}

impl Operation {
    pub fn apply<'e>(self, result: &Type, args: &[Argument<'_, 'e>]) -> Vec<Term<'e>> {
        match self {
            Operation::Each(op) if args.len() == 1 => each(args, &|x| x[0].unary(op)),
            Operation::Each(op) => each(args, &|x| x[0].binary(op, x[1])),
            Operation::Scalar(function) => each(args, &function),
            Operation::Compare(op) => each(args, &|x| op.on_scalars(args[0].shape().base, x[0], x[1])),
            Operation::Vector(function) => function(args),
            Operation::Binary(op) => op.apply(args[0], args[1]),
            Operation::Construct => construct(result, args),
        }
    }
}

/// Applies a function of at most three scalars to each component of the arguments.
fn each<'e>(args: &[Argument<'_, 'e>], function: &dyn Fn(&[Term<'e>]) -> Term<'e>) -> Vec<Term<'e>> {
    let width = args.iter().map(|arg| arg.terms.len()).max().unwrap_or(0);
    let component = |index: usize| {
        let mut scalars = [args[0].terms[0]; 3];
        for (scalar, arg) in scalars.iter_mut().zip(args) {
            *scalar = if arg.terms.len() == 1 { arg.terms[0] } else { arg.terms[index] };
        }
        function(&scalars[..args.len()])
    };
    (0..width).map(component).collect()
}

impl Binary {
    fn apply<'e>(self, left: Argument<'_, 'e>, right: Argument<'_, 'e>) -> Vec<Term<'e>> {
        if matches!(self, Binary::Equal | Binary::NotEqual) {
            // These compare whole values, even structures, and give one boolean.
            let mut parts = Vec::with_capacity(left.terms.len());
            MemoryLayout::Packed.for_each_scalar(left.ty, 0, &mut |at, base| {
                parts.push(self.on_scalars(base, left.terms[at as usize], right.terms[at as usize]));
            });
            return vec![fold(if self == Binary::Equal { Op::And } else { Op::Or }, parts)];
        }
        if self == Binary::Multiply && is_matrix_product(left.shape(), right.shape()) {
            return matrix_product(left.terms, right.terms, right.shape().rows.into());
        }
        each(&[left, right], &|x| self.on_scalars(left.shape().base, x[0], x[1]))
    }

    fn on_scalars<'e>(self, base: Base, a: Term<'e>, b: Term<'e>) -> Term<'e> {
        use Op::*;
        let [float, signed, unsigned] = match self {
            Binary::Greater => return Binary::Less.on_scalars(base, b, a),
            Binary::GreaterEqual => return Binary::LessEqual.on_scalars(base, b, a),
            Binary::Add => [FAdd, IAdd, IAdd],
            Binary::Subtract => [FSub, ISub, ISub],
            Binary::Multiply => [FMul, IMul, IMul],
            Binary::Divide => [FDiv, IDiv, UDiv],
            Binary::Remainder => [IRem, IRem, URem],
            Binary::ShiftLeft => [Shl; 3],
            Binary::ShiftRight => [IShr, IShr, UShr],
            Binary::BitAnd | Binary::And => [And; 3],
            Binary::BitOr | Binary::Or => [Or; 3],
            Binary::BitXor | Binary::Xor => [Xor; 3],
            Binary::Less => [FLt, ILt, ULt],
            Binary::LessEqual => [FLe, ILe, ULe],
            Binary::Equal => [FEq, IEq, IEq],
            Binary::NotEqual => [FNe, INe, INe],
        };
        let op = match base {
            Base::Float => float,
            Base::Int => signed,
            Base::Uint | Base::Bool => unsigned,
        };
        a.binary(op, b)
    }
}

/// Whether `*` is the product of linear algebra, and does not work on each component (section 5.10 of GLSL 3.30).
pub fn is_matrix_product(left: Shape, right: Shape) -> bool {
    (left.is_matrix() || right.is_matrix()) && !left.is_scalar() && !right.is_scalar()
}

/// `left` has `inner` columns and `right` as many rows, so a vector is a row on the left and a column on the right.
fn matrix_product<'e>(left: &[Term<'e>], right: &[Term<'e>], inner: usize) -> Vec<Term<'e>> {
    let rows = left.len() / inner;
    let entry = |column: &[Term<'e>], row: usize| {
        fold(Op::FAdd, column.iter().enumerate().map(|(index, &factor)| left[index * rows + row] * factor))
    };
    right.chunks(inner).flat_map(|column| (0..rows).map(move |row| entry(column, row))).collect()
}

/// Section 5.4 of GLSL 3.30.
fn construct<'e>(result: &Type, args: &[Argument<'_, 'e>]) -> Vec<Term<'e>> {
    let Some(shape) = result.shape() else {
        // The arguments of a structure or an array already have the types of its parts.
        return args.iter().flat_map(|arg| arg.terms).copied().collect();
    };
    let from = args[0].shape();
    let first = args[0].terms[0];
    let cells = (0..shape.columns).flat_map(|column| (0..shape.rows).map(move |row| (column, row)));
    if args.len() == 1 && from.is_scalar() {
        // One scalar fills a vector, or the diagonal of a matrix.
        let value = convert(first, from.base, shape.base);
        cells.map(|(column, row)| if column == row || !shape.is_matrix() { value } else { value.float(0.0) }).collect()
    } else if shape.is_matrix() && from.is_matrix() {
        // What the argument lacks comes from the identity matrix.
        let cell = |(column, row)| {
            let is_given = column < from.columns && row < from.rows;
            if is_given {
                args[0].terms[usize::from(column * from.rows + row)]
            } else {
                first.float(f32::from(column == row))
            }
        };
        cells.map(cell).collect()
    } else {
        let scalars = args.iter().flat_map(|arg| arg.terms.iter().map(|&term| (term, arg.shape().base)));
        scalars.take(shape.scalars()).map(|(term, base)| convert(term, base, shape.base)).collect()
    }
}

fn convert(term: Term, from: Base, to: Base) -> Term {
    match (from, to) {
        (Base::Float, Base::Int) => term.unary(Op::FToI),
        (Base::Float, Base::Uint) => term.unary(Op::FToU),
        (Base::Float, Base::Bool) => term.binary(Op::FNe, 0.0),
        (Base::Int, Base::Float) => term.unary(Op::IToF),
        (Base::Uint, Base::Float) => term.unary(Op::UToF),
        (Base::Int | Base::Uint, Base::Bool) => term.binary(Op::INe, 0),
        (Base::Bool, Base::Float) => term.to_float(),
        (Base::Bool, Base::Int | Base::Uint) => term & 1,
        // `int` and `uint` keep their bits (section 5.4.1 of GLSL 3.30).
        _ => term,
    }
}
