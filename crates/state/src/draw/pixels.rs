//! Pixel rectangles and bitmaps: a quad at the raster position, whose fragment shader is the usual one with some of its
//! inputs taken from the image.

use std::sync::Arc;

use ir::{Builder, Interpolation, Lookup, LookupMode, Op, Rewrite, TextureKind, Value, slot};
use pixel::{Bytes, Image, Swizzle};
use raster::{
    Class, Draw, FragmentKey, GeometryKey, Mesh, Rasterization, Run, Topology, VertexFormat, VertexSource, Viewport,
};
use shade::{Filter, Sampler, Texture, TextureImages, TextureView, Wrap};
use stage::{SamplerUse, StageCode, Unit};

use super::keys::Variant;
use super::programs::Special;
use super::stages::{Stage, Stages};
use crate::query::QueryTarget;
use crate::vertex::{AttributeValue, Slot};
use crate::{Context, Dirty, Result};

/// What a rectangle of pixels gives its fragments.
pub enum PixelRectangle {
    /// RGBA8 or unclamped RGBA32F; in colour-index mode, R8.
    Color(Image),
    /// Z32F.
    Depth(Image),
    /// R8: 255 where there is a fragment, and 0 elsewhere.
    Bitmap(Image),
}

/// A power of two, so that window coordinates pass through clip space unchanged.
const SCALE: f32 = raster::MAX_SIZE as f32;
/// The attribute, and the varying, with the image's corner and zoom.
const PLACEMENT_ATTRIBUTE: Slot = Slot::generic(1);
const PLACEMENT: u32 = slot::GENERIC + slot::GENERICS - 4;

/// The attribute behind each output of the quad's vertex shader.
fn outputs() -> impl Iterator<Item = (u32, Slot)> {
    let texcoords = (0..8).map(|unit| (slot::TEXCOORD + 4 * unit as u32, Slot::texcoord(unit)));
    let others =
        [(slot::POSITION, Slot::POSITION), (slot::COLOR, Slot::COLOR), (slot::SECONDARY_COLOR, Slot::SECONDARY_COLOR)];
    others.into_iter().chain([(slot::FOG, Slot::FOG), (PLACEMENT, PLACEMENT_ATTRIBUTE)]).chain(texcoords)
}

fn corner_code() -> StageCode {
    let mut b = Builder::new(ir::Stage::Vertex);
    for (output, attribute) in outputs() {
        let value: [Value; 4] = b.inputs(slot::attribute(attribute.0.into(), 0));
        b.set_outputs(output, &value);
    }
    StageCode::new(b.finish(), Vec::new(), Vec::new())
}

/// Rewrites a fragment shader to take its colour, its depth or its coverage from the image.
struct FromImage {
    kind: Special,
    sampler: u16,
    indexed: bool,
    texel: Option<[Value; 4]>,
}

impl Rewrite for FromImage {
    fn begin(&mut self, b: &mut Builder) {
        b.interface().interpolation.fill(Interpolation::Flat);
        let pixel = b.inputs(slot::POSITION);
        let [x, y, zoom_x, zoom_y] = b.inputs(PLACEMENT);
        let offset = b.zip(Op::FSub, pixel, [x, y]);
        let [s, t] = b.zip(Op::FDiv, offset, [zoom_x, zoom_y]);
        let level = b.float(0.0);
        let mut texel = b.sample(Lookup::new(self.sampler, TextureKind::Rectangle, LookupMode::Lod), &[s, t, level]);
        match self.kind {
            Special::DepthRectangle => b.set_outputs(slot::FRAG_DEPTH, &texel[..1]),
            Special::Bitmap => {
                let clear = b.with_float(Op::FEq, texel[0], 0.0);
                b.discard_if(clear);
            }
            _ => {
                texel[0] = b.with_float(Op::FMul, texel[0], if self.indexed { 255.0 } else { 1.0 });
                self.texel = Some(texel);
            }
        }
    }

    fn input(&mut self, b: &mut Builder, input: u32) -> Value {
        match (self.texel, input) {
            (Some(texel), slot::COLOR..slot::SECONDARY_COLOR) => texel[(input - slot::COLOR) as usize],
            _ => b.input(input),
        }
    }
}

