//! Stored images, and the handle through which textures and framebuffers share one.

use std::any::Any;
use std::ops::{Deref, DerefMut, Range};
use std::sync::Arc;

use parking_lot::{Mutex, MutexGuard};
use pool::Progress;

use crate::codec::{Codec, Deferred};
use crate::{Bytes, Format, Lease, OutOfMemory};

/// A size in texels. `depth` counts slices or array layers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Extent {
    pub width: u32,
    pub height: u32,
    pub depth: u32,
}

impl Extent {
    pub const fn new(width: u32, height: u32, depth: u32) -> Self {
        Self { width, height, depth }
    }

    pub const fn is_empty(self) -> bool {
        self.width == 0 || self.height == 0 || self.depth == 0
    }
}

/// Texels in linear rows, row 0 at the bottom. Each sample of each layer is a whole plane, at
/// `layer * samples + sample`. A 1D array has height 1, and border texels are part of the image.
#[derive(Debug)]
pub struct Image {
    format: Format,
    extent: Extent,
    samples: u32,
    bytes: Bytes,
    /// Present if some texels may be yet to be decoded. Only a [`SharedImage`] sets it, and that lends nothing of the
    /// image before they have been.
    deferred: Option<Arc<Deferred>>,
    /// The scene that was last set to draw into it, on other threads. A [`SharedImage`] waits for that likewise.
    pub writer: Progress,
    /// What the last writer noted about the texels. Any other mutable access drops it.
    pub note: Option<Box<dyn Any + Send + Sync>>,
}

impl Image {
    /// A zeroed single-sample image.
    pub fn new(format: Format, extent: Extent) -> Result<Self, OutOfMemory> {
        Self::with_samples(format, extent, 1)
    }

    /// A zeroed image with `samples` planes a layer; 0 counts as 1.
    pub fn with_samples(format: Format, extent: Extent, samples: u32) -> Result<Self, OutOfMemory> {
        let samples = samples.max(1);
        let len = [extent.width, extent.height, extent.depth, samples]
            .into_iter()
            .try_fold(format.bytes(), |len, factor| len.checked_mul(factor as usize))
            .ok_or(OutOfMemory)?;
        Ok(Self {
            format,
            extent,
            samples,
            bytes: Bytes::zeroed(len)?,
            deferred: None,
            writer: Progress::default(),
            note: None,
        })
    }

    fn settle(&self) {
        self.writer.finish();
        if let Some(deferred) = &self.deferred {
            deferred.finish();
        }
    }

    pub fn try_clone(&self) -> Result<Self, OutOfMemory> {
        Ok(Self { bytes: self.bytes.try_clone()?, deferred: None, writer: Progress::default(), note: None, ..*self })
    }

    pub fn format(&self) -> Format {
        self.format
    }

    pub fn extent(&self) -> Extent {
        self.extent
    }

    pub fn width(&self) -> u32 {
        self.extent.width
    }

    pub fn height(&self) -> u32 {
        self.extent.height
    }

    pub fn depth(&self) -> u32 {
        self.extent.depth
    }

    pub fn samples(&self) -> u32 {
        self.samples
    }

    /// The distance between rows, in bytes. Rows have no padding.
    #[inline]
    pub fn row_stride(&self) -> usize {
        self.extent.width as usize * self.format.bytes()
    }

    /// The distance between planes, in bytes.
    #[inline]
    pub fn plane_stride(&self) -> usize {
        self.row_stride() * self.extent.height as usize
    }

    pub fn bytes(&self) -> &Bytes {
        &self.bytes
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        self.note = None;
        &mut self.bytes
    }

    /// The first texel, as a pointer that may also reach the slack of [`Bytes`].
    pub fn as_mut_ptr(&mut self) -> *mut u8 {
        self.note = None;
        self.bytes.as_mut_ptr()
    }

    #[inline]
    pub fn row(&self, y: u32, plane: u32) -> &[u8] {
        &self.bytes[self.row_range(y, plane)]
    }

    #[inline]
    pub fn row_mut(&mut self, y: u32, plane: u32) -> &mut [u8] {
        let range = self.row_range(y, plane);
        &mut self.bytes_mut()[range]
    }

    #[inline]
    fn row_range(&self, y: u32, plane: u32) -> Range<usize> {
        let start = plane as usize * self.plane_stride() + y as usize * self.row_stride();
        start..start + self.row_stride()
    }
}

/// An image as recorded work holds it: its shape, and a lease on its texels.
#[derive(Clone, Debug)]
pub struct LeasedImage {
    pub format: Format,
    pub extent: Extent,
    pub samples: u32,
    pub texels: Lease,
    /// For a compressed image: what must be asked before any of the texels is read.
    pub deferred: Option<Arc<Deferred>>,
}

