//! The table of built-in functions, other than those that sample textures.

use std::f32::consts::PI;

use gl::Extension;
use ir::Op::*;
use ir::Stage;

use super::{TextureCall, math, textures};
use crate::dialect::{Dialect, Gate};
use crate::module::{Direction, Parameter};
use crate::operation::Binary;
use crate::operation::Operation::{self, Compare, Each, Scalar, Vector};
use crate::term::{dot, fold};
use crate::types::{Base, Shape, Type};

/// What a call of a built-in function becomes.
#[derive(Clone, Copy)]
pub enum Action {
    /// A constant expression, if its arguments are.
    Compute(Operation),
    /// Never a constant expression.
    Vary(Operation),
    /// Computes the result and the last parameter, which is an `out` one, from the other parameters.
    Split(Operation, Operation),
    Sample(TextureCall),
    /// `ftransform`.
    Transform,
    EmitVertex,
    EndPrimitive,
}

pub struct Overload {
    pub result: Type,
    pub parameters: Vec<Parameter>,
    pub action: Action,
}

/// A type in a signature. A signature stands for one overload for each number of columns and rows at which all its
/// patterns exist: `[F, FLOAT]` is `(float, float)`, `(vec2, float)`, `(vec3, float)` and `(vec4, float)`.
#[derive(Clone, Copy)]
enum Pattern {
    Void,
    Exactly(Shape),
    /// A scalar or vector with at least this many rows.
    Generic(Base, u8),
    /// Any matrix.
    Matrix,
    /// That matrix with its columns and rows exchanged.
    Transposed,
    /// A matrix with as many columns as rows.
    Square,
    /// A vector as long as a column of the matrix.
    Column,
    /// A vector as long as a row of the matrix.
    Row,
}

impl Pattern {
    fn instance(self, columns: u8, rows: u8) -> Option<Type> {
        let is_matrix = columns > 1 && rows > 1;
        let (exists, shape) = match self {
            Pattern::Void => return Some(Type::Void),
            Pattern::Exactly(shape) => (true, shape),
            Pattern::Generic(base, least) => (columns == 1 && rows >= least, base.vector(rows)),
            Pattern::Matrix => (is_matrix, Shape::matrix(columns, rows)),
            Pattern::Transposed => (is_matrix, Shape::matrix(rows, columns)),
            Pattern::Square => (is_matrix && columns == rows, Shape::matrix(rows, rows)),
            Pattern::Column => (is_matrix, Base::Float.vector(rows)),
            Pattern::Row => (is_matrix, Base::Float.vector(columns)),
        };
        exists.then(|| shape.into())
    }
}

use Pattern::{Column, Matrix, Row, Square, Transposed, Void};
// The specification's genType, genIType, genUType and genBType.
const F: Pattern = Pattern::Generic(Base::Float, 1);
const I: Pattern = Pattern::Generic(Base::Int, 1);
const U: Pattern = Pattern::Generic(Base::Uint, 1);
const B: Pattern = Pattern::Generic(Base::Bool, 1);
// The same without the scalars.
const VEC: Pattern = Pattern::Generic(Base::Float, 2);
const IVEC: Pattern = Pattern::Generic(Base::Int, 2);
const UVEC: Pattern = Pattern::Generic(Base::Uint, 2);
const BVEC: Pattern = Pattern::Generic(Base::Bool, 2);
const FLOAT: Pattern = Pattern::Exactly(Base::Float.vector(1));
const INT: Pattern = Pattern::Exactly(Base::Int.vector(1));
const UINT: Pattern = Pattern::Exactly(Base::Uint.vector(1));
const BOOL: Pattern = Pattern::Exactly(Base::Bool.vector(1));
const VEC2: Pattern = Pattern::Exactly(Base::Float.vector(2));
const VEC3: Pattern = Pattern::Exactly(Base::Float.vector(3));
const VEC4: Pattern = Pattern::Exactly(Base::Float.vector(4));

const ALL: Gate = Gate::ALWAYS;
const V120: Gate = Gate::V120;
const V130: Gate = Gate::V130;
/// These came with GLSL 1.30, but common drivers have them in every version.
const INTEGER_FORMS: Gate = V130.tolerated_in(Gate::DESKTOP);
const DERIVATIVES: Gate = Gate::since(110, 300).only(Stage::Fragment);
const BIT_ENCODING: Gate = Gate::since(330, 300).or(Extension::ARB_shader_bit_encoding);

