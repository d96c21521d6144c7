//! Writing a texture's levels, and generating its mipmaps.

use std::sync::Arc;

use pixel::{Image, ViewMut, resample};

use super::{KindFacts, Level, Region, Shape, Texture};
use crate::{Context, Dirty, Result};

impl Context {
    /// Gives a level a shape and lets `write` set all its texels; without `write` they are zero. A level that already
    /// has this shape keeps its storage. If memory runs out, the texture stays as it was.
    pub fn define_level(
        &mut self,
        texture: &mut Texture,
        (level, face): (usize, usize),
        shape: Shape,
        write: Option<impl FnOnce(&Context, ViewMut<'_>)>,
    ) -> Result<()> {
        let whole = Region::whole(shape.extent);
        match (texture.level_mut(level, face).filter(|old| *old.shape() == shape), write) {
            (Some(old), Some(write)) => self.write_level(old, whole, true, write),
            (_, write) => {
                let mut new = Level::new(shape)?;
                if let Some(write) = write {
                    new.write(whole, true, |texels| write(self, texels))?;
                }
                self.replace_level(texture, (level, face), new);
                Ok(())
            }
        }
    }

    /// Puts `new` in the place of a level's image.
    pub fn replace_level(&mut self, texture: &mut Texture, (level, face): (usize, usize), new: Level) {
        texture.set_level(level, face, new);
        self.image_replaced();
    }

    /// Replaces all of a texture's images with `levels`, given level by level and face by face, for good.
    pub fn make_immutable(&mut self, texture: &mut Texture, levels: Vec<Level>) {
        texture.immutable_levels = (levels.len() / texture.kind.faces()) as u32;
        texture.levels = levels.into_iter().map(Some).collect();
        self.image_replaced();
    }

    /// [`Level::write`], in order with drawing.
    pub fn write_level(
        &mut self,
        level: &mut Level,
        region: Region,
        discard: bool,
        write: impl FnOnce(&Context, ViewMut<'_>),
    ) -> Result<()> {
        self.before_write(level.image());
        level.write(region, discard, |texels| write(self, texels))?;
        self.object_changed(Dirty::TEXTURES);
        Ok(())
    }

    /// Whether a level can take a new picture of `shape` as it is. That spares allocating and clearing another.
    pub fn may_reuse(&self, level: &Level, shape: &Shape) -> bool {
        level.shape() == shape && !self.is_used_by_recorded_work(level.image())
    }

    /// [`Level::write_blocks`], in order with drawing.
    pub fn write_blocks(&mut self, level: &mut Level, blocks: Region, write: impl FnOnce(ViewMut<'_>)) -> Result<()> {
        self.before_write(level.image());
        level.write_blocks(blocks, write)?;
        self.object_changed(Dirty::TEXTURES);
        Ok(())
    }

    /// Follows a change to a level with what `GL_GENERATE_MIPMAP` asks for.
    #[inline]
    pub fn update_mipmaps(&mut self, texture: &mut Texture, (level, face): (usize, usize)) -> Result<()> {
        if texture.parameters.generate_mipmap && level == texture.level_range().0 {
            self.generate_mipmaps(texture, face)?;
        }
        Ok(())
    }

    /// Derives the levels above the base level of one face, each from the one before.
    pub fn generate_mipmaps(&mut self, texture: &mut Texture, face: usize) -> Result<()> {
        let kind = texture.kind();
        let (base, last) = texture.level_range();
        let Some(first) = texture.level(base, face).filter(|first| first.shape().has_texels(kind)) else {
            return Ok(());
        };
        self.before_read(first.image());
        let mut shape = *first.shape();
        let mut source = first.image().snapshot();
        let format = source.format();
        let borders = kind.borders(shape.border);
        for level in base + 1..=last {
            let Some(extent) = kind.next_extent(shape.extent, shape.border) else { break };
            shape.extent = extent;
            let minify =
                |texels: ViewMut<'_>| resample::minify(source.view(), texels.reinterpret(|_| format.into()), borders);
            if shape.internal.codec().is_some() {
                // Filtering the levels as they were before compression keeps its losses from adding up.
                let mut exact = Image::new(format, extent)?;
                minify(exact.view_mut());
                let write = |_: &Context, texels: ViewMut<'_>| pixel::copy(exact.view(), texels);
                self.define_level(texture, (level, face), shape, Some(write))?;
                source = Arc::new(exact);
            } else {
                self.define_level(
                    texture,
                    (level, face),
                    shape,
                    Some(|_: &Context, texels: ViewMut<'_>| minify(texels)),
                )?;
                source = texture.level(level, face).expect("it has just been defined").image().snapshot();
            }
        }
        Ok(())
    }
}
