//! Texture sampling.
//!
//! The kernels give a texel's stored channels; the swizzle to RGBA is compiled into the shader by [`TextureKey`].
//! Textures with 8-bit channels are filtered as packed bytes with 8-bit weights, and all others as floats.
//! Like the machine itself, a look-up is a series of short loops over the whole batch, so that each decision is made
//! once and each loop's iterations overlap.

mod address;
mod bound;
mod cube;
mod decode;
mod fetch;
mod floats;
mod key;
mod levels;
mod lookup;
mod packed;
mod scratch;
mod view;
mod window;

pub use bound::Texture;
pub use key::TextureKey;
pub(crate) use scratch::Scratch;
pub use view::{Filter, Sampler, TextureImages, TextureKind, TextureView, Wrap};
