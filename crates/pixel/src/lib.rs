//! Texel formats, image storage and pixel conversion. Nothing here knows a GLenum or a context.

mod bands;
mod bytes;
pub mod codec;
mod convert;
mod encoding;
mod format;
mod image;
pub mod imaging;
pub mod number;
pub mod resample;
mod storage;
mod transfer;
mod view;

pub use bytes::{Bytes, OutOfMemory};
pub use convert::{Converter, Options, WriteMask, convert, copy, fill};
pub use encoding::{Bits, DataType, Encoding, Order};
pub use format::{Channel, Components, Descriptor, Format, Kind, Scalar, Swizzle};
pub use image::{Extent, Image, ImageGuard, LeasedImage, SharedImage};
pub use storage::{Account, Lease, MovableLease, StorageId};
pub use transfer::{PixelMap, PixelMaps, ScaleBias, Transfer};
pub use view::{Layout, Origin, Packing, Pixels, View, ViewMut};
