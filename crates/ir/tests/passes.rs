//! What the optimiser makes of small shaders. After a deliberate change, `INSTA_UPDATE=always` records them again.

use ferrogl_ir::{Bank, Builder, Effect, Indexed, Op, Stage, Value, Var, optimize};

/// The optimised program for a shader whose one output is what `write` returns.
fn optimized(write: impl FnOnce(&mut Builder, [Value; 2]) -> Value) -> String {
    let mut b = Builder::new(Stage::Fragment);
    let inputs = b.inputs(0);
    let result = write(&mut b, inputs);
    b.set_outputs(0, &[result]);
    optimize(&b.finish(), &[Var::output(0)]).to_string()
}

/// `sum = 0; for (k = 0; k < rounds; k++) sum = sum * x + k;`
fn counted_loop(b: &mut Builder, rounds: Value, x: Value) -> Value {
    let counter = b.vars(1);
    let sum = b.vars(1);
    let label = b.begin_loop();
    let k = b.load(counter);
    let done = b.op(Op::ILe, &[rounds, k]);
    b.begin_if(done);
    b.leave(label);
    b.end();
    let before = b.load(sum);
    let term = b.op(Op::IToF, &[k]);
    let after = b.mul_add(before, x, term);
    b.store(sum, after);
    let next = b.with_bits(Op::IAdd, k, 1);
    b.store(counter, next);
    b.end();
    b.load(sum)
}

/// Stores `x` at a run-time index of an array, and loads element 1.
fn array_of(count: u32) -> String {
    optimized(|b, [x, index]| {
        let first = b.vars(count);
        b.store_at(Indexed { first, stride: 1, count, index }, x);
        b.load(first.offset(1))
    })
}

#[test]
fn constants_fold_repeats_are_shared_and_dead_code_goes() {
    insta::assert_snapshot!(optimized(|b, [x, y]| {
        b.op(Op::Sqrt, &[y]);
        let two = b.float(2.0);
        let four = b.add(two, two);
        let quarter = b.div(x, four);
        let again = b.with_float(Op::FMul, x, 0.25);
        let sum = b.add(quarter, again);
        b.with_float(Op::Pow, sum, 5.0)
    }));
}

#[test]
fn expressions_of_uniforms_are_set_apart() {
    insta::assert_snapshot!(optimized(|b, [x, _]| {
        let angle = b.uniform(Bank::User, 3);
        let sine = b.op(Op::Sin, &[angle]);
        b.mul(x, sine)
    }));
}

#[test]
fn a_branch_becomes_a_select_and_only_a_costly_arm_is_guarded() {
    insta::assert_snapshot!(optimized(|b, [x, y]| {
        let result = b.vars(1);
        let less = b.less(x, y);
        b.begin_if(less);
        let costly = b.op(Op::Log2, &[x]);
        b.store(result, costly);
        b.begin_else();
        let cheap = b.neg(y);
        b.store(result, cheap);
        b.end();
        b.load(result)
    }));
}

#[test]
fn a_short_constant_loop_is_unrolled() {
    insta::assert_snapshot!(optimized(|b, [x, _]| {
        let rounds = b.bits(4);
        counted_loop(b, rounds, x)
    }));
}

#[test]
fn any_other_loop_is_kept_with_its_carried_values() {
    insta::assert_snapshot!(optimized(|b, [x, rounds]| counted_loop(b, rounds, x)));
}

#[test]
fn a_short_array_is_selects() {
    insta::assert_snapshot!(array_of(3));
}

#[test]
fn a_long_array_is_memory() {
    insta::assert_snapshot!(array_of(20));
}

#[test]
fn effects_are_kept_in_order_and_masked_by_branches_and_discards() {
    insta::assert_snapshot!(optimized(|b, [x, y]| {
        let export = Effect::Export { first: 0, stride: 1, count: 2 };
        b.effect(export, &[x, y]);
        b.effect(export, &[x, y]);
        let less = b.less(x, y);
        b.begin_if(less);
        let negative = b.with_float(Op::FLt, x, 0.0);
        b.discard_if(negative);
        b.effect(export, &[y, x]);
        b.end();
        b.float(0.0)
    }));
}
