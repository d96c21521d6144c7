//! What differs from lane to lane, and what does not.
//!
//! A loop's counter, the index that it gives and the uniform at that index are the same in all lanes. Such a value is
//! a scalar: it is worked out once a batch, and takes one chunk of storage in place of eight.

use ir::Op::{And, ILe, ILt, Not, Or, Select};

use super::{Code, Kind, Nesting, Read, Value};

impl Code {
    /// Sets [`super::Inst::varies`].
    pub fn find_scalars(&mut self) {
        // A variable turns out to vary only at its assignment, after its uses have been seen, so this repeats. A long
        // chain of variables would take a pass for each; it is simply taken to vary.
        const MOST_PASSES: usize = 8;
        for pass in 0.. {
            let mut changed = false;
            for at in 0..self.insts.len() {
                let inst = self.insts[at];
                let varies = match inst.kind {
                    Kind::Input(_) | Kind::Load { .. } => true,
                    Kind::Read(Read::Image { .. } | Read::Decoded { .. }) => true,
                    Kind::Variable if inst.varies || pass >= MOST_PASSES => true,
                    _ => inst.args().iter().any(|&arg| self[arg].varies),
                };
                self.insts[at].varies = varies;
                if inst.kind == Kind::Assign && varies {
                    let variable = &mut self.insts[inst.args()[0].index()];
                    changed |= !variable.varies;
                    variable.varies = true;
                }
            }
            if !changed {
                return;
            }
        }
    }

    /// Between two markers, puts the scalars first and the assignments to scalars last. That leaves the arithmetic
    /// that varies in one piece.
    pub fn gather_scalars(&mut self) {
        let mut order: Vec<_> = (0..self.insts.len()).collect();
        for between in order.split_mut(|&at| self.insts[at].opens() || self.insts[at].closes()) {
            between.sort_by_key(|&at| match self.insts[at] {
                inst if inst.is_hoisted() => 0,
                inst if inst.varies || matches!(inst.kind, Kind::Store { .. } | Kind::Effect(_)) => 2,
                inst if inst.kind == Kind::Assign => 3,
                _ => 1,
            });
        }
        self.reorder(order.into_iter());
    }

    fn derivatives(&self) -> impl Iterator<Item = usize> {
        (0..self.insts.len()).filter(|&at| matches!(self.insts[at].kind, Kind::Op(op) if op.is_derivative()))
    }

    /// Lets a loop's variable go on changing in the lanes that have left, where nothing can see that.
    ///
    /// In `for (k = 0; k < n; k++) { if (hit) break; }`, the counter stops in each lane at its own round, and so
    /// varies. But unless it is read after the loop, or by a neighbour's derivative, it may as well keep counting.
    pub fn unmask_loop_variables(&mut self) {
        let repeats: Vec<_> = (0..self.insts.len()).filter(|&at| self.insts[at].kind == Kind::Repeat).collect();
        if repeats.is_empty() {
            return;
        }
        let seen_by_neighbours = self.needed_by(self.derivatives().collect(), None);
        let mut last_use = vec![0; self.insts.len()];
        for (at, inst) in self.insts.iter().enumerate() {
            inst.args().iter().for_each(|arg| last_use[arg.index()] = at);
        }
        self.outputs.iter().for_each(|output| last_use[output.index()] = usize::MAX);

        for repeat in repeats {
            // A loop ends with its assignments, of which the last says which lanes stay.
            let last = self.insts[repeat - 1];
            if last.kind != Kind::Assign || last.args()[0] != self.insts[repeat].args()[0] {
                continue;
            }
            let staying = last.args()[1];
            for at in (0..repeat - 1).rev() {
                if self.insts[at].opens() || self.insts[at].closes() {
                    break;
                }
                let (Kind::Assign, &[variable, new]) = (self.insts[at].kind, self.insts[at].args()) else { continue };
                let is_private = last_use[variable.index()] < repeat && !seen_by_neighbours[variable.index()];
                if let Some(&[mask, value, old]) = self.made_by(new, Select)
                    && old == variable
                    && is_private
                    && self.implies(staying, mask)
                {
                    // `value` was copied if it is itself a variable of this loop, so it is still as it was.
                    self.insts[at].args_mut()[1] = value;
                }
            }
        }
    }

    /// Whether `conclusion` is surely true in every lane in which `premise` is.
    pub(super) fn implies(&self, premise: Value, conclusion: Value) -> bool {
        let mut table = TruthTable { code: self, unknowns: Vec::new() };
        let (Some(premise), Some(conclusion)) = (table.of(premise, 0), table.of(conclusion, 0)) else { return false };
        premise & !conclusion == 0
    }

