//! The value that each variable holds during flattening, with undo; and the variables that live in memory instead.

use crate::{Indexed, Value, Var};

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

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Undoes the stores since `mark`. Returns each changed variable with the value that it had reached, in order.
    pub fn undo(&mut self, mark: usize) -> Vec<(Var, Value)> {
        let mut changes: Vec<_> = self.trail[mark..].iter().map(|&(var, _)| (var, self.get(var))).collect();
        changes.sort_unstable();
        changes.dedup();
        for (var, old) in self.trail.drain(mark..).rev() {
            self.current[var.0 as usize] = old;
        }
        changes
    }
}

/// Gives a memory cell to each variable of an array that is too long for a chain of selects.
pub struct Memory {
    cells: Vec<Option<u32>>,
    wanted: Vec<bool>,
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

    /// The first cell and the number of cells that `array` spans. If it has none yet, the next attempt will.
    pub fn span(&mut self, array: Indexed) -> Option<(u32, u32)> {
        let (first, last) = (array.first, array.element(array.count));
        let len = last.0 - first.0 + 1;
        let span = self.cell(first).filter(|&cell| self.cell(last) == Some(cell + len - 1));
        if span.is_none() {
            self.wanted[first.0 as usize..=last.0 as usize].fill(true);
        }
        span.map(|cell| (cell, len))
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
