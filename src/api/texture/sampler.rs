//! Sampler objects, and the parameters that they have in common with textures.

use crate::api::output::fragment_color;
use crate::api::prelude::*;
use state::texture::{Filter, SamplerState, SharedSampler, Wrap};

gl_enum!(Filter { NEAREST => Nearest, LINEAR => Linear });
gl_enum!(Wrap {
    REPEAT => Repeat,
    MIRRORED_REPEAT => MirroredRepeat,
    CLAMP => Clamp,
    CLAMP_TO_EDGE => ClampToEdge,
    CLAMP_TO_BORDER => ClampToBorder,
    MIRROR_CLAMP_TO_EDGE => MirrorClampToEdge,
});

/// Each minification filter, as the filters within a level and between levels.
const MIN_FILTERS: [(GLenum, (Filter, Option<Filter>)); 6] = [
    (gl::NEAREST, (Filter::Nearest, None)),
    (gl::LINEAR, (Filter::Linear, None)),
    (gl::NEAREST_MIPMAP_NEAREST, (Filter::Nearest, Some(Filter::Nearest))),
    (gl::LINEAR_MIPMAP_NEAREST, (Filter::Linear, Some(Filter::Nearest))),
    (gl::NEAREST_MIPMAP_LINEAR, (Filter::Nearest, Some(Filter::Linear))),
    (gl::LINEAR_MIPMAP_LINEAR, (Filter::Linear, Some(Filter::Linear))),
];

/// The value that goes with the enum in `params`.
pub(super) fn choose<T: Copy>(params: &Params, choices: &[(GLenum, T)]) -> Result<T> {
    choose_raw(params.raw_enum()?, choices)
}

pub(super) fn choose_raw<T: Copy>(raw: GLenum, choices: &[(GLenum, T)]) -> Result<T> {
    let choice = choices.iter().find(|choice| choice.0 == raw);
    choice.map(|choice| choice.1).ok_or_else(|| GlError::invalid_enum("value for pname", raw))
}

/// The enum that goes with `value`.
pub(super) fn name_of<T: PartialEq>(value: T, choices: &[(GLenum, T)]) -> GLenum {
    choices.iter().find(|choice| choice.1 == value).map_or(gl::NONE, |choice| choice.0)
}

const COMPARE_MODES: [(GLenum, bool); 2] = [(gl::NONE, false), (gl::COMPARE_REF_TO_TEXTURE, true)];
const SRGB_MODES: [(GLenum, bool); 2] = [(gl::SKIP_DECODE_EXT, false), (gl::DECODE_EXT, true)];

fn wrap_axis(pname: GLenum) -> Option<usize> {
    [gl::TEXTURE_WRAP_S, gl::TEXTURE_WRAP_T, gl::TEXTURE_WRAP_R].iter().position(|&name| name == pname)
}

/// Sets one parameter. With `integer`, the border colour is taken as it is and not normalized.
pub(super) fn set(
    ctx: &Context,
    state: &mut SamplerState,
    integer: bool,
    pname: GLenum,
    params: &Params,
) -> Result<()> {
    let sampler = &mut state.sampler;
    match pname {
        gl::TEXTURE_MIN_FILTER => (sampler.min, sampler.mip) = choose(params, &MIN_FILTERS)?,
        gl::TEXTURE_MAG_FILTER => sampler.mag = params.enumerant()?,
        gl::TEXTURE_MIN_LOD => sampler.min_lod = params.float()?,
        gl::TEXTURE_MAX_LOD => sampler.max_lod = params.float()?,
        gl::TEXTURE_LOD_BIAS => sampler.lod_bias = params.float()?,
        gl::TEXTURE_COMPARE_MODE => state.compare = choose(params, &COMPARE_MODES)?,
        gl::TEXTURE_COMPARE_FUNC => state.compare_func = params.enumerant()?,
        gl::TEXTURE_SRGB_DECODE_EXT => sampler.srgb_decode = choose(params, &SRGB_MODES)?,
        gl::TEXTURE_BORDER_COLOR if integer => sampler.border = params.doubles()?.map(|value| value as i64 as u32),
        gl::TEXTURE_BORDER_COLOR => sampler.border = params.color()?.map(f32::to_bits),
        gl::TEXTURE_MAX_ANISOTROPY => {
            ensure!(params.float()? >= 1.0, InvalidValue, "the anisotropy must be at least 1");
            sampler.max_anisotropy = params.float()?.min(limits::ANISOTROPY);
        }
        _ => {
            let axis = wrap_axis(pname).ok_or_else(|| GlError::invalid_enum("pname", pname))?;
            ctx.check_enum(params.raw_enum()?, "wrap mode")?;
            sampler.wrap[axis] = params.enumerant()?;
        }
    }
    Ok(())
}

