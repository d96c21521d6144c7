//! The symbol table.

use crate::module::{BlockId, VariableId};
use crate::preprocess::Name;
use crate::types::Type;

/// What a name stands for.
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

#[derive(Clone)]
struct Declared {
    symbol: Symbol,
    /// Of the scope that declared it.
    depth: usize,
}

/// One table holds what each name means now. A declaration saves what it hides, and closing its scope puts that back,
/// so a look-up costs the same however many scopes are open.
pub struct Scopes {
    /// By name, the innermost declaration.
    visible: Vec<Option<Declared>>,
    /// What the declarations of the open scopes have hidden, in their order.
    hidden: Vec<(Name, Option<Declared>)>,
    /// For each open scope but the global one, the length of `hidden` when it began.
    starts: Vec<usize>,
}

impl Scopes {
    pub fn new(names: usize) -> Scopes {
        Scopes { visible: vec![None; names], hidden: Vec::new(), starts: Vec::new() }
    }

    /// 0 at global scope.
    pub fn depth(&self) -> usize {
        self.starts.len()
    }

    pub fn open(&mut self) {
        self.starts.push(self.hidden.len());
    }

    pub fn close(&mut self) {
        let start = self.starts.pop().expect("scopes are closed as often as opened");
        for (name, earlier) in self.hidden.drain(start..).rev() {
            self.visible[name.index()] = earlier;
        }
    }

    pub fn get(&self, name: Name) -> Option<&Symbol> {
        Some(&self.visible[name.index()].as_ref()?.symbol)
    }

    pub fn get_in_innermost(&self, name: Name) -> Option<&Symbol> {
        let declared = self.visible[name.index()].as_ref()?;
        (declared.depth == self.depth()).then_some(&declared.symbol)
    }

    pub fn insert(&mut self, name: Name, symbol: Symbol) {
        let declared = Declared { symbol, depth: self.depth() };
        let earlier = self.visible[name.index()].replace(declared);
        self.hidden.push((name, earlier));
    }

    /// For a built-in name, which no inner scope can have declared.
    pub fn insert_global(&mut self, name: Name, symbol: Symbol) {
        self.visible[name.index()] = Some(Declared { symbol, depth: 0 });
    }
}
