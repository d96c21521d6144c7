//! `glGetTexLevelParameter` and `glGetInternalformativ`.

use super::find::Images;
use super::target::{self, ImageTarget, kind_of};
use crate::api::framebuffer::renderbuffer::renderable_format;
use crate::api::prelude::*;
use pixel::{Channel, Components, Extent, Format, Kind};
use state::texture::{KindFacts, Shape, TexelStorage, TextureKind};

/// A component that queries ask about.
#[derive(Clone, Copy)]
pub enum Component {
    /// Red, green, blue or alpha.
    Color(usize),
    Luminance,
    Intensity,
    Depth,
    Stencil,
}

impl Component {
    /// Its channel in a format. Luminance is not red, nor is intensity.
    pub fn channel(self, format: Format) -> Option<Channel> {
        let descriptor = format.descriptor();
        let luminance = matches!(descriptor.components, Components::Luminance | Components::LuminanceAlpha);
        let intensity = descriptor.components == Components::Intensity;
        match self {
            Self::Depth => descriptor.depth,
            Self::Stencil => descriptor.stencil,
            Self::Luminance => descriptor.channels[0].filter(|_| luminance),
            Self::Intensity => descriptor.channels[0].filter(|_| intensity),
            Self::Color(index) => {
                descriptor.component(index).filter(|_| format.is_color() && !intensity && (index == 3 || !luminance))
            }
        }
    }
}

/// The enum for the type of a channel.
pub fn type_name(kind: Kind) -> GLenum {
    match kind {
        Kind::Unorm => gl::UNSIGNED_NORMALIZED,
        Kind::Snorm => gl::SIGNED_NORMALIZED,
        Kind::Uint => gl::UNSIGNED_INT,
        Kind::Sint => gl::INT,
        Kind::Float => gl::FLOAT,
    }
}

/// The component that a size or type query asks about, and whether it asks for the type.
fn component_query(pname: GLenum) -> Option<(Component, bool)> {
    Some(match pname {
        gl::TEXTURE_RED_SIZE..=gl::TEXTURE_ALPHA_SIZE => {
            (Component::Color((pname - gl::TEXTURE_RED_SIZE) as usize), false)
        }
        gl::TEXTURE_RED_TYPE..=gl::TEXTURE_ALPHA_TYPE => {
            (Component::Color((pname - gl::TEXTURE_RED_TYPE) as usize), true)
        }
        gl::TEXTURE_DEPTH_SIZE | gl::TEXTURE_DEPTH_TYPE => (Component::Depth, pname == gl::TEXTURE_DEPTH_TYPE),
        gl::TEXTURE_STENCIL_SIZE => (Component::Stencil, false),
        gl::TEXTURE_LUMINANCE_SIZE | gl::TEXTURE_LUMINANCE_TYPE => {
            (Component::Luminance, pname == gl::TEXTURE_LUMINANCE_TYPE)
        }
        gl::TEXTURE_INTENSITY_SIZE | gl::TEXTURE_INTENSITY_TYPE => {
            (Component::Intensity, pname == gl::TEXTURE_INTENSITY_TYPE)
        }
        _ => return None,
    })
}

pub fn gl_get_tex_level_parameter(
    ctx: &mut Context,
    images: Images,
    level: GLint,
    pname: GLenum,
    params: Output,
) -> Result<()> {
    let ImageTarget { kind, face, proxy } = images.target;
    let level = target::level_index(kind, level)?;
    let texture = images.texture.read();
    // `Some(None)` is a proxy that has been tried and refused.
    let recorded = ctx.textures.proxies.get(&(kind, level)).copied().filter(|_| proxy);
    let shape = match kind {
        _ if proxy => recorded.flatten(),
        TextureKind::Buffer => texture.buffer().as_ref().map(|buffer| {
            let texels =
                (buffer.read().size() / texture.buffer_format().format.bytes()).min(limits::BUFFER_TEXELS as usize);
            Shape::new(texture.buffer_format(), Extent::new(texels as u32, 1, 1), 0)
        }),
        _ => texture.level(level, face).map(|level| *level.shape()),
    };
    let extent = target::reorder_extent(kind, shape.map(|shape| shape.extent).unwrap_or_default());
    let storage = shape.map(|shape| shape.internal.storage);
    let format = shape.filter(|shape| !shape.internal.is_paletted()).map(|shape| shape.internal.format);
    params.put(match pname {
        gl::TEXTURE_WIDTH => extent.width,
        gl::TEXTURE_HEIGHT => extent.height,
        gl::TEXTURE_DEPTH => extent.depth,
        gl::TEXTURE_BORDER => shape.map_or(0, |shape| shape.border),
        gl::TEXTURE_INTERNAL_FORMAT if recorded == Some(None) => 0,
        gl::TEXTURE_INTERNAL_FORMAT if kind == TextureKind::Buffer => texture.buffer_format().name,
        gl::TEXTURE_INTERNAL_FORMAT => shape.map_or(gl::RGBA, |shape| shape.internal.name),
        gl::TEXTURE_SAMPLES => shape.map_or(0, |shape| shape.samples),
        gl::TEXTURE_FIXED_SAMPLE_LOCATIONS => {
            shape.map_or(recorded.is_none(), |shape| shape.fixed_sample_locations).into()
        }
        gl::TEXTURE_SHARED_SIZE if format == Some(Format::RGB9E5) => 5,
        gl::TEXTURE_SHARED_SIZE => 0,
        gl::TEXTURE_INDEX_SIZE_EXT => match storage {
            Some(TexelStorage::Paletted(bits)) => bits.into(),
            _ => 0,
        },
        gl::TEXTURE_BUFFER_DATA_STORE_BINDING => Shared::name_of(texture.buffer()),
        gl::TEXTURE_COMPRESSED => matches!(storage, Some(TexelStorage::Compressed(_))).into(),
        gl::TEXTURE_COMPRESSED_IMAGE_SIZE => match shape.and_then(|shape| shape.compressed_size()) {
            Some(size) if !proxy => size as u32,
            _ => bail!(InvalidOperation, "the level is a proxy, or does not have a compressed image"),
        },
        _ => {
            let (component, wants_type) =
                component_query(pname).ok_or_else(|| GlError::invalid_enum("pname", pname))?;
            let channel = format.and_then(|format| component.channel(format));
            let bits = |channel: Channel| match (storage, component) {
                (Some(TexelStorage::Compressed(codec)), Component::Color(index)) => codec.resolution()[index],
                _ => channel.bits,
            };
            channel.map_or(0, |channel| if wants_type { type_name(channel.kind) } else { bits(channel).into() })
        }
    });
    Ok(())
}

pub fn gl_get_internalformativ(
    ctx: &mut Context,
    target: GLenum,
    internal_format: GLenum,
    pname: GLenum,
    capacity: usize,
    params: Output,
) -> Result<()> {
    if target != gl::RENDERBUFFER && !kind_of(target).is_some_and(KindFacts::is_multisample) {
        return Err(GlError::invalid_enum("target", target));
    }
    renderable_format(ctx, internal_format)?;
    let value = match pname {
        gl::SAMPLES => limits::SAMPLES,
        gl::NUM_SAMPLE_COUNTS => 1,
        _ => return Err(GlError::invalid_enum("pname", pname)),
    };
    if capacity > 0 {
        params.put(value);
    }
    Ok(())
}
