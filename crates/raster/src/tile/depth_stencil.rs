//! The depth and stencil tests, on sixteen samples at a time.

use ir::CompareFunc;
use pixel::Kind;
use simd::prelude::*;

use super::planes::PLANE;
use super::surfaces::Layout;
use crate::{DrawState, StencilFace, StencilOp};

/// Any comparison of two values below 2³⁰, as a range that their difference must lie in.
#[derive(Clone, Copy, Default)]
struct Comparison {
    /// Both are offset by 2³¹, since the instruction sets compare signed integers.
    shift: i32,
    span: i32,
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
        Comparison { shift: i32::MIN.wrapping_sub(least), span: greatest.wrapping_sub(least).wrapping_add(i32::MIN) }
    }

    #[inline(always)]
    fn passes<S: Isa>(self, incoming: U<S>, stored: U<S>) -> M<S> {
        ((incoming - stored).signed() + self.shift).simd_le(self.span)
    }
}

#[derive(Clone, Copy)]
pub struct Depth {
    /// The first chunk of sample 0's plane, and the chunks from one sample's to the next.
    pub start: usize,
    pub stride: usize,
    pub write: bool,
    /// Whether a fragment that fails now would also fail after earlier ones have been written.
    pub monotonic: bool,
    comparison: Comparison,
    /// The depth is in a word's low bits.
    field: u32,
    /// 0 for floats, whose bits order like their values.
    scale: f32,
    range: [f32; 2],
}

impl Depth {
    pub fn new(state: &DrawState, layout: &Layout) -> Option<Depth> {
        let ((surface, channel), test) = layout.depth.zip(state.depth)?;
        Some(Depth {
            start: layout.surfaces[surface].first_plane * PLANE,
            stride: layout.surfaces[surface].words * PLANE,
            write: test.write,
            monotonic: test.func != CompareFunc::NotEqual,
            comparison: Comparison::new(test.func),
            field: channel.mask(),
            scale: if channel.kind == Kind::Float { 0.0 } else { channel.mask() as f32 },
            range: state.raster.depth_range.map(|end| if end > 0.0 { end.min(1.0) } else { 0.0 }),
        })
    }

    pub fn read_only(self) -> Depth {
        Depth { write: false, ..self }
    }

    #[inline(always)]
    pub fn quantize<S: Isa>(&self, z: F<S>) -> U<S> {
        let z = z.at_least(self.range[0]).at_most(self.range[1]);
        if self.scale == 0.0 { z.bits() } else { (z * self.scale).small_round().unsigned() }
    }

    #[inline(always)]
    pub fn passes<S: Isa>(&self, z: U<S>, word: U<S>) -> M<S> {
        self.comparison.passes(z, word & self.field)
    }

    #[inline(always)]
    pub fn written<S: Isa>(&self, z: U<S>, word: U<S>, lanes: M<S>) -> U<S> {
        lanes.select(word & !self.field | z, word)
    }
}

#[derive(Clone, Copy)]
pub struct Stencil {
    pub start: usize,
    pub stride: usize,
    shift: u32,
    faces: [(Comparison, StencilFace); 2],
}

impl Stencil {
    pub fn new(state: &DrawState, layout: &Layout) -> Option<Stencil> {
        let ((surface, channel), faces) = layout.stencil.zip(state.stencil)?;
        Some(Stencil {
            start: layout.surfaces[surface].plane(0, channel.word()) * PLANE,
            stride: layout.surfaces[surface].words * PLANE,
            shift: channel.shift(),
            faces: faces.map(|face| {
                (Comparison::new(face.func), StencilFace { reference: face.reference.clamp(0, 255), ..face })
            }),
        })
    }

    pub fn writes(&self) -> bool {
        self.faces.iter().any(|(_, face)| face.writes())
    }

    /// Tests and updates `word` in `lanes`, and returns those that pass both tests.
    #[inline(always)]
    pub fn apply<S: Isa>(&self, back: bool, word: &mut U<S>, lanes: M<S>, depth_passes: M<S>) -> M<S> {
        let (s, (comparison, face)) = (word.simd, &self.faces[usize::from(back)]);
        let (old, reference) = ((*word >> self.shift) & 255, U::splat(s, face.reference as u32));
        let passes = comparison.passes(reference & face.value_mask, old & face.value_mask);
        let mut new = old;
        for (op, outcome) in
            [(face.fail, !passes), (face.depth_fail, passes & !depth_passes), (face.pass, passes & depth_passes)]
        {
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
            new = (outcome & lanes).select(value, new);
        }
        *word ^= ((old ^ new) & (face.write_mask & 255)) << self.shift;
        lanes & passes & depth_passes
    }
}
