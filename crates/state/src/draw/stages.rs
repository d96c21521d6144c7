//! The code of each stage, the program's or fixed-function, with what it reads.

use std::sync::Arc;

use ir::TextureKind;
use pixel::Lease;
use raster::{GeometryConstants, GeometryProgram, Parameters, TextureKeys, Textures};
use shade::{Texture, TextureImages, Uniforms};
use stage::{StageCode, Unit};

use super::fixed::{FragmentState, Needs, VertexState};
use super::vectors;
use crate::debug::Warning;
use crate::feedback::RenderMode;
use crate::fixed::texture_unit::FixedTarget;
use crate::limits::{COMBINED_IMAGE_UNITS, TEXTURE_UNITS};
use crate::program::{ActiveStage, UniformValues};
use crate::texture::Sampled;
use crate::vertex::{AttributeValue, Slot};
use crate::{Context, Dirty, Result, Shared, bail};

#[derive(Clone)]
pub struct Stage {
    pub code: Arc<StageCode>,
    pub values: Option<Shared<UniformValues>>,
    pub textures: Textures,
    /// The contents of [`ir::Bank::State`].
    vectors: Vec<[f32; 4]>,
    /// The bytes that each of the program's uniform blocks is bound to.
    blocks: Vec<Option<Lease>>,
    /// The buffers behind its buffer textures, as they were when `textures` was made.
    texture_buffers: Vec<Lease>,
    /// What its constants depend on.
    pub depends_on: Dirty,
}

impl Stage {
    pub fn new(code: Arc<StageCode>, values: Option<Shared<UniformValues>>, textures: Textures) -> Stage {
        let mut depends_on = code.state.iter().fold(Dirty::CONSTANTS, |all, &vector| all | vectors::depends_on(vector));
        if values.is_some() {
            depends_on |= Dirty::UNIFORMS | Dirty::BUFFER_DATA;
        }
        if code.shader.interface.stage == ir::Stage::Vertex {
            depends_on |= Dirty::CURRENT;
        }
        Stage {
            vectors: vec![[0.0; 4]; code.state.len()],
            code,
            values,
            textures,
            blocks: Vec::new(),
            texture_buffers: Vec::new(),
            depends_on,
        }
    }

    pub fn texture_keys(&self) -> TextureKeys {
        self.textures.iter().map(|texture| texture.as_ref().map(|texture| texture.key())).collect()
    }

    fn refresh_blocks(&mut self, ctx: &Context) {
        let Some(values) = &self.values else { return };
        self.blocks.clear();
        self.blocks.extend(values.read().blocks.iter().map(|block| {
            let binding = ctx.buffers.uniform_blocks.get(block.binding as usize)?;
            let buffer = binding.buffer.as_ref()?.read();
            let bound = binding.range(buffer.size());
            // What is bound beyond the block is not read, so a write to it need not wait for the draw.
            Some(buffer.contents().lease(bound.start..bound.end.min(bound.start + block.bytes as usize)))
        }));
    }

    pub fn with_uniforms<T>(
        &self,
        attributes: &[AttributeValue],
        parameters: &Parameters,
        read: impl FnOnce(&Uniforms) -> T,
    ) -> T {
        let values = self.values.as_ref().map(Shared::read);
        let user = values.as_ref().map_or(&[][..], |values| &values.words);
        read(&Uniforms {
            banks: [user, bytemuck::cast_slice(&self.vectors), attributes.as_flattened(), parameters.words()],
            blocks: &self.blocks,
            textures: &self.textures,
        })
    }
}

#[derive(Clone)]
pub struct Stages {
    pub vertex: Stage,
    pub geometry: Option<Stage>,
    pub fragment: Stage,
    /// What the vertex stage was made from, if it is fixed-function.
    pub fixed_vertex: Option<VertexState>,
    /// A bit for each attribute that may be read.
    pub attributes: u32,
    /// Changes that need the stages made again, beyond [`Dirty::STAGES`].
    stale_after: Dirty,
}

impl Stages {
    pub fn new(vertex: Stage, geometry: Option<Stage>, fragment: Stage, fixed_vertex: Option<VertexState>) -> Stages {
        let read =
            (0..Slot::FETCHED as u32).filter(|&attribute| vertex.code.reads_vector(ir::slot::attribute(attribute, 0)));
        let attributes = read.fold(0, |mask, attribute| mask | 1 << attribute);
        let samplers = [&vertex, &fragment].into_iter().chain(&geometry).flat_map(|stage| &stage.code.samplers);
        let reads_buffers = { samplers }.any(|sampler| sampler.kind == TextureKind::Buffer);
        let stale_after = if reads_buffers { Dirty::BUFFER_DATA } else { Dirty::NONE };
        Stages { vertex, geometry, fragment, fixed_vertex, attributes, stale_after }
    }

