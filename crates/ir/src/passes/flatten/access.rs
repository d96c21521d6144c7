//! Loads and stores: nothing at all for a plain variable, selects for a short array, memory for a long one.

use super::Walk;
use crate::passes::variables::Memory;
use crate::{Indexed, Inst, Op, Value, Var};

impl Walk<'_> {
    pub(super) fn load(&mut self, var: Var) -> Value {
        if let Some(first) = self.memory.cell(var) {
            return self.values.push(Inst::Load { first, len: 1, index: self.no });
        }
        // In `if (c) x = a; if (c) use(x);` the second branch knows which arm `x` came from.
        let mut value = self.variables.get(var);
        while let Some([condition, if_true, if_false]) = self.values.made_by(value, Op::Select)
            && let Some(&holds) = self.facts.get(&condition)
        {
            value = if holds { if_true } else { if_false };
        }
        value
    }

    pub(super) fn store(&mut self, var: Var, value: Value) {
        match self.memory.cell(var) {
            Some(first) => _ = self.values.push(Inst::Store { first, len: 1, index: self.no, mask: self.mask, value }),
            None => self.variables.set(var, value),
        }
    }

    pub(super) fn load_at(&mut self, array: Indexed) -> Value {
        let index = self.results[array.index.index()];
        if let Some(index) = self.values.constant(index) {
            return self.load(array.element(index));
        }
        if array.count > Memory::LONGEST_CHAIN {
            let index = self.cell_index(array, index);
            let (first, len) = self.memory.span(array);
            return self.values.push(Inst::Load { first, len, index });
        }
        let mut value = self.load(array.last());
        for element in 0..array.count - 1 {
            let is_chosen = self.is_element(array, index, element);
            let candidate = self.load(array.element(element));
            value = self.values.op(Op::Select, &[is_chosen, candidate, value]);
        }
        value
    }

    pub(super) fn store_at(&mut self, array: Indexed, value: Value) {
        let index = self.results[array.index.index()];
        if let Some(index) = self.values.constant(index) {
            return self.store(array.element(index), value);
        }
        if array.count > Memory::LONGEST_CHAIN {
            let index = self.cell_index(array, index);
            let (first, len) = self.memory.span(array);
            self.values.push(Inst::Store { first, len, index, mask: self.mask, value });
            return;
        }
        for element in 0..array.count {
            let is_chosen = self.is_element(array, index, element);
            let old = self.load(array.element(element));
            let new = self.values.op(Op::Select, &[is_chosen, value, old]);
            self.store(array.element(element), new);
        }
    }

    /// Whether `index` names `element`. Every index beyond the array names the last.
    fn is_element(&mut self, array: Indexed, index: Value, element: u32) -> Value {
        let number = self.values.bits(element);
        let is_last = element + 1 == array.count;
        self.values.op(if is_last { Op::ULe } else { Op::IEq }, &[number, index])
    }

    /// How many cells after the array's first the element lies.
    fn cell_index(&mut self, array: Indexed, index: Value) -> Value {
        let last = self.values.bits(array.count - 1);
        let stride = self.values.bits(array.stride);
        let index = self.values.op(Op::UMin, &[index, last]);
        self.values.op(Op::IMul, &[index, stride])
    }
}
