//! The optimiser and the kernels, held against plain evaluation at every SIMD level.

use ferrogl_shade::{LOOP_LIMIT, Machine, Outcome, Program, Uniforms};
use ir::{Bank, Builder, Indexed, Label, Op, Shader, Stage, Value, Var};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use simd::{Chunk, Level, WIDTH};

const CHUNKS: usize = 5;
const LANES: usize = CHUNKS * WIDTH;

fn config(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Each output's value in each lane. `inputs` goes by slot, and then by lane.
fn run(level: Level, shader: &Shader, outputs: &[Var], inputs: &[Vec<u32>], user: &[u32]) -> (Vec<Vec<u32>>, Outcome) {
    let program = Program::new(&ir::optimize(shader, outputs));
    let constants = program.constants(&Uniforms { banks: [user, &[], &[], &[]], blocks: &[] });
    let mut machine = Machine::default();
    machine.bind(&program, &constants);
    for &(slot, register) in program.inputs() {
        for (chunk, lanes) in inputs[slot as usize].as_chunks().0.iter().enumerate() {
            machine.set(register, chunk, Chunk(*lanes));
        }
    }
    let outcome = machine.run(level, &program, &constants, &[], CHUNKS);
    let lanes = |&operand| (0..CHUNKS).flat_map(|chunk| machine.get(operand, chunk).0).collect();
    (program.outputs().iter().map(lanes).collect(), outcome)
}

/// The operations whose kernels must match `Op::evaluate` to the bit, by their number of operands.
const EXACT: [(usize, &[Op]); 7] = {
    use Op::*;
    [
        (1, &[FNeg, FAbs, Floor, Ceil, Trunc, RoundEven, Fract, Saturate, Sqrt, InverseSqrt, Not, FToI, FToU, IToF]),
        (1, &[UToF, HalfToF, FToHalf, SrgbToF, Alpha8, Swap8, Square]),
        (2, &[FAdd, FSub, FMul, FDiv, FMin, FMax, FEq, FNe, FLt, FLe, IAdd, ISub, IMul, IDiv, UDiv, IRem, URem]),
        (2, &[IMin, IMax, UMin, UMax, And, Or, Xor, Shl, IShr, UShr, IEq, INe, ILt, ILe, ULt, ULe]),
        (2, &[Mul8, Add8, Sub8, Over8, AndNot, NotAnd, SubFrom, DivInto, FGt, FGe]),
        (3, &[Select, Merge, KeepIf, ReplaceIf, Lerp8, MulAdd, AddMul, MulSub, MulSubFrom, SubMul]),
        (4, &[Pack8]),
    ]
};

fn word() -> impl Strategy<Value = u32> {
    let special = [0.0, -0.0, 0.5, 1.5, 2.5, -1.0, 65520.0, 2147483648.0, 4294967296.0, 1e-40, f32::INFINITY, f32::NAN];
    prop_oneof![
        any::<u32>(),
        0..40u32,
        (-3f32..3.0).prop_map(f32::to_bits),
        prop::sample::select(special.map(f32::to_bits).to_vec())
    ]
}

/// A statement over 12 variables, which also form arrays. Numbers in it are taken modulo what they index.
#[derive(Clone, Debug)]
enum Step {
    Assign(u32, Op, Operand, Operand),
    Read {
        to: u32,
        count: u32,
        index: Operand,
    },
    Write {
        count: u32,
        index: Operand,
        value: Operand,
    },
    If(Operand, Vec<Step>, Vec<Step>),
    Block(Vec<Step>),
    /// Runs its body as often as the operand's low two bits say.
    Loop(Operand, Vec<Step>),
    Leave(usize),
}

#[derive(Clone, Copy, Debug)]
enum Operand {
    Var(u32),
    Input(u32),
    Uniform(u32),
    Const(u32),
}

const VARS: u32 = 12;

fn steps() -> impl Strategy<Value = Vec<Step>> {
    let operand = || {
        prop_oneof![
            4 => (0..4u32).prop_map(Operand::Var),
            1 => (0..VARS).prop_map(Operand::Var),
            2 => (0..2u32).prop_map(Operand::Input),
            1 => (0..2u32).prop_map(Operand::Uniform),
            2 => (0..5u32).prop_map(Operand::Const),
        ]
    };
    let op = prop::sample::select(vec![Op::IAdd, Op::ISub, Op::IMul, Op::Xor, Op::And, Op::Or, Op::ILt]);
    let count = || prop::sample::select(vec![3, VARS]);
    let simple = prop_oneof![
        8 => (0..4u32, op, operand(), operand()).prop_map(|(to, op, a, b)| Step::Assign(to, op, a, b)),
        2 => (0..4u32, operand()).prop_map(|(to, a)| Step::Assign(to, Op::Or, a, a)),
        1 => (0..4u32, count(), operand()).prop_map(|(to, count, index)| Step::Read { to, count, index }),
        1 => (count(), operand(), operand()).prop_map(|(count, index, value)| Step::Write { count, index, value }),
        2 => (0..4usize).prop_map(Step::Leave),
    ];
    let step = simple.prop_recursive(5, 60, 4, move |inner| {
        let body = || prop::collection::vec(inner.clone(), 0..5);
        prop_oneof![
            3 => (operand(), body(), body()).prop_map(|(condition, then, otherwise)| Step::If(condition, then, otherwise)),
            1 => body().prop_map(Step::Block),
            2 => (operand(), body()).prop_map(|(times, body)| Step::Loop(times, body)),
        ]
    });
    prop::collection::vec(step, 1..8)
}

struct Interpreter {
    vars: [u32; VARS as usize],
    inputs: [u32; 2],
    uniforms: [u32; 2],
}

impl Interpreter {
    fn get(&self, operand: Operand) -> u32 {
        match operand {
            Operand::Var(var) => self.vars[var as usize],
            Operand::Input(slot) => self.inputs[slot as usize],
            Operand::Uniform(word) => self.uniforms[word as usize],
            Operand::Const(bits) => bits,
        }
    }

    /// `Err` holds the depth of the construct that is being left.
    fn run(&mut self, steps: &[Step], depth: usize) -> Result<(), usize> {
        let catch = |result: Result<(), usize>| result.or_else(|left| if left == depth { Ok(()) } else { Err(left) });
        steps.iter().try_for_each(|step| {
            match step {
                &Step::Assign(to, op, a, b) => self.vars[to as usize] = op.evaluate(&[self.get(a), self.get(b)]),
                &Step::Read { to, count, index } => {
                    self.vars[to as usize] = self.vars[self.get(index).min(count - 1) as usize]
                }
                &Step::Write { count, index, value } => {
                    self.vars[self.get(index).min(count - 1) as usize] = self.get(value)
                }
                Step::If(condition, then, otherwise) => {
                    self.run(if self.get(*condition) & 1 == 1 { then } else { otherwise }, depth)?
                }
                Step::Block(body) => catch(self.run(body, depth + 1))?,
                Step::Loop(times, body) => {
                    catch((0..self.get(*times) & 3).try_for_each(|_| self.run(body, depth + 1)))?
                }
                Step::Leave(which) => return if depth > 0 { Err(which % depth) } else { Ok(()) },
            }
            Ok(())
        })
    }
}

fn lower(b: &mut Builder, steps: &[Step], labels: &mut Vec<Label>) {
    fn get(b: &mut Builder, operand: Operand) -> Value {
        match operand {
            Operand::Var(var) => b.load(Var(var)),
            Operand::Input(slot) => b.input(slot),
            Operand::Uniform(word) => b.uniform(Bank::User, word),
            Operand::Const(bits) => b.bits(bits),
        }
    }
    let element = |b: &mut Builder, count, index| Indexed { first: Var(0), stride: 1, count, index: get(b, index) };
    for step in steps {
        match step {
            &Step::Assign(to, op, x, y) => {
                let args = [get(b, x), get(b, y)];
                let value = b.op(op, &args);
                b.store(Var(to), value);
            }
            &Step::Read { to, count, index } => {
                let from = element(b, count, index);
                let value = b.load_at(from);
                b.store(Var(to), value);
            }
            &Step::Write { count, index, value } => {
                let (to, value) = (element(b, count, index), get(b, value));
                b.store_at(to, value);
            }
            Step::If(condition, then, otherwise) => {
                let value = get(b, *condition);
                let bit = b.with_bits(Op::And, value, 1);
                let holds = b.with_bits(Op::IEq, bit, 1);
                b.begin_if(holds);
                lower(b, then, labels);
                if !otherwise.is_empty() {
                    b.begin_else();
                    lower(b, otherwise, labels);
                }
                b.end();
            }
            Step::Block(body) => {
                labels.push(b.begin_block());
                lower(b, body, labels);
                labels.pop();
                b.end();
            }
            Step::Loop(times, body) => {
                let (counter, times) = (b.vars(1), get(b, *times));
                let times = b.with_bits(Op::And, times, 3);
                b.store(counter, times);
                let label = b.begin_loop();
                let left = b.load(counter);
                let done = b.with_bits(Op::IEq, left, 0);
                b.begin_if(done);
                b.leave(label);
                b.end();
                labels.push(label);
                lower(b, body, labels);
                labels.pop();
                let fewer = b.with_bits(Op::ISub, left, 1);
                b.store(counter, fewer);
                b.end();
            }
            Step::Leave(which) if !labels.is_empty() => b.leave(labels[which % labels.len()]),
            Step::Leave(_) => {}
        }
    }
}

proptest! {
    #![proptest_config(config(12))]
    #[test]
    fn kernels_match_plain_evaluation(inputs in prop::collection::vec(prop::collection::vec(word(), LANES), 4)) {
        for (arity, op) in EXACT.into_iter().flat_map(|(arity, ops)| ops.iter().map(move |&op| (arity, op))) {
            let mut b = Builder::new(Stage::Vertex);
            let args: [Value; 4] = b.inputs(0);
            let result = b.op(op, &args[..arity]);
            b.store(Var(0), result);
            let shader = b.finish();
            for level in Level::all() {
                for (lane, &actual) in run(level, &shader, &[Var(0)], &inputs, &[]).0[0].iter().enumerate() {
                    let args: Vec<_> = inputs[..arity].iter().map(|lanes| lanes[lane]).collect();
                    let expected = op.evaluate(&args);
                    let both_nan = [actual, expected].iter().all(|&bits| f32::from_bits(bits).is_nan());
                    prop_assert!(actual == expected || both_nan, "{op:?}{args:x?} on {level:?}: {actual:x}, not {expected:x}");
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(config(1500))]
    #[test]
    fn control_flow_matches_an_interpreter(steps in steps(), uniforms in [0..4u32, 0..16u32], kept in 1..=VARS) {
        let mut b = Builder::new(Stage::Vertex);
        lower(&mut b, &steps, &mut Vec::new());
        let (shader, outputs) = (b.finish(), (0..kept).map(Var).collect::<Vec<_>>());
        let inputs = [(0..LANES as u32).map(|lane| lane / 4).collect::<Vec<_>>(), (0..LANES as u32).map(|lane| lane * 7 % 5).collect()];
        for level in Level::all() {
            let (results, _) = run(level, &shader, &outputs, &inputs, &uniforms);
            for lane in 0..LANES {
                let mut plain = Interpreter { vars: [0; VARS as usize], inputs: [inputs[0][lane], inputs[1][lane]], uniforms };
                plain.run(&steps, 0).unwrap();
                let actual: Vec<_> = results.iter().map(|lanes| lanes[lane]).collect();
                prop_assert_eq!(&actual, &plain.vars[..kept as usize], "lane {}\n{}", lane, ir::optimize(&shader, &outputs));
            }
        }
    }
}

proptest! {
    #![proptest_config(config(300))]
    #[test]
    fn fused_and_reordered_arithmetic_keeps_its_bits(steps in prop::collection::vec((0..6usize, 0..4usize, 0..6usize), 1..24)) {
        let inputs: Vec<Vec<u32>> = (1..=6).map(|slot| (0..LANES).map(|lane| (1.0 + (lane * slot) as f32 / 7.0).to_bits()).collect()).collect();
        let mut b = Builder::new(Stage::Vertex);
        let (mut values, mut plain) = (b.inputs::<6>(0).to_vec(), inputs.clone());
        for (op, first, second) in steps {
            let op = [Op::FAdd, Op::FSub, Op::FMul, Op::FMul, Op::FDiv, Op::FMax][op];
            let [first, second] = [first, second].map(|back| values.len() - 1 - back);
            values.push(b.op(op, &[values[first], values[second]]));
            plain.push((0..LANES).map(|lane| op.evaluate(&[plain[first][lane], plain[second][lane]])).collect());
        }
        b.store(Var(0), *values.last().unwrap());
        let shader = b.finish();
        let canonical = |lanes: &[u32]| lanes.iter().map(|&bits| (!f32::from_bits(bits).is_nan()).then_some(bits)).collect::<Vec<_>>();
        for level in Level::all() {
            prop_assert_eq!(canonical(&run(level, &shader, &[Var(0)], &inputs, &[]).0[0]), canonical(plain.last().unwrap()));
        }
    }
}

#[test]
fn an_endless_loop_is_cut_off() {
    let mut b = Builder::new(Stage::Vertex);
    b.begin_loop();
    let count = b.load(Var(0));
    let count = b.with_bits(Op::IAdd, count, 1);
    b.store(Var(0), count);
    b.end();
    let (results, outcome) = run(simd::level(), &b.finish(), &[Var(0)], &[], &[]);
    assert_eq!((results[0][0], outcome), (LOOP_LIMIT + 1, Outcome::CutOff));
}

#[test]
fn small_integers_divide_exactly() {
    let dividends: Vec<u32> = (0..LANES as u32).map(|lane| (1 << 23) - 1 - lane * lane * 1300).collect();
    let divisors: Vec<u32> = (0..LANES as u32).map(|lane| 1 + lane.pow(lane % 4)).collect();
    let mut b = Builder::new(Stage::Vertex);
    let args: [Value; 2] = b.inputs(0);
    let results = [Op::IDiv, Op::URem].map(|op| b.op(op, &args));
    b.set_outputs(0, &results);
    let (shader, inputs) = (b.finish(), [dividends, divisors]);
    let expected = [u32::div_euclid, u32::rem_euclid]
        .map(|op| inputs[0].iter().zip(&inputs[1]).map(|(&a, &b)| op(a, b)).collect::<Vec<_>>());
    for level in Level::all() {
        assert_eq!(run(level, &shader, &[Var(0), Var(1)], &inputs, &[]).0, expected);
    }
}
