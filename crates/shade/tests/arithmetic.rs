//! The kernels and the native tier, held against plain evaluation and against each other at every SIMD level.

mod support;

use ferrogl_shade::Uniforms;
use ir::{Bank, Builder, Op, Source, Stage, Value, Var};
use proptest::prelude::*;
use support::*;

/// Each operation with its number of operands, and whether it gives a float.
fn operations() -> Vec<(Op, usize, bool)> {
    use Op::*;
    let groups: [(&[Op], usize, bool); 7] = [
        (&[FNeg, FAbs, Floor, Ceil, Trunc, RoundEven, Fract, Saturate, Sqrt, InverseSqrt], 1, true),
        (&[IToF, UToF, HalfToF, SrgbToF, Exp2, Log2, Sin, Cos, Ddx, Ddy], 1, true),
        (&[Not, FToI, FToU, FToHalf, FToHalfTowardZero, Alpha8, Swap8], 1, false),
        (&[FAdd, FSub, FMul, FDiv, FMin, FMax, Pow], 2, true),
        (&[FEq, FNe, FLt, FLe, IAdd, ISub, IMul, IDiv, UDiv, IRem, URem, IMin, IMax, UMin, UMax], 2, false),
        (&[And, Or, Xor, Shl, IShr, UShr, IEq, INe, ILt, ILe, ULt, ULe, Mul8, Add8, Sub8], 2, false),
        (&[Merge, Lerp8], 3, false),
    ];
    let listed = groups.into_iter().flat_map(|(ops, arity, float)| ops.iter().map(move |&op| (op, arity, float)));
    listed.chain([(Pack8, 4, false)]).collect()
}

fn lanes_of_words(count: usize) -> impl Strategy<Value = Vec<Vec<u32>>> {
    prop::collection::vec(prop::collection::vec(word(), LANES), count)
}

/// Which of two NaNs an operation passes on is left to the CPU and the compiler.
fn with_one_nan(b: &mut Builder, value: Value) -> Value {
    let is_number = b.op(Op::FEq, &[value, value]);
    let nan = b.float(f32::NAN);
    b.select(is_number, value, nan)
}

/// An operation, and its operands as distances back in the list of values.
type Line = ((Op, usize, bool), [usize; 4]);

fn lines() -> impl Strategy<Value = Vec<Line>> {
    let near_or_far = || prop_oneof![3 => 0..3usize, 1 => 0..200usize];
    let common = prop::sample::select(vec![(Op::FAdd, 2, true), (Op::FMul, 2, true), (Op::FSub, 2, true)]);
    let op = prop_oneof![prop::sample::select(operations()), common];
    prop::collection::vec((op, [near_or_far(), near_or_far(), near_or_far(), near_or_far()]), 1..160)
}