type Signatures = &'static [&'static [Pattern]];

/// Some overloads of one function. The first row of a name must have the widest gate.
struct FunctionRow {
    name: &'static str,
    gate: Gate,
    result: Pattern,
    /// The parameters of each form.
    signatures: Signatures,
    action: Action,
}

const fn row(name: &'static str, gate: Gate, result: Pattern, signatures: Signatures, action: Action) -> FunctionRow {
    FunctionRow { name, gate, result, signatures, action }
}

/// A function that constant expressions may use.
const fn pure(name: &'static str, gate: Gate, result: Pattern, signatures: Signatures, does: Operation) -> FunctionRow {
    row(name, gate, result, signatures, Action::Compute(does))
}

const ORDERED: &[&[Pattern]] = &[&[VEC, VEC], &[IVEC, IVEC], &[UVEC, UVEC]];
const EQUATED: &[&[Pattern]] = &[&[VEC, VEC], &[IVEC, IVEC], &[UVEC, UVEC], &[BVEC, BVEC]];

/// In the order of chapter 8 of GLSL 3.30. In each formula, `x` is the list of arguments.
#[rustfmt::skip]
const FUNCTIONS: &[FunctionRow] = &[
    pure("radians", ALL, F, &[&[F]], Scalar(|x| x[0] * (PI / 180.0))),
    pure("degrees", ALL, F, &[&[F]], Scalar(|x| x[0] * (180.0 / PI))),
    pure("sin", ALL, F, &[&[F]], Each(Sin)),
    pure("cos", ALL, F, &[&[F]], Each(Cos)),
    pure("tan", ALL, F, &[&[F]], Scalar(|x| x[0].unary(Sin) / x[0].unary(Cos))),
    pure("asin", ALL, F, &[&[F]], Scalar(|x| math::asin(x[0]))),
    pure("acos", ALL, F, &[&[F]], Scalar(|x| math::acos(x[0]))),
    pure("atan", ALL, F, &[&[F]], Scalar(|x| math::atan(x[0]))),
    pure("atan", ALL, F, &[&[F, F]], Scalar(|x| math::atan2(x[0], x[1]))),
    pure("sinh", V130, F, &[&[F]], Scalar(|x| math::sinh(x[0]))),
    pure("cosh", V130, F, &[&[F]], Scalar(|x| math::cosh(x[0]))),
    pure("tanh", V130, F, &[&[F]], Scalar(|x| math::tanh(x[0]))),
    pure("asinh", V130, F, &[&[F]], Scalar(|x| math::asinh(x[0]))),
    pure("acosh", V130, F, &[&[F]], Scalar(|x| math::acosh(x[0]))),
    pure("atanh", V130, F, &[&[F]], Scalar(|x| math::atanh(x[0]))),

    pure("pow", ALL, F, &[&[F, F]], Each(Pow)),
    pure("exp", ALL, F, &[&[F]], Scalar(|x| math::exp(x[0]))),
    pure("log", ALL, F, &[&[F]], Scalar(|x| math::log(x[0]))),
    pure("exp2", ALL, F, &[&[F]], Each(Exp2)),
    pure("log2", ALL, F, &[&[F]], Each(Log2)),
    pure("sqrt", ALL, F, &[&[F]], Each(Sqrt)),
    pure("inversesqrt", ALL, F, &[&[F]], Each(InverseSqrt)),

    pure("abs", ALL, F, &[&[F]], Each(FAbs)),
    // As an integer, `u32::MAX` is -1.
    pure("abs", INTEGER_FORMS, I, &[&[I]], Scalar(|x| x[0].binary(IMax, x[0].binary(IMul, u32::MAX)))),
    pure("sign", ALL, F, &[&[F]], Scalar(|x| x[0].greater(0.0).to_float() - x[0].less(0.0).to_float())),
    pure("sign", INTEGER_FORMS, I, &[&[I]], Scalar(|x| x[0].binary(IMax, u32::MAX).binary(IMin, 1))),
    pure("floor", ALL, F, &[&[F]], Each(Floor)),
    pure("ceil", ALL, F, &[&[F]], Each(Ceil)),
    pure("trunc", V130, F, &[&[F]], Each(Trunc)),
    pure("round", V130, F, &[&[F]], Each(RoundEven)),
    pure("roundEven", V130, F, &[&[F]], Each(RoundEven)),
    pure("fract", ALL, F, &[&[F]], Each(Fract)),
    pure("mod", ALL, F, &[&[F, F], &[F, FLOAT]], Scalar(|x| x[0] - x[1] * (x[0] / x[1]).floor())),
    row("modf", V130, F, &[&[F, F]], Action::Split(Scalar(|x| x[0] - x[0].unary(Trunc)), Each(Trunc))),
    pure("min", ALL, F, &[&[F, F], &[F, FLOAT]], Scalar(|x| math::extreme(FMin, x[0], x[1]))),
    pure("min", INTEGER_FORMS, I, &[&[I, I], &[I, INT]], Each(IMin)),
    pure("min", V130, U, &[&[U, U], &[U, UINT]], Each(UMin)),
    pure("max", ALL, F, &[&[F, F], &[F, FLOAT]], Scalar(|x| math::extreme(FMax, x[0], x[1]))),
    pure("max", INTEGER_FORMS, I, &[&[I, I], &[I, INT]], Each(IMax)),
    pure("max", V130, U, &[&[U, U], &[U, UINT]], Each(UMax)),
    pure("clamp", ALL, F, &[&[F, F, F], &[F, FLOAT, FLOAT]], Scalar(|x| x[0].max(x[1]).min(x[2]))),
    pure("clamp", INTEGER_FORMS, I, &[&[I, I, I], &[I, INT, INT]],
        Scalar(|x| x[0].binary(IMax, x[1]).binary(IMin, x[2]))),
    pure("clamp", V130, U, &[&[U, U, U], &[U, UINT, UINT]], Scalar(|x| x[0].binary(UMax, x[1]).binary(UMin, x[2]))),
    pure("mix", ALL, F, &[&[F, F, F], &[F, F, FLOAT]], Scalar(|x| x[0] * (1.0 - x[2]) + x[1] * x[2])),
    pure("mix", V130, F, &[&[F, F, B]], Scalar(|x| x[2].select(x[1], x[0]))),
    pure("step", ALL, F, &[&[F, F], &[FLOAT, F]], Scalar(|x| x[0].at_most(x[1]).to_float())),
    pure("smoothstep", ALL, F, &[&[F, F, F], &[FLOAT, FLOAT, F]], Scalar(|x| math::smoothstep(x[0], x[1], x[2]))),
    pure("isnan", V130, B, &[&[F]], Scalar(|x| x[0].binary(FNe, x[0]))),
    pure("isinf", V130, B, &[&[F]], Scalar(|x| x[0].abs().equals(f32::INFINITY))),
    // Values of the IR have no types, so these do nothing.
    pure("floatBitsToInt", BIT_ENCODING, I, &[&[F]], Scalar(|x| x[0])),
    pure("floatBitsToUint", BIT_ENCODING, U, &[&[F]], Scalar(|x| x[0])),
    pure("intBitsToFloat", BIT_ENCODING, F, &[&[I]], Scalar(|x| x[0])),
    pure("uintBitsToFloat", BIT_ENCODING, F, &[&[U]], Scalar(|x| x[0])),

    pure("length", ALL, FLOAT, &[&[F]], Vector(|x| vec![math::length(x[0].terms)])),
    pure("distance", ALL, FLOAT, &[&[F, F]], Vector(math::distance)),
    pure("dot", ALL, FLOAT, &[&[F, F]], Vector(|x| vec![dot(x[0].terms, x[1].terms)])),
    pure("cross", ALL, VEC3, &[&[VEC3, VEC3]], Vector(|x| math::cross(x[0].terms, x[1].terms))),
    pure("normalize", ALL, F, &[&[F]], Vector(|x| math::normalize(x[0].terms))),
    pure("faceforward", ALL, F, &[&[F, F, F]], Vector(math::faceforward)),
    pure("reflect", ALL, F, &[&[F, F]], Vector(math::reflect)),
    pure("refract", ALL, F, &[&[F, F, FLOAT]], Vector(math::refract)),
    row("ftransform", Gate::LEGACY.only(Stage::Vertex), VEC4, &[&[]], Action::Transform),

    pure("matrixCompMult", ALL, Matrix, &[&[Matrix, Matrix]], Each(FMul)),
    pure("outerProduct", V120, Matrix, &[&[Column, Row]], Vector(math::outer_product)),
    pure("transpose", V120, Transposed, &[&[Matrix]], Vector(math::transpose)),
    pure("inverse", Gate::V140, Square, &[&[Square]], Vector(math::inverse)),
    pure("determinant", Gate::since(150, 300), FLOAT, &[&[Square]], Vector(|x| vec![math::determinant(x[0].terms)])),

    pure("lessThan", ALL, BVEC, ORDERED, Compare(Binary::Less)),
    pure("lessThanEqual", ALL, BVEC, ORDERED, Compare(Binary::LessEqual)),
    pure("greaterThan", ALL, BVEC, ORDERED, Compare(Binary::Greater)),
    pure("greaterThanEqual", ALL, BVEC, ORDERED, Compare(Binary::GreaterEqual)),
    pure("equal", ALL, BVEC, EQUATED, Compare(Binary::Equal)),
    pure("notEqual", ALL, BVEC, EQUATED, Compare(Binary::NotEqual)),
    pure("any", ALL, BOOL, &[&[BVEC]], Vector(|x| vec![fold(Or, x[0].terms.iter().copied())])),
    pure("all", ALL, BOOL, &[&[BVEC]], Vector(|x| vec![fold(And, x[0].terms.iter().copied())])),
    pure("not", ALL, BVEC, &[&[BVEC]], Each(Not)),

    pure("dFdx", DERIVATIVES, F, &[&[F]], Each(Ddx)),
    pure("dFdy", DERIVATIVES, F, &[&[F]], Each(Ddy)),
    pure("fwidth", DERIVATIVES, F, &[&[F]], Scalar(|x| x[0].unary(Ddx).abs() + x[0].unary(Ddy).abs())),

    // GLSL 4.40 defines noise to be zero, as drivers had long made it.
    row("noise1", Gate::DESKTOP, FLOAT, &[&[F]], Action::Vary(Vector(|x| vec![x[0].terms[0].float(0.0); 1]))),
    row("noise2", Gate::DESKTOP, VEC2, &[&[F]], Action::Vary(Vector(|x| vec![x[0].terms[0].float(0.0); 2]))),
    row("noise3", Gate::DESKTOP, VEC3, &[&[F]], Action::Vary(Vector(|x| vec![x[0].terms[0].float(0.0); 3]))),
    row("noise4", Gate::DESKTOP, VEC4, &[&[F]], Action::Vary(Vector(|x| vec![x[0].terms[0].float(0.0); 4]))),

    row("EmitVertex", ALL.only(Stage::Geometry), Void, &[&[]], Action::EmitVertex),
    row("EndPrimitive", ALL.only(Stage::Geometry), Void, &[&[]], Action::EndPrimitive),
];

