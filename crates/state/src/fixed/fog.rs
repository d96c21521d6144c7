//! Fog and the colour sum.

use crate::tracked::group;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FogMode {
    Linear,
    Exp,
    Exp2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FogSource {
    FragmentDepth,
    Coordinate,
}

#[derive(Clone)]
pub struct Fog {
    pub enabled: bool,
    pub mode: FogMode,
    pub source: FogSource,
    /// Not clamped.
    pub color: [f32; 4],
    pub index: f32,
    pub density: f32,
    pub start: f32,
    pub end: f32,
    /// The secondary colour is added even when lighting is off.
    pub color_sum: bool,
}

group!(Fog {
    enabled, mode, source, color_sum => MODES;
    color, index, density, start, end => CONSTANTS;
});

impl Default for Fog {
    fn default() -> Self {
        Self {
            enabled: false,
            mode: FogMode::Exp,
            source: FogSource::FragmentDepth,
            color: [0.0; 4],
            index: 0.0,
            density: 1.0,
            start: 0.0,
            end: 1.0,
            color_sum: false,
        }
    }
}
