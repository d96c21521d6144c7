//! Direct reads and writes of rectangles of a framebuffer's buffers.

use std::sync::Arc;

use pixel::{Encoding, Extent, Format, Image, Options, Origin, SharedImage, View, ViewMut, resample};
use raster::Attachment;

use super::{Bound, Point, Side};
use crate::{Context, Result, bail, ensure};

/// A rectangle of window coordinates, wide enough that no sum of `GLint`s overflows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    pub start: [i64; 2],
    pub end: [i64; 2],
}

impl Area {
    pub fn new(x: impl Into<i64>, y: impl Into<i64>, width: impl Into<i64>, height: impl Into<i64>) -> Self {
        let start = [x.into(), y.into()];
        Self { start, end: [start[0] + width.into(), start[1] + height.into()] }
    }

    pub fn intersect(self, other: Self) -> Self {
        let start = [0, 1].map(|axis| self.start[axis].max(other.start[axis]));
        let end = [0, 1].map(|axis| self.end[axis].min(other.end[axis]));
        if start[0] < end[0] && start[1] < end[1] { Self { start, end } } else { Self { end: self.start, ..self } }
    }

    pub fn extent(self) -> Extent {
        Extent::new((self.end[0] - self.start[0]) as u32, (self.end[1] - self.start[1]) as u32, 1)
    }

    /// Where this lies within `outer`.
    pub fn origin_in(self, outer: Self) -> Origin {
        [(self.start[0] - outer.start[0]) as u32, (self.start[1] - outer.start[1]) as u32, 0]
    }
}

/// The width and height of an attached image without its border.
pub(super) fn inner_size(attachment: &Attachment, image: &Image) -> [u32; 2] {
    let [x, y] = attachment.border.map(u32::from);
    [image.width() - 2 * x, image.height() - 2 * y]
}

/// The first attached layer of one buffer.
pub struct Surface {
    image: SharedImage,
    /// Where pixel (0, 0) is in the image, with its first sample.
    origin: Origin,
    pub bounds: Area,
    pub samples: u32,
    /// Linear, whatever the format says.
    pub encoding: Encoding,
    pub format: Format,
}

impl PartialEq for Surface {
    fn eq(&self, other: &Self) -> bool {
        self.shares_image_with(other) && self.origin == other.origin
    }
}

impl Surface {
    pub(super) fn new(attachment: &Attachment, indexed: bool) -> Self {
        let image = attachment.images[0].snapshot();
        let format = attachment.format;
        let [width, height] = inner_size(attachment, &image);
        let [x, y] = attachment.border.map(u32::from);
        let encoding = Encoding::from(format).linear();
        Self {
            image: attachment.images[0].clone(),
            origin: [x, y, attachment.layer * image.samples()],
            bounds: Area::new(0, 0, width, height),
            samples: image.samples(),
            encoding: if indexed { encoding.as_index() } else { encoding },
            format,
        }
    }

    pub fn shares_image_with(&self, other: &Self) -> bool {
        self.image.ptr_eq(&other.image)
    }

    /// The place in the image of all samples of an area within the bounds.
    fn locate(&self, area: Area) -> (Origin, Extent) {
        let [x, y, _] = if area.extent().is_empty() { [0; 3] } else { area.origin_in(self.bounds) };
        ([self.origin[0] + x, self.origin[1] + y, self.origin[2]], Extent { depth: self.samples, ..area.extent() })
    }
}

/// The pixels of an area at one moment, with a plane for each sample.
pub struct Snapshot {
    image: Arc<Image>,
    place: (Origin, Extent),
    encoding: Encoding,
    pub area: Area,
}

impl Snapshot {
    fn of(image: Image, encoding: Encoding, area: Area) -> Self {
        Self { place: ([0; 3], image.extent()), image: Arc::new(image), encoding, area }
    }

    pub fn view(&self) -> View<'_> {
        self.image.view().region(self.place.0, self.place.1).reinterpret(|_| self.encoding)
    }

    /// The whole image that the pixels are in.
    pub fn image(&self) -> &Arc<Image> {
        &self.image
    }

    /// Whether this keeps `image` from being written in place.
    pub fn is_of(&self, image: &SharedImage) -> bool {
        Arc::ptr_eq(&self.image, &image.snapshot())
    }

    /// The same bits, decoded as sRGB if their surface's `format` says so.
    pub(super) fn honouring_srgb(mut self, format: Format) -> Self {
        self.encoding.descriptor.srgb = format.descriptor().srgb;
        self
    }

    /// A copy that leaves the buffer free to be written in place.
    pub fn detached(self) -> Result<Self> {
        self.copied_into(self.area)
    }

    /// A copy within a larger `area`, the rest of which is zero.
    pub fn copied_into(&self, area: Area) -> Result<Self> {
        let mut image = Image::new(self.image.format(), Extent { depth: self.place.1.depth, ..area.extent() })?;
        if !self.place.1.is_empty() {
            pixel::copy(self.view(), image.view_mut().region(self.area.origin_in(area), self.place.1));
        }
        Ok(Self::of(image, self.encoding, area))
    }

    /// One sample a pixel.
    pub fn resolved(self) -> Result<Self> {
        if self.place.1.depth == 1 {
            return Ok(self);
        }
        let mut image = Image::new(self.image.format(), self.area.extent())?;
        resample::resolve(self.view(), image.view_mut().reinterpret(|_| self.encoding));
        Ok(Self::of(image, self.encoding, self.area))
    }
}

