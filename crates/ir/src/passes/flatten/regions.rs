//! Regions: the stretches of code that matter only in some lanes, and the selects that join their results.

use super::Walk;
use crate::passes::variables::Changes;
use crate::{Inst, Op, Value};

/// Code that matters only in the lanes where `condition` holds. It becomes a guard.
pub(super) struct Region {
    condition: Value,
    /// The walk's mask outside the region.
    outer_mask: Value,
    /// The region's `Guard` instruction.
    guard: Value,
    /// From [`crate::passes::variables::Variables::mark`], to undo the region's stores.
    mark: usize,
}

impl Walk<'_> {
    pub(super) fn open_region(&mut self, condition: Value) {
        let outer_mask = self.mask;
        self.mask = self.values.op(Op::And, &[outer_mask, condition]);
        let guard = self.values.push(Inst::Guard(self.mask));
        let (subject, truth) = self.fact(condition);
        self.facts.insert(subject, truth);
        self.regions.push(Region { condition, outer_mask, guard, mark: self.variables.mark() });
    }

    /// What it means that `condition` holds: that a value is true, or for `Not(value)` that it is false.
    fn fact(&self, condition: Value) -> (Value, bool) {
        self.values.made_by(condition, Op::Not).map_or((condition, true), |[subject]| (subject, false))
    }

    /// Ends the innermost region and undoes its stores. Returns what it had changed.
    pub(super) fn close_region(&mut self) -> Changes {
        let region = self.regions.pop().expect("a region is open");
        self.facts.remove(&self.fact(region.condition).0);
        self.values.push(Inst::EndGuard);
        self.values.end_scope(region.guard);
        self.mask = region.outer_mask;
        self.variables.undo(region.mark)
    }

    /// Closes regions until only `keep` are open, and keeps their changes in the lanes that they mattered in.
    pub(super) fn merge_regions_above(&mut self, keep: usize) {
        while self.regions.len() > keep {
            let condition = self.regions[self.regions.len() - 1].condition;
            let changes = self.close_region();
            self.merge(condition, &changes, &Changes::default());
        }
    }

    /// Gives each variable that an arm changed the value from the arm that the lane took.
    pub(super) fn merge(&mut self, condition: Value, then: &Changes, otherwise: &Changes) {
        let only_otherwise = otherwise.vars().filter(|&var| then.get(var).is_none());
        for var in then.vars().chain(only_otherwise) {
            // Without this test, deep nesting would select each dead temporary once at every level.
            if self.structure.may_be_read_from(var, self.next - 1) {
                let before = self.variables.get(var);
                let if_true = then.get(var).unwrap_or(before);
                let if_false = otherwise.get(var).unwrap_or(before);
                let merged = self.values.op(Op::Select, &[condition, if_true, if_false]);
                self.variables.set(var, merged);
            }
        }
    }
}
