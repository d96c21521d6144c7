//! The stencil and depth tests (OpenGL 3.3, sections 4.1.4 and 4.1.5), on sixteen samples at a time.

use ir::CompareFunc;
use pixel::Kind;
use simd::prelude::*;

use super::Plane;
use super::buffer::TileBuffer;
use super::surfaces::Layout;
use crate::{DrawState, FragmentProgram, StencilFace, StencilOp};

/// Where in the tile the lanes of a chunk are.
pub trait Footprint: Copy {
    fn load<S: Isa>(self, s: S, plane: &Plane) -> U<S>;
    /// Stores words that were loaded and then changed, in covered lanes only.
    fn store<S: Isa>(self, plane: &mut Plane, sample: usize, words: U<S>);
}

/// The block with this number.
#[derive(Clone, Copy)]
pub struct WholeBlock(pub usize);

impl Footprint for WholeBlock {
    #[inline(always)]
    fn load<S: Isa>(self, s: S, plane: &Plane) -> U<S> {
        plane[self.0].u(s)
    }

    #[inline(always)]
    fn store<S: Isa>(self, plane: &mut Plane, _: usize, words: U<S>) {
        plane[self.0] = Chunk::of(words);
    }
}

/// Which lanes belong to polygons that face away.
#[derive(Clone, Copy)]
pub enum Facing<S: Isa> {
    Same { is_back: bool },
    Mixed { back: M<S> },
}

/// The tests that are enabled and have their attachment.
#[derive(Clone, Copy, Default)]
pub struct Tests {
    pub depth: Option<Depth>,
    pub stencil: Option<Stencil>,
}

impl Tests {
    #[inline]
    pub fn new(state: &DrawState, layout: &Layout) -> Tests {
        Tests { depth: Depth::new(state, layout), stencil: Stencil::new(state, layout) }
    }

    #[inline]
    pub fn any(&self) -> bool {
        self.depth.is_some() || self.stencil.is_some()
    }

    fn writes_depth(&self) -> bool {
        self.depth.is_some_and(|depth| depth.writes)
    }

    fn writes_stencil(&self) -> bool {
        self.stencil.is_some_and(|stencil| stencil.faces.iter().any(StencilFace::writes))
    }

    /// The tests to run before a fragment program, and those to run after it.
    #[inline]
    pub fn split(self, program: &FragmentProgram) -> (Tests, Tests) {
        let program_gives_depth = self.depth.is_some() && program.depth.is_some();
        let may_leave_a_false_trace = program.coverage.is_some() && (self.writes_depth() || self.writes_stencil());
        if !program_gives_depth && !may_leave_a_false_trace {
            return (self, Tests::default());
        }
        // What is hidden already need not be shaded, as long as failing has no effect and cannot be undone.
        let preview = self.depth.filter(|depth| depth.is_monotonic && !program_gives_depth && self.stencil.is_none());
        (Tests { depth: preview.map(|depth| Depth { writes: false, ..depth }), stencil: None }, self)
    }

    #[inline(always)]
    pub fn open_surfaces<S: Isa>(&self, s: S, buffer: &mut TileBuffer, layout: &Layout) {
        if let (Some(_), Some((surface, _))) = (&self.depth, layout.depth) {
            buffer.open(s, layout, surface, self.writes_depth());
        }
        if let (Some(_), Some((surface, _))) = (&self.stencil, layout.stencil) {
            buffer.open(s, layout, surface, self.writes_stencil());
        }
    }

    /// Tests one sample in `lanes`, updates the planes, and returns the lanes that pass.
    #[inline(always)]
    pub fn run<S: Isa>(
        &self,
        planes: &mut [Plane],
        footprint: impl Footprint,
        sample: usize,
        z: F<S>,
        mut lanes: M<S>,
        facing: Facing<S>,
    ) -> M<S> {
        let s = z.simd;
        let mut depth_passes = M::splat(s, true);
        let mut quantized = z.bits();
        if let Some(depth) = &self.depth {
            quantized = depth.quantize(z);
            depth_passes = depth.passes(quantized, footprint.load(s, &planes[depth.plane(sample)]));
        }
        if let Some(stencil) = &self.stencil {
            let plane = &mut planes[stencil.first_plane + sample * stencil.planes_per_sample];
            let mut words = footprint.load(s, plane);
            lanes = match facing {
                Facing::Same { is_back } => stencil.apply(is_back, &mut words, lanes, depth_passes),
                Facing::Mixed { back } => {
                    let front_passes = stencil.apply(false, &mut words, lanes & !back, depth_passes);
                    front_passes | stencil.apply(true, &mut words, lanes & back, depth_passes)
                }
            };
            footprint.store(plane, sample, words);
        }
        lanes &= depth_passes;
        if let Some(depth) = &self.depth
            && depth.writes
        {
            // The stencil may be in the same word, so that is loaded again.
            let plane = &mut planes[depth.plane(sample)];
            let words = depth.written(quantized, footprint.load(s, plane), lanes);
            footprint.store(plane, sample, words);
        }
        lanes
    }
}

/// Any comparison of two values below 2³⁰, without a branch: each says that their difference lies in some range.
///
/// `least <= d <= greatest` is `d - least <= greatest - least` in unsigned arithmetic, which also allows a range that
/// wraps around, as "not equal" does. The instruction sets compare signed integers, so both sides get 2³¹ added.
#[derive(Clone, Copy, Default)]
struct Comparison {
    addend: i32,
    limit: i32,
}

