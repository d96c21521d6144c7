//! Runs the vertex shader, and any geometry shader, over shapes of a mesh.

use ir::{GeometryInput, GeometryOutput};
use shade::{Batch, LANES, Machine, Outcome};
use simd::{Chunk, Level, WIDTH, dispatch};

use super::assemble::Assembler;
use super::fetch::fetch;
use super::packet::{CAPACITY, Numbering, Packet, Primitive, Rows};
use super::shapes::ShapeRange;
use super::topology::{WHOLE_TRIANGLE, strip_triangle};
use crate::pipeline::{GeometryShader, PrimitiveInput};
use crate::{Class, Draw};

/// One thread's working memory for the shaders before the rasterizer.
#[derive(Default)]
pub struct VertexStages {
    assembler: Assembler,
    machine: Machine,
    /// The vertex shader's outputs.
    shaded: Rows,
    emitted: Emitted,
    /// Room to project a packet in, for the captures.
    pub(super) window: Rows,
    /// Whether a loop was cut off since this was last taken.
    pub cut_off: bool,
}

impl VertexStages {
    /// Gives `sink` the packets that the shapes make, in order. It stops if a shader's loop is cut off.
    pub(super) fn run(&mut self, level: Level, draw: &Draw, mut shapes: ShapeRange, sink: &mut dyn FnMut(Packet)) {
        let Some(class) = draw.mesh.runs.first().map(|run| run.topology.class()) else { return };
        let geometry_shader = draw.state.geometry.geometry.as_ref();
        // A geometry shader sees vertices in the order of the default convention.
        let provoking_first = draw.state.raster.provoking_first && geometry_shader.is_none();
        let mut numbering = Numbering::starting_at(shapes.number);
        while shapes.count > 0 {
            self.assembler.fill(&draw.mesh, &mut shapes, provoking_first);
            let mut outcome = self.run_vertex_shader(level, draw);
            if outcome == Outcome::Finished {
                match geometry_shader {
                    Some(shader) => outcome = self.run_geometry_shader(level, draw, shader, &mut numbering, sink),
                    None => sink(Packet { rows: &self.shaded, class, primitives: &self.assembler.primitives }),
                }
            }
            if outcome == Outcome::CutOff {
                self.cut_off = true;
                return;
            }
        }
    }

    fn run_vertex_shader(&mut self, level: Level, draw: &Draw) -> Outcome {
        let program = &draw.state.geometry.vertex;
        let Assembler { ids, instances, len, .. } = &mut self.assembler;
        // The spare lanes of the last chunk repeat the first vertex, so that they fetch and compute nothing new.
        let padded = len.next_multiple_of(WIDTH);
        for numbers in [&mut *ids, &mut *instances] {
            let first = numbers[0];
            numbers[*len..padded].fill(first);
        }
        let rows = &mut self.shaded;
        rows.reserve(program.output_count());
        rows.len = *len;
        let mut batch = self.machine.bind(level, program, &draw.constants.vertex);
        dispatch!(level, s => {
            for start in (0..padded).step_by(LANES) {
                let lanes = start..padded.min(start + LANES);
                let chunks = lanes.len() / WIDTH;
                fetch(s, &batch, program, &draw.mesh.sources, &ids[lanes.clone()], &instances[lanes]);
                if batch.run(chunks) == Outcome::CutOff {
                    return Outcome::CutOff;
                }
                for row in 0..program.output_count() {
                    let output = batch.output(row);
                    for chunk in 0..chunks {
                        *rows.chunk_mut(row, start / WIDTH + chunk) = output.get(chunk);
                    }
                }
            }
            Outcome::Finished
        })
    }

