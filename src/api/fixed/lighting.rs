//! Lights, materials and shading.

use super::numbered;
use crate::api::prelude::*;
use glam::{Vec3, Vec4};
use state::fixed::Face;
use state::fixed::lighting::{MaterialColors, MaterialProperty};
use state::vertex::{ImmediateCall, Slot};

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
    switch(LIGHTING, c.lighting.enabled);
    switches(LIGHT0, Range(limits::LIGHTS), |light| c.lighting.lights[light].enabled);
    custom_switch(COLOR_MATERIAL, c.lighting.color_material, |enabled| c.enable_color_material(enabled));
    value(COLOR_MATERIAL_FACE, c.lighting.color_material_face);
    value(COLOR_MATERIAL_PARAMETER, c.lighting.color_material_colors);
    value(LIGHT_MODEL_AMBIENT, Value::normalized(c.lighting.ambient));
    value(LIGHT_MODEL_LOCAL_VIEWER, c.lighting.local_viewer);
    value(LIGHT_MODEL_TWO_SIDE, c.lighting.two_side);
    value(LIGHT_MODEL_COLOR_CONTROL, COLOR_CONTROLS.name(c.lighting.separate_specular));
    value(SHADE_MODEL, SHADE_MODELS.name(c.lighting.flat_shading));
    value(MAX_LIGHTS, limits::LIGHTS);
    value(PROVOKING_VERTEX, PROVOKING_VERTICES.name(c.lighting.first_vertex_provokes));
    value(QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION, true) if Gate::COMPATIBILITY;
    group(LIGHTING_BIT, c.lighting);
    custom_group(LIGHTING_BIT, save_materials);
}

fn save_materials(ctx: &mut Context) -> Saved {
    let values = ctx.settled_current();
    Box::new(move |ctx| ctx.restore_current(&values, Slot::FETCHED..Slot::COUNT))
}

/// The specular and spot exponents share a range.
fn exponent(params: Params) -> Result<f32> {
    let exponent = params.float()?;
    ensure!((0.0..=128.0).contains(&exponent), InvalidValue, "the exponent must be within [0, 128]");
    Ok(exponent)
}

pub fn gl_light(ctx: &mut Context, light: GLenum, pname: GLenum, params: Params) -> Result<()> {
    let params = params.padded();
    let index = numbered(light, gl::LIGHT0, limits::LIGHTS, "light")?;
    let mut light = ctx.lighting.lights[index];
    // Positions and directions are kept in eye coordinates, by the matrix of the moment.
    let modelview = ctx.matrices.modelview.top();
    match pname {
        gl::AMBIENT => light.ambient = params.color()?,
        gl::DIFFUSE => light.diffuse = params.color()?,
        gl::SPECULAR => light.specular = params.color()?,
        gl::POSITION => light.position = (modelview * Vec4::from(params.floats()?)).into(),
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
    set!(ctx.lighting.lights[index] = light);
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
    match pname {
        gl::LIGHT_MODEL_AMBIENT => set!(ctx.lighting.ambient = params.color()?),
        gl::LIGHT_MODEL_LOCAL_VIEWER => set!(ctx.lighting.local_viewer = params.boolean()?),
        gl::LIGHT_MODEL_TWO_SIDE => set!(ctx.lighting.two_side = params.boolean()?),
        gl::LIGHT_MODEL_COLOR_CONTROL => {
            set!(ctx.lighting.separate_specular = COLOR_CONTROLS.parse(params.raw_enum()?, "colour control")?)
        }
        _ => return Err(GlError::invalid_enum("pname", pname)),
    }
    Ok(())
}

pub fn gl_material(ctx: &mut Context, face: Face, pname: GLenum, params: Params) -> Result<()> {
    let params = params.padded();
    let (properties, value) = match pname {
        gl::SHININESS => (&[MaterialProperty::Shininess][..], [exponent(params)?, 0.0, 0.0, 1.0]),
        gl::COLOR_INDEXES => (&[MaterialProperty::Indexes][..], Vec3::from(params.floats()?).extend(1.0).into()),
        _ => (MaterialColors::parse(pname, "pname")?.properties(), params.color()?),
    };
    for face in face.indices() {
        for &property in properties {
            ctx.issue(ImmediateCall::Attribute(Slot::material(face, property), value.map(f32::to_bits)))?;
        }
    }
    Ok(())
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
    ctx.select_color_material(face, mode);
}

pub fn gl_shade_model(ctx: &mut Context, mode: GLenum) -> Result<()> {
    set!(ctx.lighting.flat_shading = SHADE_MODELS.parse(mode, "mode")?);
    Ok(())
}

pub fn gl_provoking_vertex(ctx: &mut Context, mode: GLenum) -> Result<()> {
    set!(ctx.lighting.first_vertex_provokes = PROVOKING_VERTICES.parse(mode, "mode")?);
    Ok(())
}
