//! The optimiser. Its time is linear in the shader's length, and none of it recurses over the shader.

mod dead_code;
mod flatten;
mod guards;
mod simplify;
mod structure;
mod values;
mod variables;

use crate::{Program, Shader, Var};

/// The cheapest program that we can find that computes the final values of `outputs`, and has the effects.
pub fn optimize(shader: &Shader, outputs: &[Var]) -> Program {
    let mut program = flatten::run(shader, outputs);
    dead_code::run(&mut program);
    guards::run(&mut program);
    // The masks of the guards that went may now be unused.
    dead_code::run(&mut program);
    program
}
