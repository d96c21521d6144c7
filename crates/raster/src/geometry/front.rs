//! Runs the vertex shader, and any geometry shader, over a span of a mesh.

use ir::{GeometryInput, GeometryOutput, Stage};
use shade::{LANES, Machine, Outcome};
use simd::{Chunk, Level, WIDTH, dispatch};

use super::assemble::{Assembler, Span};
use super::fetch::fetch;
use super::rows::{Batch, CAPACITY, Primitive, Rows};
use crate::pipeline::GeometryProgram;
use crate::{Class, Draw};

/// Counts primitives as `gl_PrimitiveID` does.
#[derive(Clone, Copy)]
pub struct Numbering {
    next: u32,
}

impl Numbering {
    pub fn starting_at(span: &Span) -> Numbering {
        Numbering { next: span.number }
    }

    pub fn take(&mut self, primitive: &Primitive) -> u32 {
        if primitive.marks & Primitive::FIRST != 0 {
            self.next = 0;
        }
        self.next = self.next.wrapping_add(u32::from(primitive.marks & Primitive::CONTINUES == 0));
        self.next.wrapping_sub(1)
    }
}

/// One thread's scratch space for the front half.
#[derive(Default)]
pub struct Front {
    assembler: Assembler,
    machine: Machine,
    shaded: Rows,
    emitted: Rows,
    emitted_primitives: Vec<Primitive>,
    /// Whether a loop was cut off since this was last taken.
    pub cut_off: bool,
}

impl Front {
    pub(super) fn run(&mut self, level: Level, draw: &Draw, mut span: Span, sink: &mut dyn FnMut(Batch)) {
        let Some(class) = draw.mesh.runs.first().map(|run| run.topology.class()) else { return };
        let mut numbering = Numbering::starting_at(&span);
        let amplified = draw.state.geometry.amplifier.is_some();
        while span.shapes > 0 {
            // A geometry shader sees vertices in the order of the default convention.
            self.assembler.fill(&draw.mesh, &mut span, draw.state.raster.provoking_first && !amplified);
            self.shade(level, draw);
            if amplified {
                self.amplify(level, draw, &mut numbering, sink);
            } else {
                sink(Batch { rows: &self.shaded, class, primitives: &self.assembler.primitives });
            }
        }
    }

    fn shade(&mut self, level: Level, draw: &Draw) {
        let (program, Assembler { ids, instances, len, .. }) = (&draw.state.geometry.vertex, &mut self.assembler);
        let padded = len.next_multiple_of(WIDTH);
        for numbers in [&mut *ids, &mut *instances] {
            let first = numbers[0];
            numbers[*len..padded].fill(first);
        }
        let (machine, rows) = (&mut self.machine, &mut self.shaded);
        machine.bind(program, &draw.constants.vertex);
        rows.reserve(program.outputs().len());
        rows.len = *len;
        for start in (0..padded).step_by(LANES) {
            let lanes = start..padded.min(start + LANES);
            let chunks = lanes.len() / WIDTH;
            dispatch!(level, s => {
                fetch(s, machine, program, &draw.mesh.sources, &ids[lanes.clone()], &instances[lanes]);
                self.cut_off |= machine.run(level, program, &draw.constants.vertex, &draw.state.textures[Stage::Vertex], chunks) == Outcome::CutOff;
                for (row, &output) in program.outputs().iter().enumerate() {
                    for chunk in 0..chunks {
                        *rows.chunk_mut(row, start / WIDTH + chunk) = *machine.get(output, chunk);
                    }
                }
            });
        }
    }

