//! One image of a texture, or the image of a renderbuffer.

use std::sync::Arc;

use parking_lot::Mutex;
use pixel::codec::{BLOCK, Codec, Deferred};
use pixel::imaging::ColorTable;
use pixel::{Encoding, Extent, Format, Image, Origin, OutOfMemory, Scalar, SharedImage, ViewMut};

use super::{InternalFormat, KindFacts, MAX_IMAGE_BYTES, TextureKind};

/// All that describes a level but its texels. A proxy has nothing more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shape {
    pub internal: InternalFormat,
    /// Includes the border. The layers of a 1D array are its depth.
    pub extent: Extent,
    pub border: u32,
    /// 0 without multisampling.
    pub samples: u32,
    /// Kept for queries and for completeness: the locations are always fixed.
    pub fixed_sample_locations: bool,
}

impl Shape {
    pub fn new(internal: InternalFormat, extent: Extent, border: u32) -> Self {
        Self { internal, extent, border, samples: 0, fixed_sample_locations: true }
    }

    /// Whether there is anything inside the border.
    pub fn has_texels(&self, kind: TextureKind) -> bool {
        let sizes = [self.extent.width, self.extent.height, self.extent.depth];
        sizes.into_iter().zip(kind.borders(self.border)).all(|(size, border)| size > 2 * border)
    }

    /// Whether the image is small enough to be addressed by the sampler.
    pub fn is_addressable(&self) -> bool {
        let factors = [self.extent.width, self.extent.height, self.extent.depth, self.samples.max(1)];
        factors.into_iter().map(u128::from).product::<u128>() * self.internal.format.bytes() as u128
            <= MAX_IMAGE_BYTES.into()
    }

    /// The size of the blocks, if the format is compressed.
    pub fn compressed_size(&self) -> Option<usize> {
        let codec = self.internal.codec()?;
        let blocks = Codec::blocks(self.extent);
        [blocks.width, blocks.height, blocks.depth]
            .into_iter()
            .try_fold(codec.block_format().bytes(), |size, count| size.checked_mul(count as usize))
    }

    /// How a program's pixels are stored in the image: sRGB is neither decoded nor encoded.
    pub fn encoding(&self) -> Encoding {
        let encoding = Encoding::from(self.internal.format).linear();
        if self.internal.is_paletted() { encoding.as_index() } else { encoding }
    }
}

/// A box of texels, counted from the corner of the border.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub origin: Origin,
    pub extent: Extent,
}

impl Region {
    pub fn whole(extent: Extent) -> Self {
        Self { origin: [0; 3], extent }
    }

    /// The blocks that the region touches.
    pub fn blocks(self) -> Self {
        let [x, y, z] = self.origin;
        let touched = Extent::new(x % BLOCK + self.extent.width, y % BLOCK + self.extent.height, self.extent.depth);
        Self { origin: [x / BLOCK, y / BLOCK, z], extent: Codec::blocks(touched) }
    }

    /// The texels that a region of blocks covers, in an image of size `limit`.
    fn texels(self, limit: Extent) -> Self {
        let [x, y, z] = [self.origin[0] * BLOCK, self.origin[1] * BLOCK, self.origin[2]];
        let width = self.extent.width * BLOCK;
        let height = self.extent.height * BLOCK;
        Self {
            origin: [x, y, z],
            extent: Extent::new(width.min(limit.width - x), height.min(limit.height - y), self.extent.depth),
        }
    }

    /// Whether the region is made of whole blocks, as far as an image of size `limit` has them.
    pub fn is_block_aligned(self, limit: Extent) -> bool {
        let aligned = |start: u32, size: u32, limit: u32| {
            start.is_multiple_of(BLOCK) && (size.is_multiple_of(BLOCK) || start + size == limit)
        };
        aligned(self.origin[0], self.extent.width, limit.width)
            && aligned(self.origin[1], self.extent.height, limit.height)
    }
}

pub struct Level {
    shape: Shape,
    image: SharedImage,
    /// The data of a compressed format, which `image` is decoded from.
    blocks: Option<Image>,
    /// The colours of a paletted image, and the palette that they came from.
    expanded: Mutex<Option<(Arc<ColorTable>, Arc<Image>)>>,
}

