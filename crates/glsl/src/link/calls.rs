//! The call graph of a stage: which definition each call reaches, and that inlining them all will end.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::dialect::stage_name;
use crate::limits;
use crate::log::{Result, STRICT_NOTE, fail, require};
use crate::module::{Function, FunctionId, Module, Node};

/// A function that has a body.
#[derive(Clone, Copy)]
pub struct Definition {
    /// Among the modules of the stage.
    pub module: usize,
    pub function: FunctionId,
}

/// The body of a function, or a global initializer.
#[derive(Clone)]
pub struct Code {
    /// Among the modules of the stage.
    pub module: usize,
    pub nodes: Range<usize>,
}

pub struct Calls {
    /// By module, and then by the [`FunctionId`] that its calls have. `None` if no shader defines the function.
    pub definitions: Vec<Vec<Option<Definition>>>,
    pub main: Definition,
    /// The global initializers, and each function that they or `main` can reach.
    pub reachable: Vec<Code>,
}

/// How far the search has got with a function.
#[derive(Clone, Copy, PartialEq)]
enum Visit {
    NotYet,
    /// The search is within it, so a call of it is recursion.
    Open,
    /// With its number of nodes once every call is inlined.
    Done(usize),
}

/// Code that the search is within.
struct Caller {
    /// `None` for an initializer.
    definition: Option<Definition>,
    /// The nodes that have not been looked at.
    rest: Code,
    /// Its own nodes, and those of the calls so far.
    size: usize,
}

/// A depth-first search of the calls, with a stack of its own.
struct Search<'a> {
    modules: &'a [&'a Module],
    definitions: &'a [Vec<Option<Definition>>],
    /// By module, and then by function.
    visits: Vec<Vec<Visit>>,
    /// All the code that has been entered.
    entered: Vec<Code>,
}

impl Calls {
    pub fn new(modules: &[&Module]) -> Result<Calls> {
        let defined = definitions_by_name(modules)?;
        let Some(&[main]) = defined.get("main").map(Vec::as_slice) else {
            fail!(None, "the {} has no function `main`", stage_name(modules[0].stage()));
        };
        let resolve = |declared: &Function| {
            let matches = |definition: &Definition| {
                let function = &modules[definition.module][definition.function];
                function.parameters == declared.parameters && function.result == declared.result
            };
            defined.get(&*declared.name)?.iter().copied().find(matches)
        };
        let definitions: Vec<Vec<_>> =
            modules.iter().map(|module| module.functions.iter().map(resolve).collect()).collect();

        let visits = modules.iter().map(|module| vec![Visit::NotYet; module.functions.len()]).collect();
        let mut search = Search { modules, definitions: &definitions, visits, entered: Vec::new() };
        search.all_that_runs(main)?;
        let reachable = std::mem::take(&mut search.entered);
        search.the_rest()?;
        Ok(Calls { definitions, main, reachable })
    }
}

fn definitions_by_name<'a>(modules: &[&'a Module]) -> Result<FxHashMap<&'a str, Vec<Definition>>> {
    let mut defined: FxHashMap<&str, Vec<Definition>> = FxHashMap::default();
    for (index, module) in modules.iter().enumerate() {
        for (id, function) in module.functions.iter().enumerate().filter(|(_, function)| function.body.is_some()) {
            let overloads = defined.entry(&function.name).or_default();
            // The parser has compared those of one shader.
            let clashes = |other: &Definition| {
                other.module != index && modules[other.module][other.function].takes(&function.parameters)
            };
            require!(!overloads.iter().any(clashes), None, "function `{}` is defined in two shaders", function.name);
            overloads.push(Definition { module: index, function: FunctionId(id) });
        }
    }
    Ok(defined)
}

impl Search<'_> {
    /// Searches from `main` and from each global initializer.
    fn all_that_runs(&mut self, main: Definition) -> Result<()> {
        let root = self.enter_function(main);
        let mut size = self.search(root, true)?;
        for (module, code) in self.modules.iter().enumerate() {
            for nodes in &code.initializers {
                let root = self.enter(None, Code { module, nodes: nodes.clone() });
                size = size.saturating_add(self.search(root, true)?);
            }
        }
        let limit = limits::OPERATIONS;
        require!(size <= limit, None, "with its calls inlined, the shader exceeds the limit of {limit} operations");
        Ok(())
    }

    /// Recursion is an error even where nothing calls it (section 6.1.1 of GLSL 3.30).
    fn the_rest(&mut self) -> Result<()> {
        for &definition in self.definitions.iter().flatten().flatten() {
            if *self.visit(definition) == Visit::NotYet {
                let root = self.enter_function(definition);
                self.search(root, false)?;
            }
        }
        Ok(())
    }

    fn visit(&mut self, definition: Definition) -> &mut Visit {
        &mut self.visits[definition.module][definition.function.0]
    }

    fn enter_function(&mut self, definition: Definition) -> Caller {
        *self.visit(definition) = Visit::Open;
        let body = self.modules[definition.module][definition.function].body.as_ref();
        let nodes = body.expect("a definition has a body").code.clone();
        self.enter(Some(definition), Code { module: definition.module, nodes })
    }

    fn enter(&mut self, definition: Option<Definition>, code: Code) -> Caller {
        self.entered.push(code.clone());
        Caller { definition, size: code.nodes.len(), rest: code }
    }

    /// Follows every call from `root`, and returns its inlined size. `runs` is whether the shader can get there.
    fn search(&mut self, root: Caller, runs: bool) -> Result<usize> {
        let mut outer_callers = Vec::new();
        let mut caller = root;
        loop {
            let module = self.modules[caller.rest.module];
            let next_call = caller.rest.nodes.find_map(|at| match module.nodes[at] {
                Node::Call(callee, _) => Some(callee),
                _ => None,
            });
            let Some(callee) = next_call else {
                let size = caller.size;
                if let Some(definition) = caller.definition {
                    *self.visit(definition) = Visit::Done(size);
                }
                let Some(outer) = outer_callers.pop() else { return Ok(size) };
                caller = outer;
                caller.size = caller.size.saturating_add(size);
                continue;
            };
            let name = &module[callee].name;
            let Some(definition) = self.definitions[caller.rest.module][callee.0] else {
                // Unless the compiler is strict, this is an error only if lowering gets to it.
                let is_refused = runs && module.dialect.strict;
                require!(!is_refused, None, "function `{name}` is called, but no shader defines it{STRICT_NOTE}");
                continue;
            };
            match *self.visit(definition) {
                Visit::Open => fail!(None, "function `{name}` is recursive, which GLSL does not allow"),
                Visit::Done(size) => caller.size = caller.size.saturating_add(size),
                Visit::NotYet => {
                    outer_callers.push(caller);
                    caller = self.enter_function(definition);
                }
            }
        }
    }
}
