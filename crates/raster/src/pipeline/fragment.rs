//! A fragment shader with all that follows it, up to the words to store.

use ir::CompareFunc;
use ir::{Bank, Builder, Interface, Interpolation, Op, Shader, Value, Var, slot};
use pixel::{Format, Kind};
use shade::{Constants, Operand, Uniforms};

use super::encode::written_bits;
use super::inputs::{Inputs, internal};
use super::parameters::parameter;
use super::{TextureKeys, blend};
use crate::{Blend, COLOR_TARGETS, LogicOp};

/// How one of the [`crate::Targets::colors`] is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ColorKey {
    /// Linear unless colours are to be sRGB-encoded.
    pub format: Format,
    pub output: u8,
    pub blend: Option<Blend>,
    pub mask: [bool; 4],
    /// A further mask on the bits of a texel's first word.
    pub bits: u32,
}

/// The state that is compiled into a [`FragmentProgram`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct FragmentKey {
    pub textures: TextureKeys,
    pub colors: Vec<ColorKey>,
    pub logic_op: Option<LogicOp>,
    pub clamp_colors: bool,
    pub alpha_test: Option<CompareFunc>,
    /// Whether the targets have four samples.
    pub four_samples: bool,
    /// Whether coverage is then found for each sample.
    pub multisample: bool,
    pub alpha_to_coverage: bool,
    pub alpha_to_one: bool,
    /// See [`crate::Rasterization::classes`].
    pub classes: [bool; 3],
    pub flat_colors: bool,
    /// The attribute that every vertex takes its colour from, if that is a constant; it is clamped like any colour.
    pub constant_color: Option<u8>,
    pub two_sided: bool,
    /// A bit for each texture coordinate set that points replace with their own.
    pub sprite_coords: u8,
    /// A bit for each texture coordinate set whose q is known to be 1.
    pub unit_q: u8,
    pub smooth_points: bool,
    pub smooth_lines: bool,
    pub line_stipple: bool,
    pub polygon_stipple: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mode {
    Perspective,
    Linear,
    Flat,
}

/// Up to four varyings that are stored together and interpolated alike.
#[derive(Clone, Debug)]
pub struct Group {
    pub mode: Mode,
    pub centroid: bool,
    pub slots: Vec<u32>,
    pub registers: Vec<Operand>,
}

/// A word of one sample of a colour target, and where the program has it.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub target: usize,
    pub sample: usize,
    pub word: usize,
    pub operand: Operand,
}

#[derive(Debug)]
pub struct FragmentProgram {
    pub(crate) program: shade::Program,
    pub(crate) key: FragmentKey,
    pub(crate) groups: Vec<Group>,
    /// The registers for window x, y and z, and 1/w.
    pub(crate) position: [Option<Operand>; 4],
    pub(crate) flags: Option<Operand>,
    pub(crate) reads: Vec<Word>,
    pub(crate) writes: Vec<Word>,
    pub(crate) depth: Option<Operand>,
    /// A bit for each sample that the program keeps.
    pub(crate) coverage: Option<Operand>,
}

impl FragmentProgram {
    pub fn new(shader: &Shader, key: FragmentKey) -> FragmentProgram {
        let written = shader.written();
        let mut inputs = Inputs { key: &key };
        let mut b = shader.rewrite(&mut inputs);
        inputs.apply_stipples(&mut b);
        let (colors, coverage) = finish_colors(&mut b, &inputs);

        let mut outputs = vec![keep(&mut b, coverage), Var::output(slot::FRAG_DEPTH)];
        let mut writes = Vec::new();
        let mut dual: [Value; 4] = b.outputs(slot::FRAG_DUAL);
        if key.alpha_to_one {
            dual[3] = b.float(1.0);
        }
        for (target, color) in key.colors.iter().enumerate() {
            let output = if shader.interface.broadcast_color { 0 } else { usize::from(color.output) };
            let masked = written_bits(color.format.descriptor(), color.mask, color.bits) == [0; 4];
            if masked || !written[4 * output..][..4].contains(&true) {
                continue;
            }
            let source = if color.format.is_integer() { b.outputs(4 * output as u32) } else { colors[output] };
            for sample in 0..if key.four_samples { 4 } else { 1 } {
                let old = b.inputs(internal::old_word(target, sample, 0));
                let new = blend::combine(&mut b, color, key.logic_op, [source, dual], old);
                for (word, &value) in new.iter().enumerate().take(color.format.bytes().div_ceil(4)) {
                    outputs.push(keep(&mut b, value));
                    writes.push(Word { target, sample, word, operand: Operand::default() });
                }
            }
        }

        let optimized = ir::optimize(&b.finish(), &outputs);
        let program = shade::Program::new(&optimized);
        writes.iter_mut().zip(&program.outputs()[2..]).for_each(|(word, &operand)| word.operand = operand);
        let old = |word: &Word| program.input(internal::old_word(word.target, word.sample, word.word));
        FragmentProgram {
            groups: group_varyings(&program, &shader.interface, &key),
            position: [0, 1, 2, 3].map(|component| program.input(slot::POSITION + component)),
            flags: program.input(internal::FLAGS),
            reads: writes.iter().filter_map(|word| Some(Word { operand: old(word)?, ..*word })).collect(),
            writes,
            depth: written[slot::FRAG_DEPTH as usize].then_some(program.outputs()[1]),
            coverage: (optimized.constant(optimized.outputs[0]) != Some(u32::MAX)).then_some(program.outputs()[0]),
            program,
            key,
        }
    }