    /// The stage whose outputs are rasterized.
    pub fn last_geometry(&self) -> &Stage {
        self.geometry.as_ref().unwrap_or(&self.vertex)
    }

    pub fn get(&self, stage: ir::Stage) -> Option<&Stage> {
        match stage {
            ir::Stage::Vertex => Some(&self.vertex),
            ir::Stage::Geometry => self.geometry.as_ref(),
            ir::Stage::Fragment => Some(&self.fragment),
        }
    }

    /// Whether no buffer that a shader reads has changed since it was last looked at.
    #[inline]
    pub fn buffers_are_current(&self) -> bool {
        let current =
            |stage: &Stage| stage.blocks.iter().flatten().chain(&stage.texture_buffers).all(Lease::is_current);
        current(&self.vertex) && current(&self.fragment) && self.geometry.as_ref().is_none_or(current)
    }

    /// Reads again the state vectors and the uniform blocks that `dirty` touches.
    pub fn refresh(&mut self, ctx: &Context, dirty: Dirty) {
        for stage in [&mut self.vertex, &mut self.fragment].into_iter().chain(&mut self.geometry) {
            if dirty.intersects(stage.depends_on) {
                vectors::refresh(ctx, &stage.code.state, &mut stage.vectors, dirty);
            }
            if dirty.intersects(Dirty::UNIFORMS | Dirty::BUFFER_DATA) {
                stage.refresh_blocks(ctx);
            }
        }
    }

    pub fn geometry_constants(
        &self,
        program: &GeometryProgram,
        attributes: &[AttributeValue],
        parameters: &Parameters,
    ) -> GeometryConstants {
        let vertex = self.vertex.with_uniforms(attributes, parameters, |uniforms| program.vertex_constants(uniforms));
        let geometry = self
            .geometry
            .as_ref()
            .map(|stage| stage.with_uniforms(&[], parameters, |uniforms| program.geometry_constants(uniforms)));
        GeometryConstants { vertex, geometry: geometry.unwrap_or_default() }
    }
}

impl Context {
    #[inline]
    pub(super) fn update_stages(&mut self) -> Result<&Stages> {
        let stale_after =
            self.drawing.stages.as_ref().map(|stages| Dirty::STAGES | Dirty::TEXTURE_MATRIX | stages.stale_after);
        if stale_after.is_none_or(|stale_after| self.dirty.intersects(stale_after)) {
            self.make_stages()?;
        }
        Ok(self.drawing.stages.as_deref().expect("they have just been made"))
    }

    #[inline(never)]
    fn make_stages(&mut self) -> Result<()> {
        self.update_targets()?;
        self.update_program()?;
        let mut units = [None; COMBINED_IMAGE_UNITS];
        let fragment = match self.drawing.program.stages[ir::Stage::Fragment].clone() {
            _ if self.render_mode.mode == RenderMode::Select => self.no_fragments(),
            Some(active) => self.program_stage(active, &mut units)?,
            None => self.fixed_fragment_stage(),
        };
        let stages = self.stages_before(fragment, None, &mut units)?;
        self.drawing.stages = Some(Box::new(stages));
        self.drawing.programs = None;
        self.dirty.remove(Dirty::STAGES | Dirty::TEXTURE_MATRIX | Dirty::BUFFER_DATA);
        Ok(())
    }

    pub(super) fn update_program(&mut self) -> Result<()> {
        if self.dirty.contains(Dirty::PROGRAM) {
            self.drawing.program = self.active_program()?;
        }
        Ok(())
    }

    /// Adds the vertex and geometry stages. Fixed function computes what `needs` says, or else what is read of it.
    pub(super) fn stages_before(
        &mut self,
        fragment: Stage,
        needs: Option<Needs>,
        units: &mut UnitKinds,
    ) -> Result<Stages> {
        let vertex = self.drawing.program.stages[ir::Stage::Vertex].clone();
        let geometry = self.drawing.program.stages[ir::Stage::Geometry].clone();
        let geometry = geometry.map(|active| self.program_stage(active, units)).transpose()?;
        if let Some(active) = vertex {
            return Ok(Stages::new(self.program_stage(active, units)?, geometry, fragment, None));
        }
        let state =
            VertexState::new(self, needs.unwrap_or_else(|| Needs::of(&geometry.as_ref().unwrap_or(&fragment).code)));
        Ok(Stages::new(
            Stage::new(self.drawing.caches.fixed_vertex(&state), None, Vec::new()),
            geometry,
            fragment,
            Some(state),
        ))
    }