impl FunctionRow {
    fn instance(&self, signature: &[Pattern], columns: u8, rows: u8) -> Option<Overload> {
        let result = self.result.instance(columns, rows)?;
        let parameter = |pattern: &Pattern| pattern.instance(columns, rows).map(Parameter::input);
        let mut parameters: Vec<_> = signature.iter().map(parameter).collect::<Option<_>>()?;
        if let Action::Split(..) = self.action {
            parameters.last_mut()?.direction = Direction::Out;
        }
        Some(Overload { result, parameters, action: self.action })
    }
}

/// The overloads of a function, with repeats. Given the type of a first argument, it leaves out those that cannot take
/// one of its size. The error holds the gate of a function that other dialects have.
pub fn overloads(name: &str, dialect: &Dialect, first: Option<&Type>) -> Result<Vec<Overload>, Option<Gate>> {
    let mut table_rows = FUNCTIONS.iter().filter(|row| row.name == name).peekable();
    let Some(widest) = table_rows.peek() else { return textures::overloads(name, dialect, first) };
    if !dialect.has(widest.gate) {
        return Err(Some(widest.gate));
    }
    let size = |ty: Option<&Type>| ty.and_then(Type::shape).map(|shape| (shape.columns, shape.rows));
    let mut found = Vec::new();
    for table_row in table_rows.filter(|row| dialect.has(row.gate)) {
        for signature in table_row.signatures {
            for (columns, rows) in (1..=4).flat_map(|columns| (1..=4).map(move |rows| (columns, rows))) {
                let taken = signature.first().and_then(|pattern| pattern.instance(columns, rows));
                if first.is_none() || size(first) == size(taken.as_ref()) {
                    found.extend(table_row.instance(signature, columns, rows));
                }
            }
        }
    }
    Ok(found)
}