    fn amplify(&mut self, level: Level, draw: &Draw, numbering: &mut Numbering, sink: &mut dyn FnMut(Batch)) {
        let GeometryProgram { amplifier: Some(amplifier), rows, .. } = &*draw.state.geometry else { return };
        let (program, layout) = (&amplifier.program, amplifier.layout);
        let class = match layout.output {
            GeometryOutput::Points => Class::Point,
            GeometryOutput::LineStrip => Class::Line,
            GeometryOutput::TriangleStrip => Class::Triangle,
        };
        self.machine.bind(program, &draw.constants.geometry);
        self.emitted.reserve(rows.count);
        for start in (0..self.assembler.primitives.len()).step_by(LANES) {
            let count = self.load_primitives(draw, start, numbering);
            let outcome = self.machine.run(
                level,
                program,
                &draw.constants.geometry,
                &draw.state.textures[Stage::Geometry],
                count.div_ceil(WIDTH),
            );
            self.cut_off |= outcome == Outcome::CutOff;
            for lane in 0..count {
                let output = |index: usize| self.machine.get(program.outputs()[index], lane / WIDTH).0[lane % WIDTH];
                let vertices = (output(0).min(layout.max_vertices) as usize).min(CAPACITY);
                if self.emitted.len + vertices > CAPACITY {
                    hand_on(&mut self.emitted, &mut self.emitted_primitives, class, sink);
                }
                for record in (0..vertices).map(|vertex| 1 + vertex * (rows.count + 1)) {
                    let vertex = self.emitted.len;
                    (0..rows.count).for_each(|row| self.emitted.set(row, vertex, output(record + 1 + row)));
                    self.emitted.len += 1;
                    self.emitted_primitives.extend(strip_ending_at(
                        vertex as u16,
                        output(record),
                        class,
                        draw.state.raster.provoking_first,
                    ));
                }
            }
        }
        hand_on(&mut self.emitted, &mut self.emitted_primitives, class, sink);
    }

    /// Fills the geometry shader's inputs with the primitives from `start` on, and says how many it took.
    fn load_primitives(&mut self, draw: &Draw, start: usize, numbering: &mut Numbering) -> usize {
        let Some(amplifier) = &draw.state.geometry.amplifier else { return 0 };
        let primitives = &self.assembler.primitives[start..];
        let count = primitives.len().min(LANES);
        let mut lanes = [([0; 6], 0); LANES];
        for (lane, primitive) in primitives[..count].iter().enumerate() {
            let ([a, b, c], [x, y, z]) =
                (primitive.vertices, self.assembler.neighbours.get(start + lane).copied().unwrap_or_default());
            let vertices = match amplifier.layout.input {
                GeometryInput::LinesAdjacency => [x, a, b, y, 0, 0],
                GeometryInput::TrianglesAdjacency => [a, x, b, y, c, z],
                _ => [a, b, c, 0, 0, 0],
            };
            lanes[lane] = (vertices, numbering.take(primitive));
        }
        let first = lanes[0];
        lanes[count..].fill(first);
        for (&(_, register), source) in amplifier.program.inputs().iter().zip(&amplifier.sources) {
            for (chunk, lanes) in lanes.as_chunks::<WIDTH>().0[..count.div_ceil(WIDTH)].iter().enumerate() {
                let words = lanes.map(|(vertices, number)| {
                    source.map_or(number, |(vertex, row)| self.shaded.word(row, vertices[vertex].into()))
                });
                self.machine.set(register, chunk, Chunk(words));
            }
        }
        count
    }
}

fn hand_on(rows: &mut Rows, primitives: &mut Vec<Primitive>, class: Class, sink: &mut dyn FnMut(Batch)) {
    if !primitives.is_empty() {
        sink(Batch { rows, class, primitives });
    }
    rows.len = 0;
    primitives.clear();
}

/// The primitive that `vertex` completes, as the last so far of a strip of `length`.
fn strip_ending_at(vertex: u16, length: u32, class: Class, provoking_first: bool) -> Option<Primitive> {
    let [a, b, c] = [2, 1, 0].map(|back| vertex.saturating_sub(back));
    let (vertices, marks) = match class {
        _ if length <= class as u32 => return None,
        Class::Point => ([c; 3], 0),
        Class::Line => ([b, c, c], if length == 2 { Primitive::RESET } else { 0 }),
        Class::Triangle if length % 2 == 1 => ([a, b, c], Primitive::EDGES | Primitive::RESET),
        Class::Triangle => (if provoking_first { [a, c, b] } else { [b, a, c] }, Primitive::EDGES | Primitive::RESET),
    };
    Some(Primitive { vertices, marks })
}
