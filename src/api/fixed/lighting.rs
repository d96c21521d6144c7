//! Lights, materials and shading.

use super::numbered;
use crate::api::prelude::*;
use glam::{Vec3, Vec4};
use state::fixed::Face;
use state::fixed::lighting::{Light, MaterialColors, MaterialProperty};
use state::vertex::{Slot, Step};

gl_enum!(MaterialColors {
    AMBIENT => Ambient, DIFFUSE => Diffuse, SPECULAR => Specular, EMISSION => Emission,
    AMBIENT_AND_DIFFUSE => AmbientAndDiffuse,
});
gl_enum!(MaterialProperty {
    AMBIENT => Ambient, DIFFUSE => Diffuse, SPECULAR => Specular, EMISSION => Emission, SHININESS => Shininess,
    COLOR_INDEXES => Indexes,
});

const SHADE_MODELS: Choice = Choice([gl::SMOOTH, gl::FLAT]);
const COLOR_CONTROLS: Choice = Choice([gl::SINGLE_COLOR, gl::SEPARATE_SPECULAR_COLOR]);
const PROVOKING_VERTICES: Choice = Choice([gl::LAST_VERTEX_CONVENTION, gl::FIRST_VERTEX_CONVENTION]);

rows! { |c|
    legacy switch(LIGHTING, MODES, c.lighting.enabled);
    legacy switches(LIGHT0, Range(limits::LIGHTS), MODES | LIGHTS, |light| c.lighting.lights[light].enabled);
    legacy switch(COLOR_MATERIAL, MODES | MATERIAL, c.lighting.color_material);
    legacy value(COLOR_MATERIAL_FACE, c.lighting.color_material_face);
    legacy value(COLOR_MATERIAL_PARAMETER, c.lighting.color_material_colors);
    legacy value(LIGHT_MODEL_AMBIENT, Value::normalized(c.lighting.ambient));
    legacy value(LIGHT_MODEL_LOCAL_VIEWER, c.lighting.local_viewer);
    legacy value(LIGHT_MODEL_TWO_SIDE, c.lighting.two_side);
    legacy value(LIGHT_MODEL_COLOR_CONTROL, COLOR_CONTROLS.name(c.lighting.separate_specular));
    legacy value(SHADE_MODEL, SHADE_MODELS.name(c.lighting.flat_shading));
    legacy value(MAX_LIGHTS, limits::LIGHTS);
    value(PROVOKING_VERTEX, PROVOKING_VERTICES.name(c.lighting.first_vertex_provokes));
    legacy value(QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION, true);
    custom_group(LIGHTING_BIT, save_lighting);
}

fn save_lighting(ctx: &mut Context) -> Saved {
    ctx.settle_color_material();
    let (lighting, values) = (ctx.lighting.clone(), ctx.current.clone());
    Box::new(move |ctx| {
        ctx.lighting = lighting;
        ctx.current.restore(&values, Slot::FETCHED..Slot::COUNT);
        ctx.dirty |= Dirty::MODES | Dirty::LIGHTS | Dirty::MATERIAL | Dirty::RASTER;
    })
}

/// The specular and spot exponents share a range.
fn exponent(params: Params) -> Result<f32> {
    let exponent = params.float()?;
    ensure!((0.0..=128.0).contains(&exponent), InvalidValue, "the exponent must be within [0, 128]");
    Ok(exponent)
}

pub fn gl_light(ctx: &mut Context, light: GLenum, pname: GLenum, params: Params) -> Result<()> {
    let params = params.padded();
    let light = &mut ctx.lighting.lights[numbered(light, gl::LIGHT0, limits::LIGHTS, "light")?];
    let shape = |light: &Light| (light.is_positional(), light.is_spot(), light.is_attenuated());
    let (modelview, before) = (&ctx.matrices.modelview.top, shape(light));
    match pname {
        gl::AMBIENT => light.ambient = params.color()?,
        gl::DIFFUSE => light.diffuse = params.color()?,
        gl::SPECULAR => light.specular = params.color()?,
        gl::POSITION => light.position = (*modelview * Vec4::from(params.floats()?)).into(),
        gl::SPOT_DIRECTION => light.spot_direction = modelview.transform_vector3(Vec3::from(params.floats()?)).into(),
        gl::SPOT_EXPONENT => light.spot_exponent = exponent(params)?,
        gl::SPOT_CUTOFF => {
            let cutoff = params.float()?;
            ensure!(
                (0.0..=90.0).contains(&cutoff) || cutoff == 180.0,
                InvalidValue,
                "the cutoff must be 0 to 90, or 180"
            );
            light.spot_cutoff = cutoff;
        }
        gl::CONSTANT_ATTENUATION..=gl::QUADRATIC_ATTENUATION => {
            light.attenuation[(pname - gl::CONSTANT_ATTENUATION) as usize] =
                not_negative(params.float()?, "attenuation")?;
        }
        _ => return Err(GlError::invalid_enum("pname", pname)),
    }
    ctx.dirty |= if shape(light) == before { Dirty::LIGHTS } else { Dirty::LIGHTS | Dirty::MODES };
    Ok(())
}

