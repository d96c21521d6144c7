//! Texture environments. The classic modes are special cases of the combiners (OpenGL 2.1, tables 3.22 to 3.26).

use ir::{Op, Value};
use pixel::Components;
use stage::StateVector;

use super::Writer;
use crate::fixed::texture_unit::{CombineFunction, CombineOperand, CombineSource, Combiner, EnvMode, TextureUnit};
use crate::limits::TEXTURE_UNITS;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Environment {
    pub rgb: Combiner,
    pub alpha: Combiner,
}

/// The colours that a unit's combiners choose from.
pub struct Operands<'a> {
    pub unit: usize,
    pub textures: &'a [Option<[Value; 4]>; TEXTURE_UNITS],
    pub primary: [Value; 4],
    pub previous: [Value; 4],
}

impl Environment {
    pub fn new(unit: &TextureUnit, components: Components) -> Environment {
        use CombineFunction::{Add, Interpolate, Modulate, Replace};
        use CombineSource::{Constant, Previous, Texture};
        let combiner =
            |function, sources| Combiner { function, sources, operands: [CombineOperand::Color; 3], scale: 1 };
        let keep = combiner(Replace, [Previous; 3]);
        let replace = combiner(Replace, [Texture; 3]);
        let [modulate, add] = [Modulate, Add].map(|function| combiner(function, [Texture, Previous, Previous]));
        let blend = combiner(Interpolate, [Constant, Previous, Texture]);
        let intensity = components == Components::Intensity;
        let (rgb, alpha) = match unit.mode {
            EnvMode::Combine => return Environment { rgb: unit.rgb, alpha: unit.alpha },
            EnvMode::Replace => (replace, replace),
            EnvMode::Modulate => (modulate, modulate),
            EnvMode::Decal if components == Components::Rgba => {
                let operands = [CombineOperand::Color, CombineOperand::Color, CombineOperand::Alpha];
                (Combiner { operands, ..combiner(Interpolate, [Texture, Previous, Texture]) }, keep)
            }
            EnvMode::Decal => (
                if matches!(components, Components::R | Components::Rg | Components::Rgb) { replace } else { keep },
                keep,
            ),
            EnvMode::Blend => (blend, if intensity { blend } else { modulate }),
            EnvMode::Add => (add, if intensity { add } else { modulate }),
        };
        let has_alpha = components.swizzle()[3].channel().is_some();
        Environment {
            rgb: if components == Components::Alpha { keep } else { rgb },
            alpha: if has_alpha { alpha } else { keep },
        }
    }

    /// A combiner that names a unit without a texture switches its own unit off.
    pub fn apply(&self, w: &mut Writer, operands: &Operands, clamps: bool) -> [Value; 4] {
        let dot_in_alpha = matches!(self.rgb.function, CombineFunction::Dot3Rgba | CombineFunction::Dot3RgbaUnscaled);
        let mut result = operands.previous;
        for (channel, value) in result.iter_mut().enumerate() {
            let combiner = if channel < 3 || dot_in_alpha { &self.rgb } else { &self.alpha };
            let Some(combined) = combine(w, combiner, operands, channel) else { return operands.previous };
            let unscaled =
                matches!(combiner.function, CombineFunction::Dot3RgbUnscaled | CombineFunction::Dot3RgbaUnscaled);
            let scale = if unscaled {
                1
            } else if channel < 3 {
                self.rgb.scale
            } else {
                self.alpha.scale
            };
            *value = w.b.with_float(Op::FMul, combined, scale.into());
            // The other functions keep values that are within [0, 1] there.
            let bounded = matches!(
                combiner.function,
                CombineFunction::Replace | CombineFunction::Modulate | CombineFunction::Interpolate
            );
            if clamps && !(bounded && scale == 1) {
                *value = w.b.saturate(*value);
            }
        }
        result
    }
}

fn argument(w: &mut Writer, combiner: &Combiner, operands: &Operands, index: usize, channel: usize) -> Option<Value> {
    let color = match combiner.sources[index] {
        CombineSource::Texture => operands.textures[operands.unit]?,
        CombineSource::Unit(unit) => operands.textures[usize::from(unit)]?,
        CombineSource::Constant => w.read(StateVector::TextureEnvColor(operands.unit as u8)),
        CombineSource::PrimaryColor => operands.primary,
        CombineSource::Previous => operands.previous,
    };
    Some(match combiner.operands[index] {
        CombineOperand::Color => color[channel],
        CombineOperand::Alpha => color[3],
        CombineOperand::OneMinusColor => w.b.one_minus(color[channel]),
        CombineOperand::OneMinusAlpha => w.b.one_minus(color[3]),
    })
}

fn combine(w: &mut Writer, combiner: &Combiner, operands: &Operands, channel: usize) -> Option<Value> {
    let first = argument(w, combiner, operands, 0, channel)?;
    if combiner.function == CombineFunction::Replace {
        return Some(first);
    }
    let second = argument(w, combiner, operands, 1, channel)?;
    Some(match combiner.function {
        CombineFunction::Modulate => w.b.mul(first, second),
        CombineFunction::Add => w.b.add(first, second),
        CombineFunction::Subtract => w.b.sub(first, second),
        CombineFunction::AddSigned => {
            let sum = w.b.add(first, second);
            w.b.with_float(Op::FSub, sum, 0.5)
        }
        CombineFunction::Interpolate => {
            let weight = argument(w, combiner, operands, 2, channel)?;
            w.b.mix(second, first, weight)
        }
        _ => {
            let mut vectors = [[first; 3]; 2];
            for (index, vector) in vectors.iter_mut().enumerate() {
                for (channel, value) in vector.iter_mut().enumerate() {
                    let color = argument(w, combiner, operands, index, channel)?;
                    *value = w.b.with_float(Op::FSub, color, 0.5);
                }
            }
            let dot = w.b.dot(&vectors[0], &vectors[1]);
            w.b.with_float(Op::FMul, dot, 4.0)
        }
    })
}
