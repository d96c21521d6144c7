//! Saving the images that a program uploads.

use std::sync::atomic::{AtomicU64, Ordering};

use state::Context;
use state::texture::{Texture, TextureKind};

use super::save::{Alpha, save};
use super::settings::settings;

/// Call when the program's data has been stored in a level, or in part of it.
pub fn uploaded(ctx: &Context, texture: &Texture, (level, face): (usize, usize)) {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    let Some(folder) = settings().and_then(|settings| settings.dump_textures.as_ref()) else { return };
    let Some(stored) = texture.level(level, face).filter(|stored| !stored.shape().extent.is_empty()) else { return };
    let palette = &ctx.palette_of(texture).table;
    let has_palette = stored.shape().internal.is_paletted() && !palette.entries().is_empty();
    let expanded = if has_palette { stored.expand(palette).ok() } else { None };
    let image = expanded.unwrap_or_else(|| stored.image().snapshot());

    let number = COUNT.fetch_add(1, Ordering::Relaxed) + 1;
    let face = if texture.kind() == TextureKind::Cube { format!("-face{face}") } else { String::new() };
    save(&folder.join(format!("texture-{number:04}-level{level}{face}.png")), image.view(), Alpha::Keep);
}
