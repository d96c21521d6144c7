//! Texture names and bindings, and the texture limits.

use super::target::parse_kind;
use crate::api::prelude::*;
use state::texture::{GENERAL_COMPRESSED_FORMATS, Parameters, SharedTexture, Texture, TextureKind};

rows! { |c|
    value(TEXTURE_BINDING_1D, c.bound_texture(TextureKind::D1).name());
    value(TEXTURE_BINDING_2D, c.bound_texture(TextureKind::D2).name());
    value(TEXTURE_BINDING_3D, c.bound_texture(TextureKind::D3).name());
    value(TEXTURE_BINDING_CUBE_MAP, c.bound_texture(TextureKind::Cube).name());
    value(TEXTURE_BINDING_RECTANGLE, c.bound_texture(TextureKind::Rectangle).name());
    value(TEXTURE_BINDING_1D_ARRAY, c.bound_texture(TextureKind::D1Array).name());
    value(TEXTURE_BINDING_2D_ARRAY, c.bound_texture(TextureKind::D2Array).name());
    value(TEXTURE_BINDING_BUFFER, c.bound_texture(TextureKind::Buffer).name());
    value(TEXTURE_BINDING_2D_MULTISAMPLE, c.bound_texture(TextureKind::D2Multisample).name());
    value(TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY, c.bound_texture(TextureKind::D2MultisampleArray).name());
    value(TEXTURE_BUFFER_DATA_STORE_BINDING, Shared::name_of(c.bound_texture(TextureKind::Buffer).read().buffer()));
    value(TEXTURE_BUFFER_FORMAT_ARB, c.bound_texture(TextureKind::Buffer).read().buffer_format().name);
    value(SAMPLER_BINDING, c.textures.sampler(c.active_texture).map_or(0, Shared::name));
    value(MAX_TEXTURE_SIZE, limits::TEXTURE_SIZE);
    value(MAX_3D_TEXTURE_SIZE, limits::TEXTURE_3D_SIZE);
    value(MAX_CUBE_MAP_TEXTURE_SIZE, limits::TEXTURE_SIZE);
    value(MAX_RECTANGLE_TEXTURE_SIZE, limits::TEXTURE_SIZE);
    value(MAX_ARRAY_TEXTURE_LAYERS, limits::TEXTURE_LAYERS);
    value(MAX_TEXTURE_BUFFER_SIZE, limits::BUFFER_TEXELS);
    value(MAX_TEXTURE_MAX_ANISOTROPY, limits::ANISOTROPY);
    value(MAX_TEXTURE_LOD_BIAS, limits::LOD_BIAS);
    value(NUM_COMPRESSED_TEXTURE_FORMATS, GENERAL_COMPRESSED_FORMATS.len());
    value(COMPRESSED_TEXTURE_FORMATS, GENERAL_COMPRESSED_FORMATS);
    switches(TEXTURE_CUBE_MAP_SEAMLESS, Unsaved, |_| c.switches.seamless_cube_maps);
    custom_group(TEXTURE_BIT, save_textures);
    group(TEXTURE_BIT, c.switches.use_shared_palette);
}

fn save_textures(ctx: &mut Context) -> Saved {
    let saved = ctx.save_textures();
    Box::new(move |ctx| ctx.restore_textures(saved))
}

pub unsafe fn gl_gen_textures(ctx: &mut Context, count: usize, names: *mut GLuint) -> Result<()> {
    // SAFETY: the program has room for `count` names.
    ctx.shared.textures.lock().generate(unsafe { client::slice_mut(names, count, "textures")? })
}

pub unsafe fn gl_delete_textures(ctx: &mut Context, count: usize, names: *const GLuint) -> Result<()> {
    // SAFETY: the program passes `count` names.
    for &name in unsafe { client::slice(names, count, "textures")? } {
        ctx.delete_texture(name);
    }
    Ok(())
}

pub fn gl_is_texture(ctx: &mut Context, name: GLuint) -> bool {
    ctx.shared.textures.lock().get(name).is_some()
}

fn find_or_create(ctx: &Context, kind: TextureKind, name: GLuint) -> Result<SharedTexture> {
    let mut textures = ctx.shared.textures.lock();
    ctx.check_bindable(&textures, name, "glGenTextures")?;
    let texture = textures.get_or_create(name, || Shared::new(name, Texture::new(kind, &ctx.config.profile))).clone();
    drop(textures);
    ensure!(texture.read().kind() == kind, InvalidOperation, "texture {name} was first bound to another target");
    Ok(texture)
}

pub fn gl_bind_texture(ctx: &mut Context, target: GLenum, name: GLuint) -> Result<()> {
    let kind = parse_kind(target, |_| true)?;
    let texture = (name != 0).then(|| find_or_create(ctx, kind, name)).transpose()?;
    ctx.bind_texture(ctx.active_texture, kind, texture);
    Ok(())
}

pub unsafe fn gl_prioritize_textures(
    ctx: &mut Context,
    count: usize,
    names: *const GLuint,
    priorities: *const GLfloat,
) -> Result<()> {
    // SAFETY: the program passes `count` of each.
    let names = unsafe { client::slice(names, count, "textures")? };
    // SAFETY: as above.
    let priorities = unsafe { client::slice(priorities, count, "priorities")? };
    for (&name, &priority) in names.iter().zip(priorities) {
        let Some(texture) = ctx.shared.textures.lock().get(name).cloned() else { continue };
        let priority = pixel::number::limit(priority, 0.0, 1.0);
        let parameters = Parameters { priority, ..*texture.read().parameters };
        ctx.set_texture_parameters(&texture, parameters);
    }
    Ok(())
}

/// Every texture is resident, in which case `residences` is left alone.
pub unsafe fn gl_are_textures_resident(
    ctx: &mut Context,
    count: usize,
    names: *const GLuint,
    _residences: *mut GLboolean,
) -> Result<bool> {
    // SAFETY: the program passes `count` names.
    for &name in unsafe { client::slice(names, count, "textures")? } {
        ensure!(ctx.shared.textures.lock().is_taken(name), InvalidValue, "{name} is not the name of a texture");
    }
    Ok(true)
}
