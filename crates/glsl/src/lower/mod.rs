//! Writes a linked stage as scalar IR, by walking its nodes as an interpreter would, into every call.

mod control;
mod interface;
mod place;
mod storage;
mod texture;

use ir::{Var, slot};
use rustc_hash::{FxHashMap, FxHashSet};
use stage::{Matrix, StateVectors};
use stage::{SamplerUse, StageCode};

use crate::dialect::stage_name;
use crate::headroom::Headroom;
use crate::limits;
use crate::link::{LinkedStage, Samplers};
use crate::log::{Result, require};
use crate::module::{Module, Node, NodeId, VariableId};
use crate::operation::Argument;
use crate::term::{Emitter, Term};
use crate::types::Type;
use control::{Control, Frame};
use place::Place;

/// `words` are the program's uniforms, to which tables of constants are added.
pub fn run(linked: &LinkedStage, samplers: &Samplers, words: &mut Vec<u32>) -> Result<StageCode> {
    lower(linked, samplers, words, &[])
}

/// For each of some globals of a fragment shader, whether any result depends on it. The stage is written once more,
/// with each of them as an input of its own, to see which the optimiser keeps.
pub fn which_matter(linked: &LinkedStage, samplers: &Samplers, globals: &[usize]) -> Result<Vec<bool>> {
    let code = lower(linked, samplers, &mut Vec::new(), globals)?;
    let outputs: Vec<Var> = (0..slot::COUNT).filter(|&slot| code.writes[slot as usize]).map(Var::output).collect();
    let needed: FxHashSet<u32> = ir::optimize(&code.shader, &outputs).inputs().collect();
    Ok((FIRST_PROBE..).take(globals.len()).map(|input| needed.contains(&input)).collect())
}

/// The inputs that [`which_matter`] makes up come after all that a fragment really has.
const FIRST_PROBE: u32 = slot::COUNT;

fn lower(linked: &LinkedStage, samplers: &Samplers, words: &mut Vec<u32>, probed: &[usize]) -> Result<StageCode> {
    let emitter = Emitter::new(linked.stage());
    let mut lowering = Lowering {
        linked,
        emitter: &emitter,
        frames: Vec::new(),
        controls: Vec::new(),
        module: 0,
        results: linked.modules.iter().map(|module| vec![None; module.nodes.len()]).collect(),
        locals: linked.modules.iter().map(|module| vec![None; module.variables.len()]).collect(),
        globals: vec![None; linked.globals.len()],
        outputs: Vec::new(),
        values: Vec::new(),
        work: 0,
        headroom: Headroom::default(),
        indexed: FxHashSet::default(),
        indexed_scalars: 0,
        state: StateVectors::default(),
        words,
        tables: FxHashMap::default(),
        sampler_types: samplers,
        sampler_words: Vec::new(),
        samplers: Vec::new(),
    };
    for (input, &global) in (FIRST_PROBE..).zip(probed) {
        let ty = linked.whole_type(&linked.globals[global].variable);
        lowering.globals[global] = Some(Place::repeated_input(ty, input));
    }
    lowering.begin_stage();
    for (index, module) in linked.modules.iter().enumerate() {
        for nodes in &module.initializers {
            lowering.frames.push(Frame::new(index, nodes.clone()));
            lowering.walk()?;
        }
    }
    lowering.call(linked.calls.main, Vec::new(), None)?;
    lowering.walk()?;
    lowering.end_stage()?;
    let Lowering { state, samplers, .. } = lowering;
    Ok(StageCode::new(emitter.finish(), state.0, samplers))
}

/// No function is ever active twice, so one result for each node and one place for each variable are enough.
struct Lowering<'a> {
    linked: &'a LinkedStage<'a>,
    emitter: &'a Emitter,
    /// The calls and the constructs that the walk is within, from the outermost to the innermost.
    frames: Vec<Frame<'a>>,
    controls: Vec<Control<'a>>,
    /// The module of the innermost frame.
    module: usize,
    /// What each node gave when it was last walked, by module and then by node.
    results: Vec<Vec<Option<Place<'a>>>>,
    /// By module, and then by variable. These and the globals get their places when they are first named.
    locals: Vec<Vec<Option<Place<'a>>>>,
    /// By their index in [`LinkedStage::globals`].
    globals: Vec<Option<Place<'a>>>,
    /// What the latest call left in each parameter that is an output.
    outputs: Vec<Option<Place<'a>>>,
    /// The scalars of every value so far.
    values: Vec<Term<'a>>,
    /// Nodes walked and scalars handled, which need not all have become statements.
    work: usize,
    headroom: Headroom,
    /// The variables that are indexed at run time, by their first scalar, and the sum of their sizes.
    indexed: FxHashSet<Var>,
    indexed_scalars: u32,
    /// The context's state that has been read.
    state: StateVectors,
    /// The program's uniforms.
    words: &'a mut Vec<u32>,
    /// The first word of each constant that has been added to those for indexing, by the address of its scalars.
    tables: FxHashMap<*const u32, u32>,
    sampler_types: &'a Samplers,
    /// The value of a sampler is the number of its uniform word. These are all that have been read.
    sampler_words: Vec<u32>,
    /// Those that look-ups have used.
    samplers: Vec<SamplerUse>,
}

