//! `glPixelStore`, `glPixelTransfer`, `glPixelMap` and `glPixelZoom`.

use super::memory::{Destination, Source, array_layout};
use crate::api::framebuffer::select::save_read_buffer;
use crate::api::prelude::*;
use pixel::{DataType, Encoding, Kind, Order, PixelMap, PixelMaps};
use state::pixel::PixelModes;

rows! { |c|
    value(PACK_SWAP_BYTES, c.pixel.pack.swap_bytes);
    value(PACK_LSB_FIRST, c.pixel.pack.lsb_first);
    value(PACK_INVERT_MESA, c.pixel.pack.invert);
    value(PACK_ALIGNMENT, c.pixel.pack.alignment);
    value(PACK_ROW_LENGTH, c.pixel.pack.row_length);
    value(PACK_IMAGE_HEIGHT, c.pixel.pack.image_height);
    value(PACK_SKIP_PIXELS, c.pixel.pack.skip_pixels);
    value(PACK_SKIP_ROWS, c.pixel.pack.skip_rows);
    value(PACK_SKIP_IMAGES, c.pixel.pack.skip_images);
    value(PACK_COMPRESSED_BLOCK_WIDTH, c.pixel.pack.block_width);
    value(PACK_COMPRESSED_BLOCK_HEIGHT, c.pixel.pack.block_height);
    value(PACK_COMPRESSED_BLOCK_DEPTH, c.pixel.pack.block_depth);
    value(PACK_COMPRESSED_BLOCK_SIZE, c.pixel.pack.block_size);
    value(UNPACK_SWAP_BYTES, c.pixel.unpack.swap_bytes);
    value(UNPACK_LSB_FIRST, c.pixel.unpack.lsb_first);
    value(UNPACK_ALIGNMENT, c.pixel.unpack.alignment);
    value(UNPACK_ROW_LENGTH, c.pixel.unpack.row_length);
    value(UNPACK_IMAGE_HEIGHT, c.pixel.unpack.image_height);
    value(UNPACK_SKIP_PIXELS, c.pixel.unpack.skip_pixels);
    value(UNPACK_SKIP_ROWS, c.pixel.unpack.skip_rows);
    value(UNPACK_SKIP_IMAGES, c.pixel.unpack.skip_images);
    value(UNPACK_COMPRESSED_BLOCK_WIDTH, c.pixel.unpack.block_width);
    value(UNPACK_COMPRESSED_BLOCK_HEIGHT, c.pixel.unpack.block_height);
    value(UNPACK_COMPRESSED_BLOCK_DEPTH, c.pixel.unpack.block_depth);
    value(UNPACK_COMPRESSED_BLOCK_SIZE, c.pixel.unpack.block_size);
    untracked client_group(CLIENT_PIXEL_STORE_BIT, c.pixel.pack, c.pixel.unpack, c.buffers.pixel_pack, c.buffers.pixel_unpack);

    value(MAP_COLOR, c.pixel.modes.transfer.map_color);
    value(MAP_STENCIL, c.pixel.modes.transfer.map_stencil);
    value(INDEX_SHIFT, c.pixel.modes.transfer.index_shift);
    value(INDEX_OFFSET, c.pixel.modes.transfer.index_offset);
    value(RED_SCALE, *factor(&mut c.pixel.modes, gl::RED_SCALE)?);
    value(GREEN_SCALE, *factor(&mut c.pixel.modes, gl::GREEN_SCALE)?);
    value(BLUE_SCALE, *factor(&mut c.pixel.modes, gl::BLUE_SCALE)?);
    value(ALPHA_SCALE, *factor(&mut c.pixel.modes, gl::ALPHA_SCALE)?);
    value(RED_BIAS, *factor(&mut c.pixel.modes, gl::RED_BIAS)?);
    value(GREEN_BIAS, *factor(&mut c.pixel.modes, gl::GREEN_BIAS)?);
    value(BLUE_BIAS, *factor(&mut c.pixel.modes, gl::BLUE_BIAS)?);
    value(ALPHA_BIAS, *factor(&mut c.pixel.modes, gl::ALPHA_BIAS)?);
    value(POST_CONVOLUTION_RED_SCALE, *factor(&mut c.pixel.modes, gl::POST_CONVOLUTION_RED_SCALE)?);
    value(POST_CONVOLUTION_GREEN_SCALE, *factor(&mut c.pixel.modes, gl::POST_CONVOLUTION_GREEN_SCALE)?);
    value(POST_CONVOLUTION_BLUE_SCALE, *factor(&mut c.pixel.modes, gl::POST_CONVOLUTION_BLUE_SCALE)?);
    value(POST_CONVOLUTION_ALPHA_SCALE, *factor(&mut c.pixel.modes, gl::POST_CONVOLUTION_ALPHA_SCALE)?);
    value(POST_CONVOLUTION_RED_BIAS, *factor(&mut c.pixel.modes, gl::POST_CONVOLUTION_RED_BIAS)?);
    value(POST_CONVOLUTION_GREEN_BIAS, *factor(&mut c.pixel.modes, gl::POST_CONVOLUTION_GREEN_BIAS)?);
    value(POST_CONVOLUTION_BLUE_BIAS, *factor(&mut c.pixel.modes, gl::POST_CONVOLUTION_BLUE_BIAS)?);
    value(POST_CONVOLUTION_ALPHA_BIAS, *factor(&mut c.pixel.modes, gl::POST_CONVOLUTION_ALPHA_BIAS)?);
    value(POST_COLOR_MATRIX_RED_SCALE, *factor(&mut c.pixel.modes, gl::POST_COLOR_MATRIX_RED_SCALE)?);
    value(POST_COLOR_MATRIX_GREEN_SCALE, *factor(&mut c.pixel.modes, gl::POST_COLOR_MATRIX_GREEN_SCALE)?);
    value(POST_COLOR_MATRIX_BLUE_SCALE, *factor(&mut c.pixel.modes, gl::POST_COLOR_MATRIX_BLUE_SCALE)?);
    value(POST_COLOR_MATRIX_ALPHA_SCALE, *factor(&mut c.pixel.modes, gl::POST_COLOR_MATRIX_ALPHA_SCALE)?);
    value(POST_COLOR_MATRIX_RED_BIAS, *factor(&mut c.pixel.modes, gl::POST_COLOR_MATRIX_RED_BIAS)?);
    value(POST_COLOR_MATRIX_GREEN_BIAS, *factor(&mut c.pixel.modes, gl::POST_COLOR_MATRIX_GREEN_BIAS)?);
    value(POST_COLOR_MATRIX_BLUE_BIAS, *factor(&mut c.pixel.modes, gl::POST_COLOR_MATRIX_BLUE_BIAS)?);
    value(POST_COLOR_MATRIX_ALPHA_BIAS, *factor(&mut c.pixel.modes, gl::POST_COLOR_MATRIX_ALPHA_BIAS)?);
    value(DEPTH_SCALE, *factor(&mut c.pixel.modes, gl::DEPTH_SCALE)?);
    value(DEPTH_BIAS, *factor(&mut c.pixel.modes, gl::DEPTH_BIAS)?);
    value(PIXEL_MAP_I_TO_I_SIZE, map(&mut c.pixel.maps, gl::PIXEL_MAP_I_TO_I)?.entries().len());
    value(PIXEL_MAP_S_TO_S_SIZE, map(&mut c.pixel.maps, gl::PIXEL_MAP_S_TO_S)?.entries().len());
    value(PIXEL_MAP_I_TO_R_SIZE, map(&mut c.pixel.maps, gl::PIXEL_MAP_I_TO_R)?.entries().len());
    value(PIXEL_MAP_I_TO_G_SIZE, map(&mut c.pixel.maps, gl::PIXEL_MAP_I_TO_G)?.entries().len());
    value(PIXEL_MAP_I_TO_B_SIZE, map(&mut c.pixel.maps, gl::PIXEL_MAP_I_TO_B)?.entries().len());
    value(PIXEL_MAP_I_TO_A_SIZE, map(&mut c.pixel.maps, gl::PIXEL_MAP_I_TO_A)?.entries().len());
    value(PIXEL_MAP_R_TO_R_SIZE, map(&mut c.pixel.maps, gl::PIXEL_MAP_R_TO_R)?.entries().len());
    value(PIXEL_MAP_G_TO_G_SIZE, map(&mut c.pixel.maps, gl::PIXEL_MAP_G_TO_G)?.entries().len());
    value(PIXEL_MAP_B_TO_B_SIZE, map(&mut c.pixel.maps, gl::PIXEL_MAP_B_TO_B)?.entries().len());
    value(PIXEL_MAP_A_TO_A_SIZE, map(&mut c.pixel.maps, gl::PIXEL_MAP_A_TO_A)?.entries().len());
    value(MAX_PIXEL_MAP_TABLE, limits::PIXEL_MAP_SIZE);
    value(ZOOM_X, c.pixel.modes.zoom[0]);
    value(ZOOM_Y, c.pixel.modes.zoom[1]);
    untracked group(PIXEL_MODE_BIT, c.pixel.modes);
    custom_group(PIXEL_MODE_BIT, save_read_buffer);
}

