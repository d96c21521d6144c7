//! Finds what some instructions depend on, and removes what nothing needs.

use super::{Code, Kind, Nesting};

impl Code {
    /// Removes what no output and no effect depends on, such as the channels of a look-up that the shader ignores.
    pub fn remove_dead(&mut self) {
        let effects = (0..self.insts.len()).filter(|&at| matches!(self.insts[at].kind, Kind::Effect(_)));
        let roots = effects.chain(self.outputs.iter().map(|value| value.index())).collect();
        let live = self.needed_by(roots, Some(&self.nesting()));
        self.retain(&live);
    }

    /// Marks `roots` and all that their values come from. With `nesting`, also the guards and loops around those.
    pub(super) fn needed_by(&self, mut roots: Vec<usize>, nesting: Option<&Nesting>) -> Vec<bool> {
        // A variable links to its last assignment, and that to the one before.
        let mut assignment = vec![None; self.insts.len()];
        let mut stores = Vec::new();
        for (at, inst) in self.insts.iter().enumerate() {
            match inst.kind {
                Kind::Assign => assignment[at] = assignment[inst.args()[0].index()].replace(at),
                Kind::Store { .. } => stores.push(at),
                _ => {}
            }
        }

        let mut needed = vec![false; self.insts.len()];
        while let Some(at) = roots.pop() {
            if needed[at] {
                continue;
            }
            needed[at] = true;
            let inst = &self.insts[at];
            roots.extend(inst.args().iter().map(|value| value.index()));
            roots.extend(assignment[at]);
            if matches!(inst.kind, Kind::Load { .. }) {
                roots.append(&mut stores);
            }
            if let Some(nesting) = nesting {
                roots.extend(nesting.parent[at]);
                roots.extend(inst.opens().then_some(nesting.closer[at]));
            }
        }
        needed
    }
}
