//! The `format` and `type` arguments of pixel commands.

use crate::api::prelude::*;
use pixel::{DataType, Encoding, Order};

/// What a `format` says that pixels are.
#[derive(Clone, Copy)]
enum Content {
    Color(Order),
    Integer(Order),
    Index,
    Depth,
    Stencil,
    DepthStencil,
}

impl Content {
    /// The contexts that have it, of those that have its enum: `GL_ALPHA` is also a swizzle.
    fn gate(self) -> &'static Gate {
        match self {
            Self::Color(order) | Self::Integer(order) => match order {
                Order::Alpha | Order::Luminance | Order::LuminanceAlpha => &Gate::OUTSIDE_CORE,
                Order::Intensity => &Gate::COMPATIBILITY,
                _ => &Gate::ALWAYS,
            },
            Self::Index => &Gate::COMPATIBILITY,
            Self::Depth | Self::Stencil | Self::DepthStencil => &Gate::ALWAYS,
        }
    }
}

fn content(format: GLenum) -> Option<Content> {
    use Content::{Color, Integer};
    Some(match format {
        gl::RGBA => Color(Order::Rgba),
        gl::RGB => Color(Order::Rgb),
        gl::BGRA => Color(Order::Bgra),
        gl::BGR => Color(Order::Bgr),
        gl::ABGR_EXT => Color(Order::Abgr),
        gl::RG => Color(Order::Rg),
        gl::RED => Color(Order::Red),
        gl::GREEN => Color(Order::Green),
        gl::BLUE => Color(Order::Blue),
        gl::RGBA_INTEGER => Integer(Order::Rgba),
        gl::RGB_INTEGER => Integer(Order::Rgb),
        gl::BGRA_INTEGER => Integer(Order::Bgra),
        gl::BGR_INTEGER => Integer(Order::Bgr),
        gl::RG_INTEGER => Integer(Order::Rg),
        gl::RED_INTEGER => Integer(Order::Red),
        gl::GREEN_INTEGER => Integer(Order::Green),
        gl::BLUE_INTEGER => Integer(Order::Blue),
        gl::DEPTH_COMPONENT => Content::Depth,
        gl::STENCIL_INDEX => Content::Stencil,
        gl::DEPTH_STENCIL => Content::DepthStencil,
        gl::ALPHA => Color(Order::Alpha),
        gl::LUMINANCE => Color(Order::Luminance),
        gl::LUMINANCE_ALPHA => Color(Order::LuminanceAlpha),
        gl::ALPHA_INTEGER => Integer(Order::Alpha),
        gl::LUMINANCE_INTEGER_EXT => Integer(Order::Luminance),
        gl::LUMINANCE_ALPHA_INTEGER_EXT => Integer(Order::LuminanceAlpha),
        gl::COLOR_INDEX => Content::Index,
        _ => return None,
    })
}

pub fn is_integer(format: GLenum) -> bool {
    matches!(content(format), Some(Content::Integer(_)))
}

