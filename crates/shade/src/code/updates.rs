//! Moves a loop's conditional updates into the branch that makes them.

use ir::Op::{And, Select};

use super::{Code, Kind, Value};

impl Code {
    /// In `for (..) { if (near) sum += light; }`, the IR chooses between the old and the new sum after the branch, for
    /// every chunk. Inside the guard, the chunks that skip the branch skip that too, and the new sum needs no home.
    pub fn move_updates_into_guards(&mut self) {
        let nesting = self.nesting();
        let uses = self.use_counts();
        let count = self.insts.len();
        // For each `EndGuard`, the instructions that are to come just before it.
        let mut moved_before = vec![Vec::new(); count];
        let mut stays = vec![true; count];
        for (end, moved) in moved_before.iter_mut().enumerate() {
            let (Kind::EndGuard, Some(guard)) = (self.insts[end].kind, nesting.parent[end]) else { continue };
            let following = (end + 1..count).take_while(|&at| !self.insts[at].opens() && !self.insts[at].closes());
            for assign in following.collect::<Vec<_>>() {
                let Some(select) = self.movable_update(assign, guard, end, &uses) else { continue };
                let mask = self[select].args()[0];
                if mask.index() > end {
                    // Its other users may be outside the guard, so the mask is computed once more.
                    let copy = self.insts.len();
                    moved.push(copy);
                    self.insts.push(self[mask]);
                    self.insts[select.index()].args_mut()[0] = Value(copy as u32);
                }
                moved.extend([select.index(), assign]);
                stays[select.index()] = false;
                stays[assign] = false;
            }
        }
        let place = |at: usize| moved_before[at].iter().copied().chain(stays[at].then_some(at));
        self.reorder((0..count).flat_map(place));
    }

    /// If `assign` is `variable = select(mask, new, variable)` and can be done at the `end` of `guard`, that select.
    fn movable_update(&self, assign: usize, guard: usize, end: usize, uses: &[u32]) -> Option<Value> {
        let inst = &self.insts[assign];
        let (Kind::Assign, &[variable, select]) = (inst.kind, inst.args()) else { return None };
        let &[mask, new, old] = self.made_by(select, Select)? else { return None };
        let is_ready = |value: &Value| value.index() < end;
        // A variable among these might itself have been updated by then.
        let is_settled = |value: &Value| is_ready(value) && self[*value].kind != Kind::Variable;
        let mask_can_move =
            is_settled(&mask) || self.made_by(mask, And).is_some_and(|parts| parts.iter().all(is_ready));
        let reads_variable = |at: usize| at != select.index() && self.insts[at].args().contains(&variable);
        let is_movable = old == variable
            && uses[select.index()] == 1
            && select.index() > end
            && is_settled(&new)
            && mask_can_move
            && !(end..assign).any(reads_variable)
            && self.implies(mask, self.insts[guard].args()[0]);
        is_movable.then_some(select)
    }
}
