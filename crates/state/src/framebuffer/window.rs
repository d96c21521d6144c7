//! The buffers of a window-system drawable, which make up a context's default framebuffer.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicU64, Ordering};

use parking_lot::Mutex;
use pixel::{Extent, Format, Image, OutOfMemory, SharedImage, StorageId};

/// The most auxiliary colour buffers that a drawable can have.
pub const MAX_AUX_BUFFERS: u8 = 4;
/// The format of every accumulation buffer.
pub const ACCUMULATION_FORMAT: Format = Format::RGBA16_SNORM;
/// How often in one frame the window system is asked for a window's size, on no more than a doubt.
const SIZE_CHECKS_PER_FRAME: u32 = 4;

/// Which buffers a drawable has, and their formats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Visual {
    /// The format of every colour buffer.
    pub color: Format,
    /// `GL_FRAMEBUFFER_SRGB` makes drawing encode as sRGB, although `color` is linear. Everything else, such as the
    /// resolving of samples at a swap, takes the colours as they are.
    pub srgb_capable: bool,
    /// The colour buffers hold indices, in their red channel.
    pub indexed: bool,
    pub double_buffered: bool,
    /// The front and the back buffer are one image, as in an EGL pbuffer.
    pub front_is_back: bool,
    pub depth_stencil: Option<Format>,
    pub accumulation: bool,
    pub aux_buffers: u8,
    /// Samples a pixel; 0 without multisampling.
    pub samples: u32,
}

impl Visual {
    /// A single colour buffer and nothing else.
    pub const fn new(color: Format) -> Self {
        Self {
            color,
            srgb_capable: false,
            indexed: false,
            double_buffered: false,
            front_is_back: false,
            depth_stencil: None,
            accumulation: false,
            aux_buffers: 0,
            samples: 0,
        }
    }

    /// The format of the colour buffers as a context sees them.
    pub fn attached_color(&self) -> Format {
        if self.srgb_capable { self.color.srgb() } else { self.color }
    }

    /// The bits of red, green, blue and alpha; all zero for an indexed visual.
    pub fn color_bits(&self) -> [u8; 4] {
        let bits = |index| self.color.descriptor().component(index).map_or(0, |channel| channel.bits);
        if self.indexed { [0; 4] } else { [0, 1, 2, 3].map(bits) }
    }

    pub fn index_bits(&self) -> u8 {
        self.color.descriptor().component(0).filter(|_| self.indexed).map_or(0, |channel| channel.bits)
    }

    pub fn depth_bits(&self) -> u8 {
        self.depth_stencil.and_then(|format| format.descriptor().depth).map_or(0, |channel| channel.bits)
    }

    pub fn stencil_bits(&self) -> u8 {
        self.depth_stencil.and_then(|format| format.descriptor().stencil).map_or(0, |channel| channel.bits)
    }

    /// The bits of each of the accumulation buffer's four channels.
    pub fn accumulation_bits(&self) -> u8 {
        if self.accumulation { 16 } else { 0 }
    }

    pub fn has(&self, buffer: WindowColor) -> bool {
        match buffer {
            WindowColor::Front => true,
            WindowColor::Back => self.double_buffered,
            WindowColor::Aux(index) => index < self.aux_buffers,
        }
    }
}

/// One of a drawable's colour buffers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WindowColor {
    Front,
    Back,
    Aux(u8),
}

/// What a context asks of the window system. Flush recorded drawing before either call.
pub trait Drawable: Send + Sync {
    fn buffers(&self) -> &WindowBuffers;
    /// Resizes the buffers if the window has changed size. For an X window this is a round trip to the server.
    fn refresh_size(&self);
    /// Shows the front buffer if GL has changed it, and returns once all that has been shown has arrived.
    fn present_front(&self);
}

/// Writes what is on show into the first plane of a new front buffer.
pub type FrontLoader = Box<dyn Fn(&mut Image) + Send + Sync>;

/// Tells the present contents of an image from all earlier ones, and from those of any other.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Revision {
    pub storage: StorageId,
    generation: u64,
}

impl Revision {
    pub fn of(image: &Image) -> Self {
        Self { storage: image.bytes().id(), generation: image.bytes().generation() }
    }
}

/// The images of a drawable. Each is allocated when first asked for, so unused buffers cost nothing.
pub struct WindowBuffers {
    visual: Visual,
    images: Mutex<Images>,
    generation: AtomicU64,
    load_front: Option<FrontLoader>,
    /// The window may have another size by now, so the window system must be asked before the next drawing.
    size_in_doubt: AtomicBool,
    /// How many more doubts about the size are heeded in this frame. It stays 0 for a drawable of fixed size.
    size_checks_left: AtomicU32,
}

#[derive(Default)]
struct Images {
    size: (u32, u32),
    color: [Option<SharedImage>; 2 + MAX_AUX_BUFFERS as usize],
    depth_stencil: Option<SharedImage>,
    accumulation: Option<SharedImage>,
    /// The contents that the front buffer had when it was last loaded or shown.
    shown: Option<Revision>,
}

