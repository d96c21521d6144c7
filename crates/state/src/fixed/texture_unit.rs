//! A fixed-function texture unit: its enables, coordinate generation and environment.

use crate::limits;
use crate::tracked::group;

/// The targets that `glEnable` switches on, from the lowest priority to the highest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FixedTarget {
    D1,
    D2,
    Rectangle,
    D3,
    Cube,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TexGenMode {
    ObjectLinear,
    EyeLinear,
    SphereMap,
    ReflectionMap,
    NormalMap,
}

#[derive(Clone, Copy, PartialEq)]
pub struct TexGen {
    pub enabled: bool,
    pub mode: TexGenMode,
    pub object_plane: [f32; 4],
    /// In eye coordinates.
    pub eye_plane: [f32; 4],
}

group!(TexGen {
    enabled, mode => MODES;
    object_plane, eye_plane => CONSTANTS;
});

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum EnvMode {
    Replace,
    Modulate,
    Decal,
    Blend,
    Add,
    Combine,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CombineFunction {
    Replace,
    Modulate,
    Add,
    AddSigned,
    Interpolate,
    Subtract,
    Dot3Rgb,
    Dot3Rgba,
    /// The functions of `EXT_texture_env_dot3`, which ignore the scale.
    Dot3RgbUnscaled,
    Dot3RgbaUnscaled,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CombineSource {
    Texture,
    /// The texture of another unit.
    Unit(u8),
    Constant,
    PrimaryColor,
    Previous,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum CombineOperand {
    Color,
    OneMinusColor,
    Alpha,
    OneMinusAlpha,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Combiner {
    pub function: CombineFunction,
    pub sources: [CombineSource; 3],
    pub operands: [CombineOperand; 3],
    /// 1, 2 or 4.
    pub scale: u8,
}

#[derive(Clone, Copy, PartialEq)]
pub struct TextureUnit {
    /// By [`FixedTarget`].
    pub enabled: [bool; 5],
    /// For s, t, r and q.
    pub texgen: [TexGen; 4],
    pub mode: EnvMode,
    /// Not clamped.
    pub color: [f32; 4],
    pub rgb: Combiner,
    pub alpha: Combiner,
}

group!(TextureUnit {
    enabled => MODES | TEXTURES;
    mode, rgb, alpha => MODES;
    color => CONSTANTS;
} with texgen);

impl TextureUnit {
    /// The enabled targets, the one with the highest priority first.
    pub fn enabled_targets(&self) -> impl Iterator<Item = FixedTarget> {
        use FixedTarget::*;
        [Cube, D3, Rectangle, D2, D1].into_iter().filter(|&target| self.enabled[target as usize])
    }
}

impl Default for TextureUnit {
    fn default() -> Self {
        let planes = [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0; 4], [0.0; 4]];
        let combiner = |operand| Combiner {
            function: CombineFunction::Modulate,
            sources: [CombineSource::Texture, CombineSource::Previous, CombineSource::Constant],
            operands: [operand, operand, CombineOperand::Alpha],
            scale: 1,
        };
        Self {
            enabled: [false; 5],
            texgen: planes.map(|plane| TexGen {
                enabled: false,
                mode: TexGenMode::EyeLinear,
                object_plane: plane,
                eye_plane: plane,
            }),
            mode: EnvMode::Modulate,
            color: [0.0; 4],
            rgb: combiner(CombineOperand::Color),
            alpha: combiner(CombineOperand::Alpha),
        }
    }
}

#[derive(Clone)]
pub struct Texturing {
    pub units: [TextureUnit; limits::TEXTURE_UNITS],
    /// Every image unit has one, which is added to the sampler's own.
    pub lod_bias: [f32; limits::COMBINED_IMAGE_UNITS],
}

group!(Texturing {
    lod_bias => TEXTURES;
} with units);

impl Default for Texturing {
    fn default() -> Self {
        Self { units: Default::default(), lod_bias: [0.0; limits::COMBINED_IMAGE_UNITS] }
    }
}
