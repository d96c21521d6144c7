//! Texture sampling.
//!
//! The kernels give a texel's stored channels; the swizzle to RGBA is compiled into the shader by [`TextureKey`].
//! Textures with 8-bit channels are filtered as packed bytes with 8-bit weights, and all others as floats.

mod address;
mod bound;
mod cube;
mod decode;
mod fetch;
mod floats;
mod key;
mod lookup;
mod packed;
mod view;

pub use bound::Texture;
pub use key::TextureKey;
pub use view::{CompareFunc, Filter, Sampler, TextureImages, TextureKind, TextureView, Wrap};
