//! Built-in uniforms (section 7.5 of GLSL 3.30): their types, and the state that each of their scalars shows.

use crate::dialect::Gate;
use crate::types::{Base, Shape, Type};
use gl::limits::{CLIP_PLANES, LIGHTS, TEXTURE_UNITS};
use stage::StateVector::{self, *};
use stage::{LightVector, MaterialProperty, Matrix};

/// Names the vector of state for one element. It takes the index in the array, if there is one, and
/// [`StateUniform::variant`].
type VectorOf = fn(u8, u8) -> StateVector;

/// A float or a vector: its name as a member, where it comes from, and which components.
type Member = (&'static str, VectorOf, std::ops::Range<u8>);

/// What one element of a built-in uniform holds.
#[derive(Clone, Copy, Debug)]
enum Contents {
    /// A `mat4`.
    Matrix {
        /// Takes the index in the array, if there is one.
        matrix: fn(u8) -> Matrix,
        inverse: bool,
        transpose: bool,
    },
    NormalMatrix,
    /// The first components of a vector.
    Vector(VectorOf, u8),
    /// The name of the type, and its members.
    Struct(&'static str, &'static [Member]),
}

/// A built-in uniform, such as `gl_BackLightProduct`.
#[derive(Clone, Copy, Debug)]
pub struct StateUniform {
    contents: Contents,
    /// Present if it is an array.
    length: Option<u32>,
    /// What tells apart uniforms with the same contents: the face, or the texture coordinate.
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
        let state = match UNIFORMS.iter().find(|(known, ..)| *known == name) {
            Some(&(_, contents, length, variant)) => StateUniform { contents, length, variant },
            None => StateUniform::matrix(name)?,
        };
        Some((gate, state))
    }

    /// The type of this name, if some built-in uniform is such a structure.
    pub fn named_type(name: &str) -> Option<(Gate, Type)> {
        let has_type = |contents: &Contents| matches!(contents, Contents::Struct(own, _) if *own == name);
        let (uniform, ..) = UNIFORMS.iter().find(|(_, contents, ..)| has_type(contents))?;
        let (gate, state) = StateUniform::find(uniform)?;
        Some((gate, state.ty().element().clone()))
    }

    /// Reads a name such as `gl_ModelViewMatrixInverseTranspose`.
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
        Some(StateUniform { contents: Contents::Matrix { matrix, inverse, transpose }, length, variant: 0 })
    }

    pub fn ty(&self) -> Type {
        let element: Type = match self.contents {
            Contents::Matrix { .. } => Shape::matrix(4, 4).into(),
            Contents::NormalMatrix => Shape::matrix(3, 3).into(),
            Contents::Vector(_, size) => Base::Float.vector(size).into(),
            Contents::Struct(name, members) => {
                let member = |(name, _, range): &Member| ((*name).into(), Base::Float.vector(range.len() as u8).into());
                Type::structure(name.into(), members.iter().map(member).collect())
            }
        };
        match self.length {
            Some(length) => element.array(length),
            None => element,
        }
    }

    /// The vector and the component that hold the scalar at this offset.
    pub fn scalar(&self, offset: u32) -> (StateVector, u8) {
        // The number of the part of this size that the offset is in, and the offset within that.
        let split = |size: u32| ((offset / size) as u8, (offset % size) as u8);
        match self.contents {
            // The language's matrices go by column, and those of the state by row.
            Contents::Matrix { matrix, inverse, transpose } => {
                let (element, within) = split(16);
                let column = within / 4;
                (Row { matrix: matrix(element), inverse, transpose, row: within % 4 }, column)
            }
            Contents::NormalMatrix => {
                let (column, row) = split(3);
                (NormalRow(row), column)
            }
            Contents::Vector(vector_of, size) => {
                let (element, component) = split(size.into());
                (vector_of(element, self.variant), component)
            }
            Contents::Struct(_, members) => {
                let mut scalars = (members.iter())
                    .flat_map(|(_, vector_of, components)| components.clone().map(move |it| (vector_of, it)));
                let (element, within) = split(scalars.clone().count() as u32);
                let (vector_of, component) = scalars.nth(within.into()).expect("a remainder is below its divisor");
                (vector_of(element, self.variant), component)
            }
        }
    }
}
