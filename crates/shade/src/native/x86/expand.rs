//! Writes out the operations that take several instructions in terms of those that take one.
//!
//! Each must round exactly as its kernel does. The functions follow [`simd::math`] line by line, with its constants.

use ir::Op::*;
use simd::math::{self, fit};

use crate::code::{Code, Emitter, Float, Int, Kind, Op, Value};

pub fn run(code: &Code) -> Code {
    let emitter = Emitter::after_prologue();
    let mut renamed: Vec<Value> = Vec::with_capacity(code.insts.len());
    for inst in &code.insts {
        let mut inst = *inst;
        inst.args_mut().iter_mut().for_each(|arg| *arg = renamed[arg.index()]);
        let expanded = if let Kind::Op(Op::Ir(op)) = inst.kind { expand(&emitter, op, inst.args()) } else { None };
        renamed.push(expanded.unwrap_or_else(|| match inst.kind {
            Kind::Literal(bits) => emitter.literal(bits),
            kind => emitter.push(kind, inst.args()),
        }));
    }
    let mut code = emitter.finish(code.outputs.iter().map(|output| renamed[output.index()]).collect());
    code.remove_dead();
    code.find_scalars();
    code.gather_scalars();
    code
}

fn expand(emitter: &Emitter, op: ir::Op, args: &[Value]) -> Option<Value> {
    let [a, b] = [0, 1].map(|index| Int::of(emitter, args[index.min(args.len() - 1)]));
    let x = a.as_float();
    let result = match op {
        Exp2 => exp2(x).bits(),
        Log2 => log2(x).bits(),
        Pow => pow(x, b.as_float()).bits(),
        Sin => sin(x).bits(),
        Cos => cos(x).bits(),
        Fract => (x - x.floor()).bits(),
        Saturate => x.clamp(0.0, 1.0).bits(),
        InverseSqrt => (x.constant(1.0) / x.sqrt()).bits(),
        UToF => ((a >> 16).to_float() * 65536.0 + (a & 0xffff).to_float()).bits(),
        Unpack8 => (((a >> b) & 255).to_float() * (1.0 / 255.0)).bits(),
        INe => !a.equal(b),
        ILe => !b.less(a),
        ULe => a.unsigned_min(b).equal(a),
        ULt => !a.unsigned_min(b).equal(b),
        _ => return None,
    };
    Some(result.value)
}

fn polynomial<'e>(x: Float<'e>, coefficients: &[f32]) -> Float<'e> {
    let mut sum = x * coefficients[coefficients.len() - 1];
    for &coefficient in coefficients[1..coefficients.len() - 1].iter().rev() {
        sum = (sum + coefficient) * x;
    }
    sum + coefficients[0]
}

fn exp2(x: Float) -> Float {
    let x = x.clamp(-127.0, 128.0);
    let whole = x.round_to_int();
    let part = x - whole.to_float();
    (polynomial(part, &fit::EXP2) * part + 1.0) * ((whole + 127) << 23).as_float()
}

fn log2(x: Float) -> Float {
    let special = x.equal(0.0).select_float(f32::NEG_INFINITY, f32::NAN);
    let finite = x.constant(0.0).less(x).select_float(log2_of_positive(x), special);
    x.equal(f32::INFINITY).select_float(x, finite)
}

fn log2_of_positive(x: Float) -> Float {
    let exponent = (x.bits() - math::SQRT_HALF_BITS).signed_shr(23);
    let t = (x.bits() - (exponent << 23)).as_float() - 1.0;
    polynomial(t, &fit::LOG2) * t + exponent.to_float()
}

fn pow<'e>(x: Float<'e>, y: Float<'e>) -> Float<'e> {
    let power = exp2(log2_of_positive(x.abs()) * y);
    (power.bits() & (x.unequal(0.0) | y.equal(0.0))).as_float()
}

fn reduced_sine<'e>(x: Float<'e>, turns: Float<'e>, odd: Int<'e>) -> Float<'e> {
    let r = math::PI_PARTS.iter().fold(x, |rest, &part| rest - turns * part).clamp(-1.6, 1.6);
    let square = r * r;
    let sine = polynomial(square, &fit::SINE) * square * r + r;
    (sine.clamp(-1.0, 1.0).bits() ^ (odd << 31)).as_float()
}

fn sin(x: Float) -> Float {
    let turns = (x * std::f32::consts::FRAC_1_PI).clamp(-math::MOST_TURNS, math::MOST_TURNS).round_to_int();
    reduced_sine(x, turns.to_float(), turns)
}

fn cos(x: Float) -> Float {
    let turns = (x * std::f32::consts::FRAC_1_PI + 0.5).clamp(-math::MOST_TURNS, math::MOST_TURNS).round_to_int();
    let cosine = reduced_sine(x, turns.to_float() - 0.5, turns);
    x.abs().less(math::COSINE_IS_ONE_BELOW).select_float(1.0, cosine)
}
