//! Where a draw's vertices come from, and how they form primitives.

use std::sync::Arc;

use pixel::Bytes;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Topology {
    Points,
    Lines,
    LineLoop,
    LineStrip,
    Triangles,
    TriangleStrip,
    TriangleFan,
    Quads,
    QuadStrip,
    Polygon,
    LinesAdjacency,
    LineStripAdjacency,
    TrianglesAdjacency,
    TriangleStripAdjacency,
}

/// What a topology is rasterized as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Point,
    Line,
    Triangle,
}

impl Topology {
    #[inline]
    pub fn class(self) -> Class {
        use Topology::*;
        match self {
            Points => Class::Point,
            Lines | LineLoop | LineStrip | LinesAdjacency | LineStripAdjacency => Class::Line,
            _ => Class::Triangle,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum VertexScalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F16,
    F32,
    F64,
    /// 16.16 fixed point.
    Fixed,
    /// Four components in one word: 10, 10, 10 and 2 bits, lowest first.
    I2_10_10_10,
    U2_10_10_10,
}

/// What a shader receives for an integer component.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum VertexConversion {
    Float,
    Normalized,
    Integer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct VertexFormat {
    pub scalar: VertexScalar,
    /// 1 to 4; the rest read as (0, 0, 0, 1).
    pub components: u8,
    pub conversion: VertexConversion,
    pub bgra: bool,
}

impl VertexFormat {
    pub const fn floats(components: u8) -> VertexFormat {
        VertexFormat { scalar: VertexScalar::F32, components, conversion: VertexConversion::Float, bgra: false }
    }

    #[inline]
    pub const fn bytes(self) -> usize {
        use VertexScalar::*;
        let scalar = match self.scalar {
            I2_10_10_10 | U2_10_10_10 => return 4,
            I8 | U8 => 1,
            I16 | U16 | F16 => 2,
            I32 | U32 | F32 | Fixed => 4,
            F64 => 8,
        };
        scalar * self.components as usize
    }
}

/// One attribute's array. Element `n` is at `offset + n * stride`; one outside `data` reads as zeros.
#[derive(Clone, Debug)]
pub struct VertexSource {
    /// The attribute, below [`ATTRIBUTES`].
    pub slot: u8,
    pub data: Arc<Bytes>,
    /// Negative when `data` holds only the later elements of an array.
    pub offset: i64,
    pub stride: u32,
    /// 0 steps with the vertex; `n` steps every `n` instances.
    pub divisor: u32,
    pub format: VertexFormat,
}

pub const ATTRIBUTES: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IndexSize {
    U8 = 1,
    U16 = 2,
    U32 = 4,
}

/// An index array. A run that reaches past the end of `data` is cut short.
#[derive(Clone, Debug)]
pub struct Indices {
    pub data: Arc<Bytes>,
    pub size: IndexSize,
    pub restart: Option<u32>,
}

/// Consecutive vertices or indices that form primitives of one topology.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    pub topology: Topology,
    /// The first vertex, or with indices the byte offset of the first index.
    pub first: usize,
    pub count: u32,
    /// Added to each index.
    pub base_vertex: i32,
}

/// The geometry of a draw. All its runs are of one [`Class`].
#[derive(Clone, Debug)]
pub struct Mesh {
    pub runs: Vec<Run>,
    pub indices: Option<Indices>,
    pub instances: u32,
    /// An attribute without a source is constant.
    pub sources: Vec<VertexSource>,
}
