//! The instruction set.

use gl::limits;
use ir::{Lookup, LookupMode, Op, Stage, TextureKind};
use stage::{SamplerUse, Unit};

use super::{Assembler, Result, Symbol, Vector};
use crate::builtin::math;
use crate::operation::ScalarFunction;
use crate::term::{Term, dot, fold};

type VectorFunction = for<'e> fn(&[Vector<'e>]) -> Vector<'e>;

/// What an instruction does. The first three have the number of their sources, and a formula of those.
#[derive(Clone, Copy)]
pub enum Semantics {
    /// It works on each component.
    Each(usize, ScalarFunction),
    /// It works on whole vectors.
    Whole(usize, VectorFunction),
    /// Its sources are scalars, each repeated in all four components.
    Scalar(usize, VectorFunction),
    Swizzle,
    LoadAddress,
    Kill,
    Sample {
        projective: bool,
        mode: LookupMode,
    },
}

use Semantics::*;

/// The stages whose programs have an instruction.
type Stages = &'static [Stage];
const BOTH: Stages = &[Stage::Vertex, Stage::Fragment];
const VERTEX: Stages = &[Stage::Vertex];
const FRAGMENT: Stages = &[Stage::Fragment];

const INSTRUCTIONS: &[(&str, Stages, Semantics)] = &[
    ("ABS", BOTH, Each(1, |x| x[0].abs())),
    ("ADD", BOTH, Each(2, |x| x[0] + x[1])),
    ("ARL", VERTEX, LoadAddress),
    ("CMP", FRAGMENT, Each(3, |x| x[0].less(0.0).select(x[1], x[2]))),
    ("COS", FRAGMENT, Scalar(1, |x| [x[0][0].unary(Op::Cos); 4])),
    ("DP3", BOTH, Whole(2, |x| [dot(&x[0][..3], &x[1]); 4])),
    ("DP4", BOTH, Whole(2, |x| [dot(&x[0], &x[1]); 4])),
    ("DPH", BOTH, Whole(2, |x| [dot(&x[0][..3], &x[1]) + x[1][3]; 4])),
    ("DST", BOTH, Whole(2, |x| [x[0][0].float(1.0), x[0][1] * x[1][1], x[0][2], x[1][3]])),
    ("EX2", BOTH, Scalar(1, |x| [x[0][0].exp2(); 4])),
    ("EXP", VERTEX, Scalar(1, |x| exponential(x[0][0]))),
    ("FLR", BOTH, Each(1, |x| x[0].floor())),
    ("FRC", BOTH, Each(1, |x| x[0].unary(Op::Fract))),
    ("KIL", FRAGMENT, Kill),
    ("LG2", BOTH, Scalar(1, |x| [x[0][0].log2(); 4])),
    ("LIT", BOTH, Whole(1, |x| lighting(x[0]))),
    ("LOG", VERTEX, Scalar(1, |x| logarithm(x[0][0].abs()))),
    ("LRP", FRAGMENT, Each(3, |x| x[0] * x[1] + (1.0 - x[0]) * x[2])),
    ("MAD", BOTH, Each(3, |x| x[0] * x[1] + x[2])),
    ("MAX", BOTH, Each(2, |x| x[0].max(x[1]))),
    ("MIN", BOTH, Each(2, |x| x[0].min(x[1]))),
    ("MOV", BOTH, Each(1, |x| x[0])),
    ("MUL", BOTH, Each(2, |x| x[0] * x[1])),
    ("POW", BOTH, Scalar(2, |x| [x[0][0].pow(x[1][0]); 4])),
    ("RCP", BOTH, Scalar(1, |x| [1.0 / x[0][0]; 4])),
    ("RSQ", BOTH, Scalar(1, |x| [x[0][0].abs().inverse_sqrt(); 4])),
    ("SCS", FRAGMENT, Scalar(1, |x| cosine_and_sine(x[0][0]))),
    ("SGE", BOTH, Each(2, |x| x[1].at_most(x[0]).to_float())),
    ("SIN", FRAGMENT, Scalar(1, |x| [x[0][0].unary(Op::Sin); 4])),
    ("SLT", BOTH, Each(2, |x| x[0].less(x[1]).to_float())),
    ("SUB", BOTH, Each(2, |x| x[0] - x[1])),
    ("SWZ", BOTH, Swizzle),
    ("TEX", FRAGMENT, Sample { projective: false, mode: LookupMode::Implicit }),
    ("TXB", FRAGMENT, Sample { projective: false, mode: LookupMode::Bias }),
    ("TXP", FRAGMENT, Sample { projective: true, mode: LookupMode::Implicit }),
    ("XPD", BOTH, Whole(2, cross)),
];