impl Images {
    fn color(&mut self, buffer: WindowColor) -> &mut Option<SharedImage> {
        let slot = match buffer {
            WindowColor::Front => 0,
            WindowColor::Back => 1,
            WindowColor::Aux(index) => 2 + usize::from(index),
        };
        &mut self.color[slot]
    }

    fn front_revision(&mut self) -> Option<Revision> {
        self.color(WindowColor::Front).as_ref().map(|front| Revision::of(&front.snapshot()))
    }

    fn extent(&self) -> Extent {
        Extent::new(self.size.0, self.size.1, 1)
    }
}

impl WindowBuffers {
    pub fn new(visual: Visual, size: (u32, u32), load_front: Option<FrontLoader>) -> Self {
        Self {
            visual,
            images: Mutex::new(Images { size, ..Images::default() }),
            generation: 0.into(),
            load_front,
            size_in_doubt: false.into(),
            size_checks_left: 0.into(),
        }
    }

    pub fn visual(&self) -> &Visual {
        &self.visual
    }

    /// Width and height.
    pub fn size(&self) -> (u32, u32) {
        self.images.lock().size
    }

    /// Changes whenever the size does or comes into doubt. Until then, the images that were handed out stay the
    /// drawable's own.
    #[inline]
    pub fn generation(&self) -> u64 {
        self.generation.load(Ordering::Acquire)
    }

    /// Call when a window starts on a frame. It may be resized at any time from now on, and nobody tells us.
    pub fn expect_resizing(&self) {
        self.size_checks_left.store(SIZE_CHECKS_PER_FRAME, Ordering::Relaxed);
        self.doubt_size();
    }

    /// Call when the program does what it would do after a resize. Asking the window system is slow, so that waits
    /// until the drawable is next drawn to.
    pub fn doubt_size(&self) {
        if self.size_checks_left.load(Ordering::Relaxed) > 0 && !self.size_in_doubt.swap(true, Ordering::Relaxed) {
            self.generation.fetch_add(1, Ordering::Release);
        }
    }

    /// Whether [`Drawable::refresh_size`] is due. The caller must then call it.
    #[inline]
    pub(super) fn take_size_doubt(&self) -> bool {
        let is_due = self.size_in_doubt.load(Ordering::Relaxed);
        if is_due {
            self.size_in_doubt.store(false, Ordering::Relaxed);
            let checks_left = self.size_checks_left.load(Ordering::Relaxed);
            self.size_checks_left.store(checks_left.saturating_sub(1), Ordering::Relaxed);
        }
        is_due
    }

    /// A colour buffer that the visual [has](Visual::has).
    pub fn color(&self, buffer: WindowColor) -> Result<SharedImage, OutOfMemory> {
        self.color_of(&mut self.images.lock(), buffer)
    }

    fn color_of(&self, images: &mut Images, buffer: WindowColor) -> Result<SharedImage, OutOfMemory> {
        if let Some(image) = images.color(buffer) {
            return Ok(image.clone());
        }
        let image = match buffer {
            WindowColor::Front if self.visual.front_is_back => self.color_of(images, WindowColor::Back)?,
            WindowColor::Front => {
                let front = self.loaded_front(images.extent())?;
                images.shown = Some(Revision::of(&front));
                SharedImage::new(front)
            }
            _ => SharedImage::new(Image::with_samples(self.visual.color, images.extent(), self.visual.samples)?),
        };
        Ok(images.color(buffer).insert(image).clone())
    }

    /// A new front buffer, with what is on show in each of its samples.
    fn loaded_front(&self, extent: Extent) -> Result<Image, OutOfMemory> {
        let mut image = Image::with_samples(self.visual.color, extent, self.visual.samples)?;
        if let Some(load) = &self.load_front {
            load(&mut image);
            let plane = image.plane_stride();
            for sample in 1..image.samples() as usize {
                image.bytes_mut().copy_within(..plane, sample * plane);
            }
        }
        Ok(image)
    }

    pub fn depth_stencil(&self) -> Result<Option<SharedImage>, OutOfMemory> {
        let Some(format) = self.visual.depth_stencil else { return Ok(None) };
        let mut images = self.images.lock();
        let extent = images.extent();
        allocate(&mut images.depth_stencil, || Image::with_samples(format, extent, self.visual.samples)).map(Some)
    }

    pub fn accumulation(&self) -> Result<Option<SharedImage>, OutOfMemory> {
        if !self.visual.accumulation {
            return Ok(None);
        }
        let mut images = self.images.lock();
        let extent = images.extent();
        allocate(&mut images.accumulation, || Image::new(ACCUMULATION_FORMAT, extent)).map(Some)
    }

    /// Whether a colour buffer has been asked for since the last change of size.
    pub fn is_allocated(&self, buffer: WindowColor) -> bool {
        self.images.lock().color(buffer).is_some()
    }