/// Gets one parameter. `integer` is the type in which the border colour is wanted as it is.
pub(super) fn get(ctx: &Context, state: &SamplerState, integer: Option<NumberType>, pname: GLenum) -> Result<Value> {
    let sampler = &state.sampler;
    Ok(match pname {
        gl::TEXTURE_MIN_FILTER => name_of((sampler.min, sampler.mip), &MIN_FILTERS).into(),
        gl::TEXTURE_MAG_FILTER => sampler.mag.into(),
        gl::TEXTURE_MIN_LOD => sampler.min_lod.into(),
        gl::TEXTURE_MAX_LOD => sampler.max_lod.into(),
        gl::TEXTURE_LOD_BIAS => sampler.lod_bias.into(),
        gl::TEXTURE_COMPARE_MODE => name_of(state.compare, &COMPARE_MODES).into(),
        gl::TEXTURE_COMPARE_FUNC => state.compare_func.into(),
        gl::TEXTURE_SRGB_DECODE_EXT => name_of(sampler.srgb_decode, &SRGB_MODES).into(),
        gl::TEXTURE_MAX_ANISOTROPY => sampler.max_anisotropy.into(),
        gl::TEXTURE_BORDER_COLOR => match integer {
            Some(NumberType::U32) => sampler.border.into(),
            Some(_) => sampler.border.map(|bits| bits as i32).into(),
            None => fragment_color(ctx, sampler.border.map(f32::from_bits)),
        },
        _ => sampler.wrap[wrap_axis(pname).ok_or_else(|| GlError::invalid_enum("pname", pname))?].into(),
    })
}

pub fn named(ctx: &Context, name: GLuint) -> Result<SharedSampler> {
    let sampler = ctx.shared.samplers.lock().get(name).cloned();
    sampler.ok_or_else(|| error!(InvalidOperation, "sampler {name} was not made by glGenSamplers"))
}

pub unsafe fn gl_gen_samplers(ctx: &mut Context, count: usize, names: *mut GLuint) -> Result<()> {
    // SAFETY: the program has room for `count` names.
    let names = unsafe { client::slice_mut(names, count, "samplers")? };
    ctx.shared.samplers.lock().generate(names)?;
    // Unlike other objects, a sampler exists before it is first bound (OpenGL 3.3, section 3.8.2).
    names.iter().for_each(|&name| ctx.create_sampler(name));
    Ok(())
}

pub unsafe fn gl_delete_samplers(ctx: &mut Context, count: usize, names: *const GLuint) -> Result<()> {
    // SAFETY: the program passes `count` names.
    for &name in unsafe { client::slice(names, count, "samplers")? } {
        ctx.delete_sampler(name);
    }
    Ok(())
}

pub fn gl_is_sampler(ctx: &mut Context, name: GLuint) -> bool {
    ctx.shared.samplers.lock().get(name).is_some()
}

pub fn gl_bind_sampler(ctx: &mut Context, unit: usize, name: GLuint) -> Result<()> {
    ensure!(
        unit < limits::COMBINED_IMAGE_UNITS,
        InvalidValue,
        "unit must be below GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS"
    );
    let sampler = (name != 0).then(|| named(ctx, name)).transpose()?;
    ctx.bind_sampler(unit, sampler);
    Ok(())
}

pub fn gl_sampler_parameter(
    ctx: &mut Context,
    sampler: SharedSampler,
    integer: bool,
    pname: GLenum,
    params: Params,
) -> Result<()> {
    let mut state = **sampler.read();
    set(ctx, &mut state, integer, pname, &params)?;
    ctx.set_sampler_state(&sampler, state);
    Ok(())
}

pub fn gl_get_sampler_parameter(
    ctx: &mut Context,
    sampler: SharedSampler,
    integer: bool,
    pname: GLenum,
    params: Output,
) -> Result<()> {
    let value = get(ctx, &sampler.read(), integer.then_some(params.ty()), pname)?;
    params.put(value);
    Ok(())
}
