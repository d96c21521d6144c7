//! The vertex shader and any geometry shader, with clip distances, colour clamping and constant attributes.

use ir::{Bank, Builder, Geometry, Indexed, Lookup, Op, PerStage, Rewrite, Shader, Stage, Value, Var, slot};
use shade::{Constants, Uniforms};

use super::TextureKeys;
use super::parameters::parameter;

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
    pub layered: bool,
}

/// Which row of a batch of shaded vertices holds what. The position is in the first four.
#[derive(Clone, Debug, Default)]
pub struct RowMap {
    pub count: usize,
    pub distances: std::ops::Range<usize>,
    pub varyings: std::ops::Range<usize>,
    pub point_size: Option<usize>,
    pub edge_flag: Option<usize>,
    pub layer: Option<usize>,
}

/// A geometry shader. Its outputs are the number of vertices, and for each the strip's length so far and its rows.
#[derive(Debug)]
pub struct Amplifier {
    pub program: shade::Program,
    pub layout: Geometry,
    /// For each input of `program`, the vertex and row that it comes from; `None` is the primitive's number.
    pub sources: Vec<Option<(usize, usize)>>,
}

#[derive(Debug)]
pub struct GeometryProgram {
    /// Its outputs are the rows, or with a geometry shader the rows that that reads.
    pub(crate) vertex: shade::Program,
    pub(crate) amplifier: Option<Amplifier>,
    pub(crate) rows: RowMap,
}

impl GeometryProgram {
    pub fn new(vertex: &Shader, geometry: Option<&Shader>, key: &GeometryKey) -> GeometryProgram {
        let last = Outputs::new(geometry.unwrap_or(vertex), key, geometry.is_none());
        let mut b = vertex.rewrite(&mut VertexInputs { key });
        let amplifier = geometry.and_then(|shader| Some((shader, shader.interface.geometry?)));
        let (values, amplifier) = match amplifier {
            None => (last.read(&mut b), None),
            Some((shader, layout)) => {
                let (amplifier, slots) = Amplifier::new(shader, layout, &last);
                let first = Outputs::new(vertex, key, true);
                (slots.into_iter().map(|output| first.varying(&mut b, output)).collect(), Some(amplifier))
            }
        };
        let first = b.vars(values.len() as u32);
        let vars: Vec<_> = (0..values.len() as u32).map(|index| first.offset(index)).collect();
        vars.iter().zip(values).for_each(|(&var, value)| b.store(var, value));
        GeometryProgram { vertex: shade::Program::new(&ir::optimize(&b.finish(), &vars)), amplifier, rows: last.rows }
    }

    pub fn vertex_constants(&self, uniforms: &Uniforms) -> Constants {
        self.vertex.constants(uniforms)
    }

    pub fn geometry_constants(&self, uniforms: &Uniforms) -> Constants {
        self.amplifier.as_ref().map(|amplifier| amplifier.program.constants(uniforms)).unwrap_or_default()
    }
}

struct VertexInputs<'a> {
    key: &'a GeometryKey,
}

impl Rewrite for VertexInputs<'_> {
    fn input(&mut self, b: &mut Builder, input: u32) -> Value {
        let constant = input < slot::VERTEX_ID && self.key.arrays >> (input / 4) & 1 == 0;
        if constant { b.uniform(Bank::Attributes, input) } else { b.input(input) }
    }

    fn sample(&mut self, b: &mut Builder, lookup: Lookup, args: &[Value]) -> [Value; 4] {
        super::lower_sample(&self.key.textures[Stage::Vertex], b, lookup, args)
    }
}

/// Turns a shader's outputs into rows.
struct Outputs<'a> {
    key: &'a GeometryKey,
    written: [bool; slot::COUNT as usize],
    rows: RowMap,
}

