//! A geometry shader. Each lane takes one primitive, and exports the vertices that it emits.

use ir::{Builder, Effect, Geometry, Lookup, Op, Rewrite, Shader, Stage, Value, Var, slot};

use super::geometry::Outputs;

/// Where an input of a geometry shader comes from.
#[derive(Clone, Copy, Debug)]
pub enum PrimitiveInput {
    /// `gl_PrimitiveIDIn`.
    Number,
    /// A row of the vertex shader's outputs, for one of the primitive's vertices.
    Row { vertex: usize, row: usize },
}

/// The program's one output is the number of vertices that it has emitted. For each, it exports a record: the length
/// of the strip up to and with that vertex, and then the vertex's rows.
#[derive(Debug)]
pub struct GeometryShader {
    pub program: shade::Program,
    pub layout: Geometry,
    /// For each input of `program`.
    pub inputs: Vec<PrimitiveInput>,
    /// The outputs of the vertex shader that it reads, a row for each.
    pub slots_read: Vec<u32>,
}

impl GeometryShader {
    pub fn new(shader: &Shader, outputs: &Outputs) -> Option<GeometryShader> {
        let layout = shader.interface.geometry?;
        let mut emitter = Emitter { outputs, max_vertices: layout.max_vertices, emitted: Var(0), strip_length: Var(0) };
        let shader = shader.rewrite(&mut emitter).finish();
        let program =
            shade::Program::new(&ir::optimize(&shader, &[emitter.emitted]), &outputs.key.textures[Stage::Geometry]);

        let mut slots_read = Vec::new();
        let mut inputs = Vec::new();
        for &input in program.inputs() {
            if input == slot::PRIMITIVE_ID {
                inputs.push(PrimitiveInput::Number);
                continue;
            }
            let vertex = ((input / slot::COUNT) as usize).min(layout.input as usize - 1);
            let output = input % slot::COUNT;
            let row = slots_read.iter().position(|&known| known == output).unwrap_or(slots_read.len());
            if row == slots_read.len() {
                slots_read.push(output);
            }
            inputs.push(PrimitiveInput::Row { vertex, row });
        }
        Some(GeometryShader { program, layout, inputs, slots_read })
    }
}

/// Rewrites `EmitVertex` and `EndPrimitive`.
struct Emitter<'a> {
    outputs: &'a Outputs<'a>,
    max_vertices: u32,
    /// The vertices so far: in all, and since the last `EndPrimitive`.
    emitted: Var,
    strip_length: Var,
}

impl Rewrite for Emitter<'_> {
    fn begin(&mut self, b: &mut Builder) {
        self.emitted = b.vars(1);
        self.strip_length = b.vars(1);
    }

    fn sample(&mut self, b: &mut Builder, lookup: Lookup, args: &[Value]) -> [Value; 4] {
        super::lower_sample(&self.outputs.key.textures[Stage::Geometry], b, lookup, args)
    }

    fn emit_vertex(&mut self, b: &mut Builder) {
        let (index, _) = count_up(b, self.emitted);
        let (_, strip_length) = count_up(b, self.strip_length);
        let record = [vec![strip_length], self.outputs.read(b)].concat();
        for (first, &value) in (0..).zip(&record) {
            b.effect(Effect::Export { first, stride: record.len() as u32, count: self.max_vertices }, &[index, value]);
        }
    }

    fn end_primitive(&mut self, b: &mut Builder) {
        let zero = b.bits(0);
        b.store(self.strip_length, zero);
    }
}

/// Adds one to a counter, and returns its values before and after.
fn count_up(b: &mut Builder, counter: Var) -> (Value, Value) {
    let before = b.load(counter);
    let after = b.with_bits(Op::IAdd, before, 1);
    b.store(counter, after);
    (before, after)
}
