//! Texture units: selecting one, enabling its targets, and its environment.

use super::numbered;
use crate::api::output::fragment_color;
use crate::api::prelude::*;
use state::fixed::texture_unit::FixedTarget::{Cube, D1, D2, D3, Rectangle};
use state::fixed::texture_unit::{CombineFunction, CombineOperand, CombineSource, EnvMode, TextureUnit};

gl_enum!(EnvMode {
    REPLACE => Replace, MODULATE => Modulate, DECAL => Decal, BLEND => Blend, ADD => Add, COMBINE => Combine,
});
gl_enum!(CombineFunction {
    REPLACE => Replace, MODULATE => Modulate, ADD => Add, ADD_SIGNED => AddSigned, INTERPOLATE => Interpolate,
    SUBTRACT => Subtract, DOT3_RGB => Dot3Rgb, DOT3_RGBA => Dot3Rgba, DOT3_RGB_EXT => Dot3RgbUnscaled,
    DOT3_RGBA_EXT => Dot3RgbaUnscaled,
});
gl_enum!(CombineSource {
    TEXTURE => Texture, CONSTANT => Constant, PRIMARY_COLOR => PrimaryColor, PREVIOUS => Previous,
    TEXTURE0 => Unit(0), TEXTURE1 => Unit(1), TEXTURE2 => Unit(2), TEXTURE3 => Unit(3),
    TEXTURE4 => Unit(4), TEXTURE5 => Unit(5), TEXTURE6 => Unit(6), TEXTURE7 => Unit(7),
});
gl_enum!(CombineOperand {
    SRC_COLOR => Color, ONE_MINUS_SRC_COLOR => OneMinusColor, SRC_ALPHA => Alpha, ONE_MINUS_SRC_ALPHA => OneMinusAlpha,
});

rows! { |c|
    value(ACTIVE_TEXTURE, gl::TEXTURE0 + c.active_texture as GLenum);
    switches(TEXTURE_1D, TextureUnit, |unit| c.texturing.units[unit].enabled[D1 as usize])
        if Gate::FIXED_FUNCTION;
    switches(TEXTURE_2D, TextureUnit, |unit| c.texturing.units[unit].enabled[D2 as usize])
        if Gate::FIXED_FUNCTION;
    switches(TEXTURE_3D, TextureUnit, |unit| c.texturing.units[unit].enabled[D3 as usize])
        if Gate::FIXED_FUNCTION;
    switches(TEXTURE_RECTANGLE, TextureUnit, |unit| c.texturing.units[unit].enabled[Rectangle as usize])
        if Gate::FIXED_FUNCTION;
    switches(TEXTURE_CUBE_MAP, TextureUnit, |unit| c.texturing.units[unit].enabled[Cube as usize])
        if Gate::FIXED_FUNCTION;
    value(MAX_TEXTURE_UNITS, limits::TEXTURE_UNITS);
    value(MAX_TEXTURE_COORDS, limits::TEXTURE_UNITS);
    group(TEXTURE_BIT, c.texturing);
    untracked group(TEXTURE_BIT, c.active_texture);
}

pub fn gl_active_texture(ctx: &mut Context, texture: GLenum) -> Result<()> {
    ctx.active_texture = numbered(texture, gl::TEXTURE0, limits::COMBINED_IMAGE_UNITS, "texture unit")?;
    Ok(())
}

