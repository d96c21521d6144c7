//! Framebuffer objects: their names, bindings and attachments.

use crate::api::prelude::*;
use crate::api::texture::find;
use crate::api::texture::target::{self, ImageTarget};
use state::framebuffer::{Attached, Bound, Framebuffer, Layers, Point, Side};
use state::texture::{KindFacts, SharedTexture, TextureKind};

const TARGETS: [GLenum; 3] = [gl::FRAMEBUFFER, gl::DRAW_FRAMEBUFFER, gl::READ_FRAMEBUFFER];

/// The framebuffer that is bound to `target`.
pub fn bound(ctx: &Context, target: GLenum) -> Result<Bound> {
    one_of(target, &TARGETS, "target")?;
    Ok(ctx.framebuffer(if target == gl::READ_FRAMEBUFFER { Side::Read } else { Side::Draw }))
}

/// The framebuffer that commands with no target draw to.
pub fn drawn(ctx: &Context) -> Result<Bound> {
    Ok(ctx.framebuffer(Side::Draw))
}

/// The framebuffer that commands with no target read from.
pub fn read(ctx: &Context) -> Result<Bound> {
    Ok(ctx.framebuffer(Side::Read))
}

/// The first and the last point that an `attachment` of a framebuffer object names.
pub(super) fn points(attachment: GLenum) -> Result<[Point; 2]> {
    Ok(match attachment {
        gl::DEPTH_ATTACHMENT => [Point::Depth; 2],
        gl::STENCIL_ATTACHMENT => [Point::Stencil; 2],
        gl::DEPTH_STENCIL_ATTACHMENT => [Point::Depth, Point::Stencil],
        gl::COLOR_ATTACHMENT0..=gl::COLOR_ATTACHMENT31 => {
            let index = (attachment - gl::COLOR_ATTACHMENT0) as usize;
            ensure!(
                index < limits::COLOR_ATTACHMENTS,
                InvalidOperation,
                "attachment is beyond GL_MAX_COLOR_ATTACHMENTS"
            );
            [Point::Color(index); 2]
        }
        _ => return Err(GlError::invalid_enum("attachment", attachment)),
    })
}

pub unsafe fn gl_gen_framebuffers(ctx: &mut Context, count: usize, names: *mut GLuint) -> Result<()> {
    // SAFETY: the program has room for `count` names.
    ctx.shared.framebuffers.lock().generate(unsafe { client::slice_mut(names, count, "framebuffers")? })
}

pub unsafe fn gl_delete_framebuffers(ctx: &mut Context, count: usize, names: *const GLuint) -> Result<()> {
    // SAFETY: the program passes `count` names.
    for &name in unsafe { client::slice(names, count, "framebuffers")? } {
        ctx.delete_framebuffer(name);
    }
    Ok(())
}

pub fn gl_is_framebuffer(ctx: &mut Context, name: GLuint) -> bool {
    ctx.shared.framebuffers.lock().get(name).is_some()
}

/// The framebuffer object to bind for a name, which is made on first use.
fn find_or_create(ctx: &Context, name: GLuint) -> Result<Shared<Framebuffer>> {
    let mut names = ctx.shared.framebuffers.lock();
    ctx.check_bindable(&names, name, "glGenFramebuffers")?;
    Ok(names.get_or_create(name, || Shared::new(name, Framebuffer::default())).clone())
}

pub fn gl_bind_framebuffer(ctx: &mut Context, target: GLenum, name: GLuint) -> Result<()> {
    one_of(target, &TARGETS, "target")?;
    let framebuffer = (name != 0).then(|| find_or_create(ctx, name)).transpose()?;
    if target != gl::READ_FRAMEBUFFER {
        ctx.bind_draw_framebuffer(framebuffer.clone());
    }
    if target != gl::DRAW_FRAMEBUFFER {
        ctx.framebuffers.read = framebuffer;
    }
    Ok(())
}

pub fn gl_check_framebuffer_status(ctx: &mut Context, framebuffer: Bound) -> Result<GLenum> {
    let Err(incomplete) = ctx.dimensions(&framebuffer) else { return Ok(gl::FRAMEBUFFER_COMPLETE) };
    ctx.debug.warn(state::debug::Warning::Other, format_args!("the framebuffer is incomplete: {}", incomplete.reason));
    Ok(incomplete.status)
}

/// Attaches what `find` gives; for name 0 it is not asked, and the point is emptied.
fn attach(
    ctx: &mut Context,
    framebuffer: Bound,
    attachment: GLenum,
    name: GLuint,
    find: impl FnOnce(&Context) -> Result<Attached>,
) -> Result<()> {
    let Bound::Object(framebuffer) = framebuffer else {
        bail!(InvalidOperation, "the default framebuffer takes no attachments")
    };
    let attached = (name != 0).then(|| find(ctx)).transpose()?;
    ctx.attach(&framebuffer, &points(attachment)?, attached);
    Ok(())
}

pub fn gl_framebuffer_renderbuffer(
    ctx: &mut Context,
    framebuffer: Bound,
    attachment: GLenum,
    renderbuffer_target: GLenum,
    name: GLuint,
) -> Result<()> {
    one_of(renderbuffer_target, &[gl::RENDERBUFFER], "renderbuffertarget")?;
    attach(ctx, framebuffer, attachment, name, |ctx| {
        let renderbuffer = ctx.shared.renderbuffers.lock().get(name).cloned();
        renderbuffer
            .map(Attached::Renderbuffer)
            .ok_or_else(|| error!(InvalidOperation, "{name} is not the name of a renderbuffer"))
    })
}