    /// Removes the guards whose skipping a derivative could see.
    ///
    /// In `if (a) { if (b) uv *= 2.0; texture(t, uv); }`, a neighbour in which `b` holds but `a` does not gives its
    /// `uv` to the derivative. Had the inner branch been skipped, that would be whatever the register held before.
    pub fn unguard_derivatives(&mut self) {
        let nesting = self.nesting();
        let is_divergent = |at: usize| self.enclosing_divergence(&nesting, at).is_some();
        let divergent: Vec<_> = self.derivatives().filter(|&at| is_divergent(at)).collect();
        if divergent.is_empty() {
            return;
        }
        let seen = self.needed_by(divergent, None);
        let mut keep = vec![true; self.insts.len()];
        for (user, inst) in self.insts.iter().enumerate().filter(|&(at, _)| seen[at]) {
            for arg in inst.args() {
                let around = std::iter::successors(nesting.parent[arg.index()], |&at| nesting.parent[at]);
                for left in around.take_while(|&opener| nesting.closer[opener] < user) {
                    if self.may_leak(&nesting, left) {
                        keep[left] = false;
                        keep[nesting.closer[left]] = false;
                    }
                }
            }
        }
        self.retain(&keep);
    }

    /// The mask of a shader's own branch or loop.
    fn mask_of(&self, nesting: &Nesting, opener: usize) -> Option<Value> {
        match self.insts[opener].kind {
            Kind::Guard { diverges: true } => Some(self.insts[opener].args()[0]),
            Kind::Loop => Some(self.insts[nesting.closer[opener]].args()[0]),
            _ => None,
        }
    }

    /// The mask of the innermost branch or loop around an instruction that not all lanes take alike.
    fn enclosing_divergence(&self, nesting: &Nesting, at: usize) -> Option<Value> {
        let around = std::iter::successors(nesting.parent[at], |&at| nesting.parent[at]);
        around.filter_map(|opener| self.mask_of(nesting, opener)).find(|&mask| self[mask].varies)
    }

    /// Whether a guard can be skipped although its own condition holds in some lane, which the outer mask excludes.
    fn may_leak(&self, nesting: &Nesting, opener: usize) -> bool {
        let (Kind::Guard { diverges: true }, Some(outer)) =
            (self.insts[opener].kind, self.enclosing_divergence(nesting, opener))
        else {
            return false;
        };
        let parts = self.made_by(self.insts[opener].args()[0], And).unwrap_or_default();
        let condition_is_scalar = parts.contains(&outer) && parts.iter().any(|&part| !self[part].varies);
        !condition_is_scalar
    }
}

/// Evaluates logic for all 64 combinations of up to six unknown booleans at once, a bit for each.
struct TruthTable<'a> {
    code: &'a Code,
    /// Each is a value that is not logic, or the two sides of an integer `<`.
    unknowns: Vec<(Value, Option<Value>)>,
}

impl TruthTable<'_> {
    const MOST_DEPTH: u32 = 7;
    /// Unknown `n` is true in the combinations whose number has bit `n`.
    const COLUMNS: [u64; 6] = [
        0xaaaa_aaaa_aaaa_aaaa,
        0xcccc_cccc_cccc_cccc,
        0xf0f0_f0f0_f0f0_f0f0,
        0xff00_ff00_ff00_ff00,
        0xffff_0000_ffff_0000,
        0xffff_ffff_0000_0000,
    ];

    fn of(&mut self, value: Value, depth: u32) -> Option<u64> {
        let inst = self.code[value];
        let mut arg = |index: usize| self.of(inst.args()[index], depth + 1);
        Some(match inst.kind {
            Kind::Literal(0) => 0,
            Kind::Literal(u32::MAX) => u64::MAX,
            Kind::Op(super::Op::Ir(op)) if depth < Self::MOST_DEPTH => match op {
                Not => !arg(0)?,
                And => arg(0)? & arg(1)?,
                Or => arg(0)? | arg(1)?,
                Select => arg(0)? & arg(1)? | !arg(0)? & arg(2)?,
                // The optimiser writes `!(x < y)` as `y <= x`.
                ILt => self.unknown((inst.args()[0], Some(inst.args()[1])))?,
                ILe => !self.unknown((inst.args()[1], Some(inst.args()[0])))?,
                _ => self.unknown((value, None))?,
            },
            _ => self.unknown((value, None))?,
        })
    }

    fn unknown(&mut self, name: (Value, Option<Value>)) -> Option<u64> {
        let index = self.unknowns.iter().position(|&known| known == name).unwrap_or_else(|| {
            self.unknowns.push(name);
            self.unknowns.len() - 1
        });
        Self::COLUMNS.get(index).copied()
    }
}