impl<'a> Lowering<'a> {
    /// The module that is being walked.
    fn code(&self) -> &'a Module {
        self.linked.modules[self.module]
    }

    /// Walks nodes until no frame is left.
    fn walk(&mut self) -> Result<()> {
        while let Some(frame) = self.frames.last_mut() {
            self.module = frame.module;
            match frame.rest.next().map(NodeId) {
                Some(node) => match self.evaluate(node)? {
                    Some(result) => self.results[self.module][node.0] = Some(result),
                    None => self.statement(node)?,
                },
                None => self.end_frame()?,
            }
            self.check_limits()?;
        }
        Ok(())
    }

    fn check_limits(&mut self) -> Result<()> {
        self.work += 1;
        let stage = stage_name(self.linked.stage());
        let size = self.emitter.builder().statements().max(self.work);
        let limit = limits::OPERATIONS;
        require!(size <= limit, None, "with its calls inlined, the {stage} exceeds the limit of {limit} operations");
        self.headroom.check(size)?;
        let limit = limits::INDEXED_SCALARS;
        let fits = self.indexed_scalars <= limit;
        require!(fits, None, "the {stage} exceeds the limit of {limit} scalars in indexed arrays");
        let limit = 2 * limits::NESTING;
        let fits = self.controls.len() <= limit;
        require!(fits, None, "with its calls inlined, the {stage} is nested more deeply than the limit of {limit}");
        Ok(())
    }

    /// What a node gave. A call of a `void` function gives nothing.
    fn result(&self, node: NodeId) -> Place<'a> {
        self.results[self.module][node.0].clone().unwrap_or_else(Place::void)
    }

    fn terms(&mut self, node: NodeId) -> Vec<Term<'a>> {
        self.read(&self.result(node))
    }

    fn scalar(&mut self, node: NodeId) -> Term<'a> {
        self.terms(node)[0]
    }

    fn variable(&mut self, id: VariableId) -> Result<Place<'a>> {
        if let Some(global) = self.linked.global_of[self.module][id.0] {
            return self.global(global);
        }
        if let Some(known) = &self.locals[self.module][id.0] {
            return Ok(known.clone());
        }
        let place = self.allocate(self.code()[id].ty.clone())?;
        self.locals[self.module][id.0] = Some(place.clone());
        Ok(place)
    }

    /// Checks that there is room for a new variable or value.
    fn check_size(&mut self, ty: &Type) -> Result<()> {
        let limit = limits::VALUE_SCALARS;
        require!(ty.scalars() <= limit, None, "a `{ty}` is used, which exceeds the limit of {limit} scalars");
        self.headroom.check(self.work + ty.scalars() as usize)
    }

    /// The result of a node, or `None` if it is a statement.
    fn evaluate(&mut self, id: NodeId) -> Result<Option<Place<'a>>> {
        Ok(Some(match self.code()[id] {
            Node::Constant(ref ty, ref scalars) => Place::constant(ty.clone(), scalars),
            Node::Variable(variable) => self.variable(variable)?,
            Node::Member(variable, index) => {
                let blocks = self.variable(variable)?;
                blocks.in_block(self.scalar(index))
            }
            Node::Index(base, index) => self.result(base).index(self.scalar(index)),
            Node::Field(base, index) => self.result(base).field(index),
            Node::Swizzle(base, swizzle) => self.result(base).swizzle(swizzle),
            Node::Load(place) => self.snapshot(self.result(place)),
            Node::Output(index) => return Ok(self.outputs[index].take()),
            Node::Compute(operation, ref ty, ref args) => {
                self.check_size(ty)?;
                let values: Vec<(Type, Vec<Term>)> =
                    args.iter().map(|&arg| (self.result(arg).ty, self.terms(arg))).collect();
                let arguments: Vec<_> = values.iter().map(|(ty, terms)| Argument { ty, terms }).collect();
                self.value(ty.clone(), operation.apply(ty, &arguments))
            }
            Node::Sample(call, ref ty, ref args) => {
                let args: Vec<_> = args.iter().map(|&arg| self.terms(arg)).collect();
                let texel = self.sample(call, &args);
                self.value(ty.clone(), texel.into_iter().take(ty.scalars() as usize))
            }
            Node::Transform(vertex) => {
                let emitter = self.emitter;
                let terms = self.terms(vertex);
                let column = std::array::from_fn(|index| terms[index].value());
                let position = self.state.transform(&mut emitter.builder(), Matrix::ModelviewProjection, column);
                self.value(self.result(vertex).ty, position.map(|value| emitter.term(value)))
            }
            _ => return Ok(None),
        }))
    }
}
