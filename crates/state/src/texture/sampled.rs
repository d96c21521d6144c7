//! Decides whether a texture is complete, and describes a complete one to the sampler.

use crate::limits;
use std::fmt;
use std::ops::RangeInclusive;

use pixel::{Components, Format, Scalar, Swizzle};
use shade::{Filter, Sampler, TextureImages, TextureView, Wrap};

use super::{KindFacts, Shape, Texture, TextureKind};
use crate::Context;

/// A complete texture, as a draw uses it.
#[derive(Clone, Debug)]
pub struct Sampled {
    pub view: TextureView,
    /// Its bias does not include that of the texture unit.
    pub sampler: Sampler,
    /// The format that is sampled.
    pub format: Format,
    /// The base format that texture environments see; for depth, the depth texture mode.
    pub components: Components,
}

/// Why a texture cannot be sampled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Incomplete {
    NoBaseLevel(usize),
    CubeFaces(usize),
    LevelRange,
    MissingMipmap(usize),
    MismatchedMipmap(usize),
    FilteredIntegers,
    NoBuffer,
    NoPalette,
    OutOfMemory,
}

impl fmt::Display for Incomplete {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoBaseLevel(level) => write!(f, "its base level, {level}, has no image"),
            Self::CubeFaces(level) => write!(f, "the six faces of level {level} do not all have one size and format"),
            Self::LevelRange => f.write_str("GL_TEXTURE_MAX_LEVEL is below GL_TEXTURE_BASE_LEVEL"),
            Self::MissingMipmap(level) => {
                write!(f, "GL_TEXTURE_MIN_FILTER uses mipmaps, but level {level} has no image")
            }
            Self::MismatchedMipmap(level) => {
                write!(f, "the size, border or format of level {level} does not suit the base level")
            }
            Self::FilteredIntegers => f.write_str("it holds integers, but a filter is not GL_NEAREST"),
            Self::NoBuffer => f.write_str("it has no buffer object"),
            Self::NoPalette => f.write_str("it holds colour indices, but its palette is empty"),
            Self::OutOfMemory => f.write_str("there is no memory for the colours of its palette"),
        }
    }
}

impl Texture {
    fn gives_stencil(&self, format: Format) -> bool {
        format.has_stencil() && (self.parameters.stencil_mode || !format.has_depth())
    }

    /// The base level's shape and the levels that `sampler` reaches, if the texture is complete with it.
    pub fn complete_levels(&self, sampler: &Sampler) -> Result<(Shape, RangeInclusive<usize>), Incomplete> {
        let kind = self.kind;
        let (base, max) = self.level_range();
        let first = self.level(base, 0).map(|level| *level.shape()).filter(|shape| shape.has_texels(kind));
        let first = first.ok_or(Incomplete::NoBaseLevel(base))?;
        self.shape(base).ok_or(Incomplete::CubeFaces(base))?;

        let filtered = [Some(sampler.mag), Some(sampler.min), sampler.mip].contains(&Some(Filter::Linear));
        let integers = first.internal.is_integer() || self.gives_stencil(first.internal.format);
        if filtered && integers && !kind.is_multisample() {
            return Err(Incomplete::FilteredIntegers);
        }
        if sampler.mip.is_none() || kind.max_levels() == 1 {
            return Ok((first, base..=base));
        }
        if max < base {
            return Err(Incomplete::LevelRange);
        }
        let mut last = base;
        let mut extent = first.extent;
        while let Some(next) = kind.next_extent(extent, first.border).filter(|_| last < max) {
            last += 1;
            extent = next;
            self.level(last, 0).ok_or(Incomplete::MissingMipmap(last))?;
            if !self.shape(last).ok_or(Incomplete::CubeFaces(last))?.continues(&first, extent) {
                return Err(Incomplete::MismatchedMipmap(last));
            }
        }
        Ok((first, base..=last))
    }
}

impl Context {
    /// Describes the texture of one kind on a unit. Drawing that is still to reach its images is run first.
    pub fn sampled_texture(&mut self, unit: usize, kind: TextureKind) -> Result<Sampled, Incomplete> {
        let texture = self.textures.bound(unit, kind).clone();
        let texture = texture.read();
        let parameters = &texture.parameters;
        let state = self.textures.sampler(unit).map_or(parameters.sampling, |sampler| **sampler.read());
        let (images, format, border) = match kind {
            TextureKind::Buffer => {
                let data = texture.buffer.as_ref().ok_or(Incomplete::NoBuffer)?.read().contents().lease_all();
                let format = texture.buffer_format.format;
                let texels = (data.len() / format.bytes()).min(limits::BUFFER_TEXELS as usize) as u32;
                (TextureImages::Buffer { data, format, texels }, format, false)
            }
            _ => self.lease_levels(&texture, &state.sampler)?,
        };

        let stencil = texture.gives_stencil(format);
        let depth = format.has_depth() && !stencil;
        let components = if depth { parameters.depth_mode } else { format.descriptor().components };
        let swizzle =
            if depth { Swizzle::compose(components.swizzle(), parameters.swizzle) } else { parameters.swizzle };
        let as_sampled = |wrap| if wrap == Wrap::Clamp && self.config.clamp_to_edge { Wrap::ClampToEdge } else { wrap };
        let sampler = Sampler {
            wrap: state.sampler.wrap.map(as_sampled),
            mip: state.sampler.mip.filter(|_| kind.max_levels() > 1),
            compare: (depth && state.compare).then_some(state.compare_func),
            seamless: self.switches.seamless_cube_maps,
            ..state.sampler
        };
        Ok(Sampled { view: TextureView { kind, images, border, swizzle, stencil }, sampler, format, components })
    }

    fn lease_levels(
        &mut self,
        texture: &Texture,
        sampler: &Sampler,
    ) -> Result<(TextureImages, Format, bool), Incomplete> {
        let (shape, range) = texture.complete_levels(sampler)?;
        let levels =
            range.flat_map(|level| (0..texture.kind.faces()).filter_map(move |face| texture.level(level, face)));
        if shape.internal.is_paletted() {
            let palette = self.palette_of(texture);
            if palette.table.entries().is_empty() {
                return Err(Incomplete::NoPalette);
            }
            let images =
                levels.map(|level| level.expand(&palette.table).map(|colors| colors.lease())).collect::<Result<_, _>>();
            let format = Format::array(palette.table.components(), Scalar::Unorm8);
            return Ok((TextureImages::Levels(images.map_err(|_| Incomplete::OutOfMemory)?), format, shape.border > 0));
        }
        let images = levels.map(|level| {
            self.before_sampling(level.image());
            level.image().lease()
        });
        Ok((TextureImages::Levels(images.collect()), shape.internal.format, shape.border > 0))
    }
}
