//! How primitives are rasterized: the viewport, points, lines, polygons and multisampling.

use crate::fixed::Face;
use crate::tracked::group;
use crate::{Dirty, Group, limits};
use gl::{Gate, Profile};
pub use raster::{PolygonMode, Rect};

#[derive(Clone)]
pub struct Viewport {
    pub rect: Rect,
    /// Near and far, within [0, 1].
    pub depth_range: [f64; 2],
}

group!(Viewport {
    rect => VIEWPORT;
    depth_range => VIEWPORT | CONSTANTS;
});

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
    /// Always on where there is no fixed function.
    pub sprite: bool,
    pub sprite_origin_lower_left: bool,
    /// The texture units whose coordinates a sprite replaces with its own.
    pub coord_replace: [bool; limits::TEXTURE_UNITS],
}

group!(Point {
    size => RASTER | CONSTANTS;
    smooth, sprite, coord_replace => RASTER | MODES;
    min_size, max_size, fade_threshold, attenuation, sprite_origin_lower_left => RASTER | MODES | CONSTANTS;
});

impl Point {
    pub(crate) fn new(profile: &Profile) -> Self {
        Self {
            size: 1.0,
            smooth: false,
            min_size: 0.0,
            max_size: limits::POINT_SIZE,
            fade_threshold: 1.0,
            attenuation: [1.0, 0.0, 0.0],
            sprite: !profile.has(&Gate::FIXED_FUNCTION),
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

group!(Line {
    width, stipple, stipple_pattern, stipple_repeat => RASTER;
    smooth => RASTER | MODES;
});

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

group!(Polygon {
    cull, cull_face, front_is_clockwise, stipple, offset, offset_factor, offset_units => RASTER;
    modes, smooth => RASTER | MODES;
});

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

/// Rows from the bottom; the highest bit of each is its leftmost pixel.
pub type PolygonStipple = [u32; 32];

impl Group for PolygonStipple {
    fn changes_from(&self, old: &Self) -> Dirty {
        if self == old { Dirty::NONE } else { Dirty::RASTER }
    }
}

#[derive(Clone)]
pub struct Multisample {
    pub enabled: bool,
    pub alpha_to_coverage: bool,
    pub alpha_to_one: bool,
    /// `GL_SAMPLE_COVERAGE`: only the share `coverage_value` of the samples is covered, or all the others.
    pub coverage: bool,
    pub coverage_value: f32,
    pub coverage_invert: bool,
    /// `GL_SAMPLE_MASK`: only the samples whose bits `mask_value` has are covered.
    pub mask: bool,
    pub mask_value: u32,
}

group!(Multisample {
    enabled, alpha_to_coverage, alpha_to_one, coverage, coverage_value, coverage_invert, mask, mask_value => RASTER;
});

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

/// The switches that belong to no other group.
#[derive(Clone, Default)]
pub struct Switches {
    pub rasterizer_discard: bool,
    /// The vertex shader's point size is used.
    pub program_point_size: bool,
    /// Back faces take the vertex shader's back colours.
    pub program_two_side: bool,
    /// Filters reach across the edges of a cube map's faces.
    pub seamless_cube_maps: bool,
    /// Paletted textures use the context's palette, and not their own.
    pub use_shared_palette: bool,
}

group!(Switches {
    rasterizer_discard => RASTER;
    program_point_size, program_two_side => RASTER | MODES;
    seamless_cube_maps, use_shared_palette => TEXTURES;
});

/// Hints are kept for queries. None changes a picture.
#[derive(Clone, Default)]
pub struct Hints(
    /// The mode of each target that has been given one.
    rustc_hash::FxHashMap<u32, u32>,
);

impl Hints {
    pub fn get(&self, target: u32) -> u32 {
        self.0.get(&target).copied().unwrap_or(gl::DONT_CARE)
    }

    pub fn set(&mut self, target: u32, mode: u32) {
        self.0.insert(target, mode);
    }
}
