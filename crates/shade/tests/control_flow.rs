//! Branches, loops and arrays, through the optimiser and both tiers, held against a plain interpreter.

mod support;

use ferrogl_shade::{Machine, Outcome, Program, Tiering, Uniforms};
use ir::{Bank, Builder, Indexed, Label, Op, Stage, Value, Var};
use proptest::prelude::*;
use simd::{Chunk, Level, WIDTH};
use support::*;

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
                let to = element(b, count, index);
                let value = get(b, value);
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
                let counter = b.vars(1);
                let times = get(b, *times);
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
    #![proptest_config(config(1500))]
    #[test]
    fn control_flow_matches_an_interpreter(steps in steps(), uniforms in [0..4u32, 0..16u32], kept in 1..=VARS) {
        let mut b = Builder::new(Stage::Vertex);
        lower(&mut b, &steps, &mut Vec::new());
        let shader = b.finish();
        let outputs = (0..kept).map(Var).collect::<Vec<_>>();
        let inputs = [(0..LANES as u32).map(|lane| lane / 4).collect::<Vec<_>>(), (0..LANES as u32).map(|lane| lane * 7 % 5).collect()];
        for engine in engines() {
            let results = run(engine, &shader, &outputs, &inputs, &uniforms);
            for lane in 0..LANES {
                let mut plain = Interpreter { vars: [0; VARS as usize], inputs: [inputs[0][lane], inputs[1][lane]], uniforms };
                plain.run(&steps, 0).unwrap();
                let actual: Vec<_> = results.iter().map(|lanes| lanes[lane]).collect();
                prop_assert_eq!(&actual, &plain.vars[..kept as usize], "lane {} on {:?}\n{}", lane, engine, ir::optimize(&shader, &outputs));
            }
        }
    }
}

/// `count = 0; do count++; while (count != input);`
fn count_to_input() -> ir::Shader {
    let mut b = Builder::new(Stage::Vertex);
    let end = b.input(0);
    let label = b.begin_loop();
    let count = b.load(Var(0));
    let count = b.with_bits(Op::IAdd, count, 1);
    b.store(Var(0), count);
    let done = b.op(Op::IEq, &[count, end]);
    b.begin_if(done);
    b.leave(label);
    b.end();
    b.end();
    b.finish()
}

#[test]
fn a_loop_may_run_for_sixteen_million_rounds_and_no_longer() {
    let engine = (simd::level(), Tiering::AtOnce);
    let mut ends = vec![1; LANES];
    ends[3] = 16_000_000;
    assert_eq!(run(engine, &count_to_input(), &[Var(0)], std::slice::from_ref(&ends), &[])[0], ends);
    ends[3] = 0;
    assert_eq!(run_with(engine, &count_to_input(), &[Var(0)], &[ends], &Uniforms::default()).1, Outcome::CutOff);
}

#[test]
fn a_busy_program_changes_tier_while_it_is_bound() {
    const ROUNDS: u32 = 500_000;
    for level in Level::all() {
        let program = Program::new(&ir::optimize(&count_to_input(), &[Var(0)]), &[]);
        let constants = program.constants(&Uniforms::default());
        let mut machine = Machine::new(Tiering::WhenWorthIt);
        let mut batch = machine.bind(level, &program, &constants);
        let has_native_tier = cfg!(target_arch = "x86_64") && !matches!(level, Level::Sse2(_));
        for is_native in [false, has_native_tier] {
            batch.input(0)[0].set(Chunk([ROUNDS; WIDTH]));
            assert_eq!(batch.run(1), Outcome::Finished);
            assert_eq!((batch.output(0).word(0), batch.is_native()), (ROUNDS, is_native), "{level:?}");
        }
    }
}

/// `x = input; if (a) { if (b) x = exp2(x); result = dFdx(x); }`, where no lane has both `a` and `b`.
#[test]
fn a_derivative_in_divergent_code_sees_what_its_neighbours_would_have_computed() {
    let mut b = Builder::new(Stage::Fragment);
    let [x, outer, inner] = b.inputs(0);
    b.store(Var(1), x);
    b.begin_if(outer);
    b.begin_if(inner);
    let power = b.op(Op::Exp2, &[x]);
    b.store(Var(1), power);
    b.end();
    let merged = b.load(Var(1));
    let slope = b.op(Op::Ddx, &[merged]);
    b.store(Var(0), slope);
    b.end();
    let shader = b.finish();
    let left: Vec<u32> = (0..LANES).map(|lane| if lane % 2 == 0 { u32::MAX } else { 0 }).collect();
    let right = left.iter().map(|mask| !mask).collect();
    let inputs = [vec![3f32.to_bits(); LANES], left, right];
    for engine in engines() {
        assert_eq!(f32::from_bits(run(engine, &shader, &[Var(0)], &inputs, &[])[0][0]), 8.0 - 3.0);
    }
}
