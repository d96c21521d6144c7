//! Framebuffers: which are bound, which of their buffers are selected, and what drawing sees of them.

mod accumulate;
mod binding;
mod blit;
mod object;
mod surface;
pub mod window;

pub use accumulate::Accumulate;
pub use blit::{Blit, Span};
pub use object::{Attached, Framebuffer, Incomplete, Layers, Renderbuffer};
pub use raster::{Clear, SAMPLE_POSITIONS};
pub use surface::{Area, Snapshot, Surface};
pub use window::{Drawable, Revision, Visual, WindowBuffers, WindowColor};

use std::sync::Arc;

use gl::types::GLenum;
use pixel::Format;
use raster::{Attachment, ColorTarget, Targets};

use crate::limits::DRAW_BUFFERS;
use crate::{Context, Result, Shared, Tracked};

/// A framebuffer's draw buffers and read buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BufferSelection {
    pub draw: [GLenum; DRAW_BUFFERS],
    pub read: GLenum,
}

impl BufferSelection {
    pub fn new(buffer: GLenum) -> Self {
        Self { draw: std::array::from_fn(|index| if index == 0 { buffer } else { gl::NONE }), read: buffer }
    }
}

#[derive(Clone, Copy)]
pub struct ClearValues {
    /// The bits of floats, or the integers of `glClearColorIiEXT`.
    pub color: [u32; 4],
    pub index: f32,
    pub depth: f64,
    pub stencil: i32,
    pub accumulation: [f32; 4],
}

pub struct FramebufferState {
    pub draw: Tracked<Option<Shared<Framebuffer>>>,
    pub read: Option<Shared<Framebuffer>>,
    pub renderbuffer: Option<Shared<Renderbuffer>>,
    /// That of the default framebuffer. Until a program changes it, it follows the drawable.
    window_selection: Option<BufferSelection>,
    pub clear: ClearValues,
    pub(crate) seen_generation: u64,
}

impl Default for FramebufferState {
    fn default() -> Self {
        let clear = ClearValues { color: [0; 4], index: 0.0, depth: 1.0, stencil: 0, accumulation: [0.0; 4] };
        Self {
            draw: Tracked::new(None),
            read: None,
            renderbuffer: None,
            window_selection: None,
            clear,
            seen_generation: 0,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Draw,
    Read,
}

/// One buffer of a framebuffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Point {
    Window(WindowColor),
    Color(usize),
    Depth,
    Stencil,
}

impl Point {
    /// The colour buffers that an enum of `glDrawBuffer` names, whether or not a framebuffer has them; reading uses
    /// the first. There are no right buffers.
    pub fn named_by(buffer: GLenum) -> impl Iterator<Item = Self> {
        let front = Some(Self::Window(WindowColor::Front));
        let back = Some(Self::Window(WindowColor::Back));
        let points = match buffer {
            gl::FRONT | gl::FRONT_LEFT => [front, None],
            gl::BACK | gl::BACK_LEFT => [back, None],
            gl::LEFT | gl::FRONT_AND_BACK => [front, back],
            gl::AUX0..=gl::AUX3 => [Some(Self::Window(WindowColor::Aux((buffer - gl::AUX0) as u8))), None],
            gl::COLOR_ATTACHMENT0..=gl::COLOR_ATTACHMENT31 => {
                [Some(Self::Color((buffer - gl::COLOR_ATTACHMENT0) as usize)), None]
            }
            _ => [None; 2],
        };
        points.into_iter().flatten()
    }
}

/// The size of a complete framebuffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dimensions {
    pub width: u32,
    pub height: u32,
    /// Those of the attachment that has the most, because a clear reaches every layer of each.
    pub layers: u32,
    /// 0 without multisampling.
    pub samples: u32,
}

/// The framebuffer that is bound for drawing or reading.
#[derive(Clone)]
pub enum Bound {
    Object(Shared<Framebuffer>),
    /// The default framebuffer, which a context without a drawable lacks.
    Window(Option<Arc<dyn Drawable>>),
}

impl Bound {
    pub fn visual(&self) -> Option<&Visual> {
        if let Self::Window(Some(drawable)) = self { Some(drawable.buffers().visual()) } else { None }
    }

    pub fn is_object(&self) -> bool {
        matches!(self, Self::Object(_))
    }

    /// What a framebuffer object has at an attachment point.
    pub fn attached(&self, point: Point) -> Option<Attached> {
        let Self::Object(framebuffer) = self else { return None };
        framebuffer.read().attached(point).cloned()
    }

    /// The format of a buffer, if there is one. This allocates nothing.
    pub fn format(&self, point: Point) -> Option<Format> {
        let Some(visual) = self.visual() else { return Some(self.attached(point)?.resolve()?.attachment.format) };
        match point {
            Point::Window(buffer) => visual.has(buffer).then(|| visual.attached_color()),
            Point::Depth => visual.depth_stencil.filter(|format| format.has_depth()),
            Point::Stencil => visual.depth_stencil.filter(|format| format.has_stencil()),
            Point::Color(_) => None,
        }
    }

