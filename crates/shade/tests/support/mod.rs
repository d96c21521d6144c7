//! Runs a shader in every way that this CPU can.
#![allow(dead_code, reason = "each test file uses a part")]

use ferrogl_shade::{Machine, Outcome, Program, Tiering, Uniforms};
use ir::{Shader, Var};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use simd::{Chunk, Level, WIDTH};

pub const CHUNKS: usize = 5;
pub const LANES: usize = CHUNKS * WIDTH;

pub fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Each SIMD level, in each tier.
pub fn engines() -> impl Iterator<Item = (Level, Tiering)> {
    Level::all().into_iter().flat_map(|level| [(level, Tiering::Never), (level, Tiering::AtOnce)])
}

/// Each output's value in each lane. `inputs` goes by slot, and then by lane.
pub fn run_with(
    (level, tiering): (Level, Tiering),
    shader: &Shader,
    outputs: &[Var],
    inputs: &[Vec<u32>],
    uniforms: &Uniforms,
) -> (Vec<Vec<u32>>, Outcome) {
    let keys: Vec<_> = uniforms.textures.iter().map(|texture| texture.as_ref().map(|texture| texture.key())).collect();
    let program = Program::new(&ir::optimize(shader, outputs), &keys);
    let constants = program.constants(uniforms);
    let mut machine = Machine::new(tiering);
    let mut batch = machine.bind(level, &program, &constants);
    for (number, &slot) in program.inputs().iter().enumerate() {
        for (chunk, lanes) in batch.input(number).iter().zip(inputs[slot as usize].as_chunks().0) {
            chunk.set(Chunk(*lanes));
        }
    }
    let outcome = batch.run(CHUNKS);
    let lanes = |number| (0..LANES).map(|lane| batch.output(number).word(lane)).collect();
    ((0..outputs.len()).map(lanes).collect(), outcome)
}

pub fn run(
    engine: (Level, Tiering),
    shader: &Shader,
    outputs: &[Var],
    inputs: &[Vec<u32>],
    user: &[u32],
) -> Vec<Vec<u32>> {
    let uniforms = Uniforms { banks: [user, &[], &[], &[]], ..Uniforms::default() };
    let (results, outcome) = run_with(engine, shader, outputs, inputs, &uniforms);
    assert_eq!(outcome, Outcome::Finished);
    results
}

/// Any bits, small integers, modest floats, and the floats at which operations have their edge cases.
pub fn word() -> impl Strategy<Value = u32> {
    let special = [
        0.0,
        -0.0,
        0.5,
        1.5,
        2.5,
        -1.0,
        65520.0,
        2147483648.0,
        4294967296.0,
        1e-40,
        3e-6,
        3e9,
        f32::INFINITY,
        f32::NAN,
    ];
    prop_oneof![
        any::<u32>(),
        0..40u32,
        (-3f32..3.0).prop_map(f32::to_bits),
        prop::sample::select(special.map(f32::to_bits).to_vec())
    ]
}
