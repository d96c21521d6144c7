//! Queries about the bound framebuffers and their attachments.

use super::object::points;
use crate::api::prelude::*;
use crate::api::texture::query::type_name;
use pixel::{Components, Format, Kind};
use state::framebuffer::{Attached, Bound, Layers, Point, Side, Visual};
use state::texture::TextureKind;

rows! { |c|
    value(DRAW_FRAMEBUFFER_BINDING, Shared::name_of(&c.framebuffers.draw));
    value(READ_FRAMEBUFFER_BINDING, Shared::name_of(&c.framebuffers.read));
    value(RENDERBUFFER_BINDING, Shared::name_of(&c.framebuffers.renderbuffer));
    value(MAX_COLOR_ATTACHMENTS, limits::COLOR_ATTACHMENTS);
    value(MAX_RENDERBUFFER_SIZE, limits::TEXTURE_SIZE);
    value(MAX_SAMPLES, limits::SAMPLES);
    value(MAX_COLOR_TEXTURE_SAMPLES, limits::SAMPLES);
    value(MAX_DEPTH_TEXTURE_SAMPLES, limits::SAMPLES);
    value(MAX_INTEGER_SAMPLES, limits::SAMPLES);
    value(SAMPLES, samples(c));
    value(SAMPLE_BUFFERS, samples(c).min(1));
    value(DOUBLEBUFFER, of_visual(c, |visual| visual.double_buffered));
    value(STEREO, false);
    value(IMPLEMENTATION_COLOR_READ_FORMAT, preferred_read(c)?.0);
    value(IMPLEMENTATION_COLOR_READ_TYPE, preferred_read(c)?.1);
    value(FRAMEBUFFER_SRGB_CAPABLE_EXT, color_format(c).is_some_and(|format| format.descriptor().srgb));
    value(RGBA_INTEGER_MODE_EXT, has_integer_color(c));
    value(RGBA_SIGNED_COMPONENTS_EXT, signed_components(c));
    value(RGBA_FLOAT_MODE_ARB, color_format(c).is_some_and(|format| format.descriptor().kind() == pixel::Kind::Float));
    value(RED_BITS, bits(color_format(c), 0));
    value(GREEN_BITS, bits(color_format(c), 1));
    value(BLUE_BITS, bits(color_format(c), 2));
    value(ALPHA_BITS, bits(color_format(c), 3));
    value(DEPTH_BITS, bits(c.framebuffer(Side::Draw).format(Point::Depth), 4));
    value(STENCIL_BITS, bits(c.framebuffer(Side::Draw).format(Point::Stencil), 5));
    value(INDEX_BITS, of_visual(c, Visual::index_bits));
    value(ACCUM_RED_BITS, of_visual(c, Visual::accumulation_bits));
    value(ACCUM_GREEN_BITS, of_visual(c, Visual::accumulation_bits));
    value(ACCUM_BLUE_BITS, of_visual(c, Visual::accumulation_bits));
    value(ACCUM_ALPHA_BITS, of_visual(c, Visual::accumulation_bits));
    value(AUX_BUFFERS, of_visual(c, |visual| visual.aux_buffers));
    value(RGBA_MODE, !c.config.color_index);
    value(INDEX_MODE, c.config.color_index);
}

/// A property of the default framebuffer, which is zero while a framebuffer object is drawn to.
fn of_visual<T: Default>(ctx: &Context, property: impl FnOnce(&Visual) -> T) -> T {
    ctx.framebuffer(Side::Draw).visual().map(property).unwrap_or_default()
}

fn samples(ctx: &Context) -> u32 {
    ctx.dimensions(&ctx.framebuffer(Side::Draw)).map_or(0, |dimensions| dimensions.samples)
}

fn has_integer_color(ctx: &Context) -> bool {
    let framebuffer = ctx.framebuffer(Side::Draw);
    (0..limits::COLOR_ATTACHMENTS).filter_map(|index| framebuffer.format(Point::Color(index))).any(Format::is_integer)
}