proptest! {
    #![proptest_config(config(6))]
    #[test]
    fn exact_operations_match_plain_evaluation(inputs in lanes_of_words(4)) {
        let is_plain = |op: Op| !op.is_transcendental() && op != Op::Ddx && op != Op::Ddy;
        for (op, arity, float) in operations().into_iter().filter(|&(op, ..)| is_plain(op)) {
            let mut b = Builder::new(Stage::Vertex);
            let args: [Value; 4] = b.inputs(0);
            let result = b.op(op, &args[..arity]);
            b.store(Var(0), result);
            let shader = b.finish();
            for engine in engines() {
                for (lane, &actual) in run(engine, &shader, &[Var(0)], &inputs, &[])[0].iter().enumerate() {
                    let args: Vec<_> = inputs[..arity].iter().map(|lanes| lanes[lane]).collect();
                    let expected = op.evaluate(&args);
                    let both_nan = float && [actual, expected].iter().all(|&bits| f32::from_bits(bits).is_nan());
                    prop_assert!(actual == expected || both_nan, "{op:?}{args:x?} on {engine:?}: {actual:x}, not {expected:x}");
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(config(250))]
    /// The programs are long enough to be cut into stretches, and keep enough alive to run out of CPU registers.
    #[test]
    fn random_programs_give_the_same_bits_in_every_tier(
        lines in lines(),
        inputs in lanes_of_words(5),
        user in [word(), word()],
        literal in word(),
    ) {
        let mut b = Builder::new(Stage::Fragment);
        let mut values = b.inputs::<5>(0).to_vec();
        values.extend(b.uniforms::<2>(Bank::User, 0));
        values.push(b.bits(literal));
        for &((op, arity, float), distances) in &lines {
            let args = distances.map(|distance| values[values.len() - 1 - distance % values.len()]);
            let mut value = b.op(op, &args[..arity]);
            if float && distances[3] != 0 {
                let less = b.less(args[0], args[3]);
                value = b.select(less, value, args[1]);
            }
            values.push(if float { with_one_nan(&mut b, value) } else { value });
        }
        let kept: Vec<_> = values.iter().rev().step_by(3).copied().collect();
        b.set_outputs(0, &kept);
        let outputs: Vec<_> = (0..kept.len() as u32).map(Var).collect();
        let shader = b.finish();
        let results: Vec<_> = engines().map(|engine| (engine, run(engine, &shader, &outputs, &inputs, &user))).collect();
        for (engine, result) in &results {
            prop_assert!(*result == results[0].1, "{engine:?} differs on\n{}", ir::optimize(&shader, &outputs));
        }
    }

    #[test]
    fn fused_and_reordered_arithmetic_keeps_its_bits(lines in prop::collection::vec((0..6usize, 0..4usize, 0..6usize), 1..24)) {
        let ramp = |slot: usize| (0..LANES).map(|lane| (1.0 + (lane * slot) as f32 / 7.0).to_bits()).collect();
        let inputs: Vec<Vec<u32>> = (1..=6).map(ramp).collect();
        let mut b = Builder::new(Stage::Vertex);
        let mut values = b.inputs::<6>(0).to_vec();
        let mut plain = inputs.clone();
        for (op, first, second) in lines {
            let op = [Op::FAdd, Op::FSub, Op::FMul, Op::FMul, Op::FDiv, Op::FMax][op];
            let [first, second] = [first, second].map(|back| values.len() - 1 - back);
            values.push(b.op(op, &[values[first], values[second]]));
            plain.push((0..LANES).map(|lane| op.evaluate(&[plain[first][lane], plain[second][lane]])).collect());
        }
        b.store(Var(0), *values.last().unwrap());
        let shader = b.finish();
        let numbers = |lanes: &[u32]| lanes.iter().map(|&bits| (!f32::from_bits(bits).is_nan()).then_some(bits)).collect::<Vec<_>>();
        for engine in engines() {
            prop_assert_eq!(numbers(&run(engine, &shader, &[Var(0)], &inputs, &[])[0]), numbers(plain.last().unwrap()));
        }
    }
}

#[test]
fn small_integers_divide_exactly() {
    let dividends: Vec<u32> = (0..LANES as u32).map(|lane| (1 << 23) - 1 - lane * lane * 1300).collect();
    let divisors: Vec<u32> = (0..LANES as u32).map(|lane| 1 + lane.pow(lane % 4)).collect();
    let mut b = Builder::new(Stage::Vertex);
    let args: [Value; 2] = b.inputs(0);
    let results = [Op::IDiv, Op::URem].map(|op| b.op(op, &args));
    b.set_outputs(0, &results);
    let shader = b.finish();
    let inputs = [dividends, divisors];
    let expected = [u32::div_euclid, u32::rem_euclid]
        .map(|op| inputs[0].iter().zip(&inputs[1]).map(|(&a, &b)| op(a, b)).collect::<Vec<_>>());
    for engine in engines() {
        assert_eq!(run(engine, &shader, &[Var(0), Var(1)], &inputs, &[]), expected);
    }
}

#[test]
fn indices_into_arrays_and_blocks_stay_inside() {
    let words: Vec<u32> = (100..130).collect();
    let bytes = pixel::Bytes::copy_of(bytemuck::cast_slice(&words)).unwrap();
    let blocks = [Some(bytes.lease(0..4 * 20))];
    let uniforms = Uniforms { banks: [&words, &[], &[], &[]], blocks: &blocks, textures: &[] };
    // The first chunk stays well inside, and the others do not.
    let indices: Vec<u32> =
        (0..LANES as u32).map(|lane| if lane < 16 { lane % 9 } else { lane.pow(lane % 6) % 1000 }).collect();

    let mut b = Builder::new(Stage::Vertex);
    let index = b.input(0);
    for first in 0..6 {
        let element = b.node(Source::UniformAt { bank: Bank::User, first: 2 + first, len: 10 }, &[index]);
        let word = b.with_bits(Op::IAdd, index, first);
        let offset = b.with_bits(Op::Shl, word, 2);
        let member = b.node(Source::Buffer(0), &[offset]);
        b.set_outputs(2 * first, &[element, member]);
    }
    let shader = b.finish();
    let outputs: Vec<_> = (0..12).map(Var).collect();
    for engine in engines() {
        let (results, _) = run_with(engine, &shader, &outputs, std::slice::from_ref(&indices), &uniforms);
        for (first, pair) in (0..).zip(results.chunks(2)) {
            assert_eq!(pair[0], indices.iter().map(|index| 102 + first + index.min(&9)).collect::<Vec<_>>());
            assert_eq!(
                pair[1],
                indices
                    .iter()
                    .map(|index| if index + first < 20 { 100 + index + first } else { 0 })
                    .collect::<Vec<_>>()
            );
        }
    }
}
