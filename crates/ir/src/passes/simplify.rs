//! Constant folding and algebra, applied to each expression as it is added.
//!
//! As GLSL allows, the rules ignore the sign of zero, and a product with a constant 0 is 0. They do change the last
//! bits of some results, so a new rule must give exactly what the expression gave without it.

use super::values::Values;
use crate::{Args, Node, Op, Source, Value};

const ONE: u32 = 1f32.to_bits();
const MINUS_ONE: u32 = (-1f32).to_bits();
const TRUE: u32 = u32::MAX;

/// Only a power of two has an inverse that is exact, so that multiplying by it is the same as dividing.
fn has_exact_inverse(divisor: f32) -> bool {
    const MANTISSA: u32 = (1 << 23) - 1;
    divisor.to_bits() & MANTISSA == 0 && (1.0 / divisor).is_normal()
}

impl Values {
    pub fn op(&mut self, op: Op, args: &[Value]) -> Value {
        self.add(Node::new(Source::Op(op), args))
    }

    /// The value of `node`, in its simplest form.
    pub fn add(&mut self, mut node: Node) -> Value {
        let simpler = match node.source {
            Source::Op(op) => {
                // Constants go second, so that the rules need look for them only there.
                let order = |value: Value| (self.constant(value).is_some(), value);
                if op.commutes() && order(node.args[0]) > order(node.args[1]) {
                    node.args.swap(0, 1);
                }
                self.fold(op, &node.args).or_else(|| self.apply_rules(op, &node.args))
            }
            Source::UniformAt { bank, first, len } => self
                .constant(node.args[0])
                .map(|index| self.intern(Node::new(Source::Uniform(bank, first + index.min(len - 1)), &[]))),
            _ => None,
        };
        simpler.unwrap_or_else(|| self.intern(node))
    }

    fn fold(&mut self, op: Op, args: &[Value]) -> Option<Value> {
        let mut constants = [0; Args::MAX];
        for (constant, &arg) in constants.iter_mut().zip(args) {
            *constant = self.constant(arg)?;
        }
        Some(self.bits(op.evaluate(&constants[..args.len()])))
    }

    fn apply_rules(&mut self, op: Op, args: &[Value]) -> Option<Value> {
        match *args {
            [a] => self.unary(op, a),
            [a, b] => self.binary(op, a, b),
            [condition, a, b] if op == Op::Select => self.select(condition, a, b),
            [mask, a, b] if op == Op::Merge => match self.constant(mask) {
                Some(0) => Some(b),
                Some(TRUE) => Some(a),
                _ => (a == b).then_some(a),
            },
            [r, g, b, a] if op == Op::Pack8 => self.pack([r, g, b, a]),
            _ => None,
        }
    }

    fn unary(&mut self, op: Op, a: Value) -> Option<Value> {
        use Op::*;
        match op {
            Copy => Some(a),
            // `!(x < y)` is `y <= x`, but only for integers: a NaN fails both.
            Not if self.made_by::<2>(a, ILt).is_some() => self.made_by(a, ILt).map(|[x, y]| self.op(ILe, &[y, x])),
            // Each of these undoes itself.
            Not | FNeg | Swap8 => self.made_by(a, op).map(|[inner]| inner),
            Saturate if self.is_in_unit_range(a, 3) => Some(a),
            Ddx | Ddy if self.is_uniform(a) => Some(self.bits(0)),
            _ => None,
        }
    }

    /// Whether `value` is surely within [0, 1], judging by at most `depth` operations.
    fn is_in_unit_range(&self, value: Value, depth: u32) -> bool {
        let Some(node) = self.insts[value.index()].node() else { return false };
        let all = |args: &[Value]| depth > 0 && args.iter().all(|&arg| self.is_in_unit_range(arg, depth - 1));
        match node.source {
            // The bits of floats from +0 up order like their values; a negative one has the top bit.
            Source::Const(bits) => bits <= ONE,
            Source::Op(Op::Saturate | Op::Unpack8 | Op::SrgbToF) => true,
            Source::Op(Op::FMul) => all(&node.args),
            Source::Op(Op::Select) => all(&node.args[1..]),
            _ => false,
        }
    }

