//! A context's texture units, and the changes to textures and samplers that its draws must learn of.

use std::sync::atomic::Ordering;

use gl::Profile;
use rustc_hash::FxHashMap;

use super::{
    InternalFormat, KINDS, Parameters, SamplerState, Shape, SharedSampler, SharedTexture, Texture, TextureKind,
};
use crate::buffer::SharedBuffer;
use crate::framebuffer::Attached;
use crate::pixel::Table;
use crate::{Context, Dirty, Group, Shared, Tracked};

/// What is bound to a texture unit.
#[derive(Clone, Default, PartialEq)]
pub struct Unit {
    /// By [`TextureKind`]; `None` stands for the default texture.
    textures: [Option<SharedTexture>; KINDS.len()],
    sampler: Option<SharedSampler>,
}

pub struct TextureState {
    /// Grows to the highest unit that has been used.
    units: Vec<Unit>,
    /// The textures that name 0 stands for, by [`TextureKind`]. Contexts do not share them.
    defaults: [SharedTexture; KINDS.len()],
    /// By kind and level. `None` records an image that could not have been made.
    pub proxies: FxHashMap<(TextureKind, usize), Option<Shape>>,
    shared_palette: Table,
    /// The share group's count of changes, as this context last saw it.
    seen_changes: u64,
}

impl TextureState {
    pub(crate) fn new(profile: &Profile) -> Self {
        Self {
            units: Vec::new(),
            defaults: KINDS.map(|kind| Shared::new(0, Texture::new(kind, profile))),
            proxies: FxHashMap::default(),
            shared_palette: Table::default(),
            seen_changes: 0,
        }
    }

    #[inline]
    pub fn bound(&self, unit: usize, kind: TextureKind) -> &SharedTexture {
        self.named(unit, kind).unwrap_or(&self.defaults[kind as usize])
    }

    #[inline]
    fn named(&self, unit: usize, kind: TextureKind) -> Option<&SharedTexture> {
        self.units.get(unit)?.textures[kind as usize].as_ref()
    }

    pub fn sampler(&self, unit: usize) -> Option<&SharedSampler> {
        self.units.get(unit)?.sampler.as_ref()
    }

    /// The palette of `EXT_shared_texture_palette`.
    pub fn shared_palette(&self) -> &Table {
        &self.shared_palette
    }

    fn unit_mut(&mut self, unit: usize) -> &mut Unit {
        if self.units.len() <= unit {
            self.units.resize_with(unit + 1, Unit::default);
        }
        &mut self.units[unit]
    }
}

/// What `GL_TEXTURE_BIT` saves of the objects: every binding, and the parameters of every bound texture.
pub struct SavedTextures {
    units: Vec<Unit>,
    parameters: Vec<(SharedTexture, Parameters)>,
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

    /// `None` binds the default texture.
    pub fn bind_texture(&mut self, unit: usize, kind: TextureKind, texture: Option<SharedTexture>) {
        if self.textures.named(unit, kind) != texture.as_ref() || self.has_unseen_changes() {
            self.begin_change(Dirty::TEXTURES);
            self.textures.unit_mut(unit).textures[kind as usize] = texture;
        }
    }

    pub fn bind_sampler(&mut self, unit: usize, sampler: Option<SharedSampler>) {
        if self.textures.sampler(unit) != sampler.as_ref() || self.has_unseen_changes() {
            self.begin_change(Dirty::TEXTURES);
            self.textures.unit_mut(unit).sampler = sampler;
        }
    }

    /// Frees a name, and unbinds its texture in this context. Other contexts go on using it.
    pub fn delete_texture(&mut self, name: u32) {
        let Some(deleted) = self.shared.textures.lock().remove(name) else { return };
        self.begin_change(Dirty::TEXTURES);
        for binding in self.textures.units.iter_mut().flat_map(|unit| &mut unit.textures) {
            binding.take_if(|texture| *texture == deleted);
        }
        self.detach_from_bound_framebuffers(
            |attached| matches!(attached, Attached::Texture { texture, .. } if *texture == deleted),
        );
    }

    /// Gives a name a sampler object in its initial state.
    pub fn create_sampler(&self, name: u32) {
        self.shared.samplers.lock().insert(name, Shared::new(name, Tracked::new(SamplerState::default())));
    }