    fn run_geometry_shader(
        &mut self,
        level: Level,
        draw: &Draw,
        shader: &GeometryShader,
        numbering: &mut Numbering,
        sink: &mut dyn FnMut(Packet),
    ) -> Outcome {
        let class = match shader.layout.output {
            GeometryOutput::Points => Class::Point,
            GeometryOutput::LineStrip => Class::Line,
            GeometryOutput::TriangleStrip => Class::Triangle,
        };
        let row_count = draw.state.geometry.rows.count;
        let emitted = &mut self.emitted;
        emitted.start(row_count);
        let mut batch = self.machine.bind(level, &shader.program, &draw.constants.geometry);
        for start in (0..self.assembler.primitives.len()).step_by(LANES) {
            let count = load_primitives(&batch, shader, &self.assembler, start, &self.shaded, numbering);
            if batch.run(count.div_ceil(WIDTH)) == Outcome::CutOff {
                return Outcome::CutOff;
            }
            for lane in 0..count {
                let vertices = batch.output(0).word(lane).min(shader.layout.max_vertices) as usize;
                if emitted.rows.len + vertices > CAPACITY {
                    emitted.hand_on(class, sink);
                }
                for vertex in 0..vertices.min(CAPACITY) {
                    let record = vertex * (1 + row_count);
                    let column = emitted.rows.len;
                    for row in 0..row_count {
                        emitted.rows.set(row, column, batch.exported(record + 1 + row, lane));
                    }
                    emitted.rows.len += 1;
                    let strip_length = batch.exported(record, lane);
                    let completed =
                        strip_ending_at(column as u16, strip_length, class, draw.state.raster.provoking_first);
                    emitted.primitives.extend(completed);
                }
            }
        }
        emitted.hand_on(class, sink);
        Outcome::Finished
    }
}

/// The packet that a geometry shader is filling.
#[derive(Default)]
struct Emitted {
    rows: Rows,
    primitives: Vec<Primitive>,
}

impl Emitted {
    fn start(&mut self, row_count: usize) {
        self.rows.reserve(row_count);
        self.rows.len = 0;
        self.primitives.clear();
    }

    fn hand_on(&mut self, class: Class, sink: &mut dyn FnMut(Packet)) {
        if !self.primitives.is_empty() {
            sink(Packet { rows: &self.rows, class, primitives: &self.primitives });
        }
        self.start(0);
    }
}

/// Gives each lane of a geometry shader one of the primitives from `start` on, and says how many it took.
fn load_primitives(
    batch: &Batch,
    shader: &GeometryShader,
    assembler: &Assembler,
    start: usize,
    shaded: &Rows,
    numbering: &mut Numbering,
) -> usize {
    #[derive(Clone, Copy, Default)]
    struct Lane {
        /// In the order of `gl_in`.
        vertices: [u16; 6],
        number: u32,
    }
    let primitives = &assembler.primitives[start..];
    let count = primitives.len().min(LANES);
    let mut lanes = [Lane::default(); LANES];
    for (index, primitive) in primitives[..count].iter().enumerate() {
        let [a, b, c] = primitive.vertices;
        let [x, y, z] = assembler.neighbours.get(start + index).copied().unwrap_or_default();
        let vertices = match shader.layout.input {
            GeometryInput::LinesAdjacency => [x, a, b, y, 0, 0],
            GeometryInput::TrianglesAdjacency => [a, x, b, y, c, z],
            _ => [a, b, c, 0, 0, 0],
        };
        lanes[index] = Lane { vertices, number: numbering.take(primitive) };
    }
    let first = lanes[0];
    lanes[count..].fill(first);

    let chunks = &lanes.as_chunks::<WIDTH>().0[..count.div_ceil(WIDTH)];
    for (number, &input) in shader.inputs.iter().enumerate() {
        for (cell, lanes) in batch.input(number).iter().zip(chunks) {
            cell.set(Chunk(lanes.map(|lane| match input {
                PrimitiveInput::Number => lane.number,
                PrimitiveInput::Row { vertex, row } => shaded.word(row, lane.vertices[vertex].into()),
            })));
        }
    }
    count
}

/// The primitive that `vertex` completes, as the last so far of a strip of `length` vertices.
fn strip_ending_at(vertex: u16, length: u32, class: Class, provoking_first: bool) -> Option<Primitive> {
    if (length as usize) < class.vertices() {
        return None;
    }
    let [a, b, c] = [2, 1, 0].map(|back| vertex.saturating_sub(back));
    Some(match class {
        Class::Point => Primitive { vertices: [c; 3], marks: 0 },
        Class::Line => Primitive { vertices: [b, c, c], marks: if length == 2 { Primitive::RESET } else { 0 } },
        Class::Triangle => {
            let is_odd = (length - 3) % 2 == 1;
            Primitive { vertices: strip_triangle([a, b, c], is_odd, provoking_first), marks: WHOLE_TRIANGLE }
        }
    })
}
