//! The images that a scene draws into.

use pixel::{Channel, Format, SharedImage};

use crate::Rect;

pub const COLOR_TARGETS: usize = 8;

/// Layers of an image.
#[derive(Clone, Debug)]
pub struct Attachment {
    /// One image, or for a layered cube map its six faces, each of one layer.
    pub images: Vec<SharedImage>,
    /// The image's own format.
    pub format: Format,
    /// The layer drawn to, or 0 when the targets are layered.
    pub layer: u32,
    /// Whether the image has a one-texel border left and right, and below and above.
    pub border: [bool; 2],
}

impl Attachment {
    pub fn new(image: SharedImage, format: Format, layer: u32) -> Attachment {
        Attachment { images: vec![image], format, layer, border: [false; 2] }
    }
}

impl PartialEq for Attachment {
    fn eq(&self, other: &Attachment) -> bool {
        self.images.iter().map(SharedImage::id).eq(other.images.iter().map(SharedImage::id))
            && (self.format, self.layer, self.border) == (other.format, other.layer, other.border)
    }
}

/// A colour attachment and the fragment output that it takes. Several may take the same one.
#[derive(Clone, Debug, PartialEq)]
pub struct ColorTarget {
    pub attachment: Attachment,
    /// Below [`COLOR_TARGETS`]; it also selects the blend enable and the colour mask.
    pub output: u8,
}

/// A complete framebuffer. The size is that of the area common to all attachments.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Targets {
    pub width: u32,
    pub height: u32,
    /// 1 unless the framebuffer is layered. Some attachments may have fewer.
    pub layers: u32,
    /// 1 or 4.
    pub samples: u32,
    /// At most [`COLOR_TARGETS`].
    pub colors: Vec<ColorTarget>,
    pub depth: Option<Attachment>,
    pub stencil: Option<Attachment>,
}

impl Targets {
    pub(crate) fn depth_channel(&self) -> Option<Channel> {
        self.depth.as_ref()?.format.descriptor().depth
    }

    pub(crate) fn stencil_channel(&self) -> Option<Channel> {
        self.stencil.as_ref()?.format.descriptor().stencil
    }

    pub(crate) fn attachments(&self) -> impl Iterator<Item = &Attachment> {
        self.colors.iter().map(|color| &color.attachment).chain(&self.depth).chain(&self.stencil)
    }
}

/// What to clear, and to what.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Clear {
    /// By fragment output: RGBA as the bits of floats, or as integers for integer formats.
    pub colors: [Option<[u32; 4]>; COLOR_TARGETS],
    pub depth: Option<f32>,
    pub stencil: Option<u32>,
}

/// Which pixels and bits a [`Clear`] changes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ClearMask {
    pub scissor: Option<Rect>,
    pub colors: [[bool; 4]; COLOR_TARGETS],
    /// A further mask on the bits of a colour's first word.
    pub bits: u32,
    pub stencil: u32,
    /// Whether sRGB targets encode the colour.
    pub srgb: bool,
}

/// Where the four samples of a pixel lie, in sixteenths from its lower left corner.
pub const SAMPLE_POSITIONS: [[u8; 2]; 4] = [[6, 2], [14, 6], [2, 10], [10, 14]];
