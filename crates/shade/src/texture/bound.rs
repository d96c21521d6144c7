//! A texture and a sampler, digested for the kernels.

use pixel::{Channel, Descriptor, Format, Kind, LeasedImage, MovableLease, Swizzle};

use super::{Filter, Sampler, TextureImages, TextureKey, TextureKind, TextureView};

/// One level, or one face of a level.
#[derive(Debug)]
pub(super) struct Image {
    pub texels: MovableLease,
    /// Without the border, and never 0. Layers are the third, whatever the kind.
    pub size: [i32; 3],
    /// Texels from one row to the next, and from one plane to the next. An image has less than 2³² bytes.
    pub row: u32,
    pub plane: u32,
    /// The number of the first texel that is not border.
    pub origin: u32,
    pub samples: u32,
}

#[derive(Debug)]
pub struct Texture {
    pub(super) view: TextureView,
    pub(super) sampler: Sampler,
    pub(super) images: Vec<Image>,
    pub(super) faces: usize,
    pub(super) last_level: i32,
    pub(super) format: &'static Descriptor,
    /// The stored channels that are sampled.
    pub(super) channels: [Option<Channel>; 4],
    pub(super) srgb: [bool; 4],
    /// The border colour as stored channels, and as a packed texel.
    pub(super) border: [u32; 4],
    pub(super) packed_border: u32,
    key: TextureKey,
}

impl Texture {
    /// `None` if the view has no texels, or is not made of images that belong together.
    pub fn new(view: TextureView, mut sampler: Sampler) -> Option<Texture> {
        let faces = if view.kind == TextureKind::Cube { 6 } else { 1 };
        let (format, images) = images(&view)?;
        let halved = |level: usize, axis: usize| {
            if axis == 2 && view.kind.is_array() { images[0].size[2] } else { (images[0].size[axis] >> level).max(1) }
        };
        let chained = images.len() <= 16 * faces
            && images
                .iter()
                .enumerate()
                .all(|(index, image)| image.size == [0, 1, 2].map(|axis| halved(index / faces, axis)));
        if images.len() % faces != 0 || !chained {
            return None;
        }
        let format = if sampler.srgb_decode { format } else { format.linear() }.descriptor();
        let channels = match (format.depth, format.stencil) {
            (None, None) => format.channels,
            (depth, stencil) => [if view.stencil { stencil.or(depth) } else { depth.or(stencil) }, None, None, None],
        };
        let integer = matches!(channels[0]?.kind, Kind::Uint | Kind::Sint);
        if integer {
            (sampler.mag, sampler.min, sampler.mip) =
                (Filter::Nearest, Filter::Nearest, sampler.mip.and(Some(Filter::Nearest)));
        }
        if sampler.min == Filter::Nearest || view.kind == TextureKind::Cube {
            sampler.max_anisotropy = 1.0;
        }
        sampler.seamless &= view.kind == TextureKind::Cube && !view.border;
        sampler.compare = sampler.compare.filter(|_| channels[0] == format.depth);

        let border: [u32; 4] = std::array::from_fn(|index| {
            let value = sampler.border[format.source(index).unwrap_or(0)];
            channels[index].map_or(0, |channel| clamp_border(value, channel, format))
        });
        let bytes = channels.map(|channel| channel.filter(|channel| (channel.kind, channel.bits) == (Kind::Unorm, 8)));
        let packed = bytes == channels && !format.srgb && !view.border && !sampler.seamless;
        let shifts = bytes.map(|channel| channel.map_or(0, |channel| channel.offset));
        let byte = |index: usize| ((f32::from_bits(border[index]) * 255.0 + 0.5) as u32 & 255) << shifts[index];
        Some(Texture {
            key: TextureKey {
                kind: view.kind,
                swizzle: Swizzle::compose(format.swizzle, view.swizzle),
                integer,
                packed: packed.then_some(shifts),
                compares: sampler.compare.is_some(),
            },
            srgb: std::array::from_fn(|index| format.srgb && format.source(index) != Some(3)),
            packed_border: (0..4).map(byte).fold(0, |word, byte| word | byte),
            last_level: (images.len() / faces) as i32 - 1,
            view,
            sampler,
            images,
            faces,
            format,
            channels,
            border,
        })
    }

    /// What a shader that samples this texture must be compiled for.
    pub fn key(&self) -> TextureKey {
        self.key
    }

    /// The size of this description, without the texels.
    pub fn allocated_bytes(&self) -> usize {
        size_of::<Texture>() + self.images.len() * (size_of::<Image>() + size_of::<LeasedImage>())
    }

    /// The storage that look-ups read.
    pub fn leases(&self) -> impl Iterator<Item = &MovableLease> {
        self.images.iter().map(|image| &image.texels)
    }

    /// The axes of an image that are filtered.
    #[inline(always)]
    pub(super) fn filtered_axes(&self) -> usize {
        if self.faces == 6 { 2 } else { self.view.kind.axes() }
    }
}

fn images(view: &TextureView) -> Option<(Format, Vec<Image>)> {
    match &view.images {
        TextureImages::Buffer { data, format, texels } => {
            let width = (data.len() / format.bytes()).min(*texels as usize).min(i32::MAX as usize) as i32;
            let image = Image {
                texels: MovableLease::new(data.clone()),
                size: [width, 1, 1],
                row: 0,
                plane: 0,
                origin: 0,
                samples: 1,
            };
            (width > 0).then(|| (*format, vec![image]))
        }
        TextureImages::Levels(levels) => {
            let format = levels.first()?.format;
            let axes = if view.kind == TextureKind::Cube { 2 } else { view.kind.axes() };
            let border: [u32; 3] = std::array::from_fn(|axis| u32::from(view.border && axis < axes));
            let describe = |image: &LeasedImage| {
                let stored = [image.extent.width, image.extent.height, image.extent.depth];
                let size: [i32; 3] = std::array::from_fn(|axis| stored[axis] as i32 - 2 * border[axis] as i32);
                let (row, plane) = (stored[0], stored[0] * stored[1]);
                let origin = border[0] + border[1] * row + border[2] * plane;
                let described = Image {
                    texels: MovableLease::new(image.texels.clone()),
                    size,
                    row,
                    plane,
                    origin,
                    samples: image.samples,
                };
                let fits = size.iter().all(|&size| size > 0) && u32::try_from(image.texels.len()).is_ok();
                let bytes = stored
                    .iter()
                    .fold(u128::from(image.samples) * format.bytes() as u128, |all, &size| all * u128::from(size));
                (fits && bytes == image.texels.len() as u128).then_some(described)
            };
            Some((format, levels.iter().map(describe).collect::<Option<_>>()?))
        }
    }
}

fn clamp_border(bits: u32, channel: Channel, format: &Descriptor) -> u32 {
    let float = |low: f32, high: f32| f32::from_bits(bits).max(low).min(high).to_bits();
    let largest = (channel.mask() >> 1) as i32;
    match channel.kind {
        Kind::Unorm => float(0.0, 1.0),
        Kind::Snorm => float(-1.0, 1.0),
        Kind::Float if format.shared_exponent || channel.bits < 16 => float(0.0, 65504.0),
        Kind::Float => bits,
        Kind::Uint => bits.min(channel.mask()),
        Kind::Sint => (bits as i32).clamp(-largest - 1, largest) as u32,
    }
}
