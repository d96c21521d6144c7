//! The shader representation that fixed function, ARB programs and GLSL all lower to.

#![forbid(unsafe_code)]

mod texture;

pub use texture::TextureKind;
