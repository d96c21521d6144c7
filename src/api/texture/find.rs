//! How commands find their texture. `khronos-xml/commands/objects.xml` says which command uses which function.

use super::target::{ImageTarget, has_pixels, kind_of, parse_kind};
use crate::api::prelude::*;
use state::texture::{KindFacts, SharedTexture, TextureKind};

/// One series of levels of one texture, which is what the image commands work on.
pub struct Images {
    /// With a proxy target, commands leave it alone.
    pub texture: SharedTexture,
    pub target: ImageTarget,
}

fn images(ctx: &Context, raw: GLenum, target: Option<ImageTarget>) -> Result<Images> {
    let target = target.ok_or_else(|| GlError::invalid_enum("target", raw))?;
    Ok(Images { texture: ctx.bound_texture(target.kind).clone(), target })
}

/// Whether a command that passes pixels with this many size arguments can use a target.
fn takes_pixels(target: &ImageTarget, dimensions: u32) -> bool {
    has_pixels(target.kind) && target.kind.dimensions() == dimensions
}

pub fn any_images(ctx: &Context, raw: GLenum) -> Result<Images> {
    images(ctx, raw, ImageTarget::find(raw))
}

pub fn bound_images(ctx: &Context, raw: GLenum, dimensions: u32) -> Result<Images> {
    images(ctx, raw, ImageTarget::find(raw).filter(|target| takes_pixels(target, dimensions) && !target.proxy))
}

pub fn bound_or_proxy_images(ctx: &Context, raw: GLenum, dimensions: u32) -> Result<Images> {
    images(ctx, raw, ImageTarget::find(raw).filter(|target| takes_pixels(target, dimensions)))
}

pub fn bound_readable_images(ctx: &Context, raw: GLenum) -> Result<Images> {
    images(ctx, raw, ImageTarget::find(raw).filter(|target| has_pixels(target.kind) && !target.proxy))
}

pub fn bound_multisample(ctx: &Context, raw: GLenum, dimensions: u32) -> Result<Images> {
    let suits = |target: &ImageTarget| target.kind.is_multisample() && target.kind.dimensions() == dimensions;
    images(ctx, raw, ImageTarget::find(raw).filter(suits))
}

/// Storage is given to a whole texture, so this takes a cube map's own target, and not those of its faces.
pub fn bound_for_storage(ctx: &Context, raw: GLenum, dimensions: u32) -> Result<Images> {
    let whole = kind_of(raw).map(|kind| ImageTarget { kind, face: 0, proxy: false });
    let target = whole.or(ImageTarget::find(raw).filter(|target| target.proxy));
    images(ctx, raw, target.filter(|target| takes_pixels(target, dimensions)))
}

fn bound(ctx: &Context, raw: GLenum, suits: impl FnOnce(&TextureKind) -> bool) -> Result<SharedTexture> {
    Ok(ctx.bound_texture(parse_kind(raw, suits)?).clone())
}

pub fn bound_with_parameters(ctx: &Context, raw: GLenum) -> Result<SharedTexture> {
    bound(ctx, raw, |&kind| kind != TextureKind::Buffer)
}

pub fn bound_with_mipmaps(ctx: &Context, raw: GLenum) -> Result<SharedTexture> {
    bound(ctx, raw, |kind| kind.max_levels() > 1)
}

pub fn bound_buffer_texture(ctx: &Context, raw: GLenum) -> Result<SharedTexture> {
    bound(ctx, raw, |&kind| kind == TextureKind::Buffer)
}

pub fn named(ctx: &Context, name: GLuint) -> Result<SharedTexture> {
    let texture = ctx.shared.textures.lock().get(name).cloned();
    texture.ok_or_else(|| error!(InvalidOperation, "{name} is not the name of a texture"))
}

/// As [`named`], for the commands whose specifications make an unknown name `GL_INVALID_VALUE`.
pub fn named_as_value(ctx: &Context, name: GLuint) -> Result<SharedTexture> {
    named(ctx, name).map_err(|error| error!(InvalidValue, "{}", error.message()))
}
