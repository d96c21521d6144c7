//! The statements that give names to registers and bindings.

use gl::limits;

use super::bindings::Parameter;
use super::{Array, Assembler, Result, Symbol};

impl<'a> Assembler<'a> {
    /// Returns false if the next statement is not a declaration.
    pub(super) fn declaration(&mut self) -> Result<bool> {
        let keyword = self.lexer.next;
        if !self.is_declaration(keyword) {
            return Ok(false);
        }
        self.lexer.advance();
        loop {
            let name = self.new_name()?;
            let symbol = self.declared(keyword)?;
            self.symbols.insert(name, symbol);
            // Only these two declare several names at once.
            if !matches!(keyword, "TEMP" | "ADDRESS") || !self.lexer.eat(",") {
                return Ok(true);
            }
            self.check_limits()?;
        }
    }

    fn is_declaration(&self, word: &str) -> bool {
        matches!(word, "ALIAS" | "ATTRIB" | "OUTPUT" | "PARAM" | "TEMP") || self.is_vertex && word == "ADDRESS"
    }

    fn new_name(&mut self) -> Result<&'a str> {
        let name = self.lexer.next;
        let reserved = matches!(name, "END" | "OPTION" | "program" | "result" | "state")
            || name == self.input_keyword()
            || name == "texture" && !self.is_vertex
            || self.is_declaration(name)
            || self.opcode(name).is_some();
        if reserved || !self.lexer.is_word() {
            return self.lexer.unexpected("a new name");
        }
        self.lexer.require(!self.symbols.contains_key(name), format_args!("`{name}` is already declared"))?;
        Ok(self.lexer.advance())
    }

    pub(super) fn symbol(&mut self) -> Result<Symbol> {
        let Some(&symbol) = self.symbols.get(self.lexer.next) else { return self.lexer.unexpected("a declared name") };
        self.lexer.advance();
        Ok(symbol)
    }

    /// What follows the name in a declaration that starts with `keyword`.
    fn declared(&mut self, keyword: &str) -> Result<Symbol> {
        match keyword {
            "TEMP" => {
                self.usage.temporaries += 1;
                self.temporaries.push([self.emitter.float(0.0); 4]);
                return Ok(Symbol::Temporary(self.temporaries.len() - 1));
            }
            "ADDRESS" => {
                self.usage.address_registers += 1;
                return Ok(Symbol::Address);
            }
            "PARAM" if self.lexer.eat("[") => return self.array(),
            _ => self.lexer.expect("=")?,
        }
        match keyword {
            "ALIAS" => self.symbol(),
            "ATTRIB" => self.input_binding().map(Symbol::Input),
            "OUTPUT" => self.output_binding().map(Symbol::Output),
            _ => self.single_parameter().map(Symbol::Parameter),
        }
    }

    pub(super) fn single_parameter(&mut self) -> Result<Parameter> {
        let parameter = self.parameter_binding(false)?[0];
        // Outside arrays, a binding counts once however often it is used.
        if self.parameters.insert(parameter) {
            self.usage.parameters += 1;
        }
        Ok(parameter)
    }

    /// What follows `PARAM name[`.
    fn array(&mut self) -> Result<Symbol> {
        let size = if self.lexer.next == "]" {
            None
        } else {
            Some(self.lexer.integer(limits::PROGRAM_PARAMETERS + 1)? as usize)
        };
        self.lexer.expect("]")?;
        self.lexer.expect("=")?;
        self.lexer.expect("{")?;
        let mut items = Vec::new();
        while items.is_empty() || self.lexer.eat(",") {
            let more = self.parameter_binding(true)?;
            self.usage.parameters += more.len() as u32;
            self.check_limits()?;
            items.extend(more);
        }
        let given = items.len();
        let size = size.unwrap_or(given);
        self.lexer.require(given == size, format_args!("the array has {size} elements, but {given} are bound"))?;
        self.lexer.expect("}")?;
        self.arrays.push(Array { items, table: None });
        Ok(Symbol::Array(self.arrays.len() - 1))
    }
}
