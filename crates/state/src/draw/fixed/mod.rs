//! The fixed-function stages, written as shaders. Each is generated from a small summary of the state, which is also
//! its key in the cache.

mod bytes;
mod environment;
mod fragment;
mod lighting;
mod vertex;

pub use fragment::FragmentState;
pub use vertex::{Needs, VertexState};

use ir::{Builder, Value, slot};
use stage::{StateVector, StateVectors};

use crate::vertex::Slot;

/// A shader that is being written, with the state that it reads.
struct Writer {
    b: Builder,
    state: StateVectors,
}

impl Writer {
    fn new(stage: ir::Stage) -> Writer {
        Writer { b: Builder::new(stage), state: StateVectors::default() }
    }

    fn read(&mut self, vector: StateVector) -> [Value; 4] {
        self.state.read(&mut self.b, vector)
    }

    fn attribute(&mut self, attribute: Slot) -> [Value; 4] {
        self.b.inputs(slot::attribute(attribute.0.into(), 0))
    }

    /// `vector` at unit length, or as it is if it has none.
    fn direction(&mut self, vector: [Value; 3]) -> [Value; 3] {
        let square = self.b.dot(&vector, &vector);
        let scale = self.inverse_length(square);
        vector.map(|component| self.b.mul(component, scale))
    }

    fn inverse_length(&mut self, square: Value) -> Value {
        let square = self.b.with_float(ir::Op::FMax, square, f32::MIN_POSITIVE);
        self.b.op(ir::Op::InverseSqrt, &[square])
    }
}

fn xyz([x, y, z, _]: [Value; 4]) -> [Value; 3] {
    [x, y, z]
}
