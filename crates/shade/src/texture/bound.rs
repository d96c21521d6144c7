//! A texture and a sampler, checked and made ready for look-ups.

use std::sync::Arc;

use pixel::codec::Deferred;
use pixel::{Channel, Descriptor, Format, Kind, LeasedImage, MovableLease, Swizzle};

use super::{Filter, Sampler, TextureImages, TextureKey, TextureKind, TextureView, Wrap};

/// The most samples along an anisotropic footprint.
const MOST_PROBES: f32 = 16.0;
/// A size is shifted right by its level, which must stay well below 32.
const MOST_LEVELS: usize = 16;

/// A number that look-ups need, and that is not part of the key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Field {
    /// Of the first level along an axis, without the border. Layers are the third, whatever the kind.
    Size(u8),
    LastLevel,
    Samples,
    /// These four are floats.
    LodBias,
    MinLod,
    MaxLod,
    MostProbes,
    /// The border colour's value for a stored channel. For a packed texture, the first has all their bytes.
    Border(u8),
}

#[derive(Debug)]
pub struct Texture {
    key: TextureKey,
    sampler: Sampler,
    /// Level by level, and within a level face by face.
    images: Vec<MovableLease>,
    /// The images that were not yet wholly decoded, each with its place.
    undecoded: Vec<(u32, Arc<Deferred>)>,
    /// See [`Field::Size`]. None is 0.
    size: [u32; 3],
    samples: u32,
}

impl Texture {
    /// `None` if the view has no texels, or is not made of images that belong together.
    pub fn new(view: TextureView, sampler: Sampler) -> Option<Texture> {
        let images = match &view.images {
            TextureImages::Levels(levels) => levels.as_slice(),
            TextureImages::Buffer { data, format, texels } => {
                let width = (data.len().min(i32::MAX as usize) / format.bytes()).min(*texels as usize);
                let start = data.range().start;
                let texels = data.with_range(start..start + width * format.bytes());
                &[LeasedImage {
                    format: *format,
                    extent: pixel::Extent::new(width as u32, 1, 1),
                    samples: 1,
                    texels,
                    deferred: None,
                }]
            }
        };
        let first = images.first()?;
        let is_deferred = images.iter().any(|image| image.deferred.is_some());
        let key = TextureKey { deferred: is_deferred, ..make_key(&view, &sampler, first.format, images.len())? };
        let size = size_without_border(key, first)?;
        let fits =
            |(index, image): (usize, &LeasedImage)| is_level_of(key, image, size, first.samples, index / key.faces());
        let is_chain = images.len().is_multiple_of(key.faces()) && images.len() <= MOST_LEVELS * key.faces();
        if !is_chain || !images.iter().enumerate().all(fits) || (key.faces() == 6 && size[0] != size[1]) {
            return None;
        }
        let undecoded = (0..).zip(images).filter_map(|(place, image)| Some((place, image.deferred.clone()?)));
        let undecoded = undecoded.filter(|(_, image)| !image.is_complete()).collect();
        let leases = images.iter().map(|image| MovableLease::new(image.texels.clone()));
        Some(Texture { key, sampler, images: leases.collect(), undecoded, size, samples: first.samples })
    }

    /// What a shader that samples this texture must be compiled for.
    #[inline]
    pub fn key(&self) -> TextureKey {
        self.key
    }

    /// The size of this description, without the texels.
    pub fn allocated_bytes(&self) -> usize {
        size_of::<Texture>() + size_of_val(&self.images[..])
    }

    /// The storage that look-ups read.
    pub fn leases(&self) -> impl ExactSizeIterator<Item = &MovableLease> {
        self.images.iter()
    }

    /// The images in which a texel must be asked for before it is read, each with its place.
    #[inline]
    pub(crate) fn undecoded(&self) -> impl Iterator<Item = (u32, &Deferred)> {
        self.undecoded.iter().filter(|(_, image)| !image.is_complete()).map(|(place, image)| (*place, &**image))
    }

