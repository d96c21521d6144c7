//! The part of sampling that is compiled into the shader.

use ir::{Builder, Lookup, LookupMode, Op, TextureKind, Value};
use pixel::Swizzle;

/// What a shader must know of a texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TextureKey {
    pub(super) kind: TextureKind,
    /// From stored channels to the result.
    pub(super) swizzle: [Swizzle; 4],
    pub(super) integer: bool,
    /// The bit at which each stored channel starts, if the texture is filtered as bytes.
    pub(super) packed: Option<[u8; 4]>,
    pub(super) compares: bool,
}

impl TextureKey {
    /// Writes a front end's look-up for a texture with this key. One that is missing gives opaque black and no size.
    pub fn lower(key: Option<TextureKey>, b: &mut Builder, mut lookup: Lookup, args: &[Value]) -> [Value; 4] {
        let (zero, one) = (b.float(0.0), b.float(1.0));
        let Some(key) = key.filter(|key| key.kind == lookup.kind) else {
            return [zero, zero, zero, if lookup.mode == LookupMode::Size { zero } else { one }];
        };
        let mut args = args.to_vec();
        if lookup.mode == LookupMode::Size {
            return b.sample(lookup, &args);
        }
        if lookup.shadow && !key.compares {
            args.remove(lookup.kind.coordinates());
            lookup.shadow = false;
        }
        let channels = match key.packed.filter(|_| lookup.mode != LookupMode::Fetch) {
            Some(shifts) => {
                let [word, ..] = b.sample(Lookup { packed: true, ..lookup }, &args);
                shifts.map(|shift| b.with_bits(Op::Unpack8, word, shift.into()))
            }
            None => b.sample(lookup, &args),
        };
        let mut texel = Swizzle::apply(key.swizzle, channels, zero, if key.integer { b.bits(1) } else { one });
        if lookup.scalar && texel[..3] == [zero; 3] {
            texel[0] = texel[3];
        }
        texel
    }

    /// Whether the texture is filtered as bytes.
    pub fn is_packed(self) -> bool {
        self.packed.is_some()
    }

    /// Whether a shadow look-up would compare.
    pub fn compares(self) -> bool {
        self.compares
    }
}