fn data_type(ty: GLenum) -> Option<DataType> {
    let packed = |widths, reversed_type| DataType::Packed { widths, reversed: ty == reversed_type };
    Some(match ty {
        gl::UNSIGNED_BYTE => DataType::U8,
        gl::BYTE => DataType::I8,
        gl::UNSIGNED_SHORT => DataType::U16,
        gl::SHORT => DataType::I16,
        gl::UNSIGNED_INT => DataType::U32,
        gl::INT => DataType::I32,
        gl::HALF_FLOAT => DataType::F16,
        gl::FLOAT => DataType::F32,
        gl::UNSIGNED_BYTE_3_3_2 | gl::UNSIGNED_BYTE_2_3_3_REV => packed([3, 3, 2, 0], gl::UNSIGNED_BYTE_2_3_3_REV),
        gl::UNSIGNED_SHORT_5_6_5 | gl::UNSIGNED_SHORT_5_6_5_REV => packed([5, 6, 5, 0], gl::UNSIGNED_SHORT_5_6_5_REV),
        gl::UNSIGNED_SHORT_4_4_4_4 | gl::UNSIGNED_SHORT_4_4_4_4_REV => packed([4; 4], gl::UNSIGNED_SHORT_4_4_4_4_REV),
        gl::UNSIGNED_SHORT_5_5_5_1 | gl::UNSIGNED_SHORT_1_5_5_5_REV => {
            packed([5, 5, 5, 1], gl::UNSIGNED_SHORT_1_5_5_5_REV)
        }
        gl::UNSIGNED_INT_8_8_8_8 | gl::UNSIGNED_INT_8_8_8_8_REV => packed([8; 4], gl::UNSIGNED_INT_8_8_8_8_REV),
        gl::UNSIGNED_INT_10_10_10_2 | gl::UNSIGNED_INT_2_10_10_10_REV => {
            packed([10, 10, 10, 2], gl::UNSIGNED_INT_2_10_10_10_REV)
        }
        gl::UNSIGNED_INT_10F_11F_11F_REV => DataType::PackedFloat,
        gl::UNSIGNED_INT_5_9_9_9_REV => DataType::SharedExponent,
        gl::UNSIGNED_INT_24_8 => DataType::Depth24Stencil8,
        gl::FLOAT_32_UNSIGNED_INT_24_8_REV => DataType::Depth32Stencil8,
        gl::BITMAP => DataType::Bitmap,
        _ => return None,
    })
}

fn combine(ctx: &Context, content: Option<Content>, format: GLenum, ty: GLenum) -> Result<Encoding> {
    let content = content.filter(|content| ctx.has(content.gate()));
    let content = content.ok_or_else(|| GlError::invalid_enum("format", format))?;
    let data_type = data_type(ty).ok_or_else(|| GlError::invalid_enum("type", ty))?;
    let encoding = match content {
        Content::Color(order) => Encoding::color(order, data_type, false),
        Content::Integer(order) => Encoding::color(order, data_type, true),
        Content::Index => Encoding::color_index(data_type),
        Content::Depth => Encoding::depth(data_type),
        Content::Stencil => Encoding::stencil(data_type),
        Content::DepthStencil => Encoding::depth_stencil(data_type),
    };
    encoding.ok_or_else(|| {
        // Only a packed type that does not fit its format is an invalid operation.
        let format = gl::Name(format);
        let ty = gl::Name(ty);
        if matches!(data_type, DataType::Plain { .. } | DataType::Bitmap) || matches!(content, Content::DepthStencil) {
            error!(InvalidEnum, "type {ty} cannot be used with format {format}")
        } else {
            error!(InvalidOperation, "type {ty} cannot be used with format {format}")
        }
    })
}

/// The pixels that a `format` and a `type` describe.
pub fn encoding(ctx: &Context, format: GLenum, ty: GLenum) -> Result<Encoding> {
    combine(ctx, content(format), format, ty)
}

/// As [`encoding`], for texture uploads. The reference page of OpenGL 2.1 also lists `GL_INTENSITY` for those.
pub fn upload_encoding(ctx: &mut Context, format: GLenum, ty: GLenum) -> Result<Encoding> {
    if format != gl::INTENSITY {
        return encoding(ctx, format, ty);
    }
    let message = format_args!("few implementations accept GL_INTENSITY as a format; use GL_LUMINANCE or GL_RED");
    ctx.debug.warn(state::debug::Warning::Portability, message);
    combine(ctx, Some(Content::Color(Order::Intensity)), format, ty)
}

/// As [`encoding`], for the tables and filters of the imaging subset, which hold normalized colours only.
pub fn color_encoding(ctx: &Context, format: GLenum, ty: GLenum) -> Result<Encoding> {
    combine(ctx, content(format).filter(|content| matches!(content, Content::Color(_))), format, ty)
}

/// One bit a pixel, as in `glBitmap` and the polygon stipple.
pub fn bitmap_encoding() -> Encoding {
    Encoding::color_index(DataType::Bitmap).expect("a bitmap can hold indices")
}
