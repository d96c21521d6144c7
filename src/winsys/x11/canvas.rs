//! An X window or pixmap as the output of a surface.

use std::sync::Arc;

use parking_lot::Mutex;
use pixel::{Format, Image, Options};
use state::framebuffer::WindowBuffers;
use x11rb::connection::{Connection as _, RequestConnection};
use x11rb::cookie::VoidCookie;
use x11rb::errors::ReplyOrIdError;
use x11rb::protocol::shm;
use x11rb::protocol::xproto::{ConnectionExt, CreateGCAux, ImageFormat, PutImageRequest};
use x11rb::xcb_ffi::XCBConnection;

use super::staging::Staging;
use super::{Connection, NativeVisual};
use crate::winsys::surface::Output;

pub struct Canvas {
    connection: Arc<Connection>,
    drawable: u32,
    is_window: bool,
    graphics_context: u32,
    pub visual: NativeVisual,
    /// The size when the canvas was made.
    pub first_size: (u32, u32),
    staged: Mutex<Option<Staged>>,
}

/// A picture in the server's layout, top row first.
struct Staged {
    size: (u32, u32),
    staging: Staging,
    /// Nothing but this picture has been drawn to the canvas since.
    on_show: bool,
    /// The picture has been sent, and no reply since has proved that the server has read it.
    in_flight: bool,
}

impl Canvas {
    pub fn window(connection: &Arc<Connection>, window: u32) -> Option<Self> {
        let visual = connection.window_visual(window)?;
        Self::new(connection, window, true, |_| Some(visual))
    }

    /// A pixmap has no visual, so it takes `preferred` or else the first one of its depth.
    pub fn pixmap(connection: &Arc<Connection>, pixmap: u32, preferred: NativeVisual) -> Option<Self> {
        let visuals = std::iter::once(&preferred).chain(connection.screens().iter().flatten());
        Self::new(connection, pixmap, false, |depth| visuals.copied().find(|visual| visual.depth == depth))
    }

    fn new(
        connection: &Arc<Connection>,
        drawable: u32,
        is_window: bool,
        visual: impl FnOnce(u8) -> Option<NativeVisual>,
    ) -> Option<Self> {
        let geometry = connection.request(|xcb| Ok(xcb.get_geometry(drawable)?.reply()?))?;
        let visual = visual(geometry.depth)?;
        let graphics_context = connection.request(|xcb| {
            let id = xcb.generate_id()?;
            xcb.create_gc(id, drawable, &CreateGCAux::new().graphics_exposures(0))?.ignore_error();
            Ok(id)
        })?;
        let first_size = (geometry.width.into(), geometry.height.into());
        Some(Self {
            connection: connection.clone(),
            drawable,
            is_window,
            graphics_context,
            visual,
            first_size,
            staged: None.into(),
        })
    }

