//! The texture functions (section 8.7 of GLSL 3.30). Their names and signatures follow rules, so they are worked out
//! and not listed.

use gl::Extension;
use ir::TextureKind::*;
use ir::{LookupMode, Stage, TextureKind};

use super::functions::{Action, Overload};
use crate::dialect::{Dialect, Gate, NEVER};
use crate::module::Parameter;
use crate::types::{Base, Sampler, TEXTURE_KINDS, Type};

/// The arguments are the sampler, the coordinates, and then what the mode takes, with a bias last.
#[derive(Clone, Copy, Debug)]
pub struct TextureCall {
    pub sampler: Sampler,
    pub mode: LookupMode,
    /// The coordinates are divided by their last component.
    pub projective: bool,
    /// It gives a float: the result of a comparison.
    pub scalar: bool,
    /// Present if the function takes one. The checker fills it in, and removes that argument.
    pub offset: Option<[i8; 3]>,
}

/// What the name of a function says. It is `texture` or `shadow`, and then any of a kind such as `2D`, `Proj`, `Lod` or
/// `Grad`, and `Offset`, in that order. The names with a kind are those from before GLSL 1.30.
struct Family {
    gate: Gate,
    /// The one sampler that a function from before GLSL 1.30 takes.
    sampler: Option<Sampler>,
    mode: LookupMode,
    projective: bool,
    offset: bool,
}

impl Family {
    fn parse(name: &str, dialect: &Dialect) -> Option<Family> {
        let modern = |mode, offset| Family { gate: Gate::V130, sampler: None, mode, projective: false, offset };
        match name {
            "textureSize" => return Some(modern(LookupMode::Size, false)),
            "texelFetch" => return Some(modern(LookupMode::Fetch, false)),
            "texelFetchOffset" => return Some(modern(LookupMode::Fetch, true)),
            _ => {}
        }
        let mut rest = name;
        let mut eat = |part: &str| {
            let after = rest.strip_prefix(part);
            rest = after.unwrap_or(rest);
            after.is_some()
        };
        let shadow = eat("shadow");
        if !shadow && !eat("texture") {
            return None;
        }
        let kind = TEXTURE_KINDS.iter().find(|(_, name)| eat(name)).map(|&(kind, _)| kind);
        let projective = eat("Proj");
        let mode = if eat(if kind.is_some() { "GradARB" } else { "Grad" }) {
            LookupMode::Gradient
        } else if eat("Lod") {
            LookupMode::Lod
        } else {
            LookupMode::Implicit
        };
        let offset = kind.is_none() && eat("Offset");
        if !rest.is_empty() {
            return None;
        }
        let Some(kind) = kind else { return (!shadow).then(|| Family { projective, ..modern(mode, offset) }) };
        let sampler = Sampler { kind, base: Base::Float, shadow };
        let gate = Family::older_gate(sampler, mode, dialect)?;
        Some(Family { gate, sampler: Some(sampler), mode, projective, offset })
    }

    /// The gate of a function from before GLSL 1.30, if there is such a function. It needs both its sampler and its
    /// mode, so this gives the first gate that the dialect fails, or else one that it passes.
    fn older_gate(sampler: Sampler, mode: LookupMode, dialect: &Dialect) -> Option<Gate> {
        let by_sampler = match (sampler.kind, sampler.shadow) {
            (D2 | Cube, false) => Gate::ALWAYS,
            (D1 | D2, _) | (D3, false) => Gate::DESKTOP,
            (Rectangle, _) => Gate::since(140, NEVER).or(Extension::ARB_texture_rectangle),
            (D1Array | D2Array, _) if mode != LookupMode::Gradient => Gate::extension(Extension::EXT_texture_array),
            _ => return None,
        };
        Some(match mode {
            _ if !dialect.has(by_sampler) => by_sampler,
            _ if !dialect.has(Gate::DEPRECATED) => Gate::DEPRECATED,
            LookupMode::Gradient => Gate::extension(Extension::ARB_shader_texture_lod),
            // At first only vertex shaders could choose the level (section 8.7 of GLSL 1.20).
            LookupMode::Lod if dialect.stage == Stage::Fragment => Gate::V130.or(Extension::ARB_shader_texture_lod),
            _ => by_sampler,
        })
    }