/// A parameter of the `GL_TEXTURE_ENV` target, other than the colour.
enum Field<'a> {
    Mode(&'a mut EnvMode),
    Function(&'a mut CombineFunction),
    Source(&'a mut CombineSource),
    Operand(&'a mut CombineOperand),
    Scale(&'a mut u8),
}

fn field(unit: &mut TextureUnit, pname: GLenum) -> Result<Field<'_>> {
    let argument = |first: GLenum| (pname - first) as usize;
    Ok(match pname {
        gl::TEXTURE_ENV_MODE => Field::Mode(&mut unit.mode),
        gl::COMBINE_RGB => Field::Function(&mut unit.rgb.function),
        gl::COMBINE_ALPHA => Field::Function(&mut unit.alpha.function),
        gl::SRC0_RGB..=gl::SRC2_RGB => Field::Source(&mut unit.rgb.sources[argument(gl::SRC0_RGB)]),
        gl::SRC0_ALPHA..=gl::SRC2_ALPHA => Field::Source(&mut unit.alpha.sources[argument(gl::SRC0_ALPHA)]),
        gl::OPERAND0_RGB..=gl::OPERAND2_RGB => Field::Operand(&mut unit.rgb.operands[argument(gl::OPERAND0_RGB)]),
        gl::OPERAND0_ALPHA..=gl::OPERAND2_ALPHA => {
            Field::Operand(&mut unit.alpha.operands[argument(gl::OPERAND0_ALPHA)])
        }
        gl::RGB_SCALE => Field::Scale(&mut unit.rgb.scale),
        gl::ALPHA_SCALE => Field::Scale(&mut unit.alpha.scale),
        _ => return Err(GlError::invalid_enum("pname", pname)),
    })
}

fn set_field(field: Field, pname: GLenum, params: Params) -> Result<()> {
    match field {
        Field::Mode(mode) => *mode = params.enumerant()?,
        Field::Source(source) => *source = params.enumerant()?,
        Field::Function(function) => {
            let is_dot =
                matches!(params.raw_enum()?, gl::DOT3_RGB | gl::DOT3_RGBA | gl::DOT3_RGB_EXT | gl::DOT3_RGBA_EXT);
            ensure!(!is_dot || pname == gl::COMBINE_RGB, InvalidEnum, "only GL_COMBINE_RGB can be a dot product");
            *function = params.enumerant()?;
        }
        Field::Operand(operand) => {
            let value = params.enumerant()?;
            let is_alpha = matches!(value, CombineOperand::Alpha | CombineOperand::OneMinusAlpha);
            ensure!(is_alpha || pname < gl::OPERAND0_ALPHA, InvalidEnum, "an alpha operand cannot take a colour");
            *operand = value;
        }
        Field::Scale(scale) => {
            let value = params.float()?;
            ensure!([1.0, 2.0, 4.0].contains(&value), InvalidValue, "the scale must be 1, 2 or 4");
            *scale = value as u8;
        }
    }
    Ok(())
}

fn unknown_parameter(target: GLenum, pname: GLenum) -> GlError {
    error!(InvalidEnum, "target {} has no parameter {}", gl::Name(target), gl::Name(pname))
}

pub fn gl_tex_env(ctx: &mut Context, target: GLenum, pname: GLenum, params: Params) -> Result<()> {
    let params = params.padded();
    let unit = ctx.active_texture;
    match (target, pname) {
        (gl::TEXTURE_FILTER_CONTROL, gl::TEXTURE_LOD_BIAS) => {
            set!(ctx.texturing.lod_bias[unit] = params.float()?);
        }
        (gl::POINT_SPRITE, gl::COORD_REPLACE) => {
            let unit = ctx.fixed_texture_unit()?;
            let value = params.raw_enum()?;
            ensure!(value <= 1, InvalidValue, "GL_COORD_REPLACE must be GL_TRUE or GL_FALSE");
            set!(ctx.point.coord_replace[unit] = value == 1);
        }
        // Programs reset the environment of every image unit, though only the first ones have any.
        (gl::TEXTURE_ENV, _) if unit >= limits::TEXTURE_UNITS => {}
        (gl::TEXTURE_ENV, gl::TEXTURE_ENV_COLOR) => {
            set!(ctx.texturing.units[unit].color = params.color()?);
        }
        (gl::TEXTURE_ENV, _) => {
            let mut changed = ctx.texturing.units[unit];
            set_field(field(&mut changed, pname)?, pname, params)?;
            set!(ctx.texturing.units[unit] = changed);
        }
        _ => return Err(unknown_parameter(target, pname)),
    }
    Ok(())
}

pub fn gl_get_tex_env(ctx: &mut Context, target: GLenum, pname: GLenum, params: Output) -> Result<()> {
    let mut unit = ctx.texturing.units.get(ctx.active_texture).copied().unwrap_or_default();
    match (target, pname) {
        (gl::TEXTURE_FILTER_CONTROL, gl::TEXTURE_LOD_BIAS) => params.put(ctx.texturing.lod_bias[ctx.active_texture]),
        (gl::POINT_SPRITE, gl::COORD_REPLACE) => params.put(ctx.point.coord_replace[ctx.fixed_texture_unit()?]),
        (gl::TEXTURE_ENV, gl::TEXTURE_ENV_COLOR) => params.put(fragment_color(ctx, unit.color)),
        (gl::TEXTURE_ENV, _) => match field(&mut unit, pname)? {
            Field::Mode(mode) => params.put(*mode),
            Field::Function(function) => params.put(*function),
            Field::Source(source) => params.put(*source),
            Field::Operand(operand) => params.put(*operand),
            Field::Scale(scale) => params.put(*scale),
        },
        _ => return Err(unknown_parameter(target, pname)),
    }
    Ok(())
}