impl Context {
    pub fn surface(&self, framebuffer: &Bound, point: Point) -> Result<Option<Surface>> {
        let indexed = matches!(point, Point::Window(_)) && framebuffer.visual().is_some_and(|visual| visual.indexed);
        Ok(framebuffer.attachment(point)?.map(|attachment| Surface::new(&attachment, indexed)))
    }

    /// The part of `area` that a surface has, after all drawing so far.
    pub fn read_surface(&mut self, surface: &Surface, area: Area) -> Snapshot {
        self.before_read(&surface.image);
        let area = area.intersect(surface.bounds);
        Snapshot { image: surface.image.snapshot(), place: surface.locate(area), encoding: surface.encoding, area }
    }

    /// Lets `write` change an area within a surface's bounds, given as a plane for each sample.
    pub fn write_surface(
        &mut self,
        surface: &Surface,
        area: Area,
        write: impl FnOnce(&Context, ViewMut<'_>),
    ) -> Result<()> {
        self.before_write(&surface.image);
        let mut image = surface.image.lock_mut()?;
        let (origin, extent) = surface.locate(area);
        write(self, image.view_mut().region(origin, extent).reinterpret(|_| surface.encoding));
        self.object_changed(crate::Dirty::TEXTURES);
        Ok(())
    }

    /// The part of a framebuffer that the scissor test lets through.
    pub fn writable_area(&self, framebuffer: &Bound) -> Result<Area> {
        let dimensions = self.dimensions(framebuffer)?;
        let whole = Area::new(0, 0, dimensions.width, dimensions.height);
        Ok(self
            .scissor
            .active()
            .map_or(whole, |rect| whole.intersect(Area::new(rect.x, rect.y, rect.width, rect.height))))
    }

    /// Reads from the read framebuffer what pixels like `wanted` are made from: the colours of the read buffer, depth,
    /// stencil, or both of those. The result has one sample a pixel, and only the part of `area` that exists.
    pub fn read_framebuffer(&mut self, wanted: &Encoding, area: Area) -> Result<Snapshot> {
        let framebuffer = self.framebuffer(Side::Read);
        let dimensions = self.dimensions(&framebuffer)?;
        ensure!(
            dimensions.samples == 0 || !framebuffer.is_object(),
            InvalidOperation,
            "the read framebuffer is multisampled"
        );
        let area = area.intersect(Area::new(0, 0, dimensions.width, dimensions.height));
        let surface = |point: Option<Point>, name: &str| match point
            .map(|point| self.surface(&framebuffer, point))
            .transpose()?
        {
            Some(Some(surface)) => Ok(surface),
            _ => bail!(InvalidOperation, "the read framebuffer has no {name} buffer"),
        };
        let depth = wanted.descriptor.depth.map(|_| surface(Some(Point::Depth), "depth")).transpose()?;
        let stencil = wanted.descriptor.stencil.map(|_| surface(Some(Point::Stencil), "stencil")).transpose()?;
        match (depth, stencil) {
            (Some(depth), Some(stencil)) if depth != stencil => self.read_interleaved(&depth, &stencil, area),
            (Some(surface), _) | (_, Some(surface)) => self.read_surface(&surface, area).resolved(),
            (None, None) => {
                let color = surface(self.read_point(), "read")?;
                ensure!(
                    color.encoding.index || !wanted.index,
                    InvalidOperation,
                    "the read buffer holds no colour indices"
                );
                let alike = color.encoding.is_integer() == wanted.is_integer();
                ensure!(alike, InvalidOperation, "only one of the format and the read buffer holds integers");
                self.read_surface(&color, area).resolved()
            }
        }
    }

    fn read_interleaved(&mut self, depth: &Surface, stencil: &Surface, area: Area) -> Result<Snapshot> {
        let area = area.intersect(depth.bounds).intersect(stencil.bounds);
        let mut image = Image::new(Format::Z32F_S8, area.extent())?;
        // Either image may also hold the other's kind of value, which must not be taken.
        for (surface, depth, index) in [(depth, true, 0), (stencil, false, !0)] {
            let options =
                Options { mask: pixel::WriteMask { depth, index, ..pixel::WriteMask::ALL }, ..Options::PLAIN };
            pixel::convert(self.read_surface(surface, area).view(), image.view_mut(), &options);
        }
        Ok(Snapshot::of(image, Format::Z32F_S8.into(), area))
    }
}
