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
    /// The pixels in both rectangles; empty ones have no width or no height.
    pub fn intersect(self, other: Rect) -> Rect {
        let (x, y) = (self.x.max(other.x), self.y.max(other.y));
        let right = self.x.saturating_add(self.width).min(other.x.saturating_add(other.width));
        let top = self.y.saturating_add(self.height).min(other.y.saturating_add(other.height));
        Rect { x, y, width: right.saturating_sub(x).max(0), height: top.saturating_sub(y).max(0) }
    }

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
