//! The built-in functions that take more than a line.
//!
//! Stored pictures depend on these formulae down to the order of their operations, since each one rounds.

use std::f32::consts::{FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, PI};

use ir::Op;

use crate::operation::Argument;
use crate::term::{Term, dot, fold};

/// The sign bit of a float.
const SIGN: u32 = 1 << 31;

/// By Horner's rule. Coefficients go from the constant term up.
fn polynomial<'e>(x: Term<'e>, coefficients: &[f32]) -> Term<'e> {
    let highest_first = coefficients.iter().rev().map(|&coefficient| x.float(coefficient));
    highest_first.reduce(|sum, next| sum * x + next).unwrap_or(x)
}

/// `magnitude`, which is not negative, with the sign of `x`.
fn with_sign<'e>(magnitude: Term<'e>, x: Term<'e>) -> Term<'e> {
    magnitude | (x & SIGN)
}

/// The angle of a point in the first quadrant. The ratio is reduced to within tan(pi/8) of zero, where the first
/// term that the series leaves out is below 3e-7 of the result.
fn first_quadrant<'e>(y: Term<'e>, x: Term<'e>) -> Term<'e> {
    // Taking the smaller over the larger gives the angle to the nearer axis, and keeps 0 / 0 out.
    let low = y.min(x);
    let high = y.max(x);
    let ratio = low.equals(0.0).select(0.0, low / high);
    // Above tan(pi/8), atan(r) is pi/4 + atan((r - 1) / (r + 1)).
    let shifted = ratio.greater(std::f32::consts::SQRT_2 - 1.0);
    let t = shifted.select((ratio - 1.0) / (ratio + 1.0), ratio);
    let series = [1.0, -1.0 / 3.0, 1.0 / 5.0, -1.0 / 7.0, 1.0 / 9.0, -1.0 / 11.0, 1.0 / 13.0];
    // A boolean is all ones or zero, so the `&` gives pi/4 or 0.
    let angle = t * polynomial(t * t, &series) + (shifted & FRAC_PI_4.to_bits());
    y.greater(x).select(FRAC_PI_2 - angle, angle)
}

pub fn atan(x: Term) -> Term {
    with_sign(first_quadrant(x.abs(), x.float(1.0)), x)
}

pub fn atan2<'e>(y: Term<'e>, x: Term<'e>) -> Term<'e> {
    let angle = first_quadrant(y.abs(), x.abs());
    with_sign(x.less(0.0).select(PI - angle, angle), y)
}

/// The other leg of a unit triangle. An argument that rounding has pushed past 1 counts as 1.
fn complement(x: Term) -> Term {
    ((1.0 - x) * (1.0 + x)).max(0.0).sqrt()
}

pub fn asin(x: Term) -> Term {
    with_sign(first_quadrant(x.abs(), complement(x)), x)
}

pub fn acos(x: Term) -> Term {
    atan2(complement(x), x)
}

pub fn exp(x: Term) -> Term {
    (x * LOG2_E).exp2()
}

pub fn log(x: Term) -> Term {
    x.log2() * LN_2
}

/// Near zero the closed forms of these odd functions cancel, so a series takes over.
fn near_zero<'e>(x: Term<'e>, series: &[f32], elsewhere: Term<'e>) -> Term<'e> {
    x.abs().less(0.125).select(x * polynomial(x * x, series), elsewhere)
}

pub fn sinh(x: Term) -> Term {
    near_zero(x, &[1.0, 1.0 / 6.0, 1.0 / 120.0], (exp(x) - exp(-x)) * 0.5)
}

pub fn cosh(x: Term) -> Term {
    (exp(x) + exp(-x)) * 0.5
}

pub fn tanh(x: Term) -> Term {
    // In terms of e^(-2|x|), nothing overflows however large x is.
    let decay = exp(x.abs() * -2.0);
    near_zero(x, &[1.0, -1.0 / 3.0, 2.0 / 15.0, -17.0 / 315.0], with_sign((1.0 - decay) / (1.0 + decay), x))
}

pub fn asinh(x: Term) -> Term {
    near_zero(x, &[1.0, -1.0 / 6.0, 3.0 / 40.0, -15.0 / 336.0], with_sign(log(x.abs() + (x * x + 1.0).sqrt()), x))
}

pub fn acosh(x: Term) -> Term {
    log(x + ((x - 1.0) * (x + 1.0)).sqrt())
}

pub fn atanh(x: Term) -> Term {
    near_zero(x, &[1.0, 1.0 / 3.0, 1.0 / 5.0, 1.0 / 7.0], log((1.0 + x) / (1.0 - x)) * 0.5)
}