impl Level {
    /// A level whose texels are all zero.
    pub fn new(shape: Shape) -> Result<Self, OutOfMemory> {
        if !shape.is_addressable() {
            return Err(OutOfMemory);
        }
        let image = Image::with_samples(shape.internal.format, shape.extent, shape.samples)?;
        let codec = shape.internal.codec();
        let mut blocks =
            codec.map(|codec| Image::new(codec.block_format(), Codec::blocks(shape.extent))).transpose()?;
        if let (Some(Codec::Dxt1Rgba), Some(blocks)) = (codec, &mut blocks) {
            // A block of zeros would be opaque in this codec; this one is transparent black.
            pixel::fill(blocks.view_mut(), &[0, 0, 0, 0, 0xff, 0xff, 0xff, 0xff]);
        }
        Ok(Self { shape, image: SharedImage::new(image), blocks, expanded: Mutex::new(None) })
    }

    pub fn shape(&self) -> &Shape {
        &self.shape
    }

    pub fn image(&self) -> &SharedImage {
        &self.image
    }

    pub fn blocks(&self) -> Option<&Image> {
        self.blocks.as_ref()
    }

    /// Lets `write` set the texels of a region, in every sample, and then compresses them if the format says so.
    /// With `discard`, the rest of the level may be lost. Call `Context::before_write` first.
    pub(crate) fn write(
        &mut self,
        region: Region,
        discard: bool,
        write: impl FnOnce(ViewMut<'_>),
    ) -> Result<(), OutOfMemory> {
        if region.extent.is_empty() {
            return Ok(());
        }
        let mut image = if discard { self.image.lock_overwrite()? } else { self.image.lock_mut()? };
        let [x, y, z] = region.origin;
        // Each layer has one plane for each sample.
        let samples = image.samples();
        let planes = Extent { depth: region.extent.depth * samples, ..region.extent };
        write(image.view_mut().region([x, y, z * samples], planes).reinterpret(|_| self.shape.encoding()));
        *self.expanded.get_mut() = None;
        if let (Some(codec), Some(blocks)) = (self.shape.internal.codec(), &mut self.blocks) {
            let touched = region.blocks();
            let texels = touched.texels(self.shape.extent);
            // Decoding again makes the image show the losses, exactly as an upload of these blocks would.
            codec.encode(
                image.view().region(texels.origin, texels.extent),
                blocks.view_mut().region(touched.origin, touched.extent),
            );
            codec.decode(
                blocks.view().region(touched.origin, touched.extent),
                image.view_mut().region(texels.origin, texels.extent),
            );
        }
        Ok(())
    }

    /// Lets `write` set a region of blocks of a compressed level. Call `Context::before_write` first.
    pub fn write_blocks(&mut self, region: Region, write: impl FnOnce(ViewMut<'_>)) -> Result<(), OutOfMemory> {
        let (Some(codec), Some(blocks)) = (self.shape.internal.codec(), &mut self.blocks) else { return Ok(()) };
        if region.extent.is_empty() {
            return Ok(());
        }
        let is_large = blocks.bytes().len() / blocks.format().bytes() >= Deferred::LEAST_BLOCKS;
        if is_large && region == Region::whole(blocks.extent()) {
            write(blocks.view_mut());
            return self.image.decode_lazily(codec, blocks);
        }
        let mut image = self.image.lock_mut()?;
        let texels = region.texels(self.shape.extent);
        write(blocks.view_mut().region(region.origin, region.extent));
        codec.decode(
            blocks.view().region(region.origin, region.extent),
            image.view_mut().region(texels.origin, texels.extent),
        );
        Ok(())
    }

    /// The colours of a paletted level under `palette`. They are kept until the indices or the palette change.
    pub fn expand(&self, palette: &Arc<ColorTable>) -> Result<Arc<Image>, OutOfMemory> {
        let mut expanded = self.expanded.lock();
        if let Some((_, colors)) = expanded.as_ref().filter(|(used, _)| Arc::ptr_eq(used, palette)) {
            return Ok(colors.clone());
        }
        let mut colors = Image::new(Format::array(palette.components(), Scalar::Unorm8), self.shape.extent)?;
        palette.expand(&self.image.snapshot(), &mut colors);
        Ok(expanded.insert((palette.clone(), Arc::new(colors))).1.clone())
    }
}
