//! The arrays that the steps of a look-up pass to each other.

use bytemuck::Zeroable;
use simd::Chunk;

use crate::CHUNKS;
use crate::machine::Stream;

/// A word for each lane of a batch.
pub type Lanes = [Chunk; CHUNKS];
/// A bit for each lane of a batch.
pub type LaneMask = [u16; CHUNKS];
/// A filtered texel for each lane: its stored channels as floats, or all of them as the bytes of the first.
pub type Texels = [Lanes; 4];

/// Which filter the lanes use within an image.
#[derive(Clone, Copy, PartialEq)]
pub enum Filters {
    Nearest,
    Linear,
    /// Linear in the lanes of [`Choices::linear`].
    Mixed,
}

/// Which image each lane reads.
#[derive(Zeroable)]
pub struct Choices {
    pub level: Lanes,
    /// The level and face, as an index into the texture's images.
    pub image: Lanes,
    pub linear: LaneMask,
}

/// One pass of filtering, within one image for each lane.
#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub chunks: usize,
    /// Within the face, for a cube map; and the layer after the last axis.
    pub coordinates: [Stream; 3],
    pub reference: Option<Stream>,
    pub offset: [i8; 3],
    pub filters: Filters,
    /// `None` if all lanes read the first image.
    pub choices: Option<&'a Choices>,
    /// Whether the four lanes of each quad read the same image.
    pub by_quad: bool,
}

/// The two texels that each lane falls between along an axis.
#[derive(Zeroable)]
pub struct Spans {
    /// In bytes from the start of the image. They are inside it even where the texel is border.
    pub offsets: [Lanes; 2],
    /// Of the second texel: a float, or for packed filtering the low byte.
    pub weight: Lanes,
    /// The lanes in which each texel lies beyond the image, if `any_border`.
    pub border: [LaneMask; 2],
    pub any_border: bool,
}

/// What filtering within images needs.
#[derive(Zeroable)]
pub struct Filtering {
    pub spans: [Spans; 3],
    pub offsets: [Lanes; 2],
    /// The words of a texel; or for packed filtering, pairs of texels from two rows.
    pub words: [Lanes; 4],
    /// For each channel, the value at each corner.
    pub taps: [[Lanes; 8]; 4],
}

/// How much of the texture each lane covers.
#[derive(Zeroable)]
pub struct Footprints {
    pub lod: Lanes,
    pub face: Lanes,
    /// For anisotropic filtering: how many probes to take, and the line in texture space that they spread along.
    pub probes: Lanes,
    pub line: [Lanes; 3],
}

#[derive(Zeroable)]
pub struct Scratch {
    pub footprints: Footprints,
    pub face_coordinates: [Lanes; 2],
    pub probe_coordinates: [Lanes; 3],
    pub choices: Choices,
    pub weight: Lanes,
    pub filtering: Filtering,
    pub texels: [Texels; 3],
}