pub fn gl_pixel_store(ctx: &mut Context, pname: GLenum, param: Params) -> Result<()> {
    let pack = &mut ctx.pixel.pack;
    let unpack = &mut ctx.pixel.unpack;
    let flag = match pname {
        gl::PACK_SWAP_BYTES => Some(&mut pack.swap_bytes),
        gl::PACK_LSB_FIRST => Some(&mut pack.lsb_first),
        gl::PACK_INVERT_MESA => Some(&mut pack.invert),
        gl::UNPACK_SWAP_BYTES => Some(&mut unpack.swap_bytes),
        gl::UNPACK_LSB_FIRST => Some(&mut unpack.lsb_first),
        _ => None,
    };
    if let Some(flag) = flag {
        *flag = param.boolean()?;
        return Ok(());
    }
    let mode = match pname {
        gl::PACK_ALIGNMENT => &mut pack.alignment,
        gl::PACK_ROW_LENGTH => &mut pack.row_length,
        gl::PACK_IMAGE_HEIGHT => &mut pack.image_height,
        gl::PACK_SKIP_PIXELS => &mut pack.skip_pixels,
        gl::PACK_SKIP_ROWS => &mut pack.skip_rows,
        gl::PACK_SKIP_IMAGES => &mut pack.skip_images,
        gl::PACK_COMPRESSED_BLOCK_WIDTH => &mut pack.block_width,
        gl::PACK_COMPRESSED_BLOCK_HEIGHT => &mut pack.block_height,
        gl::PACK_COMPRESSED_BLOCK_DEPTH => &mut pack.block_depth,
        gl::PACK_COMPRESSED_BLOCK_SIZE => &mut pack.block_size,
        gl::UNPACK_ALIGNMENT => &mut unpack.alignment,
        gl::UNPACK_ROW_LENGTH => &mut unpack.row_length,
        gl::UNPACK_IMAGE_HEIGHT => &mut unpack.image_height,
        gl::UNPACK_SKIP_PIXELS => &mut unpack.skip_pixels,
        gl::UNPACK_SKIP_ROWS => &mut unpack.skip_rows,
        gl::UNPACK_SKIP_IMAGES => &mut unpack.skip_images,
        gl::UNPACK_COMPRESSED_BLOCK_WIDTH => &mut unpack.block_width,
        gl::UNPACK_COMPRESSED_BLOCK_HEIGHT => &mut unpack.block_height,
        gl::UNPACK_COMPRESSED_BLOCK_DEPTH => &mut unpack.block_depth,
        gl::UNPACK_COMPRESSED_BLOCK_SIZE => &mut unpack.block_size,
        _ => return Err(GlError::invalid_enum("pname", pname)),
    };
    let value = param.int()?;
    ensure!(value >= 0, InvalidValue, "param is negative");
    let is_alignment = matches!(pname, gl::PACK_ALIGNMENT | gl::UNPACK_ALIGNMENT);
    ensure!(!is_alignment || matches!(value, 1 | 2 | 4 | 8), InvalidValue, "param must be 1, 2, 4 or 8");
    *mode = value as u32;
    Ok(())
}

