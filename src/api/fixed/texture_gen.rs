//! Texture coordinate generation.

use super::numbered;
use crate::api::prelude::*;
use state::fixed::texture_unit::TexGenMode;

gl_enum!(TexGenMode {
    OBJECT_LINEAR => ObjectLinear, EYE_LINEAR => EyeLinear, SPHERE_MAP => SphereMap, REFLECTION_MAP => ReflectionMap,
    NORMAL_MAP => NormalMap,
});

rows! { |c|
    switches(TEXTURE_GEN_S, TextureUnit, |unit| c.texturing.units[unit].texgen[0].enabled);
    switches(TEXTURE_GEN_T, TextureUnit, |unit| c.texturing.units[unit].texgen[1].enabled);
    switches(TEXTURE_GEN_R, TextureUnit, |unit| c.texturing.units[unit].texgen[2].enabled);
    switches(TEXTURE_GEN_Q, TextureUnit, |unit| c.texturing.units[unit].texgen[3].enabled);
}

pub fn gl_tex_gen(ctx: &mut Context, coord: GLenum, pname: GLenum, params: Params) -> Result<()> {
    let params = params.padded();
    let unit = ctx.fixed_texture_unit()?;
    let index = numbered(coord, gl::S, 4, "coord")?;
    let mut texgen = ctx.texturing.units[unit].texgen[index];
    match pname {
        gl::TEXTURE_GEN_MODE => {
            let mode = params.enumerant()?;
            let coordinates = match mode {
                TexGenMode::SphereMap => 2,
                TexGenMode::ReflectionMap | TexGenMode::NormalMap => 3,
                TexGenMode::ObjectLinear | TexGenMode::EyeLinear => 4,
            };
            ensure!(index < coordinates, InvalidEnum, "that mode cannot generate {}", gl::Name(coord));
            texgen.mode = mode;
        }
        gl::OBJECT_PLANE => texgen.object_plane = params.floats()?,
        gl::EYE_PLANE => texgen.eye_plane = ctx.eye_plane(params.floats()?),
        _ => return Err(GlError::invalid_enum("pname", pname)),
    }
    set!(ctx.texturing.units[unit].texgen[index] = texgen);
    Ok(())
}

pub fn gl_get_tex_gen(ctx: &mut Context, coord: GLenum, pname: GLenum, params: Output) -> Result<()> {
    let texgen = &ctx.texturing.units[ctx.fixed_texture_unit()?].texgen[numbered(coord, gl::S, 4, "coord")?];
    match pname {
        gl::TEXTURE_GEN_MODE => params.put(texgen.mode),
        gl::OBJECT_PLANE => params.put(texgen.object_plane),
        gl::EYE_PLANE => params.put(texgen.eye_plane),
        _ => return Err(GlError::invalid_enum("pname", pname)),
    }
    Ok(())
}
