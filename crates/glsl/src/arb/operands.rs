//! Sources and destinations of instructions.

use gl::limits;
use ir::{Bank, Indexed, Op, Source, Var};

use super::bindings::Parameter;
use super::{Assembler, Result, Symbol, Vector};

/// Where the elements of an array lie one after another.
#[derive(Clone, Copy)]
pub enum Table {
    /// In a bank of uniforms, from this word.
    Words(Bank, u32),
    /// In copies, from this variable.
    Vars(Var),
}

pub struct Destination {
    /// A temporary or a result.
    register: Symbol,
    /// Whether each component is written.
    mask: [bool; 4],
}

/// The components that some letters name, if all are from one set.
fn components(letters: &str, is_vertex: bool) -> Option<Vec<usize>> {
    let sets: &[&str] = if is_vertex { &["xyzw"] } else { &["xyzw", "rgba"] };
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
            Symbol::Temporary(index) => Ok(self.temporaries[index]),
            Symbol::Array(array) => self.element(array),
            Symbol::Output(_) | Symbol::Address => start.unexpected("a temporary, an attribute or a parameter"),
        }
    }

    /// The one component of the address register.
    pub(super) fn address_register(&mut self) -> Result<()> {
        let start = self.lexer;
        let Symbol::Address = self.symbol()? else { return start.unexpected("an address register") };
        self.lexer.member_word(&["x"]).map(drop)
    }

    /// The brackets after the name of an array: `[3]` or `[A0.x + 3]`.
    fn element(&mut self, array: usize) -> Result<Vector<'a>> {
        let count = self.arrays[array].items.len() as u32;
        self.lexer.expect("[")?;
        if !self.lexer.is_word() {
            let index = self.lexer.integer(count as usize)?;
            self.lexer.expect("]")?;
            return Ok(self.parameter_value(self.arrays[array].items[index as usize]));
        }
        self.address_register()?;
        let mut index = self.address;
        if matches!(self.lexer.next, "+" | "-") {
            let op = if self.lexer.sign() { Op::ISub } else { Op::IAdd };
            index = index.binary(op, self.lexer.integer(limits::PROGRAM_PARAMETERS)?);
        }
        self.lexer.expect("]")?;
        let emitter = self.emitter;
        let table = self.table(array)?;
        Ok([0, 1, 2, 3].map(|component| match table {
            Table::Words(bank, first) => {
                // The words reach from this component of the first element to the same of the last.
                let source = Source::UniformAt { bank, first: first + component, len: 4 * (count - 1) + 1 };
                emitter.node(source, [index.binary(Op::Shl, 2)])
            }
            Table::Vars(first) => {
                let element = Indexed { first: first.offset(component), stride: 4, count, index: index.value() };
                emitter.term(emitter.builder().load_at(element))
            }
        }))
    }

    /// Makes an array ready for the address register to index it.
    fn table(&mut self, array: usize) -> Result<Table> {
        if let Some(table) = self.arrays[array].table {
            return Ok(table);
        }
        let items = self.arrays[array].items.clone();
        let distinct = items.iter().all(|&item| matches!(item, Parameter::Constant(_)) || self.indexed.insert(item));
        self.lexer.require(distinct, "arrays that are addressed relatively cannot bind one parameter twice")?;
        let as_state = |&item: &Parameter| if let Parameter::State(vector) = item { Some(vector) } else { None };
        let table = if let Some(vectors) = items.iter().map(as_state).collect::<Option<Vec<_>>>() {
            Table::Words(Bank::State, self.state.place(&vectors))
        } else if let Parameter::Local(first) = items[0]
            && (first..).zip(&items).all(|(index, &item)| item == Parameter::Local(index))
        {
            Table::Words(Bank::User, 4 * first)
        } else {
            self.copy_to_table(&items)
        };
        self.arrays[array].table = Some(table);
        Ok(table)
    }

    /// For parameters that do not lie one after another in any bank.
    fn copy_to_table(&mut self, items: &[Parameter]) -> Table {
        let first = self.emitter.builder().vars(4 * items.len() as u32);
        for (index, &item) in (0..).zip(items) {
            for (component, term) in (0..).zip(self.parameter_value(item)) {
                self.emitter.store(first.offset(4 * index + component), term);
            }
        }
        Table::Vars(first)
    }

    /// A scalar source has its one component in all four.
    pub(super) fn source(&mut self, scalar: bool) -> Result<Vector<'a>> {
        let negative = self.lexer.sign();
        let mut vector = self.register()?;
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

    /// The operands of `SWZ`, such as `v, -x, 0, 1, y`.
    pub(super) fn extended_swizzle(&mut self) -> Result<Vector<'a>> {
        let source = self.register()?;
        let mut result = source;
        // All the letters so far, since they must be from one set.
        let mut letters = String::new();
        for term in &mut result {
            self.lexer.expect(",")?;
            let negative = self.lexer.sign();
            let text = self.lexer.next;
            let mut component = None;
            if self.lexer.is_word() && text.len() == 1 {
                letters.push_str(text);
                component = components(&letters, self.is_vertex).and_then(|all| all.last().copied());
            }
            let value = match (text, component) {
                ("0", _) => self.emitter.float(0.0),
                ("1", _) => self.emitter.float(1.0),
                (_, Some(component)) => source[component],
                _ => return self.lexer.unexpected("0, 1, or a component from the same set as the others"),
            };
            self.lexer.advance();
            *term = if negative { -value } else { value };
        }
        Ok(result)
    }

    pub(super) fn destination(&mut self) -> Result<Destination> {
        let start = self.lexer;
        let register = if start.next == "result" { Symbol::Output(self.output_binding()?) } else { self.symbol()? };
        if !matches!(register, Symbol::Output(_) | Symbol::Temporary(_)) {
            return start.unexpected("a temporary or a result");
        }
        if !self.lexer.eat(".") {
            return Ok(Destination { register, mask: [true; 4] });
        }
        let written = components(self.lexer.next, self.is_vertex).unwrap_or_default();
        if written.is_empty() || !written.is_sorted_by(|a, b| a < b) {
            return self.lexer.unexpected("a write mask, with its components in order");
        }
        self.lexer.advance();
        Ok(Destination { register, mask: [0, 1, 2, 3].map(|component| written.contains(&component)) })
    }

    pub(super) fn write(&mut self, destination: Destination, value: Vector<'a>) {
        let register = match destination.register {
            Symbol::Output(output) => {
                let unwritten = [0.0, 0.0, 0.0, 1.0].map(|value| self.emitter.float(value));
                self.outputs.entry(output).or_insert(unwritten)
            }
            Symbol::Temporary(index) => {
                self.phase.insert(index);
                &mut self.temporaries[index]
            }
            _ => unreachable!("a destination is a temporary or a result"),
        };
        for component in (0..4).filter(|&component| destination.mask[component]) {
            register[component] = value[component];
        }
    }
}