    pub(crate) fn field(&self, field: Field) -> u32 {
        match field {
            Field::Size(axis) => self.size[usize::from(axis)],
            Field::LastLevel => (self.images.len() / self.key.faces() - 1) as u32,
            Field::Samples => self.samples,
            Field::LodBias => self.sampler.lod_bias.to_bits(),
            Field::MinLod => self.sampler.min_lod.to_bits(),
            Field::MaxLod => self.sampler.max_lod.to_bits(),
            Field::MostProbes => self.sampler.max_anisotropy.min(MOST_PROBES).floor().to_bits(),
            Field::Border(_) if self.key.packed => {
                let byte = |index: usize| (f32::from_bits(self.border_channel(index)) * 255.0 + 0.5) as u32 & 255;
                let channels = self.key.channels().into_iter().enumerate();
                channels.filter_map(|(index, channel)| Some(byte(index) << channel?.shift())).sum()
            }
            Field::Border(index) => self.border_channel(index.into()),
        }
    }

    fn border_channel(&self, index: usize) -> u32 {
        let format = self.key.format.descriptor();
        let value = self.sampler.border[format.source(index).unwrap_or(0)];
        self.key.channels()[index].map_or(0, |channel| clamp_border(value, channel, format))
    }
}

fn make_key(view: &TextureView, sampler: &Sampler, format: Format, images: usize) -> Option<TextureKey> {
    let is_cube = view.kind == TextureKind::Cube;
    let format = if sampler.srgb_decode { format } else { format.linear() };
    let mut key = TextureKey {
        kind: view.kind,
        format,
        stencil: view.stencil,
        swizzle: Swizzle::compose(format.descriptor().swizzle, view.swizzle),
        border: view.border,
        wrap: sampler.wrap,
        mag: sampler.mag,
        min: sampler.min,
        mip: sampler.mip,
        anisotropic: false,
        compare: None,
        seamless: sampler.seamless && is_cube && !view.border,
        packed: false,
        deferred: false,
    };
    let channels = key.channels();
    if key.is_integer() {
        key.mag = Filter::Nearest;
        key.min = Filter::Nearest;
        key.mip = key.mip.and(Some(Filter::Nearest));
    }
    if images == key.faces() {
        key.mip = None;
    }
    if key.seamless {
        // Wraps do not apply (section 3.8.10). This one leaves a coordinate free to reach half a texel over the edge.
        key.wrap = [Wrap::Clamp; 3];
    }
    let axes = key.filtered_axes();
    key.wrap[axes..].fill(Wrap::Repeat);
    key.anisotropic = sampler.max_anisotropy > 1.0 && key.min == Filter::Linear && !is_cube;
    key.compare = sampler.compare.filter(|_| channels[0] == format.descriptor().depth);
    let all_bytes = channels.iter().flatten().all(|channel| (channel.kind, channel.bits) == (Kind::Unorm, 8));
    key.packed = all_bytes && !format.descriptor().srgb && !key.border && !key.seamless;
    channels[0].map(|_| key)
}

/// `None` if nothing is inside the border.
fn size_without_border(key: TextureKey, image: &LeasedImage) -> Option<[u32; 3]> {
    let mut size = [image.extent.width, image.extent.height, image.extent.depth];
    for size in &mut size[..key.filtered_axes()] {
        *size = size.checked_sub(2 * u32::from(key.border))?;
    }
    (!size.contains(&0)).then_some(size)
}

/// Whether an image has all the texels that look-ups will take this level of a texture to have.
fn is_level_of(key: TextureKey, image: &LeasedImage, first: [u32; 3], samples: u32, level: usize) -> bool {
    let halved = |axis: usize| if axis == 2 && key.kind.is_array() { first[2] } else { (first[axis] >> level).max(1) };
    let factors = [image.extent.width, image.extent.height, image.extent.depth, samples];
    let bytes = factors.into_iter().map(u128::from).product::<u128>() * key.format.bytes() as u128;
    // A float must hold any coordinate to half a texel. Buffers, which are only fetched from, are not filtered.
    let is_filterable = key.kind == TextureKind::Buffer || first.iter().all(|&size| size <= 1 << 22);
    size_without_border(key, image) == Some([0, 1, 2].map(halved))
        && is_filterable
        && samples > 0
        && bytes == image.texels.len() as u128
        && u32::try_from(bytes).is_ok()
}

/// A border colour is held to what the format can store (section 3.8.8).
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
