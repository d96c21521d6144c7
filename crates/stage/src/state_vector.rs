//! Names for the context state that shaders can read, four floats at a time.

use ir::{Bank, Builder, Stage, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Matrix {
    Modelview,
    Projection,
    ModelviewProjection,
    Texture(u8),
    Program(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LightVector {
    Ambient,
    Diffuse,
    Specular,
    Position,
    /// For an infinite light and viewer, normalized, with w = 1.
    HalfVector,
    /// The direction as it was given, and the cosine of the cut-off.
    Spot,
    /// Constant, linear and quadratic, and the spot exponent.
    Attenuation,
    /// The cut-off in degrees, in x.
    SpotCutoff,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MaterialProperty {
    Ambient,
    Diffuse,
    Specular,
    Emission,
    /// In x.
    Shininess,
    /// The ambient, diffuse and specular colour indices.
    Indexes,
}

impl MaterialProperty {
    pub const ALL: [Self; 6] =
        [Self::Ambient, Self::Diffuse, Self::Specular, Self::Emission, Self::Shininess, Self::Indexes];
}

/// Faces are 0 for the front and 1 for the back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum StateVector {
    /// A row of a matrix, after inverting and then transposing it.
    Row {
        matrix: Matrix,
        inverse: bool,
        transpose: bool,
        row: u8,
    },
    /// A row of the normal matrix, with w = 0.
    NormalRow(u8),
    /// In x.
    NormalScale,
    Light(u8, LightVector),
    Material {
        face: u8,
        vector: MaterialProperty,
    },
    /// A light's colour times the material's, with the material's alpha.
    LightProduct {
        light: u8,
        face: u8,
        vector: MaterialProperty,
    },
    LightModelAmbient,
    SceneColor {
        face: u8,
    },
    /// The plane of coordinate s, t, r or q.
    TexGenPlane {
        unit: u8,
        coordinate: u8,
        eye: bool,
    },
    TextureEnvColor(u8),
    FogColor,
    /// Density, start, end and 1 / (end - start).
    FogParameters,
    /// In x.
    FogIndex,
    ClipPlane(u8),
    /// Size, least size, greatest size and fade threshold.
    PointSize,
    PointAttenuation,
    /// Near, far, far - near and 1.
    DepthRange,
    /// An environment parameter of ARB programs.
    ProgramEnv(Stage, u16),
}

/// Lays out [`Bank::State`] for a shader as it is written.
#[derive(Debug, Default)]
pub struct StateVectors(pub Vec<StateVector>);

impl StateVectors {
    /// The first word of `vectors`, which lie one after another so that they can be indexed.
    pub fn place(&mut self, vectors: &[StateVector]) -> u32 {
        let known = self.0.windows(vectors.len()).position(|window| window == vectors);
        4 * known.unwrap_or_else(|| {
            self.0.extend(vectors);
            self.0.len() - vectors.len()
        }) as u32
    }

    pub fn read(&mut self, b: &mut Builder, vector: StateVector) -> [Value; 4] {
        b.uniforms(Bank::State, self.place(&[vector]))
    }

    /// A matrix times a column. Fixed function and `ftransform` both come here, so that they agree to the bit.
    pub fn transform(&mut self, b: &mut Builder, matrix: Matrix, column: [Value; 4]) -> [Value; 4] {
        [0, 1, 2, 3].map(|row| {
            let row = self.read(b, StateVector::Row { matrix, inverse: false, transpose: false, row });
            b.dot(&row, &column)
        })
    }
}
