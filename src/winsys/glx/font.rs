//! `glXUseXFont`: a display list of one `glBitmap` for each glyph of an X font.

use std::ffi::{c_int, c_uint};

use x11rb::connection::Connection;
use x11rb::errors::ReplyOrIdError;
use x11rb::protocol::xproto::{
    ChangeGCAux, Char2b, Charinfo, ConnectionExt, CreateGCAux, ImageFormat, ImageOrder, QueryFontReply, Rectangle,
    Setup,
};
use x11rb::xcb_ffi::XCBConnection;

use super::context::current_display;
use super::display::GlxDisplay;
use super::{Error, Result, Xid};
use crate::winsys::commands::*;

/// A glyph's metrics, and its pixels as one bit each, rows padded to bytes, bottom row first.
struct Glyph {
    metrics: Charinfo,
    bitmap: Vec<u8>,
}

fn ink_size(metrics: &Charinfo) -> (u16, u16) {
    let extent = |from: i16, to: i16| (i32::from(to) - i32::from(from)).max(0) as u16;
    (extent(metrics.left_side_bearing, metrics.right_side_bearing), extent(-metrics.descent, metrics.ascent))
}

/// The metrics of a character, if the font has it.
fn metrics_of(font: &QueryFontReply, code: c_int) -> Option<Charinfo> {
    let [row, column] = u16::try_from(code).ok()?.to_be_bytes();
    let rows = font.min_byte1..=font.max_byte1;
    let columns = font.min_char_or_byte2..=font.max_char_or_byte2;
    // A font is either one run of 16-bit codes, or a table with a row for each first byte.
    let index = if font.max_byte1 == 0 {
        columns.clone().position(|candidate| c_int::from(candidate) == code)?
    } else {
        let column = columns.clone().position(|candidate| candidate == u16::from(column))?;
        rows.clone().position(|candidate| candidate == row)? * columns.len() + column
    };
    // A font whose characters all have the same metrics may leave the list out.
    if font.char_infos.is_empty() { Some(font.max_bounds) } else { font.char_infos.get(index).copied() }
}

/// Converts a one-bit image from the server's layout.
fn to_bitmap(setup: &Setup, image: &[u8], (width, height): (usize, usize)) -> Vec<u8> {
    let stride = width.next_multiple_of(setup.bitmap_format_scanline_pad.into()) / 8;
    let most_significant_first = setup.bitmap_format_bit_order == ImageOrder::MSB_FIRST;
    let unit = usize::from(setup.bitmap_format_scanline_unit / 8);
    // Where the orders of bits and of bytes differ, the bytes of each unit are reversed: in a unit of 4, `x ^ 3`.
    let byte_flip = if setup.image_byte_order == setup.bitmap_format_bit_order { 0 } else { unit - 1 };
    let row =
        |y: usize| (0..width.div_ceil(8)).map(move |x| image.get(y * stride + (x ^ byte_flip)).copied().unwrap_or(0));
    (0..height)
        .rev()
        .flat_map(row)
        .map(|byte| if most_significant_first { byte } else { byte.reverse_bits() })
        .collect()
}

/// Has the server draw each glyph. All requests are sent before the first reply is awaited.
fn draw_glyphs(
    xcb: &XCBConnection,
    font: u32,
    codes: std::ops::Range<c_int>,
) -> Result<Vec<Option<Glyph>>, ReplyOrIdError> {
    let description = xcb.query_font(font)?.reply()?;
    let widest = Charinfo { left_side_bearing: description.min_bounds.left_side_bearing, ..description.max_bounds };
    let (width, height) = ink_size(&widest);
    let pixmap = xcb.generate_id()?;
    let gc = xcb.generate_id()?;
    xcb.create_pixmap(1, pixmap, xcb.setup().roots[0].root, width.max(1), height.max(1))?.ignore_error();
    xcb.create_gc(gc, pixmap, &CreateGCAux::new().font(font).background(0))?.ignore_error();

    let mut pending = Vec::new();
    for code in codes {
        let metrics = metrics_of(&description, code);
        let mut image = None;
        if let Some(metrics) = &metrics
            && let (width @ 1.., height @ 1..) = ink_size(metrics)
        {
            let [byte1, byte2] = (code as u16).to_be_bytes();
            xcb.change_gc(gc, &ChangeGCAux::new().foreground(0))?.ignore_error();
            xcb.poly_fill_rectangle(pixmap, gc, &[Rectangle { x: 0, y: 0, width, height }])?.ignore_error();
            xcb.change_gc(gc, &ChangeGCAux::new().foreground(1))?.ignore_error();
            let origin = (-metrics.left_side_bearing, metrics.ascent);
            xcb.image_text16(pixmap, gc, origin.0, origin.1, &[Char2b { byte1, byte2 }])?.ignore_error();
            image = Some(xcb.get_image(ImageFormat::XY_PIXMAP, pixmap, 0, 0, width, height, 1)?);
        }
        pending.push(metrics.map(|metrics| (metrics, image)));
    }
    xcb.free_gc(gc)?.ignore_error();
    xcb.free_pixmap(pixmap)?.ignore_error();

    let mut glyphs = Vec::new();
    for entry in pending {
        glyphs.push(match entry {
            Some((metrics, Some(image))) => {
                let (width, height) = ink_size(&metrics);
                Some(Glyph {
                    metrics,
                    bitmap: to_bitmap(xcb.setup(), &image.reply()?.data, (width.into(), height.into())),
                })
            }
            Some((metrics, None)) => Some(Glyph { metrics, bitmap: Vec::new() }),
            None => None,
        });
    }
    Ok(glyphs)
}

pub(super) fn use_x_font(font: Xid, first: c_int, count: c_int, first_list: c_int) -> Result<()> {
    /// No font has more characters.
    const MAX_COUNT: c_int = 1 << 16;

    let glx = GlxDisplay::of(current_display())?;
    let codes = first..first.saturating_add(count.min(MAX_COUNT));
    let glyphs = font.try_into().ok().and_then(|font| glx.connection.request(|xcb| draw_glyphs(xcb, font, codes)));
    let glyphs = glyphs.ok_or(Error::Font(font))?;
    glPushClientAttrib(gl::CLIENT_PIXEL_STORE_BIT);
    glBindBuffer(gl::PIXEL_UNPACK_BUFFER, 0);
    glPixelStorei(gl::UNPACK_ALIGNMENT, 1);
    for name in [gl::UNPACK_LSB_FIRST, gl::UNPACK_ROW_LENGTH, gl::UNPACK_SKIP_ROWS, gl::UNPACK_SKIP_PIXELS] {
        glPixelStorei(name, 0);
    }
    for (glyph, offset) in glyphs.iter().zip(0..) {
        glNewList((first_list as c_uint).wrapping_add(offset), gl::COMPILE);
        if let Some(Glyph { metrics, bitmap }) = glyph {
            let (width, height) = if bitmap.is_empty() { (0, 0) } else { ink_size(metrics) };
            let x = -f32::from(metrics.left_side_bearing);
            let y = f32::from(metrics.descent);
            // SAFETY: the bitmap is as large as its size says under the unpacking that is set above.
            unsafe {
                glBitmap(width.into(), height.into(), x, y, metrics.character_width.into(), 0.0, bitmap.as_ptr())
            };
        }
        glEndList();
    }
    glPopClientAttrib();
    Ok(())
}
