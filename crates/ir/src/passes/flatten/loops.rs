//! Loops: unrolled when a constant test ends them soon enough, and otherwise kept, with the values that they carry.

use super::{Construct, Frame, Walk};
use crate::{Inst, Node, Op, Source, Stmt, Value, Var, slot};

/// An attempt to unroll gives up after this many iterations, or after walking this many statements.
const MAX_ITERATIONS: u32 = 64;
const MAX_STEPS: usize = 8192;

pub(super) struct LoopState {
    /// Where the loop's instructions and stores begin, to undo them.
    start: Value,
    mark: usize,
    outer_mask: Value,
    form: Form,
}

enum Form {
    Unrolling { iterations: u32, first_step: usize, tested_constant: bool },
    Kept { active: Value, carried: Vec<(Var, Value)> },
}

impl Walk<'_> {
    pub(super) fn begin_loop(&mut self, opener: usize) {
        let (start, outer_mask) = (self.values.next(), self.mask);
        let form = if self.rolled.contains(&opener) {
            self.keep_loop(opener)
        } else {
            Form::Unrolling { iterations: 0, first_step: self.steps, tested_constant: false }
        };
        self.push_frame(Construct::Loop(LoopState { start, mark: self.variables.mark(), outer_mask, form }), opener);
    }

    fn keep_loop(&mut self, opener: usize) -> Form {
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
        let carried: Vec<_> =
            changed.into_iter().map(|var| (var, self.values.push(Inst::Carried(self.variables.get(var))))).collect();
        // A lane that is still in the loop has left nothing, so only its other variables differ from before.
        for &(var, value) in carried.iter().filter(|(var, _)| var.0 < self.shader.vars) {
            self.variables.set(var, value);
        }
        self.mask = self.values.push(Inst::Carried(self.mask));
        self.values.push(Inst::Loop);
        Form::Kept { active: self.mask, carried }
    }

    /// Notes a branch on a constant: without one, a loop has no known end.
    pub(super) fn note_constant_test(&mut self) {
        let innermost = self.frames.iter_mut().rev().find_map(|frame| match &mut frame.construct {
            Construct::Loop(state) => Some(&mut state.form),
            _ => None,
        });
        if let Some(Form::Unrolling { tested_constant, .. }) = innermost {
            *tested_constant = true;
        }
    }

    /// At the end of an unrolling loop's body, starts the next iteration or the loop afresh, unless it is over.
    pub(super) fn loop_goes_round(&mut self) -> bool {
        let flags = self.raised_flags();
        let over = self.any(&flags) == self.yes;
        let Some(Frame { construct: Construct::Loop(state), opener, regions }) = self.frames.last_mut() else {
            return false;
        };
        let Form::Unrolling { iterations, first_step, tested_constant } = &mut state.form else { return false };
        if over {
            return false;
        }
        *iterations += 1;
        if *tested_constant && *iterations <= MAX_ITERATIONS && self.steps - *first_step <= MAX_STEPS {
            self.at = *opener + 1;
            return true;
        }
        let (opener, regions, start, mark) = (*opener, *regions, state.start, state.mark);
        self.frames.pop();
        while self.regions.len() > regions {
            self.close_region();
        }
        self.variables.undo(mark);
        self.values.roll_back(start);
        self.rolled.insert(opener);
        self.at = opener;
        true
    }

    pub(super) fn end_loop(&mut self, opener: usize, state: LoopState) {
        let Form::Kept { active, carried } = state.form else { return };
        let mut flags = self.raised_flags();
        flags.extend([self.left_flag(opener), Var::output(slot::DISCARDED)]);
        let left = self.any(&flags);
        let staying = self.values.op(Op::Not, &[left]);
        let still_active = self.values.op(Op::And, &[active, staying]);

        let mut updates = Vec::new();
        for &(var, carried) in &carried {
            let (mut mask, mut value) = (active, self.variables.get(var));
            // A select that keeps the old value in some lanes is the same as a narrower mask.
            while let Some([condition, a, b]) =
                self.values.made_by(value, Op::Select).filter(|args| args[1..].contains(&carried))
            {
                let condition = if b == carried { condition } else { self.values.op(Op::Not, &[condition]) };
                (mask, value) = (self.values.op(Op::And, &[mask, condition]), if b == carried { a } else { b });
            }
            if value != carried {
                let [mask, value] = [mask, value].map(|read| self.before_updates(read, state.start, active));
                updates.push(Inst::Update { carried, mask, value });
            }
        }
        let value = self.before_updates(still_active, state.start, active);
        updates.push(Inst::Update { carried: active, mask: self.yes, value });
        self.values.insts.extend(updates);
        self.values.push(Inst::Repeat(active));

        self.values.end_scope(state.start);
        self.variables.undo(state.mark);
        carried.into_iter().for_each(|(var, value)| self.variables.set(var, value));
        self.mask = state.outer_mask;
    }

    /// `value` as it is now, even if it is one of the carried values in `start..end` that an update is about to change.
    fn before_updates(&mut self, value: Value, start: Value, end: Value) -> Value {
        if (start..end).contains(&value) {
            self.values.intern(Node::new(Source::Op(Op::Copy), &[value]))
        } else {
            value
        }
    }
}