/// The scale or bias that `pname` names.
fn factor(modes: &mut PixelModes, pname: GLenum) -> Result<&mut f32> {
    let color = &mut modes.transfer.color;
    // Indices 0 to 3 are the scales of red, green, blue and alpha, and 4 to 7 their biases.
    let (factors, index) = match pname {
        gl::DEPTH_SCALE => return Ok(&mut modes.transfer.depth_scale),
        gl::DEPTH_BIAS => return Ok(&mut modes.transfer.depth_bias),
        gl::RED_SCALE => (color, 0),
        gl::GREEN_SCALE => (color, 1),
        gl::BLUE_SCALE => (color, 2),
        gl::ALPHA_SCALE => (color, 3),
        gl::RED_BIAS => (color, 4),
        gl::GREEN_BIAS => (color, 5),
        gl::BLUE_BIAS => (color, 6),
        gl::ALPHA_BIAS => (color, 7),
        gl::POST_CONVOLUTION_RED_SCALE..=gl::POST_CONVOLUTION_ALPHA_BIAS => {
            (&mut modes.post_convolution, (pname - gl::POST_CONVOLUTION_RED_SCALE) as usize)
        }
        gl::POST_COLOR_MATRIX_RED_SCALE..=gl::POST_COLOR_MATRIX_ALPHA_BIAS => {
            (&mut modes.post_color_matrix, (pname - gl::POST_COLOR_MATRIX_RED_SCALE) as usize)
        }
        _ => return Err(GlError::invalid_enum("pname", pname)),
    };
    Ok(if index < 4 { &mut factors.scale[index] } else { &mut factors.bias[index - 4] })
}

pub fn gl_pixel_transfer(ctx: &mut Context, pname: GLenum, param: Params) -> Result<()> {
    let modes = &mut ctx.pixel.modes;
    match pname {
        gl::MAP_COLOR => modes.transfer.map_color = param.boolean()?,
        gl::MAP_STENCIL => modes.transfer.map_stencil = param.boolean()?,
        gl::INDEX_SHIFT => modes.transfer.index_shift = param.int()?,
        gl::INDEX_OFFSET => modes.transfer.index_offset = param.int()?,
        _ => *factor(modes, pname)? = param.float()?,
    }
    Ok(())
}