    /// The room for a picture of `size`, made anew if the last one had another.
    fn staged_of_size<'a>(&self, staged: &'a mut Option<Staged>, size: (u32, u32)) -> Option<&'a mut Staged> {
        staged.take_if(|staged| staged.size != size);
        if staged.is_none() && size.0 > 0 && size.1 > 0 {
            let staging = Staging::new(&self.connection, self.visual.layout.row_stride(size.0) * size.1 as usize)?;
            *staged = Some(Staged { size, staging, on_show: false, in_flight: false });
        }
        staged.as_mut()
    }

    /// The rows of a staged picture with their numbers in an [`Image`].
    fn rows<'a>(&self, staged: &'a mut Staged) -> impl Iterator<Item = (u32, &'a mut [u8])> {
        let (width, height) = staged.size;
        let rows = staged.staging.bytes().chunks_exact_mut(self.visual.layout.row_stride(width));
        (0..height).rev().zip(rows)
    }

    fn put(&self, xcb: &XCBConnection, staged: &Staged) -> Result<(), ReplyOrIdError> {
        let width = staged.size.0 as u16;
        let height = staged.size.1 as u16;
        match &staged.staging {
            Staging::Shared(segment) => {
                let request = shm::PutImageRequest {
                    drawable: self.drawable,
                    gc: self.graphics_context,
                    total_width: width,
                    total_height: height,
                    src_width: width,
                    src_height: height,
                    depth: self.visual.depth,
                    format: ImageFormat::Z_PIXMAP.into(),
                    shmseg: segment.id,
                    ..Default::default()
                };
                xcb.send_trait_request_without_reply(request)?.ignore_error();
            }
            // A request has a largest size, so the picture goes in bands of rows.
            Staging::Private(bytes) => {
                const HEADER_SIZE: usize = 32;
                let stride = self.visual.layout.row_stride(staged.size.0);
                let band_height = ((xcb.maximum_request_bytes() - HEADER_SIZE) / stride).max(1);
                for (band, rows) in bytes.chunks(band_height * stride).enumerate() {
                    let request = PutImageRequest {
                        format: ImageFormat::Z_PIXMAP,
                        drawable: self.drawable,
                        gc: self.graphics_context,
                        width,
                        height: (rows.len() / stride) as u16,
                        dst_y: (band * band_height) as i16,
                        depth: self.visual.depth,
                        data: rows.into(),
                        ..Default::default()
                    };
                    xcb.send_trait_request_without_reply(request)?.ignore_error();
                }
            }
        }
        Ok(xcb.flush()?)
    }

    /// Returns once the server has read the last picture.
    pub fn wait(&self) {
        if let Some(staged) = self.staged.lock().as_mut() {
            self.wait_for(staged);
        }
    }

    fn wait_for(&self, staged: &mut Staged) {
        if std::mem::take(&mut staged.in_flight) {
            self.connection.sync();
        }
    }

    /// Reads the drawable in. The server refuses for a window that is unmapped or partly off screen.
    fn get(&self, staged: &mut Staged) -> Option<()> {
        let width = staged.size.0 as u16;
        let height = staged.size.1 as u16;
        let get = |xcb: &XCBConnection| {
            Ok(xcb.get_image(ImageFormat::Z_PIXMAP, self.drawable, 0, 0, width, height, !0)?.reply()?)
        };
        let data = self.connection.request(get)?.data;
        let bytes = staged.staging.bytes();
        bytes.copy_from_slice(data.get(..bytes.len())?);
        Some(())
    }
}

impl Output for Canvas {
    fn size(&self) -> Option<(u32, u32)> {
        let mut staged = self.staged.lock();
        let geometry = self.connection.request(|xcb| Ok(xcb.get_geometry(self.drawable)?.reply()?))?;
        // The server takes requests in order, so this reply saves waiting for the last picture.
        if let Some(staged) = staged.as_mut() {
            staged.in_flight = false;
        }
        Some((geometry.width.into(), geometry.height.into()))
    }

    fn is_resizable(&self) -> bool {
        self.is_window
    }

    fn show(&self, image: &Image) {
        if image.format() == Format::RGB565 {
            return widened(image).iter().for_each(|wide| self.show(wide));
        }
        let mut staged = self.staged.lock();
        let Some(staged) = self.staged_of_size(&mut staged, (image.width(), image.height())) else { return };
        self.wait_for(staged);
        let is_opaque = image.format().descriptor().component(3).is_none();
        for (y, row) in self.rows(staged) {
            self.visual.layout.pack(image.row(y, 0), is_opaque, row);
        }
        staged.on_show = self.connection.request(|xcb| self.put(xcb, staged)).is_some();
        staged.in_flight = true;
    }

    fn finish(&self, _buffers: &WindowBuffers) {
        self.wait();
    }

    fn load(&self, image: &mut Image) {
        if image.format() == Format::RGB565 {
            let Some(mut wide) = widened(image) else { return };
            self.load(&mut wide);
            return pixel::convert(wide.view(), image.view_mut().plane(0), &Options::PLAIN);
        }
        let mut staged = self.staged.lock();
        let Some(staged) = self.staged_of_size(&mut staged, (image.width(), image.height())) else { return };
        staged.on_show = staged.on_show || self.get(staged).is_some();
        for (y, row) in self.rows(staged) {
            self.visual.layout.unpack(row, image.row_mut(y, 0));
        }
    }

    fn forget(&self) {
        if let Some(staged) = self.staged.lock().as_mut() {
            staged.on_show = false;
        }
    }
}

/// A 5-6-5 image's first plane with a byte a channel, which is what [`PixelLayout`](super::layout::PixelLayout)
/// converts. `None` if there is no memory.
fn widened(image: &Image) -> Option<Image> {
    let mut wide = Image::new(Format::BGRX8, image.extent()).ok()?;
    pixel::convert(image.view().plane(0), wide.view_mut(), &Options::PLAIN);
    Some(wide)
}

impl Drop for Canvas {
    fn drop(&mut self) {
        self.connection.request(|xcb| Ok(xcb.free_gc(self.graphics_context).map(VoidCookie::ignore_error)?));
    }
}
