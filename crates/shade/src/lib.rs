//! The batch machine that runs shaders, and the texture sampler.

mod texture;

pub use texture::{CompareFunc, Filter, Sampler, TextureImages, TextureKind, TextureView, Wrap};