    /// The slots that the geometry stages must provide.
    pub fn varyings(&self) -> Vec<u32> {
        self.groups.iter().flat_map(|group| &group.slots).copied().collect()
    }

    /// Whether the constants depend on [`Bank::Attributes`].
    #[inline]
    pub fn reads_attributes(&self) -> bool {
        self.key.constant_color.is_some()
    }

    pub fn constants(&self, uniforms: &Uniforms) -> Constants {
        self.program.constants(uniforms)
    }
}

fn keep(b: &mut Builder, value: Value) -> Var {
    let var = b.vars(1);
    b.store(var, value);
    var
}

/// Applies clamping, smoothing, the multisample operations and the alpha test. Returns the colours and the coverage.
fn finish_colors(b: &mut Builder, inputs: &Inputs) -> ([[Value; 4]; COLOR_TARGETS], Value) {
    let key = inputs.key;
    let smooth = inputs.smooth_coverage(b);
    let mut colors: [[Value; 4]; COLOR_TARGETS] = std::array::from_fn(|output| {
        let mut color = b.outputs(4 * output as u32);
        if key.clamp_colors {
            color = color.map(|value| b.saturate(value));
        }
        color[3] = b.mul(color[3], smooth);
        color
    });

    let first = key.colors.iter().find(|color| color.output == 0).map(|color| color.format);
    let mut coverage = b.bool(true);
    if !first.is_some_and(Format::is_integer) {
        if key.alpha_to_coverage {
            coverage = coverage_of_alpha(b, colors[0][3]);
        }
        if key.alpha_to_one {
            let one = b.float(1.0);
            colors.iter_mut().for_each(|color| color[3] = one);
        }
        if let Some(func) = key.alpha_test {
            let passes = alpha_test(b, func, colors[0][3], first);
            coverage = b.and(coverage, passes);
        }
    }
    let [discarded] = b.outputs(slot::DISCARDED);
    let kept = b.not(discarded);
    (colors, b.and(coverage, kept))
}

fn coverage_of_alpha(b: &mut Builder, alpha: Value) -> Value {
    let alpha = b.saturate(alpha);
    let (four, half, one) = (b.float(4.0), b.float(0.5), b.bits(1));
    let samples = b.mul_add(alpha, four, half);
    let count = b.op(Op::FToI, &[samples]);
    let beyond = b.op(Op::Shl, &[one, count]);
    b.op(Op::ISub, &[beyond, one])
}

/// An 8-bit target compares at its own precision, so that a reference matches the alpha that it names.
fn alpha_test(b: &mut Builder, func: CompareFunc, alpha: Value, format: Option<Format>) -> Value {
    let channel = format.and_then(|format| format.descriptor().channels[0]);
    let in_bytes = channel.is_some_and(|channel| (channel.kind, channel.bits) == (Kind::Unorm, 8));
    let reference = b.uniform(Bank::Raster, parameter!(alpha_reference));
    let [alpha, reference] = [alpha, reference].map(|value| {
        if !in_bytes {
            return value;
        }
        let scaled = b.with_float(Op::FMul, value, 255.0);
        b.op(Op::RoundEven, &[scaled])
    });
    match func {
        CompareFunc::Never => b.bool(false),
        CompareFunc::Less => b.op(Op::FLt, &[alpha, reference]),
        CompareFunc::Equal => b.op(Op::FEq, &[alpha, reference]),
        CompareFunc::LessEqual => b.op(Op::FLe, &[alpha, reference]),
        CompareFunc::Greater => b.op(Op::FLt, &[reference, alpha]),
        CompareFunc::NotEqual => b.op(Op::FNe, &[alpha, reference]),
        CompareFunc::GreaterEqual => b.op(Op::FLe, &[reference, alpha]),
        CompareFunc::Always => b.bool(true),
    }
}

fn group_varyings(program: &shade::Program, interface: &Interface, key: &FragmentKey) -> Vec<Group> {
    let is_varying = |input: u32| (slot::POINT_SIZE..internal::FLAGS).contains(&input);
    let manner = |input: u32| {
        let declared =
            if (slot::BACK_COLOR..slot::FOG).contains(&input) { input - slot::BACK_COLOR + slot::COLOR } else { input };
        let mode = match (interface.interpolation[declared as usize], declared) {
            (Interpolation::Flat, _) | (_, slot::LAYER | slot::PRIMITIVE_ID) => Mode::Flat,
            (Interpolation::Default, slot::COLOR..slot::BACK_COLOR) if key.flat_colors => Mode::Flat,
            (Interpolation::NoPerspective, _) | (_, internal::SHAPE..) => Mode::Linear,
            _ => Mode::Perspective,
        };
        (mode, key.multisample && mode != Mode::Flat && interface.centroid[declared as usize])
    };
    let mut varyings: Vec<_> = program.inputs().iter().copied().filter(|input| is_varying(input.0)).collect();
    varyings.sort_by_key(|&(input, _)| (manner(input), input));
    let alike = varyings.chunk_by(|a, b| manner(a.0) == manner(b.0));
    let group = |members: &[(u32, Operand)]| {
        let ((mode, centroid), (slots, registers)) = (manner(members[0].0), members.iter().copied().unzip());
        Group { mode, centroid, slots, registers }
    };
    alike.flat_map(|varyings| varyings.chunks(4)).map(group).collect()
}
