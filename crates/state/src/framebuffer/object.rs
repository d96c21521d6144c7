//! Framebuffer objects, renderbuffers, and the rules of framebuffer completeness.

use crate::limits;
use gl::types::GLenum;
use pixel::SharedImage;
use raster::Attachment;

use super::{BufferSelection, Dimensions, Point};
use crate::Shared;
use crate::texture::{KindFacts, Level, Shape, SharedTexture, TextureKind};

#[derive(Default)]
pub struct Renderbuffer {
    pub(super) storage: Option<Level>,
}

impl Renderbuffer {
    /// `None` until it has been given storage.
    pub fn shape(&self) -> Option<Shape> {
        self.storage.as_ref().map(|level| *level.shape())
    }

    pub fn level_mut(&mut self) -> Option<&mut Level> {
        self.storage.as_mut()
    }
}

/// The part of a texture's level that is attached.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layers {
    /// One layer, slice or cube face.
    One(u32),
    All,
}

#[derive(Clone, PartialEq)]
pub enum Attached {
    Renderbuffer(Shared<Renderbuffer>),
    Texture { texture: SharedTexture, level: usize, layers: Layers },
}

/// What an attachment point's image is like now.
pub struct Resolved {
    pub attachment: Attachment,
    pub shape: Shape,
    /// Without the border.
    pub size: [u32; 2],
    /// The kind of texture and its number of layers, if all are attached.
    pub layered: Option<(TextureKind, u32)>,
}

impl Attached {
    /// `None` if there is no such image, or it is empty.
    pub fn resolve(&self) -> Option<Resolved> {
        match self {
            Self::Renderbuffer(renderbuffer) => {
                let renderbuffer = renderbuffer.read();
                let level = renderbuffer.storage.as_ref()?;
                Resolved::new(TextureKind::D2, *level.shape(), vec![level.image().clone()], Layers::One(0))
            }
            &Self::Texture { ref texture, level, layers } => {
                let texture = texture.read();
                let (faces, layers, shape) = match (texture.kind(), layers) {
                    (TextureKind::Cube, Layers::One(face)) => {
                        (face as usize..face as usize + 1, Layers::One(0), texture.level(level, face as usize)?.shape())
                    }
                    (kind, _) => (0..kind.faces(), layers, texture.shape(level)?),
                };
                let images =
                    faces.map(|face| Some(texture.level(level, face)?.image().clone())).collect::<Option<_>>()?;
                Resolved::new(texture.kind(), *shape, images, layers)
            }
        }
    }
}

impl Resolved {
    fn new(kind: TextureKind, shape: Shape, images: Vec<SharedImage>, layers: Layers) -> Option<Self> {
        let [x, y, z] = kind.borders(shape.border);
        let size = [shape.extent.width - 2 * x, shape.extent.height - 2 * y];
        let depth = shape.extent.depth - 2 * z;
        let (layer, layered) = match layers {
            Layers::One(layer) => (layer, None),
            Layers::All => (0, Some((kind, depth * images.len() as u32))),
        };
        let attachment = Attachment { images, format: shape.internal.format, layer: layer + z, border: [x > 0, y > 0] };
        (layer < depth && !size.contains(&0)).then_some(Self { attachment, shape, size, layered })
    }
}

/// Why a framebuffer cannot be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Incomplete {
    /// What `glCheckFramebufferStatus` returns.
    pub status: GLenum,
    pub reason: &'static str,
}

impl From<Incomplete> for crate::GlError {
    fn from(incomplete: Incomplete) -> Self {
        crate::error!(InvalidFramebufferOperation, "the framebuffer is incomplete: {}", incomplete.reason)
    }
}

/// It changes only through the methods of [`Context`](crate::Context), which mark it dirty.
pub struct Framebuffer {
    colors: [Option<Attached>; limits::COLOR_ATTACHMENTS],
    depth: Option<Attached>,
    stencil: Option<Attached>,
    pub(super) selection: BufferSelection,
}

