//! How primitives are rasterized: the viewport, points, lines, polygons and multisampling.

use crate::fixed::Face;
use crate::limits;
use raster::{PolygonMode, Rect};

#[derive(Clone)]
pub struct Viewport {
    pub rect: Rect,
    /// Near and far, within [0, 1].
    pub depth_range: [f64; 2],
}

impl Default for Viewport {
    fn default() -> Self {
        Self { rect: Rect::default(), depth_range: [0.0, 1.0] }
    }
}

#[derive(Clone)]
pub struct Point {
    /// As given; clamp it to [`limits::POINT_SIZE`].
    pub size: f32,
    pub smooth: bool,
    pub min_size: f32,
    pub max_size: f32,
    pub fade_threshold: f32,
    /// Constant, linear and quadratic.
    pub attenuation: [f32; 3],
    /// Always on in the core profile.
    pub sprite: bool,
    pub sprite_origin_lower_left: bool,
    pub coord_replace: [bool; limits::TEXTURE_UNITS],
}

impl Point {
    pub(crate) fn new(core: bool) -> Self {
        Self {
            size: 1.0,
            smooth: false,
            min_size: 0.0,
            max_size: limits::POINT_SIZE,
            fade_threshold: 1.0,
            attenuation: [1.0, 0.0, 0.0],
            sprite: core,
            sprite_origin_lower_left: false,
            coord_replace: [false; limits::TEXTURE_UNITS],
        }
    }
}

#[derive(Clone)]
pub struct Line {
    /// As given; clamp it to [`limits::LINE_WIDTH`].
    pub width: f32,
    pub smooth: bool,
    pub stipple: bool,
    pub stipple_pattern: u16,
    /// 1 to 256.
    pub stipple_repeat: u16,
}

impl Default for Line {
    fn default() -> Self {
        Self { width: 1.0, smooth: false, stipple: false, stipple_pattern: u16::MAX, stipple_repeat: 1 }
    }
}

#[derive(Clone)]
pub struct Polygon {
    pub cull: bool,
    pub cull_face: Face,
    pub front_is_clockwise: bool,
    /// Front and back.
    pub modes: [PolygonMode; 2],
    pub smooth: bool,
    pub stipple: bool,
    /// By [`PolygonMode`].
    pub offset: [bool; 3],
    pub offset_factor: f32,
    pub offset_units: f32,
}

impl Default for Polygon {
    fn default() -> Self {
        Self {
            cull: false,
            cull_face: Face::Back,
            front_is_clockwise: false,
            modes: [PolygonMode::Fill; 2],
            smooth: false,
            stipple: false,
            offset: [false; 3],
            offset_factor: 0.0,
            offset_units: 0.0,
        }
    }
}

#[derive(Clone)]
pub struct Multisample {
    pub enabled: bool,
    pub alpha_to_coverage: bool,
    pub alpha_to_one: bool,
    pub coverage: bool,
    pub coverage_value: f32,
    pub coverage_invert: bool,
    pub mask: bool,
    pub mask_value: u32,
}

impl Default for Multisample {
    fn default() -> Self {
        Self {
            enabled: true,
            alpha_to_coverage: false,
            alpha_to_one: false,
            coverage: false,
            coverage_value: 1.0,
            coverage_invert: false,
            mask: false,
            mask_value: u32::MAX,
        }
    }
}

/// Switches that no attribute group but `GL_ENABLE_BIT` holds.
#[derive(Default)]
pub struct Switches {
    pub rasterizer_discard: bool,
    /// The vertex shader's point size is used.
    pub program_point_size: bool,
    /// Back faces take the vertex shader's back colours.
    pub program_two_side: bool,
}

/// Hints are kept for queries. None changes a picture.
#[derive(Clone)]
pub struct Hints(pub [u32; 8]);

impl Default for Hints {
    fn default() -> Self {
        Self([gl::DONT_CARE; 8])
    }
}
