//! Chooses the instructions for a run. They work on as many numbered values as they like; registers come later.

use std::ops::Range;

use ir::Op::*;
use rustc_hash::FxHashMap;
use simd::Chunk;

use super::encode::{Address, Assembler, Width};
use super::gather::{self, Load};
use super::opcode::*;
use crate::code::{Code, Kind, Op, Read, Value};
use crate::routine::Homes;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    /// The result of the instruction with this number in the run.
    Result(usize),
    Memory(Address),
}

#[derive(Clone, Debug)]
pub struct Instruction {
    pub opcode: Opcode,
    pub sources: [Option<Source>; 3],
    /// The operand after the sources, if that is read from an image.
    pub load: Option<Load>,
    pub immediate: Option<u8>,
    /// Where the result must be stored, if anything outside the run needs it.
    pub home: Option<Address>,
    /// If not, it is a scalar's, and runs once rather than for every chunk of the batch.
    pub varies: bool,
}

// The immediates of `ROUNDPS`. Bit 3 keeps it from raising the inexact flag.
const TO_NEAREST: u8 = 8;
const DOWN: u8 = 9;
const UP: u8 = 10;
const TOWARD_ZERO: u8 = 11;
// Those of `CMPPS`. Only `UNEQUAL` is true for a NaN.
const EQUAL: u8 = 0;
const LESS: u8 = 1;
const LESS_OR_EQUAL: u8 = 2;
const UNEQUAL: u8 = 4;
/// In the pattern of a `PSHUFB`, this gives a zero byte.
const ZERO: u8 = 0x80;

pub fn run(code: &Code, run: Range<usize>, homes: &Homes, assembler: &mut Assembler) -> Vec<Instruction> {
    let mut selector = Selector {
        code,
        homes,
        assembler,
        list: Vec::new(),
        results: FxHashMap::default(),
        sorted_halves: None,
        varies: true,
    };
    for at in run {
        let inst = &code.insts[at];
        if let Kind::Read(Read::Image { words, by_quad }) = inst.kind {
            selector.varies = true;
            gather::select(&mut selector, words, by_quad, inst.args(), homes.parts_of(at));
        } else if let Some((op, args)) = inst.arithmetic() {
            let written = Homes::written_by(code, at);
            selector.varies = code[written].varies;
            selector.select(op, args);
            selector.finish(written);
        }
    }
    selector.list
}

pub struct Selector<'a> {
    code: &'a Code,
    homes: &'a Homes,
    assembler: &'a mut Assembler,
    list: Vec<Instruction>,
    /// The values that the run has computed so far.
    results: FxHashMap<Value, Source>,
    /// The last value whose halves were sorted for converting, and the result of that.
    sorted_halves: Option<(Value, Source)>,
    varies: bool,
}

