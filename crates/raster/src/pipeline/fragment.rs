//! A fragment shader with all that follows it, up to the words to store.

use ir::CompareFunc;
use ir::{Bank, Builder, Interface, Interpolation, Op, Shader, Value, Var, slot};
use pixel::{Format, Kind};
use shade::{Constants, Uniforms};

use super::encode::written_bits;
use super::inputs::{Inputs, internal};
use super::parameters::parameter;
use super::{TextureKeys, blend, keep};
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

/// How a varying is interpolated.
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
    /// The slot of each varying, and its number among the program's inputs.
    pub slots: Vec<u32>,
    pub inputs: Vec<usize>,
}

/// A word of one sample of a colour target's texels, and the program's input or output for it.
#[derive(Clone, Copy, Debug)]
pub struct TargetWord {
    pub target: usize,
    pub sample: usize,
    pub word: usize,
    pub number: usize,
}

/// Inputs and outputs are given by their numbers in the program.
#[derive(Debug)]
pub struct FragmentProgram {
    pub(crate) program: shade::Program,
    pub(crate) key: FragmentKey,
    pub(crate) groups: Vec<Group>,
    /// The inputs for window x, y and z, and 1/w.
    pub(crate) position: [Option<usize>; 4],
    /// The input for the triangle's flags.
    pub(crate) flags: Option<usize>,
    /// The words that blending and masks need of what is there, and the words to store.
    pub(crate) reads: Vec<TargetWord>,
    pub(crate) writes: Vec<TargetWord>,
    /// The output for `gl_FragDepth`, if the shader writes that.
    pub(crate) depth: Option<usize>,
    /// The output with a bit for each sample that the program keeps, if it may drop any.
    pub(crate) coverage: Option<usize>,
}

impl FragmentProgram {
    pub fn new(shader: &Shader, key: FragmentKey) -> FragmentProgram {
        const COVERAGE: usize = 0;
        const DEPTH: usize = 1;
        let written = shader.written();
        let mut inputs = Inputs { key: &key };
        let mut b = shader.rewrite(&mut inputs);
        inputs.apply_stipples(&mut b);
        let (colors, coverage) = finish_colors(&mut b, &inputs);

        let mut outputs = vec![keep(&mut b, coverage), Var::output(slot::FRAG_DEPTH)];
        let mut writes = Vec::new();
        let mut second_color: [Value; 4] = b.outputs(slot::FRAG_DUAL);
        if key.alpha_to_one {
            second_color[3] = b.float(1.0);
        }
        let samples = if key.four_samples { 4 } else { 1 };
        for (target, color) in key.colors.iter().enumerate() {
            let output = if shader.interface.broadcast_color { 0 } else { usize::from(color.output) };
            let is_masked = written_bits(color.format.descriptor(), color.mask, color.bits) == [0; 4];
            if is_masked || !written[4 * output..][..4].contains(&true) {
                continue;
            }
            let source = if color.format.is_integer() { b.outputs(4 * output as u32) } else { colors[output] };
            for sample in 0..samples {
                let old = b.inputs(internal::old_word(target, sample, 0));
                let new = blend::combine(&mut b, color, key.logic_op, [source, second_color], old);
                for (word, &value) in new.iter().enumerate().take(color.format.bytes().div_ceil(4)) {
                    writes.push(TargetWord { target, sample, word, number: outputs.len() });
                    outputs.push(keep(&mut b, value));
                }
            }
        }

        let optimized = ir::optimize(&b.finish(), &outputs);
        let program = shade::Program::new(&optimized, &key.textures);
        let old_value = |write: &TargetWord| {
            let number = program.input(internal::old_word(write.target, write.sample, write.word))?;
            Some(TargetWord { number, ..*write })
        };
        let groups = group_varyings(&program, &shader.interface, &key);
        FragmentProgram {
            groups,
            position: [0, 1, 2, 3].map(|component| program.input(slot::POSITION + component)),
            flags: program.input(internal::FLAGS),
            reads: writes.iter().filter_map(old_value).collect(),
            writes,
            depth: written[slot::FRAG_DEPTH as usize].then_some(DEPTH),
            coverage: (optimized.constant(optimized.outputs[COVERAGE]) != Some(u32::MAX)).then_some(COVERAGE),
            program,
            key,
        }
    }

    /// The slots that the geometry stages must provide.
    pub fn varyings(&self) -> Vec<u32> {
        self.groups.iter().flat_map(|group| &group.slots).copied().collect()
    }

    /// How many [`crate::triangle::Vec4`]s a vertex has.
    #[inline]
    pub(crate) fn vertex_stride(&self) -> usize {
        1 + self.groups.len()
    }

    /// Whether the program reads any of `gl_FragCoord`, or the triangle's flags.
    #[inline]
    pub(crate) fn reads_built_ins(&self) -> bool {
        self.position != [None; 4] || self.flags.is_some()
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

/// Keeps the first `alpha * 4` samples, rounded.
fn coverage_of_alpha(b: &mut Builder, alpha: Value) -> Value {
    let alpha = b.saturate(alpha);
    let four = b.float(4.0);
    let half = b.float(0.5);
    let samples = b.mul_add(alpha, four, half);
    let one = b.bits(1);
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
    b.compare(func, alpha, reference)
}

fn group_varyings(program: &shade::Program, interface: &Interface, key: &FragmentKey) -> Vec<Group> {
    let is_varying = |input: u32| (slot::POINT_SIZE..internal::FLAGS).contains(&input);
    let mode_and_centroid = |input: u32| {
        let is_back_color = (slot::BACK_COLOR..slot::FOG).contains(&input);
        let declared = if is_back_color { input - slot::BACK_COLOR + slot::COLOR } else { input };
        let mode = match (interface.interpolation[declared as usize], declared) {
            (Interpolation::Flat, _) | (_, slot::LAYER | slot::PRIMITIVE_ID) => Mode::Flat,
            (Interpolation::Default, slot::COLOR..slot::BACK_COLOR) if key.flat_colors => Mode::Flat,
            (Interpolation::NoPerspective, _) | (_, internal::SHAPE..) => Mode::Linear,
            _ => Mode::Perspective,
        };
        (mode, key.multisample && mode != Mode::Flat && interface.centroid[declared as usize])
    };
    let mut varyings: Vec<_> =
        program.inputs().iter().copied().zip(0..).filter(|&(slot, _)| is_varying(slot)).collect();
    varyings.sort_by_key(|&(slot, _)| (mode_and_centroid(slot), slot));
    let alike = varyings.chunk_by(|a, b| mode_and_centroid(a.0) == mode_and_centroid(b.0));
    let group = |members: &[(u32, usize)]| {
        let (mode, centroid) = mode_and_centroid(members[0].0);
        let (slots, inputs) = members.iter().copied().unzip();
        Group { mode, centroid, slots, inputs }
    };
    alike.flat_map(|varyings| varyings.chunks(4)).map(group).collect()
}