pub fn gl_pixel_zoom(ctx: &mut Context, x: f32, y: f32) {
    ctx.pixel.modes.zoom = [x, y];
}

fn map(maps: &mut PixelMaps, name: GLenum) -> Result<&mut PixelMap> {
    Ok(match name {
        gl::PIXEL_MAP_I_TO_I => &mut maps.index_to_index,
        gl::PIXEL_MAP_S_TO_S => &mut maps.stencil_to_stencil,
        gl::PIXEL_MAP_I_TO_R..=gl::PIXEL_MAP_I_TO_A => &mut maps.index_to_color[(name - gl::PIXEL_MAP_I_TO_R) as usize],
        gl::PIXEL_MAP_R_TO_R..=gl::PIXEL_MAP_A_TO_A => &mut maps.color_to_color[(name - gl::PIXEL_MAP_R_TO_R) as usize],
        _ => return Err(GlError::invalid_enum("map", name)),
    })
}

fn yields_indices(name: GLenum) -> bool {
    matches!(name, gl::PIXEL_MAP_I_TO_I | gl::PIXEL_MAP_S_TO_S)
}

/// A type in which a program passes the entries of a pixel map.
pub trait Entry: bytemuck::Pod + Into<f64> {
    /// The number that stands for a colour component of 1.
    const ONE: f64;
    fn nearest(value: f64) -> Self;

    fn encoding() -> Encoding {
        let data_type = DataType::Plain { bits: size_of::<Self>() as u8 * 8, kind: Kind::Uint };
        Encoding::color(Order::Red, data_type, true).expect("a plain type can hold one component")
    }
}

macro_rules! entry {
    ($($ty:ty: $one:expr, $round:expr;)+) => {$(
        impl Entry for $ty {
            const ONE: f64 = $one as f64;

            fn nearest(value: f64) -> Self {
                $round(value) as Self
            }
        }
    )+};
}

entry! {
    f32: 1, std::convert::identity;
    u32: u32::MAX, libm::round;
    u16: u16::MAX, libm::round;
}

pub fn map_size(mapsize: GLsizei) -> Result<usize> {
    let size = usize::try_from(mapsize).unwrap_or(0);
    ensure!(
        (1..=limits::PIXEL_MAP_SIZE).contains(&size),
        InvalidValue,
        "mapsize must be from 1 to GL_MAX_PIXEL_MAP_TABLE"
    );
    Ok(size)
}

pub unsafe fn gl_pixel_map<T: Entry>(
    ctx: &mut Context,
    name: GLenum,
    mapsize: GLsizei,
    values: *const T,
) -> Result<()> {
    map(&mut ctx.pixel.maps, name)?;
    let size = map_size(mapsize)?;
    ensure!(name >= gl::PIXEL_MAP_R_TO_R || size.is_power_of_two(), InvalidValue, "mapsize must be a power of two");
    // SAFETY: the program passes `mapsize` values.
    let Some(source) = (unsafe { Source::new(ctx, array_layout(T::encoding(), size)?, values.cast())? }) else {
        return Ok(());
    };
    let entry = |bytes: &[u8]| {
        let value: f64 = bytemuck::pod_read_unaligned::<T>(bytes).into();
        if yields_indices(name) { value as f32 } else { pixel::number::limit((value / T::ONE) as f32, 0.0, 1.0) }
    };
    let entries = source.view().row(0, 0).chunks(size_of::<T>()).map(entry).collect();
    *map(&mut ctx.pixel.maps, name)? = PixelMap::new(entries).unwrap_or_default();
    Ok(())
}

pub unsafe fn gl_get_pixel_map<T: Entry>(ctx: &mut Context, name: GLenum, values: *mut T) -> Result<()> {
    // SAFETY: the program has room for the map.
    unsafe { gl_getn_pixel_map(ctx, name, super::memory::UNBOUNDED, values) }
}

pub unsafe fn gl_getn_pixel_map<T: Entry>(
    ctx: &mut Context,
    name: GLenum,
    capacity: GLsizei,
    values: *mut T,
) -> Result<()> {
    let scale = if yields_indices(name) { 1.0 } else { T::ONE };
    let entries = map(&mut ctx.pixel.maps, name)?.entries();
    let entries: Vec<T> = entries.iter().map(|&entry| T::nearest(f64::from(entry) * scale)).collect();
    // SAFETY: the program has room for `capacity` bytes.
    let destination =
        unsafe { Destination::new(ctx, array_layout(T::encoding(), entries.len())?, capacity, values.cast())? };
    destination.write_plain(ctx, T::encoding(), bytemuck::cast_slice(&entries))
}
