//! What operators, constructors and built-in functions compute, on operands that have been checked.

use ir::Op;

use crate::layout::Layout;
use crate::term::{Term, fold};
use crate::types::{Base, Shape, Type};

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
pub type VectorFunction = for<'e> fn(&[Argument<'_, 'e>]) -> Vec<Term<'e>>;

#[derive(Clone, Copy, Debug)]
pub enum Operation {
    /// One instruction for each component. Here and in the next two, a scalar operand serves every component.
    Each(Op),
    Scalar(ScalarFunction),
    Compare(Binary),
    Vector(VectorFunction),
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

fn each<'e>(args: &[Argument<'_, 'e>], function: &dyn Fn(&[Term<'e>]) -> Term<'e>) -> Vec<Term<'e>> {
    let width = args.iter().map(|arg| arg.terms.len()).max().unwrap_or(0);
    let component = |index: usize| {
        let mut scalars = [args[0].terms[0]; 3];
        scalars.iter_mut().zip(args).for_each(|(scalar, arg)| *scalar = arg.terms[index % arg.terms.len()]);
        function(&scalars[..args.len()])
    };
    (0..width).map(component).collect()
}

impl Binary {
    fn apply<'e>(self, left: Argument<'_, 'e>, right: Argument<'_, 'e>) -> Vec<Term<'e>> {
        if matches!(self, Binary::Equal | Binary::NotEqual) {
            let mut parts = Vec::with_capacity(left.terms.len());
            Layout::Packed.for_each_scalar(left.ty, 0, &mut |at, base| {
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

fn construct<'e>(result: &Type, args: &[Argument<'_, 'e>]) -> Vec<Term<'e>> {
    let Some(shape) = result.shape() else { return args.iter().flat_map(|arg| arg.terms).copied().collect() };
    let converted =
        args.iter().flat_map(|arg| arg.terms.iter().map(|&term| convert(term, arg.shape().base, shape.base)));
    let (from, first) = (args[0].shape(), args[0].terms[0]);
    let cells = (0..shape.columns).flat_map(|column| (0..shape.rows).map(move |row| (column, row)));
    if args.len() == 1 && from.is_scalar() {
        let value = convert(first, from.base, shape.base);
        cells.map(|(column, row)| if column == row || !shape.is_matrix() { value } else { value.float(0.0) }).collect()
    } else if shape.is_matrix() && from.is_matrix() {
        let cell = |(column, row)| match column < from.columns && row < from.rows {
            true => args[0].terms[usize::from(column * from.rows + row)],
            false => first.float(f32::from(column == row)),
        };
        cells.map(cell).collect()
    } else {
        converted.take(shape.scalars()).collect()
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
        _ => term,
    }
}
