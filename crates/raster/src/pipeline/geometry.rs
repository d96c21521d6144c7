//! The vertex shader and any geometry shader, with clip distances, colour clamping and constant attributes.

use std::ops::Range;

use ir::{Bank, Builder, Lookup, PerStage, Rewrite, Shader, Stage, Value, Var, slot};
use shade::{Constants, Uniforms};

use super::geometry_shader::GeometryShader;
use super::parameters::parameter;
use super::{TextureKeys, keep};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum PointSize {
    /// [`crate::Rasterization::point_size`].
    #[default]
    Fixed,
    /// The shader's, if it writes one.
    Shader,
}

/// The state that is compiled into a [`GeometryProgram`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct GeometryKey {
    /// The fragment stage's entry is empty.
    pub textures: PerStage<TextureKeys>,
    /// A bit for each attribute that has a source; the others come from [`Bank::Attributes`].
    pub arrays: u32,
    /// The outputs that are needed besides the position: [`crate::FragmentProgram::varyings`], or those to capture.
    pub varyings: Vec<u32>,
    pub clamp_colors: bool,
    /// A bit for each clip plane or distance in use.
    pub clip_planes: u8,
    pub point_size: PointSize,
    /// The attribute that holds edge flags, if they matter.
    pub edge_flags: Option<u8>,
    /// Whether the targets have layers for `gl_Layer` to choose among.
    pub layered: bool,
}

/// Which row of a batch of shaded vertices holds what. The position is in the first four.
#[derive(Clone, Debug, Default)]
pub struct RowMap {
    pub count: usize,
    /// One for each clip plane in use.
    pub distances: Range<usize>,
    /// In the order of [`GeometryKey::varyings`].
    pub varyings: Range<usize>,
    pub point_size: Option<usize>,
    pub edge_flag: Option<usize>,
    pub layer: Option<usize>,
}

/// All the stages before the rasterizer.
#[derive(Debug)]
pub struct GeometryProgram {
    /// Its outputs are the rows, or with a geometry shader the rows which that reads.
    pub(crate) vertex: shade::Program,
    pub(crate) geometry: Option<GeometryShader>,
    pub(crate) rows: RowMap,
}

impl GeometryProgram {
    pub fn new(vertex: &Shader, geometry: Option<&Shader>, key: &GeometryKey) -> GeometryProgram {
        let last_stage = Outputs::new(geometry.unwrap_or(vertex), key);
        let mut b = vertex.rewrite(&mut VertexInputs { key });
        let geometry = geometry.and_then(|shader| GeometryShader::new(shader, &last_stage));
        let rows = match &geometry {
            None => last_stage.read(&mut b),
            Some(geometry) => {
                let first_stage = Outputs::new(vertex, key);
                geometry.slots_read.iter().map(|&output| first_stage.varying(&mut b, output)).collect()
            }
        };
        let outputs: Vec<_> = rows.into_iter().map(|value| keep(&mut b, value)).collect();
        let vertex = shade::Program::new(&ir::optimize(&b.finish(), &outputs), &key.textures[Stage::Vertex]);
        GeometryProgram { vertex, geometry, rows: last_stage.rows }
    }

    pub fn vertex_constants(&self, uniforms: &Uniforms) -> Constants {
        self.vertex.constants(uniforms)
    }

    pub fn geometry_constants(&self, uniforms: &Uniforms) -> Constants {
        self.geometry.as_ref().map(|geometry| geometry.program.constants(uniforms)).unwrap_or_default()
    }
}

/// Makes each attribute that has no array a uniform, and fits look-ups to their textures.
struct VertexInputs<'a> {
    key: &'a GeometryKey,
}

impl Rewrite for VertexInputs<'_> {
    fn input(&mut self, b: &mut Builder, input: u32) -> Value {
        let is_constant = input < slot::VERTEX_ID && self.key.arrays >> (input / 4) & 1 == 0;
        if is_constant { b.uniform(Bank::Attributes, input) } else { b.input(input) }
    }

    fn sample(&mut self, b: &mut Builder, lookup: Lookup, args: &[Value]) -> [Value; 4] {
        super::lower_sample(&self.key.textures[Stage::Vertex], b, lookup, args)
    }
}

