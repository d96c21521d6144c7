//! Textures, and the code that samples them.
//!
//! There is no general sampler. Each look-up is written out as the machine's own arithmetic, for exactly the format,
//! filters and wraps in its texture's [`TextureKey`]. Sizes, addresses and border colours come from the [`Texture`] when
//! the draw is recorded. Both tiers thus run the same look-up, and channels that the shader ignores cost nothing.
//!
//! The code follows section 3.8 of OpenGL 3.3: `level` chooses each lane's image, `axis` finds the texels that a
//! coordinate falls between, `filter` reads and blends them, and `decode` turns their bits into numbers.
//!
//! Textures with 8-bit channels are filtered as packed bytes with 8-bit weights, and all others as floats.
//!
//! **Every offset that is written here must lie within its image, whatever the coordinates are**, NaNs included. So must
//! every image number. Nothing checks them when they are read.

mod axis;
mod bound;
mod cube;
mod decode;
mod fetch;
mod filter;
mod key;
mod level;
mod view;

pub(crate) use bound::Field;
pub use bound::Texture;
pub(crate) use decode::{SRGB_TABLE, srgb_to_linear};
pub use key::TextureKey;
pub use view::{Filter, Sampler, TextureImages, TextureKind, TextureView, Wrap};

use ir::{Lookup, LookupMode};

use crate::code::{Emitter, Float, Int, Kind, Recipe, Value};

/// A filtered texel: its stored channels, or for a packed texture one word with all their bytes.
type Texel<'e> = Vec<Int<'e>>;

/// A look-up that is being written.
struct Sampling<'e> {
    emitter: &'e Emitter,
    key: TextureKey,
    lookup: Lookup,
    args: &'e [Value],
}

/// Writes a look-up that [`TextureKey::lower`] has made for `key`, and gives its four results.
pub(crate) fn emit_lookup(emitter: &Emitter, key: Option<TextureKey>, lookup: Lookup, args: &[Value]) -> [Value; 4] {
    let results = key.filter(|key| key.kind == lookup.kind).map_or(Vec::new(), |key| {
        let sampling = Sampling { emitter, key, lookup, args };
        match lookup.mode {
            LookupMode::Size => sampling.size(),
            LookupMode::Fetch => sampling.fetch(),
            _ => sampling.sample(),
        }
    });
    std::array::from_fn(|index| results.get(index).map_or_else(|| emitter.literal(0), |result| result.value))
}

impl<'e> Sampling<'e> {
    fn field(&self, field: Field) -> Int<'e> {
        Int::of(self.emitter, self.emitter.share(Kind::Uniform(Recipe::Texture(self.lookup.sampler, field)), &[]))
    }

    /// The number that reads know an image by, from its place among those of the texture.
    fn image_number(&self, place: Int<'e>) -> Int<'e> {
        Int::of(self.emitter, self.emitter.share(Kind::Uniform(Recipe::FirstImage(self.lookup.sampler)), &[])) + place
    }

    fn float_arg(&self, index: usize) -> Float<'e> {
        Float::of(self.emitter, self.args[index])
    }

    /// One of the arguments that follow the coordinates and the shadow reference.
    fn mode_arg(&self, index: usize) -> Float<'e> {
        self.float_arg(self.key.kind.coordinates() + usize::from(self.lookup.shadow) + index)
    }

    /// The size of a level along a filtered axis, without the border.
    fn size_along(&self, axis: usize, level: Int<'e>) -> Int<'e> {
        (self.field(Field::Size(axis as u8)) >> level).max(1)
    }

    /// The bytes from one texel of a level to the next along an axis. Layers and samples come after the last.
    fn stride_along(&self, axis: usize, level: Int<'e>) -> Int<'e> {
        let with_border = |axis: usize| self.size_along(axis, level) + 2 * i32::from(self.key.border);
        (0..axis).fold(self.emitter.int(self.key.format.bytes() as i32), |stride, inner| with_border(inner) * stride)
    }
}
