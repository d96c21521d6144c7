//! Sources and destinations of instructions.

use gl::limits;
use ir::{Bank, Indexed, Op, Source, Var};

use super::bindings::Parameter;
use super::{Assembler, Result, Symbol, Vector};

/// Where the elements of an array lie one after another.
#[derive(Clone, Copy)]
pub enum Table {
    Words(Bank, u32),
    Vars(Var),
}

/// A temporary or a result, and a bit for each component that is written.
pub struct Destination(Symbol, u8);

/// The components that some letters name, if all are from one set.
fn components(letters: &str, is_vertex: bool) -> Option<Vec<usize>> {
    let sets = &["xyzw", "rgba"][..if is_vertex { 1 } else { 2 }];
    sets.iter().find_map(|set| letters.chars().map(|letter| set.find(letter)).collect())
}

impl<'a> Assembler<'a> {
    pub(super) fn parameter_value(&mut self, parameter: Parameter) -> Vector<'a> {
        let (bank, first) = match parameter {
            Parameter::Constant(bits) => return bits.map(|bits| self.emitter.bits(bits)),
            Parameter::State(vector) => (Bank::State, self.state.place(&[vector])),
            Parameter::Local(index) => (Bank::User, 4 * index),
        };
        [0, 1, 2, 3].map(|at| self.emitter.node(Source::Uniform(bank, first + at), []))
    }

    /// A source without its sign and swizzle.
    pub(super) fn register(&mut self) -> Result<Vector<'a>> {
        let start = self.lexer;
        let symbol = match start.next {
            word if word == self.input_keyword() => Symbol::Input(self.input_binding()?),
            word if matches!(word, "{" | "program" | "state") || start.is_number() => {
                Symbol::Parameter(self.single_parameter()?)
            }
            _ => self.symbol()?,
        };
        match symbol {
            Symbol::Input(input) => Ok(input.load(self.emitter)),
            Symbol::Parameter(parameter) => Ok(self.parameter_value(parameter)),
            Symbol::Temporary(index) => Ok(self.registers[index]),
            Symbol::Array(array) => self.element(array),
            Symbol::Output(_) | Symbol::Address => start.unexpected("a temporary, an attribute or a parameter"),
        }
    }

    /// The one component of the address register.
    pub(super) fn address_register(&mut self) -> Result<()> {
        let start = self.lexer;
        let Symbol::Address = self.symbol()? else { return start.unexpected("an address register") };
        self.lexer.member(&["x"]).map(drop)
    }

    fn element(&mut self, array: usize) -> Result<Vector<'a>> {
        let (emitter, count) = (self.emitter, self.arrays[array].items.len() as u32);
        self.lexer.expect("[")?;
        if !self.lexer.is_word() {
            let index = self.lexer.integer(count as usize)?;
            return self.lexer.expect("]").map(|()| self.parameter_value(self.arrays[array].items[index as usize]));
        }
        self.address_register()?;
        let mut index = self.address;
        if matches!(self.lexer.next, "+" | "-") {
            let op = if self.lexer.sign() { Op::ISub } else { Op::IAdd };
            index = index.binary(op, self.lexer.integer(limits::PROGRAM_PARAMETERS)?);
        }
        self.lexer.expect("]")?;
        let table = self.table(array)?;
        Ok([0, 1, 2, 3].map(|at| match table {
            Table::Words(bank, first) => emitter
                .node(Source::UniformAt { bank, first: first + at, len: 4 * count - 3 }, [index.binary(Op::Shl, 2)]),
            Table::Vars(first) => {
                let element = Indexed { first: first.offset(at), stride: 4, count, index: index.value() };
                emitter.term(emitter.builder().load_at(element))
            }
        }))
    }

    fn table(&mut self, array: usize) -> Result<Table> {
        if let Some(table) = self.arrays[array].table {
            return Ok(table);
        }
        let items = self.arrays[array].items.clone();
        let distinct = items.iter().all(|&item| matches!(item, Parameter::Constant(_)) || self.indexed.insert(item));
        self.lexer.require(distinct, "arrays that are addressed relatively cannot bind one parameter twice")?;
        let state: Option<Vec<_>> =
            items.iter().map(|&item| if let Parameter::State(vector) = item { Some(vector) } else { None }).collect();
        let table = match (state, items[0]) {
            (Some(vectors), _) => Table::Words(Bank::State, self.state.place(&vectors)),
            (_, Parameter::Local(first))
                if (first..).zip(&items).all(|(index, &item)| item == Parameter::Local(index)) =>
            {
                Table::Words(Bank::User, 4 * first)
            }
            _ => {
                let (emitter, first) = (self.emitter, self.emitter.builder().vars(4 * items.len() as u32));
                let terms = items.into_iter().flat_map(|item| self.parameter_value(item));
                (0..).zip(terms).for_each(|(at, term)| emitter.store(first.offset(at), term));
                Table::Vars(first)
            }
        };
        Ok(*self.arrays[array].table.insert(table))
    }

    /// A scalar source has its one component in all four.
    pub(super) fn source(&mut self, scalar: bool) -> Result<Vector<'a>> {
        let (negative, mut vector) = (self.lexer.sign(), self.register()?);
        if scalar || self.lexer.next == "." {
            self.lexer.expect(".")?;
            vector = match components(self.lexer.next, self.is_vertex).as_deref() {
                Some(&[only]) => [vector[only]; 4],
                Some(&[x, y, z, w]) if !scalar => [x, y, z, w].map(|component| vector[component]),
                _ => return self.lexer.unexpected(if scalar { "one component" } else { "one component or four" }),
            };
            self.lexer.advance();
        }
        Ok(if negative { vector.map(|term| -term) } else { vector })
    }

    /// The operands of `SWZ`.
    pub(super) fn extended_swizzle(&mut self) -> Result<Vector<'a>> {
        let (source, mut letters) = (self.register()?, String::new());
        let mut result = source;
        for term in &mut result {
            self.lexer.expect(",")?;
            let (negative, text) = (self.lexer.sign(), self.lexer.next);
            letters.extend(self.lexer.is_word().then_some(text));
            *term = match (text, components(&letters, self.is_vertex).and_then(|all| all.last().copied())) {
                ("0" | "1", _) => self.emitter.float(f32::from(text == "1")),
                (_, Some(component)) if text.len() == 1 && self.lexer.is_word() => source[component],
                _ => return self.lexer.unexpected("0, 1, or a component from the same set as the others"),
            };
            self.lexer.advance();
            *term = if negative { -*term } else { *term };
        }
        Ok(result)
    }

    pub(super) fn destination(&mut self) -> Result<Destination> {
        let start = self.lexer;
        let symbol = if start.next == "result" { Symbol::Output(self.output_binding()?) } else { self.symbol()? };
        if !matches!(symbol, Symbol::Output(_) | Symbol::Temporary(_)) {
            return start.unexpected("a temporary or a result");
        }
        if !self.lexer.eat(".") {
            return Ok(Destination(symbol, 0b1111));
        }
        let written =
            components(self.lexer.next, self.is_vertex).filter(|all| !all.is_empty() && all.is_sorted_by(|a, b| a < b));
        let Some(written) = written else { return self.lexer.unexpected("a write mask, with its components in order") };
        self.lexer.advance();
        Ok(Destination(symbol, written.iter().map(|component| 1 << component).sum()))
    }

    pub(super) fn write(&mut self, Destination(symbol, mask): Destination, value: Vector<'a>) {
        let register = match symbol {
            Symbol::Output(output) => {
                self.outputs.entry(output).or_insert([0.0, 0.0, 0.0, 1.0].map(|value| self.emitter.float(value)))
            }
            Symbol::Temporary(index) => {
                self.phase.insert(index);
                &mut self.registers[index]
            }
            _ => return,
        };
        (0..4)
            .filter(|component| mask >> component & 1 == 1)
            .for_each(|component| register[component] = value[component]);
    }
}