impl Image {
    pub fn lease(&self) -> LeasedImage {
        LeasedImage {
            format: self.format,
            extent: self.extent,
            samples: self.samples,
            texels: self.bytes.lease_all(),
            deferred: self.deferred.clone(),
        }
    }
}

/// A handle to an image that several objects and threads use. It is written in place.
///
/// Recorded work takes a [`LeasedImage`]. A command that reads texels itself takes a snapshot for as long as it runs.
/// Should another thread write meanwhile, which GL leaves undefined, that write moves to a copy rather than wait: two
/// threads that copy between the same images in opposite directions would otherwise wait for each other for ever.
#[derive(Clone, Debug)]
pub struct SharedImage(Arc<Mutex<Arc<Image>>>);

impl SharedImage {
    pub fn new(image: Image) -> Self {
        Self(Arc::new(Mutex::new(Arc::new(image))))
    }

    /// The present contents. Waits for any writer.
    pub fn snapshot(&self) -> Arc<Image> {
        let image = self.0.lock();
        image.settle();
        image.clone()
    }

    pub fn lease(&self) -> LeasedImage {
        self.0.lock().lease()
    }

    /// Locks the image for writing.
    pub fn lock_mut(&self) -> Result<ImageGuard<'_>, OutOfMemory> {
        self.lock_unique(Image::try_clone)
    }

    /// Like [`Self::lock_mut`], for a writer that sets every texel: the old contents need not be copied.
    pub fn lock_overwrite(&self) -> Result<ImageGuard<'_>, OutOfMemory> {
        self.lock_unique(|old| Image::with_samples(old.format, old.extent, old.samples))
    }

    /// Replaces the texels by those of `blocks`, which are decoded when they are first needed. Until then, `blocks` must
    /// stay as it is for the picture to be right.
    pub fn decode_lazily(&self, codec: Codec, blocks: &Image) -> Result<(), OutOfMemory> {
        if let Some(superseded) = &self.0.lock().deferred {
            superseded.abandon();
        }
        let mut image = self.lock_overwrite()?;
        // SAFETY: `snapshot` and `lock_unique` are the only ways to the bytes, and both finish the decoding first.
        let deferred = unsafe { Deferred::new(codec, blocks, &mut image) };
        image.deferred = Some(Arc::new(deferred));
        Ok(())
    }

    /// Completes the drawing and the decoding that the texels are waiting for.
    pub fn settle(&self) {
        self.0.lock().settle();
    }

    pub fn writer(&self) -> Progress {
        self.0.lock().writer.clone()
    }

    fn lock_unique(&self, renew: fn(&Image) -> Result<Image, OutOfMemory>) -> Result<ImageGuard<'_>, OutOfMemory> {
        let mut guard = self.0.lock();
        guard.settle();
        if Arc::get_mut(&mut guard).is_none() {
            *guard = Arc::new(renew(&guard)?);
        }
        Ok(ImageGuard(guard))
    }

    pub fn ptr_eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// A number that identifies the handle while it lives. Lock several images in this order.
    pub fn id(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }
}

/// Exclusive access to the image of a [`SharedImage`].
pub struct ImageGuard<'a>(MutexGuard<'a, Arc<Image>>);

impl Deref for ImageGuard<'_> {
    type Target = Image;

    fn deref(&self) -> &Image {
        &self.0
    }
}

impl DerefMut for ImageGuard<'_> {
    fn deref_mut(&mut self) -> &mut Image {
        Arc::get_mut(&mut self.0).expect("no snapshot can be taken while the lock is held")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_lease_does_not_make_a_write_move() {
        let shared = SharedImage::new(Image::new(Format::R8, Extent::new(2, 1, 1)).unwrap());
        let leased = shared.lease();
        shared.lock_mut().unwrap().bytes_mut()[1] = 5;
        assert_eq!(leased.texels.read::<u8>(1), Some(5));
    }

    #[test]
    fn a_write_leaves_snapshots_unchanged() {
        let shared = SharedImage::new(Image::new(Format::R8, Extent::new(2, 1, 1)).unwrap());
        shared.lock_mut().unwrap().bytes_mut()[0] = 1;
        let before = shared.snapshot();
        shared.lock_mut().unwrap().bytes_mut()[1] = 2;
        assert_eq!(before.row(0, 0), [1, 0]);
        assert_eq!(shared.snapshot().row(0, 0), [1, 2]);
    }
}
