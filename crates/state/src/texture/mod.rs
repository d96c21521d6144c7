//! Texture and sampler objects, and a context's bindings of them.

mod internal;
mod level;
mod mipmap;
mod sampled;
mod target;

pub use internal::{GENERAL_COMPRESSED_FORMATS, InternalFormat, Storage};
pub use level::{Level, Region, Shape};
pub use sampled::{Incomplete, Sampled};
pub use target::*;

use std::sync::atomic::Ordering;

use ir::CompareFunc;
use pixel::{Components, Swizzle};
use rustc_hash::FxHashMap;
use shade::{Filter, Wrap};

use crate::buffer::SharedBuffer;
use crate::pixel::Table;
use crate::{Context, Dirty, Shared};

pub type SharedTexture = Shared<Texture>;

/// The state of a sampler object, which every texture also has.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SamplerState {
    /// Its `compare` and `seamless` are filled in when a texture is sampled.
    pub sampler: shade::Sampler,
    pub compare: bool,
    pub compare_func: CompareFunc,
}

impl Default for SamplerState {
    fn default() -> Self {
        Self { sampler: shade::Sampler::default(), compare: false, compare_func: CompareFunc::LessEqual }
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
    pub generate_mipmap: bool,
    pub priority: f32,
}

pub struct Texture {
    kind: TextureKind,
    /// At `level * faces + face`.
    levels: Vec<Option<Level>>,
    pub parameters: Parameters,
    /// The number of levels that `glTexStorage*` gave it, or 0 while it is mutable.
    pub immutable_levels: u32,
    pub palette: Table,
    pub buffer: Option<SharedBuffer>,
    pub buffer_format: InternalFormat,
}

impl Texture {
    pub fn new(kind: TextureKind, core: bool) -> Self {
        let mut sampling = SamplerState::default();
        if kind == TextureKind::Rectangle {
            let sampler = &mut sampling.sampler;
            (sampler.wrap, sampler.min, sampler.mip) = ([Wrap::ClampToEdge; 3], Filter::Linear, None);
        }
        let parameters = Parameters {
            sampling,
            base_level: 0,
            max_level: 1000,
            swizzle: Swizzle::IDENTITY,
            depth_mode: if core { Components::R } else { Components::Luminance },
            stencil_mode: false,
            generate_mipmap: false,
            priority: 1.0,
        };
        let (name, format) = if core { (gl::R8, pixel::Format::R8) } else { (gl::LUMINANCE8, pixel::Format::L8) };
        let buffer_format = InternalFormat { name, format, storage: Storage::Plain, sized: true };
        Self {
            kind,
            levels: Vec::new(),
            parameters,
            immutable_levels: 0,
            palette: Table::default(),
            buffer: None,
            buffer_format,
        }
    }

    pub fn kind(&self) -> TextureKind {
        self.kind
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

    /// Replaces all images with `levels`, given level by level and face by face, for good.
    pub fn make_immutable(&mut self, levels: Vec<Level>) {
        self.immutable_levels = (levels.len() / self.kind.faces()) as u32;
        self.levels = levels.into_iter().map(Some).collect();
    }

    /// The first and the last level that the parameters select.
    pub fn level_range(&self) -> (usize, usize) {
        let (base, max) = (self.parameters.base_level as usize, self.parameters.max_level as usize);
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
        let (ours, theirs) = (&self.internal, &base.internal);
        (self.extent, self.border, ours.format, ours.storage) == (extent, base.border, theirs.format, theirs.storage)
            && (ours.name == theirs.name || !ours.sized || !theirs.sized)
    }
}

/// What is bound to a texture unit; `None` stands for a default texture.
#[derive(Clone, Default)]
pub struct Unit {
    pub textures: [Option<SharedTexture>; KINDS.len()],
    pub sampler: Option<Shared<SamplerState>>,
}

pub struct TextureState {
    /// Grows to the highest unit that has been used.
    pub units: Vec<Unit>,
    pub defaults: [SharedTexture; KINDS.len()],
    /// By kind and level. `None` records an image that could not have been made.
    pub proxies: FxHashMap<(TextureKind, usize), Option<Shape>>,
    pub shared_palette: Table,
    /// The share group's count of changes, as this context last saw it.
    seen_changes: u64,
}

impl TextureState {
    pub fn new(core: bool) -> Self {
        Self {
            units: Vec::new(),
            defaults: KINDS.map(|kind| Shared::new(0, Texture::new(kind, core))),
            proxies: FxHashMap::default(),
            shared_palette: Table::default(),
            seen_changes: 0,
        }
    }

    #[inline]
    pub fn bound(&self, unit: usize, kind: TextureKind) -> &SharedTexture {
        let named = self.units.get(unit).and_then(|unit| unit.textures[kind as usize].as_ref());
        named.unwrap_or(&self.defaults[kind as usize])
    }

    pub fn sampler(&self, unit: usize) -> Option<&Shared<SamplerState>> {
        self.units.get(unit)?.sampler.as_ref()
    }

    pub fn unit_mut(&mut self, unit: usize) -> &mut Unit {
        if self.units.len() <= unit {
            self.units.resize_with(unit + 1, Unit::default);
        }
        &mut self.units[unit]
    }
}

impl Context {
    /// The texture of the active unit.
    #[inline]
    pub fn bound_texture(&self, kind: TextureKind) -> &SharedTexture {
        self.textures.bound(self.active_texture, kind)
    }

    /// The palette that a texture's indices refer to.
    pub fn palette_of<'a>(&'a self, texture: &'a Texture) -> &'a Table {
        if self.switches.use_shared_palette { &self.textures.shared_palette } else { &texture.palette }
    }

    /// Records a change to a texture, sampler, renderbuffer or framebuffer, which other contexts may be using.
    pub fn object_changed(&mut self, dirty: Dirty) {
        self.dirty |= dirty;
        if self.shared.image_changes.fetch_add(1, Ordering::AcqRel) == self.textures.seen_changes {
            self.textures.seen_changes += 1;
        }
    }

    /// Records that a level or a renderbuffer has a new image, which may be attached to the draw framebuffer.
    pub fn image_replaced(&mut self) {
        let attachable = if self.framebuffers.draw.is_some() { Dirty::FRAMEBUFFER } else { Dirty::NONE };
        self.object_changed(Dirty::TEXTURES | attachable);
    }

    /// Sets the dirty bits for what other contexts and the window system have changed. Call it before each draw.
    #[inline]
    pub fn notice_outside_changes(&mut self) {
        self.notice_buffer_changes();
        let changes = self.shared.image_changes.load(Ordering::Acquire);
        if std::mem::replace(&mut self.textures.seen_changes, changes) != changes {
            self.dirty |= Dirty::TEXTURES | Dirty::FRAMEBUFFER;
        }
        let generation = self.draw_drawable.as_ref().map_or(0, |drawable| drawable.buffers().generation());
        if std::mem::replace(&mut self.framebuffers.seen_generation, generation) != generation {
            self.dirty |= Dirty::FRAMEBUFFER;
        }
    }
}
