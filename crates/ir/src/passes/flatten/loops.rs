//! Loops: unrolled when a constant test ends them soon enough, and otherwise kept, with the values that they carry.
//!
//! Every loop is first walked as if it would unroll. If it does not, that work is undone and it is walked once more.

use super::{Construct, Frame, Walk};
use crate::{Inst, Node, Op, Source, Stmt, Value, Var, slot};

/// An attempt to unroll gives up after this many rounds, or after walking this many statements.
///
/// Unrolling turns functions of the counter into constants, which are rounded more exactly than in lanes. So these two
/// numbers are part of what decides a picture's bytes, and must stay as they are.
const MAX_ROUNDS: u32 = 64;
const MAX_STATEMENTS: usize = 8192;

pub(super) struct LoopState {
    /// The loop's first instruction.
    start: Value,
    /// From [`crate::passes::variables::Variables::mark`], to undo the loop's stores.
    mark: usize,
    /// The walk's mask outside the loop.
    outer_mask: Value,
    form: Form,
}

enum Form {
    Unrolling {
        rounds: u32,
        /// [`Walk::walked`] when the attempt began.
        walked_before: usize,
        /// Whether the body has branched on a constant. Without that, the loop has no known end.
        tested_constant: bool,
    },
    Kept {
        /// The carried mask of the lanes that are still in the loop.
        active: Value,
        /// Each variable that the body may change, and the carried value that stands for it.
        carried: Vec<(Var, Value)>,
    },
}

impl Walk<'_> {
    pub(super) fn begin_loop(&mut self, opener: usize) {
        let start = self.values.next();
        let outer_mask = self.mask;
        let form = if self.kept_loops.contains(&opener) {
            self.keep_loop(opener)
        } else {
            Form::Unrolling { rounds: 0, walked_before: self.walked, tested_constant: false }
        };
        self.push_frame(Construct::Loop(LoopState { start, mark: self.variables.mark(), outer_mask, form }), opener);
    }

    /// The variables that a loop's body stores to, and the flags of the outer constructs that it can leave.
    fn changed_in_loop(&self, opener: usize) -> Vec<Var> {
        let mut changed = Vec::new();
        for stmt in &self.shader.body[opener..self.closer(opener)] {
            match *stmt {
                Stmt::Store(var, _) => changed.push(var),
                Stmt::StoreAt(array, _) => changed.extend(array.elements()),
                Stmt::Break(label) if (label.0 as usize) < opener => changed.push(self.left_flag(label.0 as usize)),
                _ => {}
            }
        }
        changed.sort_unstable();
        changed.dedup();
        changed.retain(|&var| self.memory.cell(var).is_none());
        changed
    }

    fn keep_loop(&mut self, opener: usize) -> Form {
        let mut carried = Vec::new();
        for var in self.changed_in_loop(opener) {
            let value = self.values.push(Inst::Carried(self.variables.get(var)));
            carried.push((var, value));
            // A lane that is still in the loop has left nothing, so within the body the flags stay known to be down.
            let is_flag = var.0 >= self.shader.vars;
            if !is_flag {
                self.variables.set(var, value);
            }
        }
        self.mask = self.values.push(Inst::Carried(self.mask));
        self.values.push(Inst::Loop);
        Form::Kept { active: self.mask, carried }
    }

    /// Tells the innermost loop that its body has branched on a constant.
    pub(super) fn note_constant_test(&mut self) {
        let innermost = self.frames.iter_mut().rev().find_map(|frame| match &mut frame.construct {
            Construct::Loop(state) => Some(&mut state.form),
            _ => None,
        });
        if let Some(Form::Unrolling { tested_constant, .. }) = innermost {
            *tested_constant = true;
        }
    }

    /// At an `End`, says whether the walk goes back: to the next round of an unrolling loop, or to the loop's start
    /// because the attempt has failed.
    pub(super) fn loop_goes_round(&mut self) -> bool {
        let flags = self.raised_flags();
        let all_have_left = self.any(&flags) == self.yes;
        let Some(Frame { construct: Construct::Loop(state), opener, .. }) = self.frames.last_mut() else {
            return false;
        };
        let Form::Unrolling { rounds, walked_before, tested_constant } = &mut state.form else { return false };
        if all_have_left {
            return false;
        }
        *rounds += 1;
        if *tested_constant && *rounds <= MAX_ROUNDS && self.walked - *walked_before <= MAX_STATEMENTS {
            self.next = *opener + 1;
        } else {
            self.give_up_unrolling();
        }
        true
    }

    /// Undoes all that the innermost loop has written, and goes back to walk it as a loop that is kept.
    fn give_up_unrolling(&mut self) {
        let Some(Frame { construct: Construct::Loop(state), opener, regions }) = self.frames.pop() else { return };
        while self.regions.len() > regions {
            self.close_region();
        }
        self.variables.undo(state.mark);
        self.values.roll_back(state.start);
        self.kept_loops.insert(opener);
        self.next = opener;
    }

    /// Closes a kept loop: updates each carried value in the active lanes, and repeats while any lane stays active.
    pub(super) fn end_loop(&mut self, opener: usize, state: LoopState) {
        let Form::Kept { active, carried } = state.form else { return };
        let mut flags = self.raised_flags();
        flags.extend([self.left_flag(opener), Var::output(slot::DISCARDED)]);
        let left = self.any(&flags);
        let staying = self.values.op(Op::Not, &[left]);
        let still_active = self.values.op(Op::And, &[active, staying]);

        // All operands are worked out before the first update, so that each sees the values of this round.
        let mut updates = Vec::new();
        for &(var, carried) in &carried {
            let (mask, value) = self.narrow_update(carried, active, self.variables.get(var));
            if value != carried {
                let mask = self.before_updates(mask, state.start..active);
                let value = self.before_updates(value, state.start..active);
                updates.push(Inst::Update { carried, mask, value });
            }
        }
        let value = self.before_updates(still_active, state.start..active);
        updates.push(Inst::Update { carried: active, mask: self.yes, value });
        self.values.insts.extend(updates);
        self.values.push(Inst::Repeat(active));

        self.values.end_scope(state.start);
        self.variables.undo(state.mark);
        for (var, value) in carried {
            self.variables.set(var, value);
        }
        self.mask = state.outer_mask;
    }

    /// The mask and value of an update. Setting `x` to `Select(c, y, x)` is the same as setting it to `y` under a mask
    /// that `c` narrows, and saves a select.
    fn narrow_update(&mut self, carried: Value, mut mask: Value, mut value: Value) -> (Value, Value) {
        while let Some([condition, if_true, if_false]) = self.values.made_by(value, Op::Select) {
            let changes = if if_false == carried {
                value = if_true;
                condition
            } else if if_true == carried {
                value = if_false;
                self.values.op(Op::Not, &[condition])
            } else {
                break;
            };
            mask = self.values.op(Op::And, &[mask, changes]);
        }
        (mask, value)
    }

    /// `value` as it is now, even if it is one of the `carried` values that an update is about to change.
    fn before_updates(&mut self, value: Value, carried: std::ops::Range<Value>) -> Value {
        if carried.contains(&value) { self.values.intern(Node::new(Source::Op(Op::Copy), &[value])) } else { value }
    }
}
