//! The part of a texture and its sampler that is compiled into the shader.

use ir::{Builder, CompareFunc, Lookup, LookupMode, Op, TextureKind, Value};
use pixel::{Channel, Format, Kind, Swizzle};

use super::{Filter, Wrap};

/// What a shader must know of a texture. State that makes no difference is left at one value, so that textures which
/// are sampled alike share a program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextureKey {
    pub(super) kind: TextureKind,
    /// Linear if sRGB is not to be decoded.
    pub(super) format: Format,
    /// Whether a depth-stencil format gives its stencil.
    pub(super) stencil: bool,
    /// From stored channels to the result.
    pub(super) swizzle: [Swizzle; 4],
    /// Whether the images include a one-texel border along each filtered axis.
    pub(super) border: bool,
    pub(super) wrap: [Wrap; 3],
    pub(super) mag: Filter,
    pub(super) min: Filter,
    /// `None` if there is only one level to sample.
    pub(super) mip: Option<Filter>,
    pub(super) anisotropic: bool,
    pub(super) compare: Option<CompareFunc>,
    /// Whether filtering crosses the edges of cube faces.
    pub(super) seamless: bool,
    /// Whether the texture is filtered as bytes.
    pub(super) packed: bool,
    /// Whether texels must be asked for before they are read: see [`pixel::codec::Deferred`].
    pub(super) deferred: bool,
}

impl TextureKey {
    /// Writes a front end's look-up for a texture with this key. One that is missing gives opaque black and no size.
    pub fn lower(key: Option<TextureKey>, b: &mut Builder, mut lookup: Lookup, args: &[Value]) -> [Value; 4] {
        let zero = b.float(0.0);
        let one = b.float(1.0);
        let Some(key) = key.filter(|key| key.kind == lookup.kind) else {
            return [zero, zero, zero, if lookup.mode == LookupMode::Size { zero } else { one }];
        };
        let mut args = args.to_vec();
        if lookup.mode == LookupMode::Size {
            return b.sample(lookup, &args);
        }
        if lookup.shadow && !key.compares() {
            args.remove(lookup.kind.coordinates());
            lookup.shadow = false;
        }
        let mut channels = b.sample(lookup, &args);
        if key.packed && lookup.mode != LookupMode::Fetch {
            // The optimiser sees these, and leaves them out where the bytes are only packed again.
            let word = channels[0];
            channels = key.channels().map(|channel| b.with_bits(Op::Unpack8, word, channel.map_or(0, Channel::shift)));
        }
        let one = if key.is_integer() { b.bits(1) } else { one };
        let mut texel = Swizzle::apply(key.swizzle, channels, zero, one);
        if lookup.scalar && texel[..3] == [zero; 3] {
            texel[0] = texel[3];
        }
        texel
    }

    /// Whether the texture is filtered as bytes.
    pub fn is_packed(self) -> bool {
        self.packed
    }

    /// Whether a shadow look-up would compare.
    pub fn compares(self) -> bool {
        self.compare.is_some()
    }

    /// The stored channels that are sampled.
    pub(super) fn channels(self) -> [Option<Channel>; 4] {
        let format = self.format.descriptor();
        match (format.depth, format.stencil) {
            (None, None) => format.channels,
            (depth, stencil) => [if self.stencil { stencil.or(depth) } else { depth.or(stencil) }, None, None, None],
        }
    }

    pub(super) fn is_integer(self) -> bool {
        self.channels()[0].is_some_and(|channel| matches!(channel.kind, Kind::Uint | Kind::Sint))
    }

    /// The images of one level.
    pub(super) fn faces(self) -> usize {
        if self.kind == TextureKind::Cube { 6 } else { 1 }
    }

    /// The axes of an image that are filtered.
    pub(super) fn filtered_axes(self) -> usize {
        if self.kind == TextureKind::Cube { 2 } else { self.kind.axes() }
    }
}
