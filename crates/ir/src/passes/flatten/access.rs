//! Loads and stores: nothing at all for a plain variable, selects for a short array, memory for a long one.

use super::Walk;
use crate::passes::variables::Memory;
use crate::{Indexed, Inst, Op, Value, Var};

impl Walk<'_> {
    pub(super) fn load(&mut self, var: Var) -> Value {
        if let Some(first) = self.memory.cell(var) {
            return self.values.push(Inst::Load { first, len: 1, index: self.no });
        }
        let mut value = self.variables.get(var);
        while let Some([condition, a, b]) = self.values.made_by(value, Op::Select)
            && let Some(&holds) = self.facts.get(&condition)
        {
            value = if holds { a } else { b };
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
            let (first, len) = self.memory.span(array).unwrap_or((0, 1));
            return self.values.push(Inst::Load { first, len, index });
        }
        let last = self.load(array.element(array.count));
        (0..array.count - 1).fold(last, |other, element| {
            let (chosen, value) = (self.is_element(array, index, element), self.load(array.element(element)));
            self.values.op(Op::Select, &[chosen, value, other])
        })
    }

    pub(super) fn store_at(&mut self, array: Indexed, value: Value) {
        let index = self.results[array.index.index()];
        if let Some(index) = self.values.constant(index) {
            return self.store(array.element(index), value);
        }
        if array.count > Memory::LONGEST_CHAIN {
            let index = self.cell_index(array, index);
            let (first, len) = self.memory.span(array).unwrap_or((0, 1));
            self.values.push(Inst::Store { first, len, index, mask: self.mask, value });
            return;
        }
        for element in 0..array.count {
            let (chosen, old) = (self.is_element(array, index, element), self.load(array.element(element)));
            let new = self.values.op(Op::Select, &[chosen, value, old]);
            self.store(array.element(element), new);
        }
    }

    fn is_element(&mut self, array: Indexed, index: Value, element: u32) -> Value {
        let number = self.values.bits(element);
        self.values.op(if element + 1 == array.count { Op::ULe } else { Op::IEq }, &[number, index])
    }

    fn cell_index(&mut self, array: Indexed, index: Value) -> Value {
        let (last, stride) = (self.values.bits(array.count - 1), self.values.bits(array.stride));
        let index = self.values.op(Op::UMin, &[index, last]);
        self.values.op(Op::IMul, &[index, stride])
    }
}