impl Context {
    /// Turns a rectangle into fragments, with the raster position's other values. `corner` is in window coordinates.
    pub fn draw_pixels(&mut self, pixels: PixelRectangle, corner: [f32; 2], zoom: [f32; 2]) -> Result<()> {
        let (kind, image) = match pixels {
            PixelRectangle::Color(image) => (Special::ColorRectangle, image),
            PixelRectangle::Depth(image) => (Special::DepthRectangle, image),
            PixelRectangle::Bitmap(image) => (Special::Bitmap, image),
        };
        self.notice_outside_changes();
        let fragment = self.update_stages()?.fragment.clone();
        let mesh = self.rectangle_mesh(corner, [image.width() as f32 * zoom[0], image.height() as f32 * zoom[1]])?;
        let vertex = Stage::new(
            self.drawing.caches.special.get(&(Special::RectangleCorners, 0), [], corner_code),
            None,
            Vec::new(),
        );
        let mut stages = Stages::new(vertex, None, self.with_image(fragment, kind, image), None);
        stages.refresh(self, Dirty::all());

        // Stipples and smoothing do not apply. Asking as for a point leaves out those of lines and polygons.
        let usual = self.fragment_key(&stages, Variant { class: Class::Point, arrays: 0, unit_q: 0 });
        let key = FragmentKey {
            classes: [false, false, true],
            multisample: false,
            sprite_coords: 0,
            smooth_points: false,
            ..usual
        };
        let programs = self.drawing.caches.programs(&stages, key, GeometryKey { arrays: 1, ..GeometryKey::default() });

        let attributes = self.rectangle_attributes(corner, zoom);
        let parameters = self.parameters(&stages);
        let constants = Arc::new(stages.geometry_constants(&programs.geometry, &attributes, &parameters));
        let fragment_constants =
            stages.fragment.with_uniforms(&[], &parameters, |uniforms| programs.fragment.constants(uniforms));
        let viewport = Viewport { scale: [SCALE, SCALE, 1.0], offset: [0.0; 3] };
        // The fragments of a pixel rectangle count as facing front, whichever way the zoom has turned it.
        let front_ccw = zoom[0] * zoom[1] > 0.0;
        let raster = Rasterization {
            viewport,
            clip_depth: false,
            scissor: self.scissor.active(),
            front_ccw,
            ..Rasterization::new(0, 0)
        };
        let state = Arc::new(self.draw_state(&programs, fragment_constants, raster));
        self.record(Draw { state, mesh: Arc::new(mesh), constants })
    }

    /// Whether the colour of every fragment of a pixel rectangle would reach the draw buffers as it is.
    pub(crate) fn passes_colors_through(&mut self) -> Result<bool> {
        self.notice_outside_changes();
        let untextured = self.update_stages()?.fragment.textures.is_empty();
        let color = &self.color;
        let targets = self.drawing.renderer.targets();
        let unsigned_normalized = |target: &raster::ColorTarget| {
            let format = target.attachment.format.descriptor();
            format.kind() == pixel::Kind::Unorm && !(format.srgb && color.srgb)
        };
        let shaded = self.drawing.program.stages[ir::Stage::Fragment].is_some();
        let summed = self.fog.color_sum || (self.lighting.enabled && self.lighting.separate_specular);
        let counted = self.queries.counter(QueryTarget::SamplesPassed).is_some();
        let tested = color.alpha_test || self.depth.test || self.stencil.test || counted;
        let combined = color.blend_enabled.contains(&true) || color.color_logic_op;
        Ok(untextured
            && !(shaded || summed || self.fog.enabled || tested || combined || self.config.color_index)
            && targets.colors.iter().all(unsigned_normalized))
    }

    /// The constant attributes of the quad: the raster position's values, and where the image lies.
    fn rectangle_attributes(&self, corner: [f32; 2], zoom: [f32; 2]) -> [AttributeValue; Slot::FETCHED] {
        let position = &self.raster_position.vertex;
        let mut attributes = [[0.0; 4]; Slot::FETCHED];
        attributes[Slot::COLOR.index()] = position.color;
        attributes[Slot::SECONDARY_COLOR.index()] = position.secondary_color;
        attributes[Slot::FOG.index()] = [position.fog; 4];
        attributes[PLACEMENT_ATTRIBUTE.index()] = [corner[0], corner[1], zoom[0], zoom[1]];
        for (unit, texcoord) in position.texcoords.into_iter().enumerate() {
            attributes[Slot::texcoord(unit).index()] = texcoord;
        }
        attributes.map(|value| value.map(f32::to_bits))
    }

    fn rectangle_mesh(&self, [x, y]: [f32; 2], [width, height]: [f32; 2]) -> Result<Mesh> {
        let z = self.raster_position.vertex.position[2];
        let corners =
            [[x, y], [x + width, y], [x + width, y + height], [x, y + height]].map(|[x, y]| [x / SCALE, y / SCALE, z]);
        let data = Bytes::copy_of(bytemuck::cast_slice(&corners))?.into();
        let source = VertexSource {
            slot: Slot::POSITION.0,
            data,
            offset: 0,
            stride: 12,
            divisor: 0,
            format: VertexFormat::floats(3),
        };
        let run = Run { topology: Topology::Quads, first: 0, count: 4, base_vertex: 0 };
        Ok(Mesh { runs: vec![run], indices: None, instances: 1, sources: vec![source], is_private: true })
    }

    fn with_image(&mut self, Stage { code, values, mut textures, .. }: Stage, kind: Special, image: Image) -> Stage {
        let indexed = self.config.color_index;
        let wrapped = self.drawing.caches.special.get(&(kind, code.id), [&code], || {
            let shader = code
                .shader
                .rewrite(&mut FromImage { kind, sampler: code.samplers.len() as u16, indexed, texel: None })
                .finish();
            let image = SamplerUse { kind: TextureKind::Rectangle, unit: Unit::Fixed(0) };
            StageCode::new(shader, code.state.clone(), [&code.samplers[..], &[image]].concat())
        });
        let images = TextureImages::Levels(vec![image.lease()]);
        let view = TextureView {
            kind: TextureKind::Rectangle,
            images,
            border: false,
            swizzle: Swizzle::IDENTITY,
            stencil: false,
        };
        let sampler = Sampler {
            wrap: [Wrap::ClampToEdge; 3],
            mag: Filter::Nearest,
            min: Filter::Nearest,
            mip: None,
            ..Sampler::default()
        };
        textures.push(Texture::new(view, sampler).map(Arc::new));
        Stage::new(wrapped, values, textures)
    }
}