/// The format of the draw framebuffer's first colour buffer, preferring one that is drawn to.
fn color_format(ctx: &Context) -> Option<Format> {
    let framebuffer = ctx.framebuffer(Side::Draw);
    if let Some(visual) = framebuffer.visual() {
        return (!visual.indexed).then(|| visual.attached_color());
    }
    let drawn = ctx.selection(&framebuffer).draw.into_iter().flat_map(Point::named_by);
    drawn.chain((0..limits::COLOR_ATTACHMENTS).map(Point::Color)).find_map(|point| framebuffer.format(point))
}

/// Which components of the first draw buffer can be negative.
fn signed_components(ctx: &Context) -> [bool; 4] {
    let signed = |channel: pixel::Channel| {
        matches!(channel.kind, Kind::Snorm | Kind::Sint) || (channel.kind == Kind::Float && channel.bits >= 16)
    };
    let framebuffer = ctx.framebuffer(Side::Draw);
    let format = Point::named_by(ctx.selection(&framebuffer).draw[0]).find_map(|point| framebuffer.format(point));
    [0, 1, 2, 3].map(|index| format.and_then(|format| format.descriptor().component(index)).is_some_and(signed))
}

/// The bits of red, green, blue, alpha, depth or stencil, by `index`. Luminance and intensity are drawn as red.
pub(super) fn bits(format: Option<Format>, index: GLenum) -> u32 {
    let Some((format, descriptor)) = format.map(|format| (format, format.descriptor())) else { return 0 };
    let channel = match index as usize {
        4 => descriptor.depth,
        5 => descriptor.stencil,
        index => descriptor.swizzle[index]
            .channel()
            .filter(|&channel| format.is_color() && descriptor.source(channel) == Some(index))
            .and_then(|channel| descriptor.channels[channel]),
    };
    channel.map_or(0, |channel| channel.bits.into())
}

/// The format and type that the read buffer's pixels need the least conversion to.
fn preferred_read(ctx: &Context) -> Result<(GLenum, GLenum)> {
    let framebuffer = ctx.framebuffer(Side::Read);
    let format =
        ctx.read_point().and_then(|point| framebuffer.format(point)).filter(|_| ctx.dimensions(&framebuffer).is_ok());
    let Some(format) = format.map(Format::linear) else {
        bail!(InvalidOperation, "the read framebuffer is incomplete or has no read buffer")
    };
    let descriptor = format.descriptor();
    let ty = match (format, descriptor.kind(), descriptor.channels[0].map_or(0, |channel| channel.bits)) {
        (Format::RGB565, ..) => return Ok((gl::RGB, gl::UNSIGNED_SHORT_5_6_5)),
        (Format::R11G11B10F, ..) => return Ok((gl::RGB, gl::UNSIGNED_INT_10F_11F_11F_REV)),
        (Format::BGRA8 | Format::BGRX8, ..) => return Ok((gl::BGRA, gl::UNSIGNED_BYTE)),
        (_, _, 10) => gl::UNSIGNED_INT_2_10_10_10_REV,
        (_, Kind::Float, 16) => gl::HALF_FLOAT,
        (_, Kind::Float, _) => gl::FLOAT,
        // 8, 16 and 32 bits give the indices 0, 1 and 2.
        (_, Kind::Snorm | Kind::Sint, bits) => [gl::BYTE, gl::SHORT, gl::INT][usize::from(bits / 16)],
        (_, _, bits) => [gl::UNSIGNED_BYTE, gl::UNSIGNED_SHORT, gl::UNSIGNED_INT][usize::from(bits / 16)],
    };
    let formats = match descriptor.components {
        Components::R => [gl::RED, gl::RED_INTEGER],
        Components::Rg => [gl::RG, gl::RG_INTEGER],
        _ => [gl::RGBA, gl::RGBA_INTEGER],
    };
    Ok((formats[usize::from(format.is_integer())], ty))
}