impl<'a> Outputs<'a> {
    fn new(shader: &Shader, key: &'a GeometryKey, is_vertex: bool) -> Outputs<'a> {
        let written = shader.written();
        let distances = 4..4 + key.clip_planes.count_ones() as usize;
        let varyings = distances.end..distances.end + key.varyings.len();
        let mut count = varyings.end;
        let mut row = |present: bool| {
            count += usize::from(present);
            present.then_some(count - 1)
        };
        let point_size = row(key.point_size == PointSize::Shader && written[slot::POINT_SIZE as usize]);
        let edge_flag = row(key.edge_flags.is_some() && is_vertex);
        let layer = row(key.layered && written[slot::LAYER as usize]);
        Outputs { key, written, rows: RowMap { count, distances, varyings, point_size, edge_flag, layer } }
    }

    fn writes(&self, first: u32, count: usize) -> bool {
        self.written[first as usize..][..count].contains(&true)
    }

    /// A back colour that is never written is the front one, and any other built-in vector (0, 0, 0, 1).
    fn varying(&self, b: &mut Builder, mut output: u32) -> Value {
        if (slot::BACK_COLOR..slot::FOG).contains(&output) && !self.writes(output & !3, 4) {
            output -= slot::BACK_COLOR - slot::COLOR;
        }
        if (slot::COLOR..slot::GENERIC).contains(&output) && output % 4 == 3 && !self.writes(output & !3, 4) {
            return b.float(1.0);
        }
        let [value] = b.outputs(output);
        if self.key.clamp_colors && (slot::COLOR..slot::FOG).contains(&output) { b.saturate(value) } else { value }
    }

    fn read(&self, b: &mut Builder) -> Vec<Value> {
        let mut rows = b.outputs::<4>(slot::POSITION).to_vec();
        let clipped: [Value; 4] =
            b.outputs(if self.writes(slot::CLIP_VERTEX, 4) { slot::CLIP_VERTEX } else { slot::POSITION });
        for plane in (0..slot::CLIP_DISTANCES).filter(|plane| self.key.clip_planes >> plane & 1 == 1) {
            rows.push(if self.writes(slot::CLIP_DISTANCE, slot::CLIP_DISTANCES as usize) {
                b.load(Var::output(slot::CLIP_DISTANCE + plane))
            } else {
                let plane: [Value; 4] = b.uniforms(Bank::Raster, parameter!(clip_planes) + 4 * plane);
                b.dot(&plane, &clipped)
            });
        }
        rows.extend(self.key.varyings.iter().map(|&output| self.varying(b, output)));
        if self.rows.point_size.is_some() {
            let ([size], [least, greatest]) =
                (b.outputs(slot::POINT_SIZE), b.uniforms(Bank::Raster, parameter!(point_size_range)));
            rows.push(b.clamp(size, least, greatest));
        }
        if let Some(attribute) = self.key.edge_flags.filter(|_| self.rows.edge_flag.is_some()) {
            rows.push(VertexInputs { key: self.key }.input(b, slot::attribute(attribute.into(), 0)));
        }
        rows.extend(self.rows.layer.map(|_| b.load(Var::output(slot::LAYER))));
        rows
    }
}

/// Rewrites emitted vertices into stores to one long array, which the optimiser then treats like any other.
struct Emitter<'a> {
    outputs: &'a Outputs<'a>,
    max_vertices: u32,
    /// The count, then `max_vertices + 1` records, of which the last takes the excess; then the strip's length.
    first: Var,
}

impl Emitter<'_> {
    fn stride(&self) -> u32 {
        self.outputs.rows.count as u32 + 1
    }

    fn strip_length(&self) -> Var {
        self.first.offset(1 + (self.max_vertices + 1) * self.stride())
    }
}

impl Rewrite for Emitter<'_> {
    fn begin(&mut self, b: &mut Builder) {
        self.first = b.vars(2 + (self.max_vertices + 1) * self.stride());
    }

    fn sample(&mut self, b: &mut Builder, lookup: Lookup, args: &[Value]) -> [Value; 4] {
        super::lower_sample(&self.outputs.key.textures[Stage::Geometry], b, lookup, args)
    }

    fn emit_vertex(&mut self, b: &mut Builder) {
        let [(index, _), (_, length)] = [self.first, self.strip_length()].map(|counter| {
            let before = b.load(counter);
            let after = b.with_bits(Op::IAdd, before, 1);
            b.store(counter, after);
            (before, after)
        });
        for (field, value) in (1..).zip([length].into_iter().chain(self.outputs.read(b))) {
            b.store_at(
                Indexed { first: self.first.offset(field), stride: self.stride(), count: self.max_vertices + 1, index },
                value,
            );
        }
    }

    fn end_primitive(&mut self, b: &mut Builder) {
        let zero = b.bits(0);
        b.store(self.strip_length(), zero);
    }
}

impl Amplifier {
    /// Also returns the outputs of the vertex shader that it reads, in the order of its rows.
    fn new(shader: &Shader, layout: Geometry, outputs: &Outputs) -> (Amplifier, Vec<u32>) {
        let mut emitter = Emitter { outputs, max_vertices: layout.max_vertices, first: Var(0) };
        let shader = shader.rewrite(&mut emitter).finish();
        let vars: Vec<_> =
            (0..=layout.max_vertices * emitter.stride()).map(|index| emitter.first.offset(index)).collect();
        let program = shade::Program::new(&ir::optimize(&shader, &vars));

        let mut slots = Vec::new();
        let mut source = |input: u32| {
            let row = slots.iter().position(|&known| known == input % slot::COUNT).unwrap_or_else(|| {
                slots.push(input % slot::COUNT);
                slots.len() - 1
            });
            (((input / slot::COUNT) as usize).min(layout.input as usize - 1), row)
        };
        let sources =
            program.inputs().iter().map(|&(input, _)| (input != slot::PRIMITIVE_ID).then(|| source(input))).collect();
        (Amplifier { program, layout, sources }, slots)
    }
}