/// Turns a shader's outputs into rows.
pub struct Outputs<'a> {
    pub key: &'a GeometryKey,
    written: [bool; slot::COUNT as usize],
    pub rows: RowMap,
}

impl<'a> Outputs<'a> {
    fn new(shader: &Shader, key: &'a GeometryKey) -> Outputs<'a> {
        let written = shader.written();
        let distances = 4..4 + key.clip_planes.count_ones() as usize;
        let varyings = distances.end..distances.end + key.varyings.len();
        let mut count = varyings.end;
        let mut row_if = |present: bool| {
            count += usize::from(present);
            present.then_some(count - 1)
        };
        let point_size = row_if(key.point_size == PointSize::Shader && written[slot::POINT_SIZE as usize]);
        let edge_flag = row_if(key.edge_flags.is_some() && shader.interface.stage == Stage::Vertex);
        let layer = row_if(key.layered && written[slot::LAYER as usize]);
        Outputs { key, written, rows: RowMap { count, distances, varyings, point_size, edge_flag, layer } }
    }

    fn writes_any(&self, first: u32, count: u32) -> bool {
        self.written[first as usize..][..count as usize].contains(&true)
    }

    /// Whether the shader writes any component of the built-in vector that `output` is in.
    fn writes_vector(&self, output: u32) -> bool {
        self.writes_any(output / 4 * 4, 4)
    }

    /// A back colour that is never written is the front one, and any other built-in vector (0, 0, 0, 1).
    fn varying(&self, b: &mut Builder, mut output: u32) -> Value {
        if (slot::BACK_COLOR..slot::FOG).contains(&output) && !self.writes_vector(output) {
            output -= slot::BACK_COLOR - slot::COLOR;
        }
        if (slot::COLOR..slot::GENERIC).contains(&output) && output % 4 == 3 && !self.writes_vector(output) {
            return b.float(1.0);
        }
        let [value] = b.outputs(output);
        if self.key.clamp_colors && (slot::COLOR..slot::FOG).contains(&output) { b.saturate(value) } else { value }
    }

    /// The value of each row, from what the outputs hold now.
    pub fn read(&self, b: &mut Builder) -> Vec<Value> {
        let mut rows = b.outputs::<4>(slot::POSITION).to_vec();
        let clipped = if self.writes_vector(slot::CLIP_VERTEX) { slot::CLIP_VERTEX } else { slot::POSITION };
        let clipped: [Value; 4] = b.outputs(clipped);
        for plane in (0..slot::CLIP_DISTANCES).filter(|plane| self.key.clip_planes >> plane & 1 == 1) {
            rows.push(if self.writes_any(slot::CLIP_DISTANCE, slot::CLIP_DISTANCES) {
                b.load(Var::output(slot::CLIP_DISTANCE + plane))
            } else {
                let equation: [Value; 4] = b.uniforms(Bank::Raster, parameter!(clip_planes) + 4 * plane);
                b.dot(&equation, &clipped)
            });
        }
        rows.extend(self.key.varyings.iter().map(|&output| self.varying(b, output)));
        if self.rows.point_size.is_some() {
            let [size] = b.outputs(slot::POINT_SIZE);
            let [least, greatest] = b.uniforms(Bank::Raster, parameter!(point_size_range));
            rows.push(b.clamp(size, least, greatest));
        }
        if let Some(attribute) = self.key.edge_flags.filter(|_| self.rows.edge_flag.is_some()) {
            rows.push(VertexInputs { key: self.key }.input(b, slot::attribute(attribute.into(), 0)));
        }
        if self.rows.layer.is_some() {
            rows.push(b.load(Var::output(slot::LAYER)));
        }
        rows
    }
}
