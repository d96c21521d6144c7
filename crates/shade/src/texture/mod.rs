//! Texture sampling.

mod view;

pub use view::{CompareFunc, Filter, Sampler, TextureImages, TextureKind, TextureView, Wrap};
