//! An X window or pixmap as the output of a surface.

use std::sync::Arc;

use parking_lot::Mutex;
use pixel::Image;
use x11rb::connection::{Connection as _, RequestConnection};
use x11rb::cookie::VoidCookie;
use x11rb::errors::ReplyOrIdError;
use x11rb::protocol::shm::ConnectionExt as _;
use x11rb::protocol::xproto::{ConnectionExt, CreateGCAux, ImageFormat};
use x11rb::xcb_ffi::XCBConnection;

use super::staging::Staging;
use super::{Connection, NativeVisual};
use crate::winsys::surface::Output;

pub struct Canvas {
    connection: Arc<Connection>,
    drawable: u32,
    graphics_context: u32,
    pub visual: NativeVisual,
    /// The size when the canvas was made.
    pub first_size: (u32, u32),
    frame: Mutex<Option<Frame>>,
}

/// A picture in the server's layout, top row first.
struct Frame {
    size: (u32, u32),
    staging: Staging,
    /// Nothing but this picture has been drawn to the canvas since.
    on_show: bool,
}

impl Canvas {
    pub fn window(connection: &Arc<Connection>, window: u32) -> Option<Self> {
        let visual = connection.window_visual(window)?;
        Self::new(connection, window, |_| Some(visual))
    }

    /// A pixmap has no visual, so it takes `preferred` or else the first one of its depth.
    pub fn pixmap(connection: &Arc<Connection>, pixmap: u32, preferred: NativeVisual) -> Option<Self> {
        let visuals = std::iter::once(&preferred).chain(connection.screens().iter().flatten());
        Self::new(connection, pixmap, |depth| visuals.copied().find(|visual| visual.depth == depth))
    }

    fn new(
        connection: &Arc<Connection>,
        drawable: u32,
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
            graphics_context,
            visual,
            first_size,
            frame: None.into(),
        })
    }

    /// The frame for a picture of `size`, made anew if the last one had another.
    fn frame_of_size<'a>(&self, frame: &'a mut Option<Frame>, size: (u32, u32)) -> Option<&'a mut Frame> {
        frame.take_if(|frame| frame.size != size);
        if frame.is_none() && size.0 > 0 && size.1 > 0 {
            let staging = Staging::new(&self.connection, self.visual.layout.row_stride(size.0) * size.1 as usize)?;
            *frame = Some(Frame { size, staging, on_show: false });
        }
        frame.as_mut()
    }

    /// The rows of a frame with their numbers in an [`Image`].
    fn rows<'a>(&self, frame: &'a mut Frame) -> impl Iterator<Item = (u32, &'a mut [u8])> {
        (0..frame.size.1).rev().zip(frame.staging.bytes().chunks_exact_mut(self.visual.layout.row_stride(frame.size.0)))
    }

    fn pack_row(&self, image: &Image, y: u32, row: &mut [u8]) {
        let opaque = image.format().descriptor().component(3).is_none();
        self.visual.layout.pack(image.row(y, 0), opaque, row);
    }

    fn put(&self, xcb: &XCBConnection, frame: &mut Frame) -> Result<(), ReplyOrIdError> {
        let Self { drawable, graphics_context: gc, .. } = *self;
        let (width, height, depth) = (frame.size.0 as u16, frame.size.1 as u16, self.visual.depth);
        let format = ImageFormat::Z_PIXMAP;
        match &frame.staging {
            Staging::Shared(segment) => xcb
                .shm_put_image(
                    drawable,
                    gc,
                    width,
                    height,
                    0,
                    0,
                    width,
                    height,
                    0,
                    0,
                    depth,
                    format.into(),
                    false,
                    segment.id,
                    0,
                )?
                .ignore_error(),
            Staging::Private(bytes) => {
                const HEADER: usize = 32;
                let stride = self.visual.layout.row_stride(frame.size.0);
                let band_rows = ((xcb.maximum_request_bytes() - HEADER) / stride).max(1);
                for (band, rows) in bytes.chunks(band_rows * stride).enumerate() {
                    let (top, count) = ((band * band_rows) as i16, (rows.len() / stride) as u16);
                    xcb.put_image(format, drawable, gc, width, count, 0, top, 0, depth, rows)?.ignore_error();
                }
            }
        }
        Ok(xcb.flush()?)
    }

    /// Reads the drawable into a frame. The server refuses for a window that is unmapped or partly off screen.
    fn get(&self, frame: &mut Frame) -> Option<()> {
        let (width, height) = (frame.size.0 as u16, frame.size.1 as u16);
        let get = |xcb: &XCBConnection| {
            Ok(xcb.get_image(ImageFormat::Z_PIXMAP, self.drawable, 0, 0, width, height, !0)?.reply()?)
        };
        let data = self.connection.request(get)?.data;
        let bytes = frame.staging.bytes();
        bytes.copy_from_slice(data.get(..bytes.len())?);
        Some(())
    }
}

impl Output for Canvas {
    fn size(&self) -> Option<(u32, u32)> {
        let geometry = self.connection.request(|xcb| Ok(xcb.get_geometry(self.drawable)?.reply()?))?;
        Some((geometry.width.into(), geometry.height.into()))
    }

    fn show(&self, image: &Image) -> Option<(u32, u32)> {
        let mut frame = self.frame.lock();
        // The reply also proves that the server has read the previous frame. It did that while we drew this one,
        // and nothing waits for this one in turn.
        let size = self.size()?;
        if let Some(frame) = self.frame_of_size(&mut frame, (image.width(), image.height())) {
            self.rows(frame).for_each(|(y, row)| self.pack_row(image, y, row));
            frame.on_show = self.connection.request(|xcb| self.put(xcb, frame)).is_some();
        }
        Some(size)
    }

    fn wait(&self) {
        self.connection.sync();
    }

    fn load(&self, image: &mut Image) {
        let mut frame = self.frame.lock();
        let Some(frame) = self.frame_of_size(&mut frame, (image.width(), image.height())) else { return };
        frame.on_show = frame.on_show || self.get(frame).is_some();
        self.rows(frame).for_each(|(y, row)| self.visual.layout.unpack(row, image.row_mut(y, 0)));
    }

    fn forget(&self, image: Option<&Image>) -> bool {
        let mut frame = self.frame.lock();
        let Some(frame) = frame.as_mut() else { return false };
        frame.on_show = false;
        let Some(image) = image.filter(|image| (image.width(), image.height()) == frame.size) else { return false };
        let mut packed = Vec::new();
        self.rows(frame).all(|(y, row)| {
            row.clone_into(&mut packed);
            self.pack_row(image, y, &mut packed);
            packed == row
        })
    }
}

impl Drop for Canvas {
    fn drop(&mut self) {
        self.connection.request(|xcb| Ok(xcb.free_gc(self.graphics_context).map(VoidCookie::ignore_error)?));
    }
}
