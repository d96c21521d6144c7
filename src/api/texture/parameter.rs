//! `glTexParameter` and `glGetTexParameter`.

use super::sampler::{self, choose, choose_raw, name_of};
use super::target::parse_kind;
use crate::api::prelude::*;
use pixel::{Components, Swizzle};
use shade::Wrap;
use state::texture::{Geometry, Parameters, TextureKind};

const SWIZZLES: [(GLenum, Swizzle); 6] = [
    (gl::RED, Swizzle::X),
    (gl::GREEN, Swizzle::Y),
    (gl::BLUE, Swizzle::Z),
    (gl::ALPHA, Swizzle::W),
    (gl::ZERO, Swizzle::Zero),
    (gl::ONE, Swizzle::One),
];
const DEPTH_MODES: [(GLenum, Components); 4] = [
    (gl::LUMINANCE, Components::Luminance),
    (gl::INTENSITY, Components::Intensity),
    (gl::ALPHA, Components::Alpha),
    (gl::RED, Components::R),
];
const STENCIL_MODES: [(GLenum, bool); 2] = [(gl::DEPTH_COMPONENT, false), (gl::STENCIL_INDEX, true)];

fn level(params: &Params) -> Result<u32> {
    u32::try_from(params.int()?).map_err(|_| error!(InvalidValue, "the level is negative"))
}

fn set(
    new: &mut Parameters,
    kind: TextureKind,
    core: bool,
    integer: bool,
    pname: GLenum,
    params: &Params,
) -> Result<()> {
    match pname {
        gl::TEXTURE_BASE_LEVEL => {
            ensure!(kind.max_levels() > 1 || params.int()? <= 0, InvalidOperation, "this target has only level 0");
            new.base_level = level(params)?;
        }
        gl::TEXTURE_MAX_LEVEL => new.max_level = level(params)?,
        gl::TEXTURE_SWIZZLE_R..=gl::TEXTURE_SWIZZLE_A => {
            new.swizzle[(pname - gl::TEXTURE_SWIZZLE_R) as usize] = choose(params, &SWIZZLES)?
        }
        gl::TEXTURE_SWIZZLE_RGBA => {
            for (swizzle, raw) in new.swizzle.iter_mut().zip(params.doubles::<4>()?) {
                *swizzle = choose_raw(raw as i64 as GLenum, &SWIZZLES)?;
            }
        }
        gl::DEPTH_STENCIL_TEXTURE_MODE => new.stencil_mode = choose(params, &STENCIL_MODES)?,
        gl::DEPTH_TEXTURE_MODE if !core => new.depth_mode = choose(params, &DEPTH_MODES)?,
        gl::GENERATE_MIPMAP if !core => new.generate_mipmap = params.boolean()?,
        gl::TEXTURE_PRIORITY if !core => {
            new.priority = pixel::number::limit(params.ty().normalize(params.get(0)?), 0.0, 1.0)
        }
        _ => {
            sampler::set(&mut new.sampling, core, integer, pname, params)?;
            ensure!(!kind.is_multisample(), InvalidEnum, "a multisample texture has no sampler state for pname to set");
            let sampler = &new.sampling.sampler;
            let clamps =
                sampler.wrap.iter().all(|wrap| matches!(wrap, Wrap::Clamp | Wrap::ClampToEdge | Wrap::ClampToBorder));
            let suits = kind != TextureKind::Rectangle || (clamps && sampler.mip.is_none());
            ensure!(suits, InvalidEnum, "a rectangle texture cannot repeat, mirror or use mipmaps");
        }
    }
    Ok(())
}

pub fn gl_tex_parameter(ctx: &mut Context, integer: bool, target: GLenum, pname: GLenum, params: Params) -> Result<()> {
    let kind = parse_kind(target, |&kind| kind != TextureKind::Buffer)?;
    let mut texture = ctx.bound_texture(kind).write();
    let mut new = texture.parameters;
    let params = if pname == gl::TEXTURE_BORDER_COLOR && !ctx.is_core() { params.padded() } else { params };
    set(&mut new, kind, ctx.is_core(), integer, pname, &params)?;
    if let Some(last) = texture.immutable_levels.checked_sub(1) {
        match pname {
            gl::TEXTURE_BASE_LEVEL => new.base_level = new.base_level.min(last),
            gl::TEXTURE_MAX_LEVEL => new.max_level = new.max_level.max(new.base_level).min(last),
            _ => {}
        }
    }
    let changed = std::mem::replace(&mut texture.parameters, new) != new;
    drop(texture);
    if changed {
        ctx.object_changed(Dirty::TEXTURES);
    }
    Ok(())
}

pub fn gl_get_tex_parameter(
    ctx: &mut Context,
    integer: bool,
    target: GLenum,
    pname: GLenum,
    params: Output,
) -> Result<()> {
    let texture = ctx.bound_texture(parse_kind(target, |&kind| kind != TextureKind::Buffer)?).read();
    let (parameters, core) = (&texture.parameters, ctx.is_core());
    let swizzle = parameters.swizzle.map(|swizzle| name_of(swizzle, &SWIZZLES));
    let value = match pname {
        gl::TEXTURE_BASE_LEVEL => Value::from(parameters.base_level),
        gl::TEXTURE_MAX_LEVEL => parameters.max_level.into(),
        gl::TEXTURE_SWIZZLE_R..=gl::TEXTURE_SWIZZLE_A => swizzle[(pname - gl::TEXTURE_SWIZZLE_R) as usize].into(),
        gl::TEXTURE_SWIZZLE_RGBA => swizzle.into(),
        gl::DEPTH_STENCIL_TEXTURE_MODE => name_of(parameters.stencil_mode, &STENCIL_MODES).into(),
        gl::TEXTURE_IMMUTABLE_FORMAT => (texture.immutable_levels > 0).into(),
        gl::TEXTURE_IMMUTABLE_LEVELS => texture.immutable_levels.into(),
        gl::DEPTH_TEXTURE_MODE if !core => name_of(parameters.depth_mode, &DEPTH_MODES).into(),
        gl::GENERATE_MIPMAP if !core => parameters.generate_mipmap.into(),
        gl::TEXTURE_PRIORITY if !core => Value::normalized(parameters.priority),
        gl::TEXTURE_RESIDENT if !core => true.into(),
        _ => sampler::get(ctx, &parameters.sampling, integer.then_some(params.ty()), pname)?,
    };
    params.put(value);
    Ok(())
}

/// How many values a parameter of a texture or sampler has.
pub fn count(pname: GLenum) -> usize {
    if matches!(pname, gl::TEXTURE_BORDER_COLOR | gl::TEXTURE_SWIZZLE_RGBA) { 4 } else { 1 }
}