    fn binary(&mut self, op: Op, a: Value, b: Value) -> Option<Value> {
        use Op::*;
        let opposite = self.made_by(a, Not) == Some([b]) || self.made_by(b, Not) == Some([a]);
        Some(match (op, self.constant(b)) {
            (FAdd | FSub | IAdd | ISub | Or | Xor | Shl | IShr | UShr | Add8 | Sub8, Some(0)) => a,
            (FMul | FDiv | Pow, Some(ONE)) | (IMul | IDiv | UDiv, Some(1)) | (And | Mul8, Some(TRUE)) => a,
            (FMul | IMul | And | Mul8, Some(0)) | (Or, Some(TRUE)) => b,
            (FMul, Some(MINUS_ONE)) => self.op(FNeg, &[a]),
            (Xor, Some(TRUE)) => self.op(Not, &[a]),
            (FDiv, Some(bits)) if has_exact_inverse(f32::from_bits(bits)) => {
                let inverse = self.bits((1.0 / f32::from_bits(bits)).to_bits());
                self.op(FMul, &[a, inverse])
            }
            // `min(max(x, 0), 1)`.
            (FMin, Some(ONE)) => {
                let [x, _] = self.made_by(a, FMax).filter(|&[_, low]| self.constant(low) == Some(0))?;
                self.op(Saturate, &[x])
            }
            (Pow, Some(bits)) => self.small_power(a, f32::from_bits(bits))?,
            (And | Or | FMin | FMax, _) if a == b => a,
            (And, _) if opposite => self.bits(0),
            (Or, _) if opposite => self.bits(TRUE),
            // `a + -x` is `a - x`, and `a - -x` is `a + x`.
            (FAdd | FSub, _) => {
                let [negated] = self.made_by(b, FNeg)?;
                self.op(if op == FAdd { FSub } else { FAdd }, &[a, negated])
            }
            _ => return None,
        })
    }

    /// A whole power by repeated squaring, where that takes few multiplications. The exponent's bits are read from
    /// the top: 5 is 101, so x⁵ is (x²)² · x.
    fn small_power(&mut self, base: Value, exponent: f32) -> Option<Value> {
        let whole = exponent as u32;
        if whole as f32 != exponent || whole < 2 || whole.ilog2() + whole.count_ones() > 8 {
            return None;
        }
        Some((0..whole.ilog2()).rev().fold(base, |power, bit| {
            let square = self.op(Op::FMul, &[power, power]);
            if whole >> bit & 1 == 1 { self.op(Op::FMul, &[square, base]) } else { square }
        }))
    }

    fn select(&mut self, condition: Value, a: Value, b: Value) -> Option<Value> {
        if let Some(bits) = self.constant(condition) {
            return Some(if bits != 0 { a } else { b });
        }
        if a == b {
            return Some(a);
        }
        if let Some([inverse]) = self.made_by(condition, Op::Not) {
            return Some(self.op(Op::Select, &[inverse, b, a]));
        }
        // A boolean is 0 or all ones, so these selects are plain logic.
        match (self.constant(a), self.constant(b)) {
            (Some(TRUE), _) => Some(self.op(Op::Or, &[condition, b])),
            _ if a == condition => Some(self.op(Op::Or, &[condition, b])),
            (_, Some(0)) => Some(self.op(Op::And, &[condition, a])),
            _ => None,
        }
    }

    /// Packing what has just been unpacked gives the word itself, as when a texel goes straight to the framebuffer.
    fn pack(&mut self, channels: [Value; 4]) -> Option<Value> {
        // Packing clamps anyway.
        let bare = channels.map(|channel| self.made_by(channel, Op::Saturate).map_or(channel, |[inner]| inner));
        self.repack(channels).or_else(|| (bare != channels).then(|| self.op(Op::Pack8, &bare)))
    }

    /// The word whose bytes `channels` were unpacked from.
    fn repack(&mut self, channels: [Value; 4]) -> Option<Value> {
        let [word, _] = self.made_by(channels[0], Op::Unpack8)?;
        let shifts = channels.map(|channel| {
            self.made_by(channel, Op::Unpack8).filter(|&[of, _]| of == word).and_then(|[_, shift]| self.constant(shift))
        });
        let word = match shifts[..3] {
            [Some(0), Some(8), Some(16)] => word,
            [Some(16), Some(8), Some(0)] => self.op(Op::Swap8, &[word]),
            _ => return None,
        };
        if self.constant(channels[3]) == Some(ONE) {
            let opaque = self.bits(0xff00_0000);
            return Some(self.op(Op::Or, &[word, opaque]));
        }
        (shifts[3] == Some(24)).then_some(word)
    }
}