/// How a texture instruction samples its unit.
#[derive(Clone, Copy, PartialEq)]
pub struct TextureTarget {
    kind: TextureKind,
    shadow: bool,
}

impl TextureTarget {
    /// Reads a name such as `2D` or `SHADOWRECT`.
    fn parse(name: &str) -> Option<TextureTarget> {
        let shadow = name.starts_with("SHADOW");
        let kind = match name {
            "1D" | "SHADOW1D" => TextureKind::D1,
            "2D" | "SHADOW2D" => TextureKind::D2,
            "RECT" | "SHADOWRECT" => TextureKind::Rectangle,
            "3D" => TextureKind::D3,
            "CUBE" => TextureKind::Cube,
            _ => return None,
        };
        Some(TextureTarget { kind, shadow })
    }
}

fn cosine_and_sine(x: Term) -> Vector {
    [x.unary(Op::Cos), x.unary(Op::Sin), x.float(0.0), x.float(1.0)]
}

fn exponential(x: Term) -> Vector {
    [x.floor().exp2(), x.unary(Op::Fract), x.exp2(), x.float(1.0)]
}

/// The exponent and the mantissa come from the bits, so that they are exact. `x` is not negative.
fn logarithm(x: Term) -> Vector {
    const MANTISSA_BITS: u32 = 23;
    const EXPONENT_BIAS: u32 = 127;
    let exponent = x.binary(Op::UShr, MANTISSA_BITS).binary(Op::ISub, EXPONENT_BIAS).unary(Op::IToF);
    // With the exponent of 1.0, the mantissa is a number from 1 to 2.
    let mantissa = x & ((1_u32 << MANTISSA_BITS) - 1) | 1.0_f32.to_bits();
    [exponent, mantissa, x.log2(), x.float(1.0)]
}

/// The factors of the ambient, diffuse and specular light, from two dot products and the shininess.
fn lighting([diffuse, specular, _, power]: Vector) -> Vector {
    let highlight = specular.max(0.0).pow(power.max(-128.0).min(128.0));
    [diffuse.float(1.0), diffuse.max(0.0), diffuse.greater(0.0).select(highlight, 0.0), diffuse.float(1.0)]
}

fn cross<'e>(x: &[Vector<'e>]) -> Vector<'e> {
    let product = math::cross(&x[0], &x[1]);
    [product[0], product[1], product[2], product[0].float(1.0)]
}

impl<'a> Assembler<'a> {
    /// The instruction that a word names, and whether it saturates.
    pub(super) fn opcode(&self, word: &str) -> Option<(Semantics, bool)> {
        let saturating = word.strip_suffix("_SAT").filter(|&name| !self.is_vertex && name != "KIL");
        let name = saturating.unwrap_or(word);
        let &(_, stages, semantics) = INSTRUCTIONS.iter().find(|(known, ..)| *known == name)?;
        stages.contains(&self.stage()).then_some((semantics, saturating.is_some()))
    }

