//! The call graph of a stage: which definition each call reaches, and that inlining them all will end.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::dialect::stage_name;
use crate::limits;
use crate::log::{Result, STRICT_NOTE, fail, require};
use crate::module::{FunctionId, Module, Node};

/// The index of a module, and a function in it.
pub type Definition = (usize, FunctionId);

/// The index of a module, and a stretch of its nodes.
pub type Code = (usize, Range<usize>);

pub struct Calls {
    /// For each function that each module declares.
    pub definitions: Vec<Vec<Option<Definition>>>,
    pub main: Definition,
    /// The global initializers, and each function that they or `main` can reach.
    pub reachable: Vec<Code>,
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    NotYet,
    Open,
    /// With its number of nodes once every call is inlined.
    Done(usize),
}

/// A stretch of code that the search is within.
struct Stretch {
    function: Option<Definition>,
    rest: Code,
    size: usize,
}

impl Calls {
    pub fn new(modules: &[&Module]) -> Result<Calls> {
        let mut defined: FxHashMap<&str, Vec<Definition>> = FxHashMap::default();
        for (index, module) in modules.iter().enumerate() {
            for (id, function) in module.functions.iter().enumerate().filter(|(_, function)| function.body.is_some()) {
                let overloads = defined.entry(&function.name).or_default();
                let again = overloads
                    .iter()
                    .any(|&(other, id)| other != index && modules[other][id].takes(&function.parameters));
                require!(!again, None, "function `{}` is defined in two shaders", function.name);
                overloads.push((index, FunctionId(id)));
            }
        }
        let Some(&[main]) = defined.get("main").map(Vec::as_slice) else {
            fail!(None, "the {} has no function `main`", stage_name(modules[0].stage()));
        };
        let resolve = |module: &&Module| {
            let definitions = module.functions.iter().map(|declared| {
                let same = |&&(index, id): &&Definition| {
                    modules[index][id].parameters == declared.parameters && modules[index][id].result == declared.result
                };
                defined.get(&*declared.name)?.iter().find(same).copied()
            });
            definitions.collect()
        };
        let mut calls = Calls { definitions: modules.iter().map(resolve).collect(), main, reachable: Vec::new() };
        calls.search(modules).map(|()| calls)
    }

    fn search(&mut self, modules: &[&Module]) -> Result<()> {
        let mut visits: Vec<_> = modules.iter().map(|module| vec![Visit::NotYet; module.functions.len()]).collect();
        let mut size = self.visit(modules, &mut visits, frame(modules, self.main), true)?;
        for (index, module) in modules.iter().enumerate() {
            for code in &module.initializers {
                let root = Stretch { function: None, rest: (index, code.clone()), size: code.len() };
                size = size.saturating_add(self.visit(modules, &mut visits, root, true)?);
            }
        }
        let limit = limits::OPERATIONS;
        require!(size <= limit, None, "with its calls inlined, the shader exceeds the limit of {limit} operations");
        // Recursion is an error even where nothing calls it.
        for definition in self.definitions.concat().into_iter().flatten() {
            if visits[definition.0][definition.1.0] == Visit::NotYet {
                self.visit(modules, &mut visits, frame(modules, definition), false)?;
            }
        }
        Ok(())
    }

    /// Searches depth first, and returns the inlined size.
    fn visit(
        &mut self,
        modules: &[&Module],
        visits: &mut [Vec<Visit>],
        root: Stretch,
        reachable: bool,
    ) -> Result<usize> {
        let (mut stack, mut entering) = (Vec::new(), Some(root));
        loop {
            if let Some(frame) = entering.take() {
                frame.function.inspect(|&(module, id)| visits[module][id.0] = Visit::Open);
                self.reachable.extend(reachable.then(|| frame.rest.clone()));
                stack.push(frame);
            }
            let Stretch { function, rest: (module, rest), size } = stack.last_mut().expect("the root is popped last");
            let nodes = &modules[*module].nodes;
            let Some(callee) =
                rest.find_map(|at| if let Node::Call(callee, _) = nodes[at] { Some(callee) } else { None })
            else {
                let size = *size;
                function.inspect(|&(module, id)| visits[module][id.0] = Visit::Done(size));
                stack.pop();
                match stack.last_mut() {
                    Some(caller) => caller.size = caller.size.saturating_add(size),
                    None => return Ok(size),
                }
                continue;
            };
            let name = &modules[*module][callee].name;
            match self.definitions[*module][callee.0]
                .map(|definition| (definition, visits[definition.0][definition.1.0]))
            {
                None if reachable && modules[*module].dialect.strict => {
                    fail!(None, "function `{name}` is called, but no shader defines it{STRICT_NOTE}")
                }
                // Otherwise this is an error only if lowering gets to it.
                None => {}
                Some((_, Visit::Open)) => fail!(None, "function `{name}` is recursive, which GLSL does not allow"),
                Some((_, Visit::Done(inlined))) => *size = size.saturating_add(inlined),
                Some((definition, Visit::NotYet)) => entering = Some(frame(modules, definition)),
            }
        }
    }
}

fn frame(modules: &[&Module], (module, id): Definition) -> Stretch {
    let code = modules[module][id].body.as_ref().map_or(0..0, |body| body.code.clone());
    Stretch { function: Some((module, id)), size: code.len(), rest: (module, code) }
}
