//! How primitives turn into fragments.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PolygonMode {
    Point,
    Line,
    Fill,
}

/// A rectangle of pixels, from its lower left corner.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Rect {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

impl Rect {
    pub fn of_size(width: u32, height: u32) -> Rect {
        Rect { x: 0, y: 0, width: width as i32, height: height as i32 }
    }

    /// The pixels in both rectangles; empty ones have no width or no height.
    #[inline]
    pub fn intersect(self, other: Rect) -> Rect {
        let x = self.x.max(other.x);
        let y = self.y.max(other.y);
        let right = self.x.saturating_add(self.width).min(other.x.saturating_add(other.width));
        let top = self.y.saturating_add(self.height).min(other.y.saturating_add(other.height));
        Rect { x, y, width: right.saturating_sub(x).max(0), height: top.saturating_sub(y).max(0) }
    }

    #[inline]
    pub(crate) fn right(self) -> i32 {
        self.x + self.width
    }

    #[inline]
    pub(crate) fn top(self) -> i32 {
        self.y + self.height
    }

    #[inline]
    pub(crate) fn contains(self, x: i32, y: i32) -> bool {
        (self.x..self.right()).contains(&x) && (self.y..self.top()).contains(&y)
    }

    /// The smallest rectangle around both.
    #[inline]
    pub fn union(self, other: Rect) -> Rect {
        if self.is_empty() || other.is_empty() {
            return if self.is_empty() { other } else { self };
        }
        let x = self.x.min(other.x);
        let y = self.y.min(other.y);
        Rect { x, y, width: self.right().max(other.right()) - x, height: self.top().max(other.top()) - y }
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.width <= 0 || self.height <= 0
    }
}

/// A vertex after clipping, for selection, feedback and the raster position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CapturedVertex {
    /// Window x, y and z, and clip w.
    pub position: [f32; 4],
    pub color: [f32; 4],
    pub secondary_color: [f32; 4],
    pub fog: f32,
    pub texcoords: [[f32; 4]; 8],
}

/// A primitive after clipping, culling and the polygon mode.
#[derive(Clone, Debug, PartialEq)]
pub enum Captured<V = CapturedVertex> {
    Point(V),
    /// `reset` is set where the stipple pattern starts again.
    Line {
        ends: [V; 2],
        reset: bool,
    },
    Polygon(Vec<V>),
}

/// The largest width and height of a target.
pub const MAX_SIZE: u32 = 16384;
/// The largest point size and line width.
pub const MAX_THICKNESS: f32 = 255.0;

/// The map from normalized device coordinates to the window: `window = ndc * scale + offset`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Viewport {
    pub scale: [f32; 3],
    pub offset: [f32; 3],
}

impl Viewport {
    /// The pixels that it maps the view volume to.
    #[inline]
    pub(crate) fn rect(&self) -> Rect {
        let start = |axis: usize| (self.offset[axis] - self.scale[axis].abs()) as i32;
        let size = |axis: usize| (2.0 * self.scale[axis].abs()) as i32;
        Rect { x: start(0), y: start(1), width: size(0), height: size(1) }
    }
}

/// The state that turns primitives into covered pixels. Pairs are front, then back; triples go by [`crate::Class`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rasterization {
    pub viewport: Viewport,
    /// The range that fragment depths are held to, lowest first.
    pub depth_range: [f32; 2],
    /// Whether the near plane is at z = 0 rather than at z = -w.
    pub zero_to_one: bool,
    /// Whether to clip at the near and far planes.
    pub clip_depth: bool,
    pub scissor: Option<Rect>,
    /// Whether front faces wind counter-clockwise in the window.
    pub front_ccw: bool,
    pub cull: [bool; 2],
    pub modes: [PolygonMode; 2],
    /// Whether polygons drawn as each class get the depth offset.
    pub offset: [bool; 3],
    pub offset_factor: f32,
    pub offset_units: f32,
    pub provoking_first: bool,
    pub line_width: f32,
    pub point_size: f32,
    /// Whether points are exact squares, rather than snapped to whole pixels.
    pub sprites: bool,
    pub sprite_origin_upper: bool,
}

impl Rasterization {
    /// The initial state for a window of this size.
    pub fn new(width: u32, height: u32) -> Rasterization {
        let half = [width as f32 / 2.0, height as f32 / 2.0, 0.5];
        Rasterization {
            viewport: Viewport { scale: half, offset: half },
            depth_range: [0.0, 1.0],
            zero_to_one: false,
            clip_depth: true,
            scissor: None,
            front_ccw: true,
            cull: [false; 2],
            modes: [PolygonMode::Fill; 2],
            offset: [false; 3],
            offset_factor: 0.0,
            offset_units: 0.0,
            provoking_first: false,
            line_width: 1.0,
            point_size: 1.0,
            sprites: false,
            sprite_origin_upper: true,
        }
    }

    /// For each class, whether primitives of class `drawn` may be rasterized as it.
    pub fn classes(&self, drawn: crate::Class) -> [bool; 3] {
        let mut classes = [false; 3];
        if drawn != crate::Class::Triangle {
            classes[drawn as usize] = true;
            return classes;
        }
        for (mode, culled) in self.modes.into_iter().zip(self.cull) {
            classes[mode as usize] |= !culled;
        }
        classes
    }
}