impl Comparison {
    fn new(func: CompareFunc) -> Comparison {
        let (least, greatest) = match func {
            CompareFunc::Never => (i32::MIN, i32::MIN),
            CompareFunc::Less => (i32::MIN, -1),
            CompareFunc::Equal => (0, 0),
            CompareFunc::LessEqual => (i32::MIN, 0),
            CompareFunc::Greater => (1, i32::MAX),
            CompareFunc::NotEqual => (1, -1),
            CompareFunc::GreaterEqual => (0, i32::MAX),
            CompareFunc::Always => (i32::MIN, i32::MAX),
        };
        Comparison { addend: i32::MIN.wrapping_sub(least), limit: greatest.wrapping_sub(least).wrapping_add(i32::MIN) }
    }

    #[inline(always)]
    fn passes<S: Isa>(self, incoming: U<S>, stored: U<S>) -> M<S> {
        ((incoming - stored).signed() + self.addend).simd_le(self.limit)
    }
}

#[derive(Clone, Copy)]
pub struct Depth {
    first_plane: usize,
    planes_per_sample: usize,
    writes: bool,
    /// Whether a fragment that fails now would also fail after earlier ones have been written.
    is_monotonic: bool,
    comparison: Comparison,
    /// The bits of a word that hold the depth. They are the lowest.
    field: u32,
    /// The stored value for a depth of 1. It is 0 for floats, whose bits order like their values.
    scale: f32,
    range: [f32; 2],
}

impl Depth {
    fn new(state: &DrawState, layout: &Layout) -> Option<Depth> {
        let (surface, channel) = layout.depth?;
        let test = state.depth?;
        Some(Depth {
            first_plane: layout.surfaces[surface].first_plane,
            planes_per_sample: layout.surfaces[surface].words,
            writes: test.write,
            is_monotonic: test.func != CompareFunc::NotEqual,
            comparison: Comparison::new(test.func),
            field: channel.mask(),
            scale: if channel.kind == Kind::Float { 0.0 } else { channel.mask() as f32 },
            // Written so that -0 becomes 0, whose bits are the least.
            range: state.raster.depth_range.map(|end| if end > 0.0 { end.min(1.0) } else { 0.0 }),
        })
    }

    #[inline(always)]
    pub fn plane(&self, sample: usize) -> usize {
        self.first_plane + sample * self.planes_per_sample
    }

    /// [`Tests::run`] for a whole block without a stencil test.
    #[inline(always)]
    pub fn test_block<S: Isa>(&self, stored: &mut Chunk, z: F<S>, lanes: M<S>) -> M<S> {
        let words = stored.u(z.simd);
        let quantized = self.quantize(z);
        let passes = lanes & self.passes(quantized, words);
        if self.writes {
            *stored = Chunk::of(self.written(quantized, words, passes));
        }
        passes
    }

    #[inline(always)]
    fn quantize<S: Isa>(&self, z: F<S>) -> U<S> {
        let z = z.at_least(self.range[0]).at_most(self.range[1]);
        if self.scale == 0.0 { z.bits() } else { (z * self.scale).small_round().unsigned() }
    }

    #[inline(always)]
    fn passes<S: Isa>(&self, quantized: U<S>, words: U<S>) -> M<S> {
        self.comparison.passes(quantized, words & self.field)
    }

    #[inline(always)]
    fn written<S: Isa>(&self, quantized: U<S>, words: U<S>, lanes: M<S>) -> U<S> {
        lanes.select(words & !self.field | quantized, words)
    }
}

#[derive(Clone, Copy)]
pub struct Stencil {
    first_plane: usize,
    planes_per_sample: usize,
    /// The lowest of the eight bits of a word that hold the stencil.
    shift: u32,
    /// Each has the front, and then the back.
    faces: [StencilFace; 2],
    comparisons: [Comparison; 2],
}

impl Stencil {
    fn new(state: &DrawState, layout: &Layout) -> Option<Stencil> {
        let (surface, channel) = layout.stencil?;
        let faces = state.stencil?;
        Some(Stencil {
            first_plane: layout.surfaces[surface].plane(0, channel.word()),
            planes_per_sample: layout.surfaces[surface].words,
            shift: channel.shift(),
            faces: faces.map(|face| StencilFace { reference: face.reference.clamp(0, 255), ..face }),
            comparisons: faces.map(|face| Comparison::new(face.func)),
        })
    }

    /// Tests and updates `words` in `lanes`, and returns those of them that pass the stencil test.
    #[inline(always)]
    fn apply<S: Isa>(&self, is_back: bool, words: &mut U<S>, lanes: M<S>, depth_passes: M<S>) -> M<S> {
        let s = words.simd;
        let face = &self.faces[usize::from(is_back)];
        let old = (*words >> self.shift) & 255;
        let reference = U::splat(s, face.reference as u32);
        let passes = self.comparisons[usize::from(is_back)].passes(reference & face.value_mask, old & face.value_mask);
        let outcomes =
            [(face.fail, !passes), (face.depth_fail, passes & !depth_passes), (face.pass, passes & depth_passes)];
        let mut new = old;
        for (op, applies) in outcomes {
            let value = match op {
                StencilOp::Keep => continue,
                StencilOp::Zero => U::splat(s, 0),
                StencilOp::Replace => reference,
                StencilOp::Increment => (old + 1).signed().min(255).unsigned(),
                StencilOp::Decrement => (old - 1).signed().max(0).unsigned(),
                StencilOp::Invert => !old,
                StencilOp::IncrementWrap => old + 1,
                StencilOp::DecrementWrap => old - 1,
            };
            new = (applies & lanes).select(value, new);
        }
        // Flips the bits that differ and that the write mask allows.
        *words ^= ((old ^ new) & (face.write_mask & 255)) << self.shift;
        lanes & passes
    }
}
