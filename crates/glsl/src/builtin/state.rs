//! Built-in uniforms: their types, and the state that each of their scalars shows.

use crate::dialect::Gate;
use crate::types::{Base, Shape, Type};
use gl::limits::{CLIP_PLANES, LIGHTS, TEXTURE_UNITS};
use stage::StateVector::{self, *};
use stage::{LightVector, MaterialProperty, Matrix};

/// Takes the index in the array, if there is one, and [`StateUniform::variant`].
type VectorOf = fn(u8, u8) -> StateVector;

/// A float or a vector: its name as a member, where it comes from, and which components.
type Member = (&'static str, VectorOf, std::ops::Range<u8>);

#[derive(Clone, Copy, Debug)]
enum Contents {
    Matrix {
        matrix: fn(u8) -> Matrix,
        inverse: bool,
        transpose: bool,
    },
    NormalMatrix,
    /// The first components of a vector.
    Vector(VectorOf, u8),
    Struct(&'static str, &'static [Member]),
}

#[derive(Clone, Copy, Debug)]
pub struct StateUniform {
    form: Contents,
    length: Option<u32>,
    /// The face, or the texture coordinate.
    variant: u8,
}

const DEPTH_RANGE: Contents = Contents::Struct(
    "gl_DepthRangeParameters",
    &[("near", |_, _| DepthRange, 0..1), ("far", |_, _| DepthRange, 1..2), ("diff", |_, _| DepthRange, 2..3)],
);

const POINT: Contents = Contents::Struct(
    "gl_PointParameters",
    &[
        ("size", |_, _| PointSize, 0..1),
        ("sizeMin", |_, _| PointSize, 1..2),
        ("sizeMax", |_, _| PointSize, 2..3),
        ("fadeThresholdSize", |_, _| PointSize, 3..4),
        ("distanceConstantAttenuation", |_, _| PointAttenuation, 0..1),
        ("distanceLinearAttenuation", |_, _| PointAttenuation, 1..2),
        ("distanceQuadraticAttenuation", |_, _| PointAttenuation, 2..3),
    ],
);

const MATERIAL: Contents = Contents::Struct(
    "gl_MaterialParameters",
    &[
        ("emission", |_, face| Material { face, vector: MaterialProperty::Emission }, 0..4),
        ("ambient", |_, face| Material { face, vector: MaterialProperty::Ambient }, 0..4),
        ("diffuse", |_, face| Material { face, vector: MaterialProperty::Diffuse }, 0..4),
        ("specular", |_, face| Material { face, vector: MaterialProperty::Specular }, 0..4),
        ("shininess", |_, face| Material { face, vector: MaterialProperty::Shininess }, 0..1),
    ],
);

const LIGHT: Contents = Contents::Struct(
    "gl_LightSourceParameters",
    &[
        ("ambient", |light, _| Light(light, LightVector::Ambient), 0..4),
        ("diffuse", |light, _| Light(light, LightVector::Diffuse), 0..4),
        ("specular", |light, _| Light(light, LightVector::Specular), 0..4),
        ("position", |light, _| Light(light, LightVector::Position), 0..4),
        ("halfVector", |light, _| Light(light, LightVector::HalfVector), 0..4),
        ("spotDirection", |light, _| Light(light, LightVector::Spot), 0..3),
        ("spotExponent", |light, _| Light(light, LightVector::Attenuation), 3..4),
        ("spotCutoff", |light, _| Light(light, LightVector::SpotCutoff), 0..1),
        ("spotCosCutoff", |light, _| Light(light, LightVector::Spot), 3..4),
        ("constantAttenuation", |light, _| Light(light, LightVector::Attenuation), 0..1),
        ("linearAttenuation", |light, _| Light(light, LightVector::Attenuation), 1..2),
        ("quadraticAttenuation", |light, _| Light(light, LightVector::Attenuation), 2..3),
    ],
);

const LIGHT_MODEL: Contents =
    Contents::Struct("gl_LightModelParameters", &[("ambient", |_, _| LightModelAmbient, 0..4)]);

const LIGHT_MODEL_PRODUCT: Contents =
    Contents::Struct("gl_LightModelProducts", &[("sceneColor", |_, face| SceneColor { face }, 0..4)]);

const LIGHT_PRODUCT: Contents = Contents::Struct(
    "gl_LightProducts",
    &[
        ("ambient", |light, face| LightProduct { light, face, vector: MaterialProperty::Ambient }, 0..4),
        ("diffuse", |light, face| LightProduct { light, face, vector: MaterialProperty::Diffuse }, 0..4),
        ("specular", |light, face| LightProduct { light, face, vector: MaterialProperty::Specular }, 0..4),
    ],
);

const FOG: Contents = Contents::Struct(
    "gl_FogParameters",
    &[
        ("color", |_, _| FogColor, 0..4),
        ("density", |_, _| FogParameters, 0..1),
        ("start", |_, _| FogParameters, 1..2),
        ("end", |_, _| FogParameters, 2..3),
        ("scale", |_, _| FogParameters, 3..4),
    ],
);

const EYE_PLANE: Contents = Contents::Vector(|unit, coordinate| TexGenPlane { unit, coordinate, eye: true }, 4);
const OBJECT_PLANE: Contents = Contents::Vector(|unit, coordinate| TexGenPlane { unit, coordinate, eye: false }, 4);

/// All but the 4x4 matrices: the name, the form, the length if it is an array, and the variant.
const UNIFORMS: &[(&str, Contents, Option<u32>, u8)] = &[
    ("gl_DepthRange", DEPTH_RANGE, None, 0),
    ("gl_NormalMatrix", Contents::NormalMatrix, None, 0),
    ("gl_NormalScale", Contents::Vector(|_, _| NormalScale, 1), None, 0),
    ("gl_ClipPlane", Contents::Vector(|plane, _| ClipPlane(plane), 4), Some(CLIP_PLANES as u32), 0),
    ("gl_Point", POINT, None, 0),
    ("gl_FrontMaterial", MATERIAL, None, 0),
    ("gl_BackMaterial", MATERIAL, None, 1),
    ("gl_LightSource", LIGHT, Some(LIGHTS as u32), 0),
    ("gl_LightModel", LIGHT_MODEL, None, 0),
    ("gl_FrontLightModelProduct", LIGHT_MODEL_PRODUCT, None, 0),
    ("gl_BackLightModelProduct", LIGHT_MODEL_PRODUCT, None, 1),
    ("gl_FrontLightProduct", LIGHT_PRODUCT, Some(LIGHTS as u32), 0),
    ("gl_BackLightProduct", LIGHT_PRODUCT, Some(LIGHTS as u32), 1),
    ("gl_TextureEnvColor", Contents::Vector(|unit, _| TextureEnvColor(unit), 4), Some(TEXTURE_UNITS as u32), 0),
    ("gl_EyePlaneS", EYE_PLANE, Some(TEXTURE_UNITS as u32), 0),
    ("gl_EyePlaneT", EYE_PLANE, Some(TEXTURE_UNITS as u32), 1),
    ("gl_EyePlaneR", EYE_PLANE, Some(TEXTURE_UNITS as u32), 2),
    ("gl_EyePlaneQ", EYE_PLANE, Some(TEXTURE_UNITS as u32), 3),
    ("gl_ObjectPlaneS", OBJECT_PLANE, Some(TEXTURE_UNITS as u32), 0),
    ("gl_ObjectPlaneT", OBJECT_PLANE, Some(TEXTURE_UNITS as u32), 1),
    ("gl_ObjectPlaneR", OBJECT_PLANE, Some(TEXTURE_UNITS as u32), 2),
    ("gl_ObjectPlaneQ", OBJECT_PLANE, Some(TEXTURE_UNITS as u32), 3),
    ("gl_Fog", FOG, None, 0),
];

impl StateUniform {
    pub fn find(name: &str) -> Option<(Gate, StateUniform)> {
        let gate = if name == "gl_DepthRange" { Gate::ALWAYS } else { Gate::LEGACY };
        let listed = UNIFORMS.iter().find(|row| row.0 == name);
        let state = listed.map(|&(_, form, length, variant)| StateUniform { form, length, variant });
        Some((gate, state.or_else(|| StateUniform::matrix(name))?))
    }

    /// The type of this name, if some built-in uniform is such a structure.
    pub fn named_type(name: &str) -> Option<(Gate, Type)> {
        let row = UNIFORMS.iter().find(|row| matches!(row.1, Contents::Struct(own, _) if own == name))?;
        StateUniform::find(row.0).map(|(gate, state)| (gate, state.ty().element().clone()))
    }

    fn matrix(name: &str) -> Option<StateUniform> {
        let strip = |name, suffix| str::strip_suffix(name, suffix).map_or((name, false), |rest| (rest, true));
        let (name, transpose) = strip(name, "Transpose");
        let (name, inverse) = strip(name, "Inverse");
        let (matrix, length): (fn(u8) -> Matrix, _) = match name {
            "gl_ModelViewMatrix" => (|_| Matrix::Modelview, None),
            "gl_ProjectionMatrix" => (|_| Matrix::Projection, None),
            "gl_ModelViewProjectionMatrix" => (|_| Matrix::ModelviewProjection, None),
            "gl_TextureMatrix" => (Matrix::Texture, Some(TEXTURE_UNITS as u32)),
            _ => return None,
        };
        Some(StateUniform { form: Contents::Matrix { matrix, inverse, transpose }, length, variant: 0 })
    }

    pub fn ty(&self) -> Type {
        let element = match self.form {
            Contents::Matrix { .. } => Shape::matrix(4, 4).into(),
            Contents::NormalMatrix => Shape::matrix(3, 3).into(),
            Contents::Vector(_, size) => Base::Float.vector(size).into(),
            Contents::Struct(name, members) => {
                let member = |(name, _, range): &Member| ((*name).into(), Base::Float.vector(range.len() as u8).into());
                Type::structure(name.into(), members.iter().map(member).collect())
            }
        };
        self.length.into_iter().fold(element, Type::array)
    }

    /// The vector and the component that hold the scalar at this offset.
    pub fn scalar(&self, offset: u32) -> (StateVector, u8) {
        let split = |size: u32| ((offset / size) as u8, (offset % size) as u8);
        match self.form {
            Contents::Matrix { matrix, inverse, transpose } => {
                let (index, within) = split(16);
                (Row { matrix: matrix(index), inverse, transpose, row: within % 4 }, within / 4)
            }
            Contents::NormalMatrix => (NormalRow(split(3).1), split(3).0),
            Contents::Vector(source, size) => (source(split(size.into()).0, self.variant), split(size.into()).1),
            Contents::Struct(_, members) => {
                let mut scalars =
                    members.iter().flat_map(|(_, source, range)| range.clone().map(move |at| (source, at)));
                let (index, within) = split(scalars.clone().count() as u32);
                let (source, component) = scalars.nth(within.into()).expect("a remainder is below its divisor");
                (source(index, self.variant), component)
            }
        }
    }
}