    pub fn attachment(&self, point: Point) -> Result<Option<Attachment>> {
        let Self::Window(Some(drawable)) = self else {
            return Ok(self.attached(point).and_then(|attached| Some(attached.resolve()?.attachment)));
        };
        let Some(format) = self.format(point) else { return Ok(None) };
        let image = match point {
            Point::Window(buffer) => Some(drawable.buffers().color(buffer)?),
            _ => drawable.buffers().depth_stencil()?,
        };
        Ok(image.map(|image| Attachment::new(image, format, 0)))
    }
}

impl Context {
    pub fn framebuffer(&self, side: Side) -> Bound {
        let (object, drawable) = match side {
            Side::Draw => (&*self.framebuffers.draw, &self.draw_drawable),
            Side::Read => (&self.framebuffers.read, &self.read_drawable),
        };
        if let Some(object) = object {
            return Bound::Object(object.clone());
        }
        // A new size drops the contents, so a read leaves the matter open.
        if let Some(drawable) = drawable
            && side == Side::Draw
            && drawable.buffers().take_size_doubt()
        {
            drawable.refresh_size();
        }
        Bound::Window(drawable.clone())
    }

    /// Call when the program does what it would do after its window was resized.
    pub fn doubt_window_size(&self) {
        if let Some(drawable) = &self.draw_drawable {
            drawable.buffers().doubt_size();
        }
    }

    /// The size of a framebuffer, if it is complete.
    pub fn dimensions(&self, framebuffer: &Bound) -> std::result::Result<Dimensions, Incomplete> {
        match framebuffer {
            Bound::Object(object) => object.read().dimensions(&self.config.profile),
            Bound::Window(Some(drawable)) => {
                let (width, height) = drawable.buffers().size();
                Ok(Dimensions { width, height, layers: 1, samples: drawable.buffers().visual().samples })
            }
            Bound::Window(None) => {
                Err(Incomplete { status: gl::FRAMEBUFFER_UNDEFINED, reason: "the context has no drawable" })
            }
        }
    }

    pub fn selection(&self, framebuffer: &Bound) -> BufferSelection {
        if let Bound::Object(object) = framebuffer {
            return object.read().selection;
        }
        let initial = |visual: &Visual| if visual.double_buffered { gl::BACK } else { gl::FRONT };
        self.framebuffers
            .window_selection
            .unwrap_or_else(|| BufferSelection::new(framebuffer.visual().map_or(gl::NONE, initial)))
    }

    pub fn select(&mut self, framebuffer: &Bound, change: impl FnOnce(&mut BufferSelection)) {
        let old = self.selection(framebuffer);
        let mut new = old;
        change(&mut new);
        let changes = if new.draw == old.draw { crate::Dirty::NONE } else { crate::Dirty::FRAMEBUFFER };
        self.change_object(changes, |ctx| match framebuffer {
            _ if new == old => {}
            Bound::Object(object) => object.write().selection = new,
            Bound::Window(_) => ctx.framebuffers.window_selection = Some(new),
        });
    }

    /// Whether no draw buffer holds floats, which is when `GL_FIXED_ONLY` clamps.
    pub fn draws_fixed_point(&self) -> bool {
        let framebuffer = self.framebuffer(Side::Draw);
        let points = self.selection(&framebuffer).draw.into_iter().flat_map(Point::named_by);
        points
            .filter_map(|point| framebuffer.format(point))
            .all(|format| format.descriptor().kind() != pixel::Kind::Float)
    }

    /// The read buffer of the read framebuffer, unless it is `GL_NONE`.
    pub fn read_point(&self) -> Option<Point> {
        Point::named_by(self.selection(&self.framebuffer(Side::Read)).read).next()
    }

    /// What a draw reaches. An incomplete framebuffer is `GL_INVALID_FRAMEBUFFER_OPERATION`.
    pub fn draw_targets(&self) -> Result<Targets> {
        let framebuffer = self.framebuffer(Side::Draw);
        let Dimensions { width, height, layers, samples } = self.dimensions(&framebuffer)?;
        let mut colors = Vec::new();
        for (output, buffer) in (0..).zip(self.selection(&framebuffer).draw) {
            for point in Point::named_by(buffer) {
                let target = framebuffer.attachment(point)?.map(|attachment| ColorTarget { attachment, output });
                // `GL_FRONT_AND_BACK` may name one image twice.
                colors.extend(target.filter(|target| !colors.contains(target)));
            }
        }
        let depth = framebuffer.attachment(Point::Depth)?;
        let stencil = framebuffer.attachment(Point::Stencil)?;
        let mut targets = Targets { width, height, layers, samples: samples.max(1), colors, depth, stencil };
        // Another thread may have resized the drawable or redefined a texture between those steps.
        let colors = targets.colors.iter().map(|color| &color.attachment);
        for attachment in colors.chain(&targets.depth).chain(&targets.stencil) {
            let [width, height] = surface::inner_size(attachment, &attachment.images[0].snapshot());
            targets.width = targets.width.min(width);
            targets.height = targets.height.min(height);
        }
        Ok(targets)
    }
}