    pub(super) fn instruction(&mut self) -> Result<()> {
        let Some((semantics, saturates)) = self.opcode(self.lexer.next) else {
            return self.lexer.unexpected("an instruction, a declaration or `END`");
        };
        self.lexer.advance();
        self.usage.instructions += 1;
        let destination = match semantics {
            LoadAddress => return self.load_address(),
            Kill => return self.kill(),
            _ => self.destination()?,
        };
        self.lexer.expect(",")?;
        let result = match semantics {
            Each(count, function) => {
                let sources = self.sources(count, false)?;
                let scalars = |component: usize| sources.iter().map(|source| source[component]).collect::<Vec<_>>();
                [0, 1, 2, 3].map(|component| function(&scalars(component)))
            }
            Whole(count, function) => function(&self.sources(count, false)?),
            Scalar(count, function) => function(&self.sources(count, true)?),
            Swizzle => self.extended_swizzle()?,
            Sample { projective, mode } => self.sample(projective, mode)?,
            LoadAddress | Kill => unreachable!("these have no destination"),
        };
        self.write(destination, if saturates { result.map(Term::saturate) } else { result });
        Ok(())
    }

    fn load_address(&mut self) -> Result<()> {
        self.address_register()?;
        self.lexer.expect(",")?;
        self.address = self.source(true)?[0].floor().unary(Op::FToI);
        Ok(())
    }

    fn sources(&mut self, count: usize, scalar: bool) -> Result<Vec<Vector<'a>>> {
        let mut sources = vec![self.source(scalar)?];
        while sources.len() < count {
            self.lexer.expect(",")?;
            sources.push(self.source(scalar)?);
        }
        Ok(sources)
    }

    /// The source of a texture instruction. One that the present phase has computed starts another.
    fn coordinates(&mut self) -> Result<Vector<'a>> {
        let mut ahead = self.lexer;
        ahead.sign();
        if matches!(self.symbols.get(ahead.next), Some(Symbol::Temporary(index)) if self.phase.contains(index)) {
            self.usage.texture_indirections += 1;
            self.phase.clear();
        }
        self.usage.texture_instructions += 1;
        self.source(false)
    }

    fn kill(&mut self) -> Result<()> {
        let negative = fold(Op::Or, self.coordinates()?.map(|term| term.less(0.0))).value();
        self.emitter.builder().discard_if(negative);
        Ok(())
    }

    fn sample(&mut self, projective: bool, mode: LookupMode) -> Result<Vector<'a>> {
        let source = self.coordinates()?;
        let (unit, TextureTarget { kind, shadow }) = self.texture()?;
        let mut operands = source[..kind.axes()].to_vec();
        if shadow {
            operands.push(source[2]);
        }
        // A cube map's direction is left as it is.
        if projective && kind != TextureKind::Cube {
            let scale = 1.0 / source[3];
            for operand in &mut operands {
                *operand = *operand * scale;
            }
        }
        if mode == LookupMode::Bias {
            operands.push(source[3]);
        }
        let operands: Vec<_> = operands.into_iter().map(Term::value).collect();
        let sampler = SamplerUse { kind, unit: Unit::Fixed(unit as u8) }.index_in(&mut self.samplers);
        let texel = self.emitter.builder().sample(Lookup { shadow, ..Lookup::new(sampler, kind, mode) }, &operands);
        Ok(texel.map(|value| self.emitter.term(value)))
    }

    /// The last operands of a texture instruction, such as `, texture[1], 2D`. Returns the unit and the target.
    fn texture(&mut self) -> Result<(u32, TextureTarget)> {
        self.lexer.expect(",")?;
        self.lexer.expect("texture")?;
        let unit = self.optional_index(limits::IMAGE_UNITS_PER_STAGE)?;
        self.lexer.expect(",")?;
        let has_rectangles = self.extensions.contains(gl::Extension::ARB_texture_rectangle);
        let exists = |target: &TextureTarget| {
            (self.options.shadow || !target.shadow) && (has_rectangles || target.kind != TextureKind::Rectangle)
        };
        let Some(target) = TextureTarget::parse(self.lexer.next).filter(exists) else {
            return self.lexer.unexpected("a texture target");
        };
        let same = *self.targets.entry(unit).or_insert(target) == target;
        self.lexer.require(same, format_args!("texture unit {unit} is already sampled with another target"))?;
        self.lexer.advance();
        Ok((unit, target))
    }
}
