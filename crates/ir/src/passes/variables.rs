//! The value that each variable holds during flattening, with undo; and the variables that live in memory instead.

use crate::{Indexed, Value, Var};

/// The variables that a stretch of code changed, in order, each with the value that it reached.
#[derive(Default)]
pub struct Changes(Vec<(Var, Value)>);

impl Changes {
    pub fn vars(&self) -> impl Iterator<Item = Var> {
        self.0.iter().map(|&(var, _)| var)
    }

    pub fn get(&self, var: Var) -> Option<Value> {
        let at = self.0.binary_search_by_key(&var, |&(changed, _)| changed).ok()?;
        Some(self.0[at].1)
    }
}

pub struct Variables {
    current: Vec<Value>,
    /// Each store, with the value that it replaced.
    trail: Vec<(Var, Value)>,
}

impl Variables {
    pub fn new(count: usize, zero: Value) -> Variables {
        Variables { current: vec![zero; count], trail: Vec::new() }
    }

    pub fn get(&self, var: Var) -> Value {
        self.current[var.0 as usize]
    }

    pub fn set(&mut self, var: Var, value: Value) {
        let old = std::mem::replace(&mut self.current[var.0 as usize], value);
        if old != value {
            self.trail.push((var, old));
        }
    }

    /// The present moment, to [`Variables::undo`] to.
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Undoes the stores since `mark`. Returns what they had changed.
    pub fn undo(&mut self, mark: usize) -> Changes {
        let mut changes: Vec<_> = self.trail[mark..].iter().map(|&(var, _)| (var, self.get(var))).collect();
        changes.sort_unstable();
        changes.dedup();
        for (var, old) in self.trail.drain(mark..).rev() {
            self.current[var.0 as usize] = old;
        }
        Changes(changes)
    }
}

/// Gives a memory cell to each variable of an array that is too long for a chain of selects.
pub struct Memory {
    /// By variable.
    cells: Vec<Option<u32>>,
    /// The variables that are to have a cell in the next walk.
    wanted: Vec<bool>,
    /// How many cells there are.
    pub len: u32,
}

impl Memory {
    /// Up to this many elements, a select for each is cheaper than a gather or a scatter.
    pub const LONGEST_CHAIN: u32 = 8;

    pub fn new(vars: usize) -> Memory {
        Memory { cells: vec![None; vars], wanted: vec![false; vars], len: 0 }
    }

    pub fn cell(&self, var: Var) -> Option<u32> {
        self.cells.get(var.0 as usize).copied().flatten()
    }

    /// The first cell and the number of cells that `array` spans. If it has none yet, it asks for them, and the answer
    /// is a placeholder in a walk that will be thrown away.
    pub fn span(&mut self, array: Indexed) -> (u32, u32) {
        let len = array.last().0 - array.first.0 + 1;
        match self.cell(array.first) {
            Some(first) if self.cell(array.last()) == Some(first + len - 1) => (first, len),
            _ => {
                self.wanted[array.first.0 as usize..=array.last().0 as usize].fill(true);
                (0, 1)
            }
        }
    }

    /// Hands out the cells that were asked for, and says whether there were new ones.
    pub fn grow(&mut self) -> bool {
        let before = std::mem::take(&mut self.len);
        for (cell, _) in self.cells.iter_mut().zip(&self.wanted).filter(|(_, wanted)| **wanted) {
            *cell = Some(self.len);
            self.len += 1;
        }
        self.len > before
    }
}