impl Default for Framebuffer {
    fn default() -> Self {
        Self {
            colors: Default::default(),
            depth: None,
            stencil: None,
            selection: BufferSelection::new(gl::COLOR_ATTACHMENT0),
        }
    }
}

impl Framebuffer {
    pub(super) fn attached(&self, point: Point) -> Option<&Attached> {
        match point {
            Point::Color(index) => self.colors.get(index)?.as_ref(),
            Point::Depth => self.depth.as_ref(),
            Point::Stencil => self.stencil.as_ref(),
            Point::Window(_) => None,
        }
    }

    pub(super) fn attach(&mut self, point: Point, attached: Option<Attached>) {
        match point {
            Point::Color(index) => self.colors[index] = attached,
            Point::Depth => self.depth = attached,
            Point::Stencil => self.stencil = attached,
            Point::Window(_) => {}
        }
    }

    /// Empties every attachment point whose contents match, and says whether there was one.
    pub(super) fn detach(&mut self, matches: impl Fn(&Attached) -> bool) -> bool {
        let points = self.colors.iter_mut().chain([&mut self.depth, &mut self.stencil]);
        points.filter_map(|point| point.take_if(|attached| matches(attached))).count() > 0
    }

    /// Checks completeness (section 4.4.4 of OpenGL 3.3). As `ARB_ES2_compatibility` says, the draw and read buffers
    /// play no part.
    pub fn dimensions(&self, profile: &gl::Profile) -> Result<Dimensions, Incomplete> {
        fn require(condition: bool, status: GLenum, reason: &'static str) -> Result<(), Incomplete> {
            if condition { Ok(()) } else { Err(Incomplete { status, reason }) }
        }
        type Holds = fn(pixel::Format) -> bool;
        let colors = self.colors.iter().map(|point| (point, pixel::Format::is_color as Holds));
        let others = [(&self.depth, pixel::Format::has_depth as Holds), (&self.stencil, pixel::Format::has_stencil)];

        let mut images = Vec::new();
        for (attached, holds) in colors.chain(others).filter_map(|(point, holds)| Some((point.as_ref()?, holds))) {
            let status = gl::FRAMEBUFFER_INCOMPLETE_ATTACHMENT;
            let image =
                attached.resolve().ok_or(Incomplete { status, reason: "an attached image is missing or empty" })?;
            let internal = image.shape.internal;
            let suits = holds(internal.format) && internal.is_renderable() && profile.has(internal.gate());
            require(suits, status, "an attached image's format cannot be drawn to at its attachment point")?;
            images.push(image);
        }
        let status = gl::FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT;
        let first = images.first().ok_or(Incomplete { status, reason: "nothing is attached" })?;

        let mut dimensions = Dimensions { width: u32::MAX, height: u32::MAX, layers: 1, samples: first.shape.samples };
        let sampling = |image: &Resolved| (image.shape.samples, image.shape.fixed_sample_locations);
        let color_kind = |image: &Resolved| Some(image.layered?.0).filter(|_| image.attachment.format.is_color());
        for image in &images {
            require(
                sampling(image) == sampling(first),
                gl::FRAMEBUFFER_INCOMPLETE_MULTISAMPLE,
                "the attachments' samples differ",
            )?;
            let alike = image.layered.is_some() == first.layered.is_some()
                && color_kind(image).is_none_or(|kind| Some(kind) == color_kind(first));
            require(alike, gl::FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS, "the attachments are not layered alike")?;
            let border_slices = image.layered.is_some() && image.attachment.layer > 0;
            require(!border_slices, gl::FRAMEBUFFER_UNSUPPORTED, "a layered 3D texture has a border")?;
            dimensions.width = dimensions.width.min(image.size[0]);
            dimensions.height = dimensions.height.min(image.size[1]);
            dimensions.layers = dimensions.layers.max(image.layered.map_or(1, |(_, layers)| layers));
        }
        Ok(dimensions)
    }
}
