//! Surfaces: a drawable's buffers, and the place where its pictures go.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use pixel::{Image, OutOfMemory};
use state::framebuffer::window::{Drawable, FrontLoader, Visual, WindowBuffers, WindowColor};

use super::config::MAX_SIZE;
use super::context::Binding;
use crate::watch;

/// Where a surface is shown: an X drawable, or the program's own memory.
pub trait Output: Send + Sync {
    /// The present size, unless the output is gone.
    fn size(&self) -> Option<(u32, u32)>;
    /// Whether the size can change without our being told.
    fn is_resizable(&self) -> bool {
        false
    }
    /// Starts to show a picture.
    fn show(&self, image: &Image);
    /// Returns once the program can see all that has been drawn: the last picture, and any other of the `buffers`.
    fn finish(&self, buffers: &WindowBuffers);
    /// Copies what is on show into `image`, as far as it can be had.
    fn load(&self, image: &mut Image);
    /// Takes note that others may have drawn to the output.
    fn forget(&self) {}
}

pub struct Surface {
    buffers: WindowBuffers,
    output: Option<Arc<dyn Output>>,
    /// The number of threads that have the surface bound.
    bindings: AtomicUsize,
    ever_bound: AtomicBool,
}

impl Surface {
    fn new(buffers: WindowBuffers, output: Option<Arc<dyn Output>>) -> Self {
        Self { buffers, output, bindings: 0.into(), ever_bound: false.into() }
    }

    /// A surface that is shown nowhere. Its main buffers are allocated now, while failure can still be reported.
    pub fn offscreen(visual: Visual, size: (u32, u32)) -> Result<Self, OutOfMemory> {
        if size.0 > MAX_SIZE || size.1 > MAX_SIZE {
            return Err(OutOfMemory);
        }
        let surface = Self::new(WindowBuffers::new(visual, size, None), None);
        surface.allocate()?;
        watch::frames::created(&surface.buffers, surface.render_buffer());
        Ok(surface)
    }

    /// The largest offscreen surface within `size` that can be had.
    pub fn largest_offscreen(visual: Visual, size: (u32, u32)) -> Result<Self, OutOfMemory> {
        let (width, height) = within_limits(size);
        let mut sizes = (0..=MAX_SIZE.ilog2()).map(|halvings| {
            let divisor = 1 << halvings;
            (width.div_ceil(divisor), height.div_ceil(divisor))
        });
        sizes.find_map(|size| Self::offscreen(visual, size).ok()).ok_or(OutOfMemory)
    }

    pub fn shown_on(output: Arc<dyn Output>, visual: Visual, size: (u32, u32)) -> Self {
        let source = output.clone();
        let load: FrontLoader = Box::new(move |image| source.load(image));
        Self::new(WindowBuffers::new(visual, within_limits(size), Some(load)), Some(output))
    }

    /// Allocates the buffers that nearly every program uses.
    fn allocate(&self) -> Result<(), OutOfMemory> {
        self.buffers.color(self.render_buffer())?;
        self.buffers.depth_stencil().map(drop)
    }

    /// The buffer that a new context draws to.
    pub fn render_buffer(&self) -> WindowColor {
        if self.buffers.visual().double_buffered { WindowColor::Back } else { WindowColor::Front }
    }

    /// Ends a frame. Every swap of every window system comes through here.
    pub fn swap(&self) -> Result<(), OutOfMemory> {
        Binding::flush_current();
        if !self.buffers.visual().double_buffered {
            watch::frames::swapped(&self.buffers, WindowColor::Front)?;
            self.present_front();
            return Ok(());
        }
        self.buffers.swap()?;
        watch::frames::swapped(&self.buffers, WindowColor::Back)?;
        if let Some(output) = &self.output {
            output.show(&*self.buffers.resolved(WindowColor::Back)?);
            self.buffers.mark_front_shown();
            self.begin_frame();
        }
        Ok(())
    }

    /// Makes what others drew to the output appear in the front buffer, unless that holds drawing not yet shown.
    pub fn take_in_native_drawing(&self) {
        let Some(output) = &self.output else { return };
        Binding::flush_current();
        output.forget();
        if !self.buffers.has_unshown_front() {
            self.buffers.reload_front();
        }
        self.refresh_size();
    }

    fn begin_frame(&self) {
        if self.output.as_ref().is_some_and(|output| output.is_resizable()) {
            self.buffers.expect_resizing();
        }
    }

    /// The present size of the window, without touching the buffers.
    pub fn size(&self) -> (u32, u32) {
        self.output.as_ref().and_then(|output| output.size()).unwrap_or_else(|| self.buffers.size())
    }

    /// Whether the window or pixmap behind the surface has been destroyed.
    pub fn is_gone(&self) -> bool {
        self.output.as_ref().is_some_and(|output| output.size().is_none())
    }

    pub fn bindings(&self) -> usize {
        self.bindings.load(Ordering::Acquire)
    }

    pub fn was_ever_bound(&self) -> bool {
        self.ever_bound.load(Ordering::Relaxed)
    }

    pub(super) fn enter(&self) {
        self.ever_bound.store(true, Ordering::Relaxed);
        self.bindings.fetch_add(1, Ordering::AcqRel);
        self.refresh_size();
        self.begin_frame();
    }

    pub(super) fn leave(&self) {
        self.bindings.fetch_sub(1, Ordering::AcqRel);
    }
}

fn within_limits((width, height): (u32, u32)) -> (u32, u32) {
    (width.min(MAX_SIZE), height.min(MAX_SIZE))
}

impl Drawable for Surface {
    fn buffers(&self) -> &WindowBuffers {
        &self.buffers
    }

    fn refresh_size(&self) {
        if let Some(size) = self.output.as_ref().and_then(|output| output.size()) {
            self.buffers.resize(within_limits(size));
        }
    }

    fn present_front(&self) {
        let Some(output) = &self.output else { return };
        // To show an unchanged buffer again would erase what the program has since drawn there by other means.
        if self.buffers.has_unshown_front()
            && let Ok(front) = self.buffers.resolved(WindowColor::Front)
        {
            output.show(&front);
            self.buffers.mark_front_shown();
            self.begin_frame();
        }
        output.finish(&self.buffers);
    }
}