pub fn gl_get_light(ctx: &mut Context, light: GLenum, pname: GLenum, params: Output) -> Result<()> {
    let light = &ctx.lighting.lights[numbered(light, gl::LIGHT0, limits::LIGHTS, "light")?];
    params.put(match pname {
        gl::AMBIENT => Value::normalized(light.ambient),
        gl::DIFFUSE => Value::normalized(light.diffuse),
        gl::SPECULAR => Value::normalized(light.specular),
        gl::POSITION => light.position.into(),
        gl::SPOT_DIRECTION => light.spot_direction.into(),
        gl::SPOT_EXPONENT => light.spot_exponent.into(),
        gl::SPOT_CUTOFF => light.spot_cutoff.into(),
        gl::CONSTANT_ATTENUATION..=gl::QUADRATIC_ATTENUATION => {
            light.attenuation[(pname - gl::CONSTANT_ATTENUATION) as usize].into()
        }
        _ => return Err(GlError::invalid_enum("pname", pname)),
    });
    Ok(())
}

pub fn gl_light_model(ctx: &mut Context, pname: GLenum, params: Params) -> Result<()> {
    let params = params.padded();
    let (flag, value) = match pname {
        gl::LIGHT_MODEL_AMBIENT => {
            ctx.dirty.update(&mut ctx.lighting.ambient, params.color()?, Dirty::LIGHTS);
            return Ok(());
        }
        gl::LIGHT_MODEL_LOCAL_VIEWER => (&mut ctx.lighting.local_viewer, params.boolean()?),
        gl::LIGHT_MODEL_TWO_SIDE => (&mut ctx.lighting.two_side, params.boolean()?),
        gl::LIGHT_MODEL_COLOR_CONTROL => {
            (&mut ctx.lighting.separate_specular, COLOR_CONTROLS.parse(params.raw_enum()?, "colour control")?)
        }
        _ => return Err(GlError::invalid_enum("pname", pname)),
    };
    ctx.dirty.update(flag, value, Dirty::MODES);
    Ok(())
}

pub fn gl_material(ctx: &mut Context, face: Face, pname: GLenum, params: Params) -> Result<()> {
    let params = params.padded();
    let (properties, value) = match pname {
        gl::SHININESS => (&[MaterialProperty::Shininess][..], [exponent(params)?, 0.0, 0.0, 1.0]),
        gl::COLOR_INDEXES => (&[MaterialProperty::Indexes][..], Vec3::from(params.floats()?).extend(1.0).into()),
        _ => (MaterialColors::parse(pname, "pname")?.properties(), params.color()?),
    };
    let mut slots = face.indices().flat_map(|face| properties.iter().map(move |&it| Slot::material(face, it)));
    slots.try_for_each(|slot| ctx.issue(Step::Attribute(slot, value.map(f32::to_bits))))
}

pub fn gl_get_material(ctx: &mut Context, face: Face, pname: MaterialProperty, params: Output) -> Result<()> {
    ensure!(face != Face::FrontAndBack, InvalidEnum, "face must be GL_FRONT or GL_BACK");
    let value = ctx.material(face.indices().start, pname);
    params.put(match pname {
        MaterialProperty::Shininess => value[0].into(),
        MaterialProperty::Indexes => value[..3].into(),
        _ => Value::normalized(value),
    });
    Ok(())
}

pub fn gl_color_material(ctx: &mut Context, face: Face, mode: MaterialColors) {
    ctx.settle_color_material();
    ctx.dirty.update(&mut ctx.lighting.color_material_face, face, Dirty::MODES);
    ctx.dirty.update(&mut ctx.lighting.color_material_colors, mode, Dirty::MODES);
}

pub fn gl_shade_model(ctx: &mut Context, mode: GLenum) -> Result<()> {
    ctx.dirty.update(&mut ctx.lighting.flat_shading, SHADE_MODELS.parse(mode, "mode")?, Dirty::MODES | Dirty::RASTER);
    Ok(())
}

pub fn gl_provoking_vertex(ctx: &mut Context, mode: GLenum) -> Result<()> {
    ctx.dirty.update(&mut ctx.lighting.first_vertex_provokes, PROVOKING_VERTICES.parse(mode, "mode")?, Dirty::RASTER);
    Ok(())
}