/// Attaches a level of a texture; `select` checks its kind and picks its layers.
fn attach_texture(
    ctx: &mut Context,
    framebuffer: Bound,
    attachment: GLenum,
    name: GLuint,
    find: fn(&Context, GLuint) -> Result<SharedTexture>,
    level: GLint,
    select: impl FnOnce(TextureKind) -> Result<Layers>,
) -> Result<()> {
    attach(ctx, framebuffer, attachment, name, |ctx| {
        let texture = find(ctx, name)?;
        let kind = texture.read().kind();
        ensure!(kind != TextureKind::Buffer, InvalidOperation, "a buffer texture cannot be attached");
        Ok(Attached::Texture { layers: select(kind)?, level: target::level_index(kind, level)?, texture })
    })
}

fn has_layers(kind: TextureKind) -> bool {
    kind.is_array() || matches!(kind, TextureKind::D3 | TextureKind::Cube)
}

fn one_layer(kind: TextureKind, layer: GLint) -> Result<Layers> {
    let limit = match kind {
        TextureKind::Cube => 6,
        TextureKind::D3 => kind.max_size(),
        _ => limits::TEXTURE_LAYERS,
    };
    ensure!(
        u32::try_from(layer).is_ok_and(|layer| layer < limit),
        InvalidValue,
        "layer must be from 0 to {}",
        limit - 1
    );
    Ok(Layers::One(layer as u32))
}

pub fn gl_framebuffer_texture_3d(
    ctx: &mut Context,
    framebuffer: Bound,
    dimensions: usize,
    attachment: GLenum,
    texture_target: GLenum,
    name: GLuint,
    level: GLint,
    layer: GLint,
) -> Result<()> {
    attach_texture(ctx, framebuffer, attachment, name, find::named, level, |kind| {
        let found = ImageTarget::find(texture_target).filter(|found| !found.proxy);
        ensure!(
            found.is_some() || texture_target == gl::TEXTURE_CUBE_MAP,
            InvalidEnum,
            "{} is not a valid textarget",
            gl::Name(texture_target)
        );
        let found = found.filter(|found| found.kind == kind && !kind.is_array() && kind.filtered_axes() == dimensions);
        let Some(ImageTarget { face, .. }) = found else {
            bail!(InvalidOperation, "textarget does not suit this command and texture")
        };
        one_layer(kind, layer + face as GLint)
    })
}

pub fn gl_framebuffer_texture_2d(
    ctx: &mut Context,
    framebuffer: Bound,
    dimensions: usize,
    attachment: GLenum,
    texture_target: GLenum,
    name: GLuint,
    level: GLint,
) -> Result<()> {
    gl_framebuffer_texture_3d(ctx, framebuffer, dimensions, attachment, texture_target, name, level, 0)
}

pub fn gl_framebuffer_texture_layer(
    ctx: &mut Context,
    framebuffer: Bound,
    attachment: GLenum,
    name: GLuint,
    level: GLint,
    layer: GLint,
) -> Result<()> {
    attach_texture(ctx, framebuffer, attachment, name, find::named, level, |kind| {
        ensure!(has_layers(kind), InvalidOperation, "texture {name} is not an array, a cube map or 3D");
        one_layer(kind, layer)
    })
}

pub fn gl_framebuffer_texture(
    ctx: &mut Context,
    framebuffer: Bound,
    attachment: GLenum,
    name: GLuint,
    level: GLint,
) -> Result<()> {
    attach_texture(ctx, framebuffer, attachment, name, find::named_as_value, level, |kind| {
        Ok(if has_layers(kind) { Layers::All } else { Layers::One(0) })
    })
}

/// Invalidated pixels may keep their values, and here they do.
pub unsafe fn gl_invalidate_framebuffer(
    ctx: &mut Context,
    framebuffer: Bound,
    count: usize,
    attachments: *const GLenum,
) -> Result<()> {
    let is_object = framebuffer.is_object();
    // SAFETY: the program passes `count` attachments.
    for &attachment in unsafe { client::slice(attachments, count, "attachments")? } {
        match attachment {
            _ if is_object => drop(points(attachment)?),
            gl::COLOR | gl::DEPTH | gl::STENCIL | gl::FRONT_LEFT..=gl::BACK_RIGHT => {}
            gl::ACCUM | gl::AUX0..=gl::AUX3 if ctx.has_enum(attachment) => {}
            _ => return Err(GlError::invalid_enum("attachment of the default framebuffer", attachment)),
        }
    }
    Ok(())
}

pub unsafe fn gl_invalidate_sub_framebuffer(
    ctx: &mut Context,
    framebuffer: Bound,
    count: usize,
    attachments: *const GLenum,
    _x: GLint,
    _y: GLint,
    _width: usize,
    _height: usize,
) -> Result<()> {
    // SAFETY: the program passes `count` attachments.
    unsafe { gl_invalidate_framebuffer(ctx, framebuffer, count, attachments) }
}
