//! The symbol table.

use crate::module::{BlockId, VariableId};
use crate::preprocess::Name;
use crate::types::Type;

#[derive(Clone)]
pub enum Symbol {
    Variable(VariableId),
    Struct(Type),
    /// The instance name of a block.
    Block(BlockId),
    /// The name of a block itself, which only the linker uses.
    BlockName,
    /// The overloads are in [`super::Parser::overloads`].
    Function,
    /// A member of `gl_PerVertex` that a redeclaration has left out.
    Withdrawn,
    /// A name whose declaration was in error or is missing. The log has said so, and its uses add nothing to that.
    Faulty,
}

/// A symbol, and the depth of the scope that declared it.
type Entry = Option<(Symbol, usize)>;

pub struct Scopes {
    /// By name, the innermost declaration.
    visible: Vec<Entry>,
    /// What the declarations of the open scopes have hidden.
    hidden: Vec<(Name, Entry)>,
    /// For each open scope but the global one, the length of `hidden` when it began.
    starts: Vec<usize>,
}

impl Scopes {
    pub fn new(names: usize) -> Scopes {
        Scopes { visible: vec![None; names], hidden: Vec::new(), starts: Vec::new() }
    }

    pub fn depth(&self) -> usize {
        self.starts.len()
    }

    pub fn open(&mut self) {
        self.starts.push(self.hidden.len());
    }

    pub fn close(&mut self) {
        let start = self.starts.pop().expect("scopes are closed as often as opened");
        for (name, entry) in self.hidden.drain(start..).rev() {
            self.visible[name.index()] = entry;
        }
    }

    pub fn get(&self, name: Name) -> Option<&Symbol> {
        self.visible[name.index()].as_ref().map(|(symbol, _)| symbol)
    }

    pub fn get_in_innermost(&self, name: Name) -> Option<&Symbol> {
        self.visible[name.index()].as_ref().filter(|(_, depth)| *depth == self.depth()).map(|(symbol, _)| symbol)
    }

    pub fn insert(&mut self, name: Name, symbol: Symbol) {
        let depth = self.depth();
        self.hidden.push((name, self.visible[name.index()].replace((symbol, depth))));
    }

    /// For a built-in name, which no inner scope can have declared.
    pub fn insert_global(&mut self, name: Name, symbol: Symbol) {
        self.visible[name.index()] = Some((symbol, 0));
    }
}
