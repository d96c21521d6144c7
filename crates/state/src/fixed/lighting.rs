//! Lights, the light model and materials.
//!
//! A material's values are vertex attributes, because `glMaterial` may change them between vertices.

use super::Face;
use crate::tracked::group;
use crate::vertex::{Current, Slot};
use crate::{Context, Dirty, Group, limits, set};
pub use stage::MaterialProperty;

const BLACK: [f32; 4] = [0.0, 0.0, 0.0, 1.0];

#[derive(Clone, Copy, PartialEq)]
pub struct Light {
    pub enabled: bool,
    pub ambient: [f32; 4],
    pub diffuse: [f32; 4],
    pub specular: [f32; 4],
    /// In eye coordinates, as is the direction.
    pub position: [f32; 4],
    pub spot_direction: [f32; 3],
    pub spot_exponent: f32,
    /// In degrees.
    pub spot_cutoff: f32,
    /// Constant, linear and quadratic.
    pub attenuation: [f32; 3],
}

impl Light {
    fn new(color: [f32; 4]) -> Self {
        Self {
            enabled: false,
            ambient: BLACK,
            diffuse: color,
            specular: color,
            position: [0.0, 0.0, 1.0, 0.0],
            spot_direction: [0.0, 0.0, -1.0],
            spot_exponent: 0.0,
            spot_cutoff: 180.0,
            attenuation: [1.0, 0.0, 0.0],
        }
    }

    pub fn is_positional(&self) -> bool {
        self.position[3] != 0.0
    }

    pub fn is_spot(&self) -> bool {
        self.spot_cutoff != 180.0
    }

    pub fn is_attenuated(&self) -> bool {
        self.is_positional() && self.attenuation != [1.0, 0.0, 0.0]
    }
}

impl Group for Light {
    fn changes_from(&self, old: &Self) -> Dirty {
        // These decide which terms the light's code has.
        let terms = |light: &Self| [light.enabled, light.is_positional(), light.is_spot(), light.is_attenuated()];
        if self == old {
            Dirty::NONE
        } else if terms(self) == terms(old) {
            Dirty::LIGHTS
        } else {
            Dirty::LIGHTS | Dirty::MODES
        }
    }
}

pub(crate) fn initial_material(property: MaterialProperty) -> [f32; 4] {
    use MaterialProperty::*;
    match property {
        Ambient => [0.2, 0.2, 0.2, 1.0],
        Diffuse => [0.8, 0.8, 0.8, 1.0],
        Specular | Emission | Shininess => BLACK,
        Indexes => [0.0, 1.0, 1.0, 1.0],
    }
}

/// The material colours that one `glMaterial` or `glColorMaterial` call names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MaterialColors {
    Ambient,
    Diffuse,
    Specular,
    Emission,
    AmbientAndDiffuse,
}

impl MaterialColors {
    pub fn properties(self) -> &'static [MaterialProperty] {
        match self {
            Self::Ambient => &[MaterialProperty::Ambient],
            Self::Diffuse => &[MaterialProperty::Diffuse],
            Self::Specular => &[MaterialProperty::Specular],
            Self::Emission => &[MaterialProperty::Emission],
            Self::AmbientAndDiffuse => &[MaterialProperty::Ambient, MaterialProperty::Diffuse],
        }
    }
}

#[derive(Clone)]
pub struct Lighting {
    pub enabled: bool,
    pub lights: [Light; limits::LIGHTS],
    pub ambient: [f32; 4],
    pub local_viewer: bool,
    pub two_side: bool,
    pub separate_specular: bool,
    /// The colours that the next two fields name follow the vertex colour. Change all three through [`Context`].
    pub color_material: bool,
    pub color_material_face: Face,
    pub color_material_colors: MaterialColors,
    pub flat_shading: bool,
    /// The first vertex of a primitive gives its flat values, and not the last.
    pub first_vertex_provokes: bool,
    pub clamp_vertex_color: crate::output::Clamp,
}

group!(Lighting {
    enabled, local_viewer, two_side, separate_specular => MODES;
    ambient => LIGHTS;
    color_material, color_material_face, color_material_colors => MODES | MATERIAL;
    flat_shading => MODES | RASTER;
    first_vertex_provokes => RASTER;
    clamp_vertex_color => MODES | CONSTANTS | BLEND;
} with lights);

impl Default for Lighting {
    fn default() -> Self {
        Self {
            enabled: false,
            lights: std::array::from_fn(|index| Light::new(if index == 0 { [1.0; 4] } else { BLACK })),
            ambient: [0.2, 0.2, 0.2, 1.0],
            local_viewer: false,
            two_side: false,
            separate_specular: false,
            color_material: false,
            color_material_face: Face::FrontAndBack,
            color_material_colors: MaterialColors::AmbientAndDiffuse,
            flat_shading: false,
            first_vertex_provokes: false,
            clamp_vertex_color: crate::output::Clamp::Always,
        }
    }
}

impl Lighting {
    /// Whether the vertex colour stands in for a property of face 0 (front) or 1 (back).
    pub fn tracks_color(&self, face: usize, property: MaterialProperty) -> bool {
        self.color_material
            && self.color_material_face.indices().contains(&face)
            && self.color_material_colors.properties().contains(&property)
    }
}

impl Context {
    /// A property of face 0 (front) or 1 (back). One that tracks the colour changes with `Dirty::CURRENT`.
    pub fn material(&self, face: usize, property: MaterialProperty) -> [f32; 4] {
        let tracked = self.lighting.tracks_color(face, property);
        self.current.float(if tracked { Slot::COLOR } else { Slot::material(face, property) })
    }

    pub fn enable_color_material(&mut self, enabled: bool) {
        if enabled != self.lighting.color_material {
            self.settle_color_material();
            set!(self.lighting.color_material = enabled);
        }
    }

    pub fn select_color_material(&mut self, face: Face, colors: MaterialColors) {
        if face != self.lighting.color_material_face || colors != self.lighting.color_material_colors {
            self.settle_color_material();
            set!(self.lighting.color_material_face = face);
            set!(self.lighting.color_material_colors = colors);
        }
    }

    /// The current values, with the colour copied to the material properties that track it.
    pub fn settled_current(&self) -> Current {
        let mut current = self.current.clone();
        for face in 0..2 {
            for &property in self.lighting.color_material_colors.properties() {
                current.set(Slot::material(face, property), self.material(face, property).map(f32::to_bits));
            }
        }
        current
    }

    /// A property that stops tracking the colour keeps the last one (OpenGL 3.3 compatibility, section 2.13.3).
    fn settle_color_material(&mut self) {
        self.restore_current(&self.settled_current(), Slot::FETCHED..Slot::COUNT);
    }
}
