//! Specifying vertices and drawing them.

pub mod array;
pub mod conventional;
pub mod draw;
mod element;
pub mod evaluator;
pub mod generic;
pub mod immediate;
mod sources;

use crate::api::prelude::*;
use state::vertex::Topology;

gl_enum!(Topology {
    POINTS => Points, LINES => Lines, LINE_LOOP => LineLoop, LINE_STRIP => LineStrip, TRIANGLES => Triangles,
    TRIANGLE_STRIP => TriangleStrip, TRIANGLE_FAN => TriangleFan, QUADS => Quads, QUAD_STRIP => QuadStrip,
    POLYGON => Polygon, LINES_ADJACENCY => LinesAdjacency, LINE_STRIP_ADJACENCY => LineStripAdjacency,
    TRIANGLES_ADJACENCY => TrianglesAdjacency, TRIANGLE_STRIP_ADJACENCY => TriangleStripAdjacency,
});