    /// The contents of a colour buffer with one sample a pixel.
    pub fn resolved(&self, buffer: WindowColor) -> Result<Arc<Image>, OutOfMemory> {
        let image = self.color(buffer)?.snapshot();
        if image.samples() == 1 {
            return Ok(image);
        }
        let mut resolved = Image::new(image.format(), image.extent())?;
        pixel::resample::resolve(image.view(), resolved.view_mut());
        Ok(resolved.into())
    }

    /// Sets the size. If it changes, all contents are dropped; recorded drawing keeps the images that it had.
    pub fn resize(&self, size: (u32, u32)) {
        self.size_in_doubt.store(false, Ordering::Relaxed);
        let mut images = self.images.lock();
        if images.size != size {
            *images = Images { size, ..Images::default() };
            self.generation.fetch_add(1, Ordering::Release);
        }
    }

    /// Whether GL has written the front buffer since it was last loaded or shown.
    pub fn has_unshown_front(&self) -> bool {
        let mut images = self.images.lock();
        images.front_revision().is_some_and(|revision| Some(revision) != images.shown)
    }

    /// Takes note that the front buffer is on show as it now is.
    pub fn mark_front_shown(&self) {
        let mut images = self.images.lock();
        images.shown = images.front_revision();
    }

    /// Has the front buffer shown again, although it has not changed.
    pub fn mark_front_unshown(&self) {
        self.images.lock().shown = None;
    }

    /// Reads the front buffer anew from what is on show, after something other than GL has drawn there.
    pub fn reload_front(&self) {
        if self.load_front.is_some() && self.images.lock().color(WindowColor::Front).take().is_some() {
            self.generation.fetch_add(1, Ordering::Release);
        }
    }

    /// Copies the back buffer to the front buffer, and leaves the back buffer as it was. The copy is left out
    /// while the front buffer is unused and can be loaded later.
    pub fn swap(&self) -> Result<(), OutOfMemory> {
        let needs_copy = self.load_front.is_none() || self.is_allocated(WindowColor::Front);
        if needs_copy && !self.visual.front_is_back {
            let back = self.color(WindowColor::Back)?.snapshot();
            let front = self.color(WindowColor::Front)?;
            let mut front = front.lock_overwrite()?;
            // Another thread may have resized the drawable between the two requests.
            if front.extent() == back.extent() {
                front.bytes_mut().copy_from_slice(back.bytes());
            }
        }
        Ok(())
    }
}

fn allocate(
    slot: &mut Option<SharedImage>,
    create: impl FnOnce() -> Result<Image, OutOfMemory>,
) -> Result<SharedImage, OutOfMemory> {
    match slot {
        Some(image) => Ok(image.clone()),
        None => Ok(slot.insert(SharedImage::new(create()?)).clone()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const DOUBLE: Visual = Visual { double_buffered: true, ..Visual::new(Format::R8) };

    fn fill(buffers: &WindowBuffers, buffer: WindowColor, bytes: &[u8]) {
        buffers.color(buffer).unwrap().lock_mut().unwrap().bytes_mut().copy_from_slice(bytes);
    }

    #[test]
    fn a_swap_fills_the_front_and_keeps_the_back() {
        let buffers = WindowBuffers::new(DOUBLE, (2, 1), None);
        fill(&buffers, WindowColor::Back, &[1, 2]);
        buffers.swap().unwrap();
        assert_eq!(buffers.resolved(WindowColor::Front).unwrap().row(0, 0), [1, 2]);
        assert_eq!(buffers.resolved(WindowColor::Back).unwrap().row(0, 0), [1, 2]);
    }

    #[test]
    fn an_unused_front_buffer_is_loaded_into_every_sample() {
        let load: FrontLoader = Box::new(|image| image.row_mut(0, 0).fill(9));
        let buffers = WindowBuffers::new(Visual { samples: 4, ..DOUBLE }, (1, 1), Some(load));
        buffers.swap().unwrap();
        assert!(!buffers.is_allocated(WindowColor::Front));
        assert_eq!(buffers.color(WindowColor::Front).unwrap().snapshot().bytes()[..], [9; 4]);
    }

    #[test]
    fn samples_resolve_to_their_rounded_mean() {
        let buffers = WindowBuffers::new(Visual { samples: 4, ..DOUBLE }, (1, 1), None);
        fill(&buffers, WindowColor::Back, &[255, 255, 0, 0]);
        assert_eq!(buffers.resolved(WindowColor::Back).unwrap().row(0, 0), [128]);
    }

    #[test]
    fn only_a_new_size_replaces_the_images() {
        let buffers = WindowBuffers::new(DOUBLE, (2, 1), None);
        let before = buffers.color(WindowColor::Back).unwrap();
        buffers.resize((2, 1));
        assert!(before.ptr_eq(&buffers.color(WindowColor::Back).unwrap()));
        buffers.resize((3, 1));
        assert_eq!(buffers.generation(), 1);
        assert_eq!(buffers.resolved(WindowColor::Back).unwrap().width(), 3);
    }
}
