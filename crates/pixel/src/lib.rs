//! Texel formats, image storage and pixel conversion. Nothing here knows a GLenum or a context.

mod bytes;
mod format;
mod image;

pub use bytes::{Bytes, OutOfMemory};
pub use format::{Channel, Components, Descriptor, Format, Kind, Scalar, Swizzle};
pub use image::{Extent, Image, ImageGuard, SharedImage};