    /// Makes fixed-function lighting take these material properties from the vertices.
    #[inline]
    pub(super) fn use_materials(&mut self, materials: u16) {
        let Some(stages) = &mut self.drawing.stages else { return };
        if let Some(state) = &mut stages.fixed_vertex
            && state.set_materials(materials)
        {
            stages.vertex = Stage::new(self.drawing.caches.fixed_vertex(state), None, Vec::new());
            self.drawing.programs = None;
        }
    }

    fn program_stage(&mut self, ActiveStage { code, values }: ActiveStage, units: &mut UnitKinds) -> Result<Stage> {
        let mut textures = Vec::with_capacity(code.samplers.len());
        let mut texture_buffers = Vec::new();
        for sampler in &code.samplers {
            let unit = match sampler.unit {
                Unit::Fixed(unit) => usize::from(unit),
                Unit::Uniform(word) => {
                    values.read().words.get(word as usize).map_or(0, |&unit| unit as usize % COMBINED_IMAGE_UNITS)
                }
            };
            if let Some(other) = units[unit].replace(sampler.kind).filter(|&other| other != sampler.kind)
                && sampler.unit != Unit::Fixed(unit as u8)
            {
                bail!(InvalidOperation, "texture unit {unit} is sampled both as {other:?} and as {:?}", sampler.kind);
            }
            let sampled = self.complete_texture(unit, sampler.kind);
            if let Some(TextureImages::Buffer { data, .. }) = sampled.as_ref().map(|sampled| &sampled.view.images) {
                texture_buffers.push(data.clone());
            }
            textures.push(sampled.and_then(|sampled| self.bind(unit, sampled)));
        }
        Ok(Stage { texture_buffers, ..Stage::new(code, Some(values), textures) })
    }

    fn fixed_fragment_stage(&mut self) -> Stage {
        let mut textures = Vec::new();
        let mut kinds = [None; TEXTURE_UNITS];
        for (unit, kind) in kinds.iter_mut().enumerate().take(if self.config.color_index { 0 } else { TEXTURE_UNITS }) {
            let targets: smallvec::SmallVec<[_; 5]> = self.texturing.units[unit].enabled_targets().collect();
            for target in targets {
                let Some(sampled) = self.complete_texture(unit, kind_of(target)) else { continue };
                let components = sampled.components;
                if let Some(texture) = self.bind(unit, sampled) {
                    *kind = Some((kind_of(target), components, texture.key().compares()));
                    textures.push(Some(texture));
                    break;
                }
            }
        }
        let state = FragmentState::new(self, kinds, textures.iter().flatten().all(|texture| texture.key().is_packed()));
        Stage::new(self.drawing.caches.fixed_fragment(&state), None, textures)
    }

    fn complete_texture(&mut self, unit: usize, kind: TextureKind) -> Option<Sampled> {
        let sampled = self.sampled_texture(unit, kind);
        if let Err(reason) = &sampled
            && self.debug.is_listening()
        {
            let name = self.textures.bound(unit, kind).name();
            self.debug.warn(Warning::Other, format_args!("texture {name} on unit {unit} is incomplete: {reason}"));
        }
        sampled.ok()
    }

    fn bind(&self, unit: usize, mut sampled: Sampled) -> Option<Arc<Texture>> {
        sampled.sampler.lod_bias += self.texturing.lod_bias[unit];
        Texture::new(sampled.view, sampled.sampler).map(Arc::new)
    }
}

/// How each texture unit is sampled.
pub type UnitKinds = [Option<TextureKind>; COMBINED_IMAGE_UNITS];

fn kind_of(target: FixedTarget) -> TextureKind {
    match target {
        FixedTarget::D1 => TextureKind::D1,
        FixedTarget::D2 => TextureKind::D2,
        FixedTarget::Rectangle => TextureKind::Rectangle,
        FixedTarget::D3 => TextureKind::D3,
        FixedTarget::Cube => TextureKind::Cube,
    }
}