    /// Frees a name, and unbinds its sampler in this context.
    pub fn delete_sampler(&mut self, name: u32) {
        let Some(deleted) = self.shared.samplers.lock().remove(name) else { return };
        self.begin_change(Dirty::TEXTURES);
        for unit in &mut self.textures.units {
            unit.sampler.take_if(|sampler| *sampler == deleted);
        }
    }

    // Drawing the pending vertices reads these objects, so each of the following locks its object only after that.

    pub fn set_texture_parameters(&mut self, texture: &SharedTexture, parameters: Parameters) {
        let changes = parameters.changes_from(&texture.read().parameters);
        self.change_object(changes, |_| *texture.write().parameters.write() = parameters);
    }

    pub fn set_sampler_state(&mut self, sampler: &SharedSampler, state: SamplerState) {
        let changes = state.changes_from(&sampler.read());
        self.change_object(changes, |_| *sampler.write().write() = state);
    }

    pub fn set_texture_buffer(
        &mut self,
        texture: &SharedTexture,
        buffer: Option<SharedBuffer>,
        format: InternalFormat,
    ) {
        self.change_object(Dirty::TEXTURES, |_| {
            let mut texture = texture.write();
            texture.buffer = buffer;
            texture.buffer_format = format;
        });
    }

    pub fn set_palette(&mut self, texture: &SharedTexture, palette: Table) {
        self.change_object(Dirty::TEXTURES, |_| texture.write().palette = palette);
    }

    pub fn set_shared_palette(&mut self, palette: Table) {
        self.begin_change(Dirty::TEXTURES);
        self.textures.shared_palette = palette;
    }

    pub fn save_textures(&self) -> SavedTextures {
        let units = self.textures.units.clone();
        let named = units.iter().flat_map(|unit| unit.textures.iter().flatten());
        let bound = named.chain(&self.textures.defaults);
        let parameters = bound.map(|texture| (texture.clone(), *texture.read().parameters)).collect();
        SavedTextures { units, parameters }
    }

    /// An object that has been deleted meanwhile does not come back.
    pub fn restore_textures(&mut self, SavedTextures { mut units, parameters }: SavedTextures) {
        for (texture, parameters) in parameters {
            self.set_texture_parameters(&texture, parameters);
        }
        for unit in &mut units {
            for binding in &mut unit.textures {
                binding.take_if(|texture| self.shared.textures.lock().get(texture.name()) != Some(texture));
            }
            unit.sampler.take_if(|sampler| self.shared.samplers.lock().get(sampler.name()) != Some(sampler));
        }
        if units != self.textures.units {
            self.begin_change(Dirty::TEXTURES);
            self.textures.units = units;
        }
    }

    /// Runs `write`, which makes `changes` to an object that other contexts may be using.
    pub(crate) fn change_object(&mut self, changes: Dirty, write: impl FnOnce(&mut Self)) {
        if changes.is_empty() {
            return write(self);
        }
        self.flush_vertices();
        write(self);
        self.object_changed(changes);
    }

    /// Records a change to a texture, sampler, renderbuffer or framebuffer, which other contexts may be using.
    pub(crate) fn object_changed(&mut self, dirty: Dirty) {
        self.dirty |= dirty;
        // This context has seen its own change. If it had missed another's, the counts stay apart.
        if self.shared.image_changes.fetch_add(1, Ordering::AcqRel) == self.textures.seen_changes {
            self.textures.seen_changes += 1;
        }
    }

    /// Records that a level or a renderbuffer has a new image, which may be attached to the draw framebuffer.
    pub(crate) fn image_replaced(&mut self) {
        let attachable = if self.framebuffers.draw.is_some() { Dirty::FRAMEBUFFER } else { Dirty::NONE };
        self.object_changed(Dirty::TEXTURES | attachable);
    }

    /// Whether another context has changed an object since this one last drew. Binding an object again must then show
    /// the change (OpenGL 3.3, appendix D.3.3), so it ends the batch although the binding stays the same.
    #[inline]
    pub(crate) fn has_unseen_changes(&self) -> bool {
        self.shared.image_changes.load(Ordering::Acquire) != self.textures.seen_changes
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
