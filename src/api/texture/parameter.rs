//! `glTexParameter` and `glGetTexParameter`.

use super::sampler::{self, choose, choose_raw, name_of};
use crate::api::prelude::*;
use pixel::{Components, Swizzle};
use state::texture::{KindFacts, Parameters, SharedTexture, TextureKind, Wrap};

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
    ctx: &Context,
    new: &mut Parameters,
    kind: TextureKind,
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
        gl::DEPTH_TEXTURE_MODE => new.depth_mode = choose(params, &DEPTH_MODES)?,
        gl::GENERATE_MIPMAP => new.generate_mipmap = params.boolean()?,
        gl::TEXTURE_PRIORITY => new.priority = pixel::number::limit(params.ty().normalize(params.get(0)?), 0.0, 1.0),
        _ => {
            sampler::set(ctx, &mut new.sampling, integer, pname, params)?;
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

pub fn gl_tex_parameter(
    ctx: &mut Context,
    texture: SharedTexture,
    integer: bool,
    pname: GLenum,
    params: Params,
) -> Result<()> {
    let old = texture.read();
    let mut new = *old.parameters;
    // Old programs set the border colour with the scalar form, and other drivers let them.
    let is_lenient = pname == gl::TEXTURE_BORDER_COLOR && ctx.has(&Gate::COMPATIBILITY);
    let params = if is_lenient { params.padded() } else { params };
    set(ctx, &mut new, old.kind(), integer, pname, &params)?;
    // `ARB_texture_storage` clamps the range of levels to those that the texture has.
    if let Some(last) = old.immutable_levels().checked_sub(1) {
        match pname {
            gl::TEXTURE_BASE_LEVEL => new.base_level = new.base_level.min(last),
            gl::TEXTURE_MAX_LEVEL => new.max_level = new.max_level.max(new.base_level).min(last),
            _ => {}
        }
    }
    drop(old);
    ctx.set_texture_parameters(&texture, new);
    Ok(())
}

pub fn gl_get_tex_parameter(
    ctx: &mut Context,
    texture: SharedTexture,
    integer: bool,
    pname: GLenum,
    params: Output,
) -> Result<()> {
    let texture = texture.read();
    let parameters = &texture.parameters;
    let swizzle = parameters.swizzle.map(|swizzle| name_of(swizzle, &SWIZZLES));
    let value = match pname {
        gl::TEXTURE_BASE_LEVEL => Value::from(parameters.base_level),
        gl::TEXTURE_MAX_LEVEL => parameters.max_level.into(),
        gl::TEXTURE_SWIZZLE_R..=gl::TEXTURE_SWIZZLE_A => swizzle[(pname - gl::TEXTURE_SWIZZLE_R) as usize].into(),
        gl::TEXTURE_SWIZZLE_RGBA => swizzle.into(),
        gl::DEPTH_STENCIL_TEXTURE_MODE => name_of(parameters.stencil_mode, &STENCIL_MODES).into(),
        gl::TEXTURE_IMMUTABLE_FORMAT => (texture.immutable_levels() > 0).into(),
        gl::TEXTURE_IMMUTABLE_LEVELS => texture.immutable_levels().into(),
        gl::DEPTH_TEXTURE_MODE => name_of(parameters.depth_mode, &DEPTH_MODES).into(),
        gl::GENERATE_MIPMAP => parameters.generate_mipmap.into(),
        gl::TEXTURE_PRIORITY => Value::normalized(parameters.priority),
        gl::TEXTURE_RESIDENT => true.into(),
        _ => sampler::get(ctx, &parameters.sampling, integer.then_some(params.ty()), pname)?,
    };
    params.put(value);
    Ok(())
}

/// How many values a parameter of a texture or sampler has.
pub fn count(pname: GLenum) -> usize {
    if matches!(pname, gl::TEXTURE_BORDER_COLOR | gl::TEXTURE_SWIZZLE_RGBA) { 4 } else { 1 }
}
