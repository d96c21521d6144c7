//! Fixed-function fragment processing: texturing, the colour sum and fog (OpenGL 2.1, sections 3.8.15 to 3.10).

use std::f32::consts::LOG2_E;

use ir::{Lookup, LookupMode, Op, TextureKind, Value, slot};
use pixel::Components;
use stage::{SamplerUse, StageCode, StateVector, Unit};

use super::environment::{Environment, Operands};
use super::{Writer, bytes};
use crate::Context;
use crate::fixed::fog::FogMode;
use crate::limits::TEXTURE_UNITS;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct UnitState {
    kind: TextureKind,
    shadow: bool,
    environment: Environment,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct FragmentState {
    units: [Option<UnitState>; TEXTURE_UNITS],
    color_sum: bool,
    fog: Option<FogMode>,
    clamps: bool,
    indexed: bool,
    /// Whether the colour is worked out as four bytes in a word.
    in_bytes: bool,
}

impl FragmentState {
    /// `textures` has the kind and base format of each unit's texture, and whether it compares depths.
    pub fn new(
        ctx: &Context,
        textures: [Option<(TextureKind, Components, bool)>; TEXTURE_UNITS],
        textures_in_bytes: bool,
    ) -> FragmentState {
        let unit = |unit: usize| {
            let (kind, components, shadow) = textures[unit]?;
            Some(UnitState { kind, shadow, environment: Environment::new(&ctx.texturing.units[unit], components) })
        };
        let lit = ctx.lighting.enabled && ctx.drawing.program.stages[ir::Stage::Vertex].is_none();
        let units: [_; TEXTURE_UNITS] = std::array::from_fn(unit);
        let suits = |(unit, state): (usize, &Option<UnitState>)| {
            state.is_none_or(|state| bytes::can_apply(&state.environment, unit))
        };
        FragmentState {
            in_bytes: textures_in_bytes
                && units.iter().any(Option::is_some)
                && units.iter().enumerate().all(suits)
                && ctx.draws_bytes(),
            units,
            color_sum: if lit { ctx.lighting.separate_specular } else { ctx.fog.color_sum },
            fog: ctx.fog.enabled.then_some(ctx.fog.mode),
            clamps: ctx.clamps_fragments(),
            indexed: ctx.config.color_index,
        }
    }

    /// The samplers are those of the enabled units, in order.
    pub fn generate(&self) -> StageCode {
        let mut w = Writer::new(ir::Stage::Fragment);
        let mut samplers = Vec::new();
        w.b.interface().broadcast_color = true;
        let color = if self.indexed { self.index(&mut w) } else { self.color(&mut w, &mut samplers) };
        w.b.set_outputs(slot::FRAG_DATA, &color);
        StageCode::new(w.b.finish(), w.state.0, samplers)
    }

    fn color(&self, w: &mut Writer, samplers: &mut Vec<SamplerUse>) -> [Value; 4] {
        let textures = std::array::from_fn(|unit| {
            let state = self.units[unit]?;
            samplers.push(SamplerUse { kind: state.kind, unit: Unit::Fixed(unit as u8) });
            Some(sample(w, unit, state, samplers.len() as u16 - 1))
        });
        let primary = w.b.inputs(slot::COLOR);
        if self.in_bytes {
            return self.color_in_bytes(w, primary, &textures);
        }
        let mut color = primary;
        for (unit, state) in self.units.iter().enumerate() {
            if let Some(state) = state {
                color = state.environment.apply(
                    w,
                    &Operands { unit, textures: &textures, primary, previous: color },
                    self.clamps,
                );
            }
        }
        if self.color_sum {
            for (value, secondary) in color.iter_mut().zip(w.b.inputs::<3>(slot::SECONDARY_COLOR)) {
                let sum = w.b.add(*value, secondary);
                *value = if self.clamps && self.fog.is_some() { w.b.saturate(sum) } else { sum };
            }
        }
        if let Some(clearness) = self.clearness(w) {
            for (value, fog) in color.iter_mut().zip(w.read(StateVector::FogColor)).take(3) {
                *value = w.b.mix(fog, *value, clearness);
            }
        }
        color
    }

    fn color_in_bytes(
        &self,
        w: &mut Writer,
        primary: [Value; 4],
        textures: &[Option<[Value; 4]>; TEXTURE_UNITS],
    ) -> [Value; 4] {
        let primary = w.b.op(Op::Pack8, &primary);
        let zero = w.b.float(0.0);
        let mut color = primary;
        for (unit, (state, texture)) in self.units.iter().zip(textures).enumerate() {
            if let Some((state, texture)) = state.zip(*texture) {
                let texture = w.b.op(Op::Pack8, &texture);
                let constant = w.read(StateVector::TextureEnvColor(unit as u8));
                let constant = w.b.op(Op::Pack8, &constant);
                color = bytes::apply(
                    &mut w.b,
                    &state.environment,
                    &bytes::Words { texture, constant, primary, previous: color },
                );
            }
        }
        if self.color_sum {
            let [red, green, blue] = w.b.inputs(slot::SECONDARY_COLOR);
            let secondary = w.b.op(Op::Pack8, &[red, green, blue, zero]);
            color = w.b.op(Op::Add8, &[color, secondary]);
        }
        if let Some(clearness) = self.clearness(w) {
            let fog = w.read(StateVector::FogColor);
            let weight = w.b.op(Op::Pack8, &[zero, zero, zero, clearness]);
            let fog = w.b.op(Op::Pack8, &fog);
            let weights = w.b.op(Op::Alpha8, &[weight]);
            let weights = w.b.with_bits(Op::Or, weights, bytes::ALPHA);
            color = w.b.op(Op::Lerp8, &[fog, color, weights]);
        }
        [0, 8, 16, 24].map(|shift| w.b.with_bits(Op::Unpack8, color, shift))
    }

    /// An index is stored as the red byte.
    fn index(&self, w: &mut Writer) -> [Value; 4] {
        let mut index = w.b.input(slot::COLOR);
        if let Some(clearness) = self.clearness(w) {
            let fogginess = w.b.one_minus(clearness);
            let [fog, ..] = w.read(StateVector::FogIndex);
            index = w.b.mul_add(fogginess, fog, index);
        }
        let rounded = w.b.op(Op::RoundEven, &[index]);
        let whole = w.b.op(Op::FToI, &[rounded]);
        [w.b.with_bits(Op::Unpack8, whole, 0); 4]
    }

    /// The fog factor, which is 1 where there is no fog.
    fn clearness(&self, w: &mut Writer) -> Option<Value> {
        let mode = self.fog?;
        let distance = w.b.input(slot::FOG);
        let [density, _, end, scale] = w.read(StateVector::FogParameters);
        let factor = if mode == FogMode::Linear {
            let ahead = w.b.sub(end, distance);
            w.b.mul(ahead, scale)
        } else {
            let [density, distance] =
                [density, distance].map(|value| if mode == FogMode::Exp2 { w.b.mul(value, value) } else { value });
            let rate = w.b.with_float(Op::FMul, density, -LOG2_E);
            let exponent = w.b.mul(distance, rate);
            w.b.op(Op::Exp2, &[exponent])
        };
        Some(w.b.saturate(factor))
    }
}

fn sample(w: &mut Writer, unit: usize, UnitState { kind, shadow, .. }: UnitState, sampler: u16) -> [Value; 4] {
    let [s, t, r, q] = w.b.inputs(slot::TEXCOORD + 4 * unit as u32);
    let mut args = [s, t, r][..kind.axes()].to_vec();
    let shadow = shadow && kind != TextureKind::D3;
    if kind == TextureKind::Cube {
        args.extend(shadow.then_some(q));
    } else {
        args.extend(shadow.then_some(r));
        args.iter_mut().for_each(|value| *value = w.b.div(*value, q));
    }
    w.b.sample(Lookup { shadow, ..Lookup::new(sampler, kind, LookupMode::Implicit) }, &args)
}
