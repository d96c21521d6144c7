//! Texture and sampler objects.

mod binding;
mod internal;
mod level;
mod mipmap;
mod sampled;
mod target;

pub use binding::{SavedTextures, TextureState};
pub use internal::{GENERAL_COMPRESSED_FORMATS, InternalFormat, TexelStorage};
pub use level::{Level, Region, Shape};
pub use sampled::{Incomplete, Sampled};
pub use target::*;

use gl::{Gate, Profile};
use ir::CompareFunc;
use pixel::{Components, Swizzle};
pub use shade::{Filter, Sampler, Wrap};

use crate::buffer::SharedBuffer;
use crate::pixel::Table;
use crate::tracked::group;
use crate::{Shared, Tracked};

pub type SharedTexture = Shared<Texture>;
pub type SharedSampler = Shared<Tracked<SamplerState>>;

/// The state of a sampler object, which every texture also has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SamplerState {
    /// Its `compare` and `seamless` are filled in when a texture is sampled.
    pub sampler: Sampler,
    /// `GL_TEXTURE_COMPARE_MODE` is `GL_COMPARE_REF_TO_TEXTURE`.
    pub compare: bool,
    pub compare_func: CompareFunc,
}

group!(SamplerState {
    sampler, compare, compare_func => TEXTURES;
});

impl Default for SamplerState {
    fn default() -> Self {
        Self { sampler: Sampler::default(), compare: false, compare_func: CompareFunc::LessEqual }
    }
}

/// What `glTexParameter` sets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameters {
    pub sampling: SamplerState,
    pub base_level: u32,
    pub max_level: u32,
    pub swizzle: [Swizzle; 4],
    /// The components that depth appears in.
    pub depth_mode: Components,
    /// A depth-stencil texture gives its stencil.
    pub stencil_mode: bool,
    /// A change to the base level makes the other levels again.
    pub generate_mipmap: bool,
    /// Kept for queries: every texture is resident.
    pub priority: f32,
}

group!(Parameters {
    sampling, base_level, max_level, swizzle, depth_mode, stencil_mode => TEXTURES;
    generate_mipmap, priority => NONE;
});

/// It changes only through the methods of [`Context`](crate::Context), which mark it dirty.
pub struct Texture {
    kind: TextureKind,
    /// At `level * faces + face`.
    levels: Vec<Option<Level>>,
    pub parameters: Tracked<Parameters>,
    /// The number of levels that `glTexStorage*` gave it, or 0 while it is mutable.
    immutable_levels: u32,
    palette: Table,
    /// Where a buffer texture's texels are, and their format.
    buffer: Option<SharedBuffer>,
    buffer_format: InternalFormat,
}

impl Texture {
    pub fn new(kind: TextureKind, profile: &Profile) -> Self {
        let has_luminance = profile.has(&Gate::COMPATIBILITY);
        let mut sampling = SamplerState::default();
        if kind == TextureKind::Rectangle {
            let sampler = &mut sampling.sampler;
            sampler.wrap = [Wrap::ClampToEdge; 3];
            sampler.min = Filter::Linear;
            sampler.mip = None;
        }
        let parameters = Parameters {
            sampling,
            base_level: 0,
            max_level: 1000,
            swizzle: Swizzle::IDENTITY,
            depth_mode: if has_luminance { Components::Luminance } else { Components::R },
            stencil_mode: false,
            generate_mipmap: false,
            priority: 1.0,
        };
        let (name, format) =
            if has_luminance { (gl::LUMINANCE8, pixel::Format::L8) } else { (gl::R8, pixel::Format::R8) };
        let buffer_format = InternalFormat { name, format, storage: TexelStorage::Plain, sized: true };
        Self {
            kind,
            levels: Vec::new(),
            parameters: Tracked::new(parameters),
            immutable_levels: 0,
            palette: Table::default(),
            buffer: None,
            buffer_format,
        }
    }

    pub fn kind(&self) -> TextureKind {
        self.kind
    }

    pub fn immutable_levels(&self) -> u32 {
        self.immutable_levels
    }

    pub fn palette(&self) -> &Table {
        &self.palette
    }

    pub fn buffer(&self) -> &Option<SharedBuffer> {
        &self.buffer
    }

    pub fn buffer_format(&self) -> InternalFormat {
        self.buffer_format
    }

    pub fn level(&self, level: usize, face: usize) -> Option<&Level> {
        self.levels.get(level * self.kind.faces() + face)?.as_ref()
    }

    pub fn level_mut(&mut self, level: usize, face: usize) -> Option<&mut Level> {
        self.levels.get_mut(level * self.kind.faces() + face)?.as_mut()
    }

    /// Every level of every face that has an image.
    pub fn levels(&self) -> impl Iterator<Item = &Level> {
        self.levels.iter().flatten()
    }

    fn set_level(&mut self, level: usize, face: usize, image: Level) {
        let index = level * self.kind.faces() + face;
        if self.levels.len() <= index {
            self.levels.resize_with(index + 1, || None);
        }
        self.levels[index] = Some(image);
    }

    /// The first and the last level that the parameters select.
    pub fn level_range(&self) -> (usize, usize) {
        let base = self.parameters.base_level as usize;
        let max = self.parameters.max_level as usize;
        match (self.immutable_levels as usize).checked_sub(1) {
            Some(last) => (base.min(last), max.clamp(base.min(last), last)),
            None => (base, max.min(self.kind.max_levels() - 1)),
        }
    }

    /// The shape that all faces of a level share, if they all exist and do.
    pub fn shape(&self, level: usize) -> Option<&Shape> {
        let shape = self.level(level, 0)?.shape();
        let matches = |face| self.level(level, face).is_some_and(|other| other.shape().continues(shape, shape.extent));
        (1..self.kind.faces()).all(matches).then_some(shape)
    }
}

impl Shape {
    /// Whether this can be in one texture with `base`, where it should have size `extent`.
    fn continues(&self, base: &Shape, extent: pixel::Extent) -> bool {
        let ours = &self.internal;
        let theirs = &base.internal;
        let stored_alike = ours.format == theirs.format && ours.storage == theirs.storage;
        // Two sized formats differ even if we store them alike, as GL_RGB4 and GL_RGB8 do.
        let named_alike = ours.name == theirs.name || !ours.sized || !theirs.sized;
        self.extent == extent && self.border == base.border && stored_alike && named_alike
    }
}
