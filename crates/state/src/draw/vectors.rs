//! The values of the state that shaders read.

use glam::{Mat3, Mat4, Vec3, Vec4, Vec4Swizzles};
use stage::{LightVector, MaterialProperty, Matrix, StateVector};

use crate::fixed::lighting::Light;
use crate::{Context, Dirty};

#[inline]
pub fn depends_on(vector: StateVector) -> Dirty {
    use StateVector::*;
    match vector {
        Row { matrix: Matrix::Modelview, .. } | NormalRow(_) | NormalScale => Dirty::MODELVIEW,
        Row { matrix: Matrix::Projection, .. } => Dirty::PROJECTION,
        Row { matrix: Matrix::ModelviewProjection, .. } => Dirty::MODELVIEW | Dirty::PROJECTION,
        Row { matrix: Matrix::Texture(_), .. } => Dirty::TEXTURE_MATRIX,
        Row { matrix: Matrix::Program(_), .. } => Dirty::OTHER_MATRIX,
        Light(..) | LightModelAmbient => Dirty::LIGHTS,
        Material { .. } => Dirty::MATERIAL | Dirty::CURRENT,
        LightProduct { .. } | SceneColor { .. } => Dirty::LIGHTS | Dirty::MATERIAL | Dirty::CURRENT,
        ProgramEnv(..) => Dirty::UNIFORMS,
        _ => Dirty::CONSTANTS,
    }
}

/// The inverse, or for a singular matrix the identity.
pub fn inverse(matrix: Mat4) -> Mat4 {
    let precise = matrix.as_dmat4();
    if precise.determinant() == 0.0 { Mat4::IDENTITY } else { precise.inverse().as_mat4() }
}

fn normal_matrix(modelview: &Mat4) -> Mat3 {
    let [x, y, z] = [modelview.x_axis, modelview.y_axis, modelview.z_axis].map(Vec4::truncate);
    let determinant = x.dot(y.cross(z));
    if determinant.is_normal() && modelview.row(3) == Vec4::W {
        Mat3::from_cols(y.cross(z), z.cross(x), x.cross(y)) * determinant.recip()
    } else {
        Mat3::from_mat4(inverse(*modelview).transpose())
    }
}

/// Brings up to date the values of those `vectors` that `dirty` touches.
pub fn refresh(ctx: &Context, vectors: &[StateVector], values: &mut [[f32; 4]], dirty: Dirty) {
    let mut last_matrix = None;
    let mut normal = None;
    for (&vector, value) in vectors.iter().zip(values).filter(|(vector, _)| dirty.intersects(depends_on(**vector))) {
        let mut normal = || *normal.get_or_insert_with(|| normal_matrix(&ctx.matrices.modelview.top));
        *value = match vector {
            StateVector::Row { matrix, inverse: inverted, transpose, row } => {
                last_matrix.take_if(|(known, _)| *known != (matrix, inverted));
                let (_, matrix) = last_matrix.get_or_insert_with(|| {
                    let plain = matrix_value(ctx, matrix);
                    ((matrix, inverted), if inverted { inverse(plain) } else { plain })
                });
                if transpose { matrix.col(row.into()) } else { matrix.row(row.into()) }.into()
            }
            StateVector::NormalRow(row) => normal().row(row.into()).extend(0.0).into(),
            StateVector::NormalScale => [normal().z_axis.length().recip(); 4],
            _ => other_value(ctx, vector),
        };
    }
}

fn matrix_value(ctx: &Context, matrix: Matrix) -> Mat4 {
    let matrices = &ctx.matrices;
    match matrix {
        Matrix::Modelview => matrices.modelview.top,
        Matrix::Projection => matrices.projection.top,
        Matrix::ModelviewProjection => matrices.projection.top * matrices.modelview.top,
        Matrix::Texture(unit) => matrices.texture[usize::from(unit)].top,
        Matrix::Program(index) => matrices.program[usize::from(index)].top,
    }
}

fn other_value(ctx: &Context, vector: StateVector) -> [f32; 4] {
    let material = |face: u8, vector: MaterialProperty| Vec4::from(ctx.material(face.into(), vector));
    let fragment_color =
        |color: [f32; 4]| if ctx.clamps_fragments() { color.map(|value| value.clamp(0.0, 1.0)) } else { color };
    let lighting = &ctx.lighting;
    let fog = &ctx.fog;
    let point = &ctx.point;
    match vector {
        StateVector::Light(light, vector) => light_value(&lighting.lights[usize::from(light)], vector),
        StateVector::Material { face, vector: MaterialProperty::Shininess } => {
            [material(face, MaterialProperty::Shininess).x, 0.0, 0.0, 1.0]
        }
        StateVector::Material { face, vector } => material(face, vector).into(),
        StateVector::LightProduct { light, face, vector } => {
            let light = &lighting.lights[usize::from(light)];
            let color = [light.ambient, light.diffuse, light.specular][(vector as usize).min(2)];
            (Vec4::from(color).with_w(1.0) * material(face, vector)).into()
        }
        StateVector::LightModelAmbient => lighting.ambient,
        StateVector::SceneColor { face } => {
            let color = material(face, MaterialProperty::Emission)
                + material(face, MaterialProperty::Ambient) * Vec4::from(lighting.ambient);
            color.with_w(material(face, MaterialProperty::Diffuse).w).into()
        }
        StateVector::TexGenPlane { unit, coordinate, eye } => {
            let texgen = &ctx.texturing.units[usize::from(unit)].texgen[usize::from(coordinate)];
            if eye { texgen.eye_plane } else { texgen.object_plane }
        }
        StateVector::TextureEnvColor(unit) => fragment_color(ctx.texturing.units[usize::from(unit)].color),
        StateVector::FogColor => fragment_color(fog.color),
        StateVector::FogParameters => {
            [fog.density, fog.start, fog.end, (fog.end - fog.start).recip().clamp(f32::MIN, f32::MAX)]
        }
        StateVector::FogIndex => [fog.index; 4],
        StateVector::ClipPlane(plane) => ctx.transform.clip_planes[usize::from(plane)],
        StateVector::PointSize => [point.size, point.min_size, point.max_size, point.fade_threshold],
        StateVector::PointAttenuation => Vec3::from(point.attenuation).extend(1.0).into(),
        StateVector::DepthRange => {
            let [near, far] = ctx.viewport.depth_range.map(|end| end as f32);
            [near, far, far - near, 1.0]
        }
        StateVector::ProgramEnv(stage, index) => ctx.program_env(stage, index.into()),
        StateVector::Row { .. } | StateVector::NormalRow(_) | StateVector::NormalScale => {
            unreachable!("`refresh` does the matrices")
        }
    }
}

fn light_value(light: &Light, vector: LightVector) -> [f32; 4] {
    match vector {
        LightVector::Ambient => light.ambient,
        LightVector::Diffuse => light.diffuse,
        LightVector::Specular => light.specular,
        LightVector::Position => light.position,
        LightVector::HalfVector => {
            (Vec4::from(light.position).xyz().normalize_or_zero() + Vec3::Z).normalize_or_zero().extend(1.0).into()
        }
        LightVector::Spot => {
            Vec3::from(light.spot_direction).extend(libm::cos(f64::from(light.spot_cutoff).to_radians()) as f32).into()
        }
        LightVector::Attenuation => Vec3::from(light.attenuation).extend(light.spot_exponent).into(),
        LightVector::SpotCutoff => [light.spot_cutoff; 4],
    }
}
