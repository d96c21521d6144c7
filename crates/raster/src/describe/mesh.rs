//! Where a draw's vertices come from, and how they form primitives.

use std::ops::Range;

use pixel::Lease;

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

impl Class {
    #[inline]
    pub fn vertices(self) -> usize {
        self as usize + 1
    }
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
    pub data: Lease,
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
    pub data: Lease,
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
    /// Whether all its data was copied for it, so that nothing can write to that.
    pub is_private: bool,
}

impl VertexSource {
    /// The most bytes in an element: four doubles.
    pub const LARGEST_ELEMENT: usize = 32;

    /// Where element `index` starts in `data`, if all of it is inside.
    #[inline(always)]
    pub(crate) fn element_offset(&self, index: u32) -> Option<usize> {
        let start = (u64::from(index) * u64::from(self.stride)).checked_add_signed(self.offset)?;
        let end = usize::try_from(start).ok()?.checked_add(self.format.bytes())?;
        (end <= self.data.len()).then_some(start as usize)
    }

    /// The bytes of element `index`, followed by zeros.
    #[inline]
    pub(crate) fn element(&self, index: u32) -> [u8; Self::LARGEST_ELEMENT] {
        let mut bytes = [0; Self::LARGEST_ELEMENT];
        if let Some(offset) = self.element_offset(index) {
            self.data.copy_to(offset, &mut bytes[..self.format.bytes()]);
        }
        bytes
    }

    /// The bytes of `data` that a draw of these vertices and so many instances reads.
    #[inline]
    pub fn bytes_used(&self, vertices: &Range<usize>, instances: u32) -> Range<usize> {
        let elements = match self.divisor {
            0 => vertices.clone(),
            divisor => 0..instances.div_ceil(divisor) as usize,
        };
        let place = |element: usize, within: usize| {
            let byte = element as i128 * i128::from(self.stride) + i128::from(self.offset) + within as i128;
            byte.clamp(0, self.data.len() as i128) as usize
        };
        if elements.is_empty() { 0..0 } else { place(elements.start, 0)..place(elements.end - 1, self.format.bytes()) }
    }
}

impl Mesh {
    pub(crate) fn leases(&self) -> impl Iterator<Item = &Lease> {
        self.sources.iter().map(|source| &source.data).chain(self.indices.iter().map(|indices| &indices.data))
    }

    /// Calls `visit` with each array's data and the bytes of it that drawing may read.
    #[inline]
    pub(crate) fn for_each_range_read(&self, mut visit: impl FnMut(&Lease, Range<usize>)) {
        let bytes_per_step = self.indices.as_ref().map_or(1, |indices| indices.size as usize);
        let end_of = |run: &Run| run.first.saturating_add((run.count as usize).saturating_mul(bytes_per_step));
        let first = self.runs.iter().map(|run| run.first).min().unwrap_or(0);
        let end = self.runs.iter().map(end_of).max().unwrap_or(0);
        let vertices = match &self.indices {
            None => first..end,
            Some(Indices { data, .. }) => {
                visit(data, first.min(data.len())..end.min(data.len()));
                // Finding out which vertices the indices name would cost as much as a good part of the draw.
                0..usize::MAX
            }
        };
        for source in &self.sources {
            visit(&source.data, source.bytes_used(&vertices, self.instances));
        }
    }
}