impl Selector<'_> {
    pub fn width(&self) -> Width {
        self.assembler.width
    }

    /// Notes that the last instruction gives `value`. Each operation ends in an instruction of its own.
    pub fn finish(&mut self, value: Value) {
        self.list.last_mut().expect("something was selected").home = self.homes.get(value).map(Address::of);
        self.results.insert(value, Source::Result(self.list.len() - 1));
        if self.code[value].kind == Kind::Variable {
            self.sorted_halves = None;
        }
    }

    /// Where a value that has a home or is a literal lies, and which instruction of the run has put it there.
    pub fn in_memory(&mut self, value: Value) -> (Address, Option<usize>) {
        match self.source(value) {
            Source::Memory(address) => (address, None),
            Source::Result(at) => (Address::of(self.homes.of(value)), Some(at)),
        }
    }

    pub fn push_load(&mut self, opcode: Opcode, into: Option<Source>, load: Load, immediate: Option<u8>) -> Source {
        let result = self.push(opcode, into.as_slice(), immediate);
        self.list.last_mut().expect("it has just been pushed").load = Some(load);
        result
    }

    fn source(&mut self, value: Value) -> Source {
        match self.code.literal(value) {
            Some(bits) => self.word(bits),
            None => self.results.get(&value).copied().unwrap_or(Source::Memory(Address::of(self.homes.of(value)))),
        }
    }

    fn word(&mut self, bits: u32) -> Source {
        Source::Memory(self.assembler.literal(Chunk([bits; 16])))
    }

    fn float(&mut self, value: f32) -> Source {
        self.word(value.to_bits())
    }

    pub fn push(&mut self, opcode: Opcode, sources: &[Source], immediate: Option<u8>) -> Source {
        let sources = std::array::from_fn(|index| sources.get(index).copied());
        self.list.push(Instruction { opcode, sources, load: None, immediate, home: None, varies: self.varies });
        Source::Result(self.list.len() - 1)
    }

    fn unary(&mut self, opcode: Opcode, a: Source) -> Source {
        self.push(opcode, &[a], None)
    }

    fn with_immediate(&mut self, opcode: Opcode, a: Source, immediate: u8) -> Source {
        self.push(opcode, &[a], Some(immediate))
    }

    fn binary(&mut self, opcode: Opcode, a: Source, b: Source) -> Source {
        self.push(opcode, &[a, b], None)
    }

    fn with_word(&mut self, opcode: Opcode, a: Source, bits: u32) -> Source {
        let word = self.word(bits);
        self.binary(opcode, a, word)
    }

    fn compare(&mut self, predicate: u8, a: Source, b: Source) -> Source {
        self.push(CMPPS, &[a, b], Some(predicate))
    }

    /// Rearranges each group of 16 bytes: byte `n` of the result is byte `pattern[n]` of `a`.
    fn shuffle_bytes(&mut self, a: Source, pattern: [u8; 16]) -> Source {
        let pattern = self.assembler.literal(bytemuck::cast([pattern; 4]));
        self.binary(PSHUFB, a, Source::Memory(pattern))
    }

    /// Likewise within each word.
    fn shuffle_words(&mut self, a: Source, pattern: [u8; 4]) -> Source {
        self.shuffle_bytes(a, std::array::from_fn(|byte| pattern[byte % 4] | byte as u8 & 12))
    }

    fn select(&mut self, op: Op, args: &[Value]) -> Source {
        let [a, b, c] = std::array::from_fn(|index| self.source(args[index.min(args.len() - 1)]));
        let op = match op {
            Op::Ir(op) => op,
            Op::CoarseDdx => return self.difference(a, 0b01_01_01_01, 0),
            Op::CoarseDdy => return self.difference(a, 0b10_10_10_10, 0),
            Op::RoundToInt => return self.unary(CVTPS2DQ, a),
            Op::TruncToInt => return self.unary(CVTTPS2DQ, a),
            Op::HighHalfToF => return self.half_to_float(a, args[0], 1),
            Op::OddBytes => return self.odd_bytes(a),
            Op::PairWeight => {
                let spread = self.shuffle_words(a, [0, ZERO, 0, ZERO]);
                return self.with_immediate(PSLLW, spread, 7);
            }
            Op::LerpPairs => {
                let difference = self.binary(PSUBW, b, a);
                let step = self.binary(PMULHRSW, difference, c);
                return self.binary(PADDW, a, step);
            }
            Op::Fused(_) => unreachable!("only the batch machine fuses"),
        };
        if let Some(opcode) = plain_opcode(op) {
            return self.push(opcode, &[a, b][..args.len()], None);
        }
        match op {
            FNeg => self.with_word(PXOR, a, 1 << 31),
            FAbs => self.with_word(PAND, a, u32::MAX >> 1),
            Not => self.with_word(PXOR, a, u32::MAX),
            Floor => self.with_immediate(ROUNDPS, a, DOWN),
            Ceil => self.with_immediate(ROUNDPS, a, UP),
            Trunc => self.with_immediate(ROUNDPS, a, TOWARD_ZERO),
            RoundEven => self.with_immediate(ROUNDPS, a, TO_NEAREST),
            Ddx => self.difference(a, 0b11_11_01_01, 0b10_10_00_00),
            Ddy => self.difference(a, 0b11_10_11_10, 0b01_00_01_00),
            FToI => self.float_to_signed(a),
            FToU => self.float_to_unsigned(a),
            HalfToF => self.half_to_float(a, args[0], 0),
            FToHalf => self.float_to_half(a, TO_NEAREST),
            FToHalfTowardZero => self.float_to_half(a, TOWARD_ZERO),
            FEq => self.compare(EQUAL, a, b),
            FNe => self.compare(UNEQUAL, a, b),
            FLt => self.compare(LESS, a, b),
            FLe => self.compare(LESS_OR_EQUAL, a, b),
            ILt => self.binary(PCMPGTD, b, a),
            Shl => self.shift([PSLLD, PSLLVD], a, args[1]),
            IShr => self.shift([PSRAD, PSRAVD], a, args[1]),
            UShr => self.shift([PSRLD, PSRLVD], a, args[1]),
            Select => self.push(BLEND, &[c, b, a], None),
            Merge => {
                let differences = self.binary(PXOR, b, c);
                let taken = self.binary(PAND, differences, a);
                self.binary(PXOR, taken, c)
            }
            Pack8 => self.pack(args),
            Mul8 => self.sum_of_byte_products(&[(a, b)]),
            Lerp8 => {
                let rest = self.with_word(PXOR, c, u32::MAX);
                self.sum_of_byte_products(&[(a, rest), (b, c)])
            }
            Alpha8 => self.shuffle_words(a, [3; 4]),
            Swap8 => self.shuffle_words(a, [2, 1, 0, 3]),
            _ => unreachable!("{op:?} has been expanded, or is left to a kernel"),
        }
    }

    /// The difference between two shuffles of each quad.
    fn difference(&mut self, a: Source, minuend: u8, subtrahend: u8) -> Source {
        let minuend = self.with_immediate(PSHUFD, a, minuend);
        let subtrahend = self.with_immediate(PSHUFD, a, subtrahend);
        self.binary(SUBPS, minuend, subtrahend)
    }

    fn shift(&mut self, [by_immediate, by_lanes]: [Opcode; 2], a: Source, count: Value) -> Source {
        if let Some(count) = self.code.literal(count) {
            return self.with_immediate(by_immediate, a, count as u8 & 31);
        }
        let count = self.source(count);
        let count = self.with_word(PAND, count, 31);
        self.binary(by_lanes, a, count)
    }

    /// The instruction gives `i32::MIN` for whatever is out of range. Inverting that gives `i32::MAX`.
    fn float_to_signed(&mut self, a: Source) -> Source {
        let truncated = self.unary(CVTTPS2DQ, a);
        let limit = self.float(2_147_483_648.0);
        let is_too_large = self.compare(LESS_OR_EQUAL, limit, a);
        let saturated = self.binary(PXOR, truncated, is_too_large);
        let is_number = self.compare(EQUAL, a, a);
        self.binary(PAND, saturated, is_number)
    }

    /// From 2³¹ on, the signed conversion gives just the top bit, and the rest is converted apart.
    fn float_to_unsigned(&mut self, a: Source) -> Source {
        let zero = self.float(0.0);
        let half_range = self.float(2_147_483_648.0);
        let whole_range = self.float(4_294_967_296.0);
        let positive = self.binary(MAXPS, a, zero);
        let low = self.unary(CVTTPS2DQ, positive);
        let excess = self.binary(SUBPS, positive, half_range);
        let excess = self.binary(MAXPS, excess, zero);
        let high = self.unary(CVTTPS2DQ, excess);
        let in_range = self.binary(POR, low, high);
        let is_too_large = self.compare(LESS_OR_EQUAL, whole_range, positive);
        self.binary(POR, in_range, is_too_large)
    }

    /// Converts the low (0) or high (1) half of each word. The instruction wants the halves side by side.
    fn half_to_float(&mut self, a: Source, value: Value, half: u8) -> Source {
        // Each group of 16 bytes gets its four low halves and then its four high ones. That serves for both.
        let sorted = match self.sorted_halves {
            Some((known, sorted)) if known == value => sorted,
            _ => self.shuffle_bytes(a, [0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15]),
        };
        self.sorted_halves = Some((value, sorted)).filter(|_| self.varies);
        let together = match self.assembler.width {
            Width::Ymm => self.with_immediate(PERMQ, sorted, 0b10_00 + 0b01_01 * half),
            Width::Zmm => {
                let order = std::array::from_fn(|word| (word % 8 / 2 * 4 + word % 2) as u32 + 2 * u32::from(half));
                let order = self.assembler.literal(Chunk(order));
                self.binary(PERMD, Source::Memory(order), sorted)
            }
        };
        self.unary(CVTPH2PS, together)
    }

    fn float_to_half(&mut self, a: Source, rounding: u8) -> Source {
        let half = self.with_immediate(CVTPS2PH, a, rounding & 3);
        let is_number = self.compare(EQUAL, a, a);
        let nan = self.word(0x7e00);
        self.push(BLEND, &[nan, half, is_number], None)
    }

    /// Packing saturates at 0 by itself. That takes care of a NaN too, which converts to `i32::MIN`.
    fn pack(&mut self, args: &[Value]) -> Source {
        let mut channels = [Source::Result(0); 4];
        for (index, &channel) in args.iter().enumerate() {
            let earlier = args[..index].iter().position(|&other| other == channel);
            channels[index] = match (earlier, self.code.literal(channel)) {
                (Some(earlier), _) => channels[earlier],
                (_, Some(bits)) => self.word(Pack8.evaluate(&[bits, 0, 0, 0])),
                _ => {
                    let channel = self.source(channel);
                    let one = self.float(1.0);
                    let limited = self.binary(MINPS, one, channel);
                    let scaled = self.with_word(MULPS, limited, 255f32.to_bits());
                    self.unary(CVTPS2DQ, scaled)
                }
            };
        }
        let [red, green, blue, alpha] = channels;
        let red_green = self.binary(PACKSSDW, red, green);
        let blue_alpha = self.binary(PACKSSDW, blue, alpha);
        // Each group is now four reds, four greens, four blues and four alphas.
        let planar = self.binary(PACKUSWB, red_green, blue_alpha);
        self.shuffle_bytes(planar, std::array::from_fn(|byte| (byte % 4 * 4 + byte / 4) as u8))
    }

    fn even_bytes(&mut self, a: Source) -> Source {
        self.with_word(PAND, a, 0x00ff_00ff)
    }

    fn odd_bytes(&mut self, a: Source) -> Source {
        self.with_immediate(PSRLW, a, 8)
    }

    /// For each byte, the sum of these products over 255, rounded: `(sum + 128) * 257 >> 16`.
    fn sum_of_byte_products(&mut self, factors: &[(Source, Source)]) -> Source {
        let [even, odd] = [Self::even_bytes, Self::odd_bytes].map(|widen| {
            let mut sum = self.word(0x0080_0080);
            for &(a, b) in factors {
                let a = widen(self, a);
                let b = widen(self, b);
                let product = self.binary(PMULLW, a, b);
                sum = self.binary(PADDW, product, sum);
            }
            self.with_word(PMULHUW, sum, 0x0101_0101)
        });
        let odd = self.with_immediate(PSLLW, odd, 8);
        self.binary(POR, even, odd)
    }
}

/// The instruction that is all of an operation, with the same operands in the same order.
fn plain_opcode(op: ir::Op) -> Option<Opcode> {
    Some(match op {
        Copy => MOVE,
        Sqrt => SQRTPS,
        IToF => CVTDQ2PS,
        FAdd => ADDPS,
        FSub => SUBPS,
        FMul => MULPS,
        FDiv => DIVPS,
        FMin => MINPS,
        FMax => MAXPS,
        IAdd => PADDD,
        ISub => PSUBD,
        IMul => PMULLD,
        IMin => PMINSD,
        IMax => PMAXSD,
        UMin => PMINUD,
        UMax => PMAXUD,
        And => PAND,
        Or => POR,
        Xor => PXOR,
        IEq => PCMPEQD,
        Add8 => PADDUSB,
        Sub8 => PSUBUSB,
        _ => return None,
    })
}