    /// Whether the function has an overload for this sampler.
    fn accepts(&self, sampler: Sampler) -> bool {
        let Sampler { kind, shadow, .. } = sampler;
        let filters = !matches!(kind, Buffer | D2Multisample | D2MultisampleArray);
        let by_mode = match self.mode {
            LookupMode::Size => true,
            LookupMode::Fetch => !shadow && kind != Cube,
            LookupMode::Lod => filters && kind != Rectangle && !(shadow && matches!(kind, Cube | D2Array)),
            _ => filters,
        };
        by_mode
            && (!self.projective || matches!(kind, D1 | D2 | D3 | Rectangle))
            && (!self.offset || filters && kind != Cube)
    }

    fn result(&self, sampler: Sampler) -> Type {
        match self.mode {
            // A cube map has three coordinates, but its faces have only a width and a height.
            LookupMode::Size if sampler.kind == Cube => Base::Int.vector(2).into(),
            LookupMode::Size => Base::Int.vector(sampler.kind.coordinates() as u8).into(),
            // `shadow2D` and its like give a vector.
            _ if sampler.shadow && self.sampler.is_none() => Type::FLOAT,
            _ => sampler.base.vector(4).into(),
        }
    }

    /// The parameters that follow the sampler, for coordinates of this size.
    fn parameters(&self, kind: TextureKind, size: u8) -> Vec<Type> {
        let axes = kind.axes() as u8;
        let coordinates = Base::Float.vector(size).into();
        // For a multisample texture this is the sample.
        let level = (!matches!(kind, Rectangle | Buffer)).then_some(Type::INT);
        let mut parameters: Vec<Type> = match self.mode {
            LookupMode::Size if matches!(kind, D2Multisample | D2MultisampleArray) => Vec::new(),
            LookupMode::Size => level.into_iter().collect(),
            LookupMode::Fetch => [Base::Int.vector(size).into()].into_iter().chain(level).collect(),
            LookupMode::Lod => vec![coordinates, Type::FLOAT],
            LookupMode::Gradient => vec![coordinates, Base::Float.vector(axes).into(), Base::Float.vector(axes).into()],
            LookupMode::Implicit | LookupMode::Bias => vec![coordinates],
        };
        parameters.extend(self.offset.then(|| Base::Int.vector(axes).into()));
        parameters
    }
}

/// As [`super::functions::overloads`], but only ever those that take the first argument.
pub fn overloads(name: &str, dialect: &Dialect, first: Option<&Type>) -> Result<Vec<Overload>, Option<Gate>> {
    let family = Family::parse(name, dialect).ok_or(None)?;
    if !dialect.has(family.gate) {
        return Err(Some(family.gate));
    }
    let given = if let Some(&Type::Sampler(sampler)) = first { Some(sampler) } else { None };
    let Some(sampler) = family.sampler.or(given).filter(|&sampler| family.accepts(sampler)) else {
        return Ok(Vec::new());
    };

    // The reference of a shadow look-up is never before the third coordinate.
    let plain = sampler.kind.coordinates() as u8;
    let with_reference = if sampler.shadow { plain.max(2) + 1 } else { plain };
    // The divisor of a projective look-up comes next, or else last in a `vec4`.
    let size = with_reference + u8::from(family.projective);
    let sizes = [size].into_iter().chain((family.projective && size < 4).then_some(4));
    let may_bias = family.mode == LookupMode::Implicit
        && dialect.stage == Stage::Fragment
        && sampler.kind != Rectangle
        && !(sampler.shadow && sampler.kind == D2Array);

    let mut found = Vec::new();
    for size in sizes {
        for mode in [family.mode].into_iter().chain(may_bias.then_some(LookupMode::Bias)) {
            let bias = (mode == LookupMode::Bias).then_some(Type::FLOAT);
            let types = [Type::Sampler(sampler)].into_iter().chain(family.parameters(sampler.kind, size)).chain(bias);
            let call = TextureCall {
                sampler,
                mode,
                projective: family.projective,
                scalar: family.result(sampler) == Type::FLOAT,
                offset: family.offset.then_some([0; 3]),
            };
            found.push(Overload {
                result: family.result(sampler),
                parameters: types.map(Parameter::input).collect(),
                action: Action::Sample(call),
            });
        }
    }
    Ok(found)
}