pub fn gl_get_multisamplefv(ctx: &mut Context, pname: GLenum, index: usize, values: Output) -> Result<()> {
    one_of(pname, &[gl::SAMPLE_POSITION], "pname")?;
    ensure!(index < samples(ctx) as usize, InvalidValue, "index must be below GL_SAMPLES");
    values.put(state::framebuffer::SAMPLE_POSITIONS[index].map(|sixteenths| f32::from(sixteenths) / 16.0));
    Ok(())
}

/// The point that an `attachment` argument names; `None` for a right buffer.
fn queried_point(framebuffer: &Bound, attachment: GLenum) -> Result<Option<Point>> {
    if framebuffer.is_object() {
        let [first, last] = points(attachment)?;
        let same = framebuffer.attached(first) == framebuffer.attached(last);
        ensure!(same, InvalidOperation, "the depth and stencil attachments differ");
        return Ok(Some(first));
    }
    match attachment {
        gl::DEPTH => Ok(Some(Point::Depth)),
        gl::STENCIL => Ok(Some(Point::Stencil)),
        gl::FRONT_LEFT..=gl::BACK | gl::AUX0..=gl::AUX3 => Ok(Point::named_by(attachment).next()),
        _ => Err(GlError::invalid_enum("attachment of the default framebuffer", attachment)),
    }
}

pub fn gl_get_framebuffer_attachment_parameteriv(
    ctx: &mut Context,
    framebuffer: Bound,
    attachment: GLenum,
    pname: GLenum,
    params: Output,
) -> Result<()> {
    let point = queried_point(&framebuffer, attachment)?;
    let attached = point.and_then(|point| framebuffer.attached(point));
    let format = point.and_then(|point| framebuffer.format(point));
    let (object_type, name) = match &attached {
        Some(Attached::Renderbuffer(renderbuffer)) => (gl::RENDERBUFFER, Some(renderbuffer.name())),
        Some(Attached::Texture { texture, .. }) => (gl::TEXTURE, Some(texture.name())),
        None if format.is_some() => (gl::FRAMEBUFFER_DEFAULT, None),
        None => (gl::NONE, Some(0)),
    };
    let value = match (pname, attached) {
        (gl::FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, _) => Some(object_type),
        (gl::FRAMEBUFFER_ATTACHMENT_OBJECT_NAME, _) => name,
        _ if object_type == gl::NONE => {
            bail!(InvalidOperation, "nothing is attached, so only its type and name can be queried")
        }
        (gl::FRAMEBUFFER_ATTACHMENT_RED_SIZE..=gl::FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE, _) => {
            Some(bits(format, pname - gl::FRAMEBUFFER_ATTACHMENT_RED_SIZE))
        }
        (gl::FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING, _) => {
            Some(if format.is_some_and(|format| format.descriptor().srgb) { gl::SRGB } else { gl::LINEAR })
        }
        (gl::FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE, _) => {
            ensure!(
                attachment != gl::DEPTH_STENCIL_ATTACHMENT,
                InvalidOperation,
                "depth and stencil have different types"
            );
            let stencil = if ctx.has_enum(gl::INDEX) { gl::INDEX } else { gl::UNSIGNED_INT };
            Some(format.map_or(gl::NONE, |format| {
                if point == Some(Point::Stencil) { stencil } else { type_name(format.descriptor().kind()) }
            }))
        }
        (_, Some(Attached::Texture { texture, level, layers })) => {
            let is_cube = texture.read().kind() == TextureKind::Cube;
            let layer = if let Layers::One(layer) = layers { layer } else { 0 };
            match pname {
                gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL => Some(level as u32),
                gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE => {
                    Some(if is_cube { gl::TEXTURE_CUBE_MAP_POSITIVE_X + layer } else { 0 })
                }
                gl::FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER => Some(if is_cube { 0 } else { layer }),
                gl::FRAMEBUFFER_ATTACHMENT_LAYERED => Some((layers == Layers::All).into()),
                _ => None,
            }
        }
        _ => None,
    };
    params.put(value.ok_or_else(|| GlError::invalid_enum("pname for this attachment", pname))?);
    Ok(())
}
