//! The batch machine's routine. Its runs are chains of steps, which hand a running value on in CPU registers.

use std::ops::Range;

use super::{Action, Homes, Layout, Routine, Tier, fuse, runs};
use crate::code::{Code, Inst, Op, Value};
use crate::storage::Home;

/// An operation on a chain's running value, which is its first operand.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub op: Op,
    /// Whether the running value is first loaded from `args[0]`.
    pub loads: bool,
    pub args: [Home; 4],
    /// Where the result is also stored.
    pub store: Option<Home>,
}

/// Whether an operation is long enough to be a loop of its own, rather than a step of a chain.
pub fn is_long(op: Op) -> bool {
    use ir::Op::*;
    !op.is_exact()
        || matches!(op, Op::HighHalfToF | Op::Ir(FToU | HalfToF | FToHalf | FToHalfTowardZero))
        || matches!(op, Op::Ir(IDiv | UDiv | IRem | URem))
}

struct Chains<'a>(&'a Code);

impl Routine {
    pub fn for_batch_machine(code: &Code, layout: &Layout) -> Routine {
        let code = fuse::run(code.clone());
        let homes = Homes::new(&code, layout, &running_values(&code));
        Routine::new(&code, layout, homes, &mut Chains(&code))
    }
}

/// The arithmetic of a run, each with its place in the code.
fn steps_of(code: &Code, run: Range<usize>) -> impl Iterator<Item = (usize, Op, &[Value])> {
    run.filter_map(|at| code.insts[at].arithmetic().map(|(op, args)| (at, op, args)))
}

/// Marks the values whose one use is as the running value of the very next step.
fn running_values(code: &Code) -> Vec<bool> {
    let uses = code.use_counts();
    let mut running = vec![false; code.insts.len()];
    for run in runs::<Chains>(code) {
        let mut previous = None;
        for (at, _, args) in steps_of(code, run) {
            if previous == Some(args[0].index()) {
                running[args[0].index()] = uses[args[0].index()] == 1;
            }
            previous = Some(at);
        }
    }
    running
}

impl Tier for Chains<'_> {
    fn takes(inst: &Inst) -> bool {
        inst.varies && inst.arithmetic().is_some_and(|(op, _)| !is_long(op))
    }

    fn compile(&mut self, run: Range<usize>, homes: &Homes, routine: &mut Routine) -> Action {
        let start = routine.steps.len();
        let mut running = None;
        for (at, op, args) in steps_of(self.0, run) {
            let result = Homes::written_by(self.0, at);
            let loads = running != Some(args[0]);
            routine.steps.push(Step { op, loads, args: homes.of_each(args), store: homes.get(result) });
            running = Some(result);
        }
        Action::Chain(start..routine.steps.len())
    }
}