/// `min` or `max`, which programs rely on to drop a NaN on either side. The IR drops only one on the left.
pub fn extreme<'e>(op: Op, a: Term<'e>, b: Term<'e>) -> Term<'e> {
    // A constant goes on the right, where the next step costs nothing at run time.
    let (left, right) = if a.constant().is_some() { (b, a) } else { (a, b) };
    // This turns a NaN into the infinity that loses against anything.
    let right = right.binary(op, if op == Op::FMin { f32::INFINITY } else { f32::NEG_INFINITY });
    left.binary(op, right)
}

pub fn smoothstep<'e>(low: Term<'e>, high: Term<'e>, x: Term<'e>) -> Term<'e> {
    let t = ((x - low) / (high - low)).saturate();
    t * t * (3.0 - 2.0 * t)
}

pub fn length<'e>(x: &[Term<'e>]) -> Term<'e> {
    if let [scalar] = x { scalar.abs() } else { dot(x, x).sqrt() }
}

pub fn distance<'e>(args: &[Argument<'_, 'e>]) -> Vec<Term<'e>> {
    let difference: Vec<_> = args[0].terms.iter().zip(args[1].terms).map(|(&a, &b)| a - b).collect();
    vec![length(&difference)]
}

pub fn normalize<'e>(x: &[Term<'e>]) -> Vec<Term<'e>> {
    let scale = dot(x, x).inverse_sqrt();
    x.iter().map(|&component| component * scale).collect()
}

pub fn cross<'e>(a: &[Term<'e>], b: &[Term<'e>]) -> Vec<Term<'e>> {
    [(1, 2), (2, 0), (0, 1)].map(|(i, j)| a[i] * b[j] - b[i] * a[j]).into()
}

pub fn faceforward<'e>(args: &[Argument<'_, 'e>]) -> Vec<Term<'e>> {
    let faces = dot(args[2].terms, args[1].terms).less(0.0);
    args[0].terms.iter().map(|&normal| faces.select(normal, -normal)).collect()
}

pub fn reflect<'e>(args: &[Argument<'_, 'e>]) -> Vec<Term<'e>> {
    let incident = args[0].terms;
    let normal = args[1].terms;
    let scale = 2.0 * dot(normal, incident);
    incident.iter().zip(normal).map(|(&i, &n)| i - scale * n).collect()
}

pub fn refract<'e>(args: &[Argument<'_, 'e>]) -> Vec<Term<'e>> {
    let incident = args[0].terms;
    let normal = args[1].terms;
    let eta = args[2].terms[0];
    let cosine = dot(normal, incident);
    let k = 1.0 - eta * eta * (1.0 - cosine * cosine);
    // Past the critical angle all the light is reflected, and the result is zero.
    let reflected = k.less(0.0);
    let scale = eta * cosine + k.sqrt();
    incident.iter().zip(normal).map(|(&i, &n)| reflected.select(0.0, eta * i - scale * n)).collect()
}

pub fn outer_product<'e>(args: &[Argument<'_, 'e>]) -> Vec<Term<'e>> {
    args[1].terms.iter().flat_map(|&factor| args[0].terms.iter().map(move |&entry| entry * factor)).collect()
}

pub fn transpose<'e>(args: &[Argument<'_, 'e>]) -> Vec<Term<'e>> {
    let rows = args[0].shape().rows.into();
    (0..rows).flat_map(|row| args[0].terms[row..].iter().step_by(rows)).copied().collect()
}

/// The signed determinant of a square matrix without one column and one row.
fn cofactor<'e>(matrix: &[Term<'e>], column: usize, row: usize) -> Term<'e> {
    let size = matrix.len().isqrt();
    let kept = matrix.iter().enumerate().filter(|(at, _)| at / size != column && at % size != row);
    let minor = determinant(&kept.map(|(_, &entry)| entry).collect::<Vec<_>>());
    if (column + row).is_multiple_of(2) { minor } else { -minor }
}

/// By expansion along the first column.
pub fn determinant<'e>(matrix: &[Term<'e>]) -> Term<'e> {
    match *matrix {
        [a] => a,
        [a, b, c, d] => a * d - b * c,
        _ => fold(Op::FAdd, (0..matrix.len().isqrt()).map(|row| matrix[row] * cofactor(matrix, 0, row))),
    }
}

/// The transposed matrix of cofactors, over the determinant.
pub fn inverse<'e>(args: &[Argument<'_, 'e>]) -> Vec<Term<'e>> {
    let matrix = args[0].terms;
    let size = usize::from(args[0].shape().rows);
    let scale = 1.0 / determinant(matrix);
    let cells = (0..size).flat_map(|column| (0..size).map(move |row| (column, row)));
    cells.map(|(column, row)| cofactor(matrix, row, column) * scale).collect()
}
