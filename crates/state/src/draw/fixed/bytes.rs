//! Texture environments on four bytes at once, for 8-bit textures on their way to an 8-bit framebuffer.

use ir::{Builder, Op, Value};

use super::environment::Environment;
use crate::fixed::texture_unit::{CombineFunction, CombineOperand, CombineSource, Combiner};

pub const ALPHA: u32 = 0xff00_0000;

/// The colours that a unit's combiners choose from.
pub struct Words {
    pub texture: Value,
    pub constant: Value,
    pub primary: Value,
    pub previous: Value,
}

/// Whether an environment can do without signed values, a scale that would magnify rounding, and other units' textures.
pub fn can_apply(environment: &Environment, unit: usize) -> bool {
    use CombineFunction::*;
    [environment.rgb, environment.alpha].iter().all(|combiner| {
        let own = |source: &CombineSource| !matches!(*source, CombineSource::Unit(other) if usize::from(other) != unit);
        matches!(combiner.function, Replace | Modulate | Add | Subtract | Interpolate)
            && combiner.scale == 1
            && combiner.sources.iter().all(own)
    })
}

pub fn apply(b: &mut Builder, environment: &Environment, words: &Words) -> Value {
    let rgb = combine(b, &environment.rgb, words, true);
    let alpha = combine(b, &environment.alpha, words, false);
    let mask = b.bits(ALPHA);
    b.op(Op::Merge, &[mask, alpha, rgb])
}

fn combine(b: &mut Builder, combiner: &Combiner, words: &Words, for_rgb: bool) -> Value {
    let [first, second, third] = [0, 1, 2].map(|index| {
        let word = match combiner.sources[index] {
            CombineSource::Texture | CombineSource::Unit(_) => words.texture,
            CombineSource::Constant => words.constant,
            CombineSource::PrimaryColor => words.primary,
            CombineSource::Previous => words.previous,
        };
        let operand = combiner.operands[index];
        let spread = for_rgb && matches!(operand, CombineOperand::Alpha | CombineOperand::OneMinusAlpha);
        let word = if spread { b.op(Op::Alpha8, &[word]) } else { word };
        if matches!(operand, CombineOperand::OneMinusColor | CombineOperand::OneMinusAlpha) {
            b.not(word)
        } else {
            word
        }
    });
    match combiner.function {
        CombineFunction::Modulate => b.op(Op::Mul8, &[first, second]),
        CombineFunction::Add => b.op(Op::Add8, &[first, second]),
        CombineFunction::Subtract => b.op(Op::Sub8, &[first, second]),
        CombineFunction::Interpolate => b.op(Op::Lerp8, &[second, first, third]),
        _ => first,
    }
}
