//! Turns variables and branches into SSA and selects, by walking the shader as an interpreter would.
//!
//! Both arms of a branch run in every lane; where it ends, each variable that changed gets a select. `Break` sets a
//! hidden variable, and what follows it runs as one more branch, on that variable. A branch on a constant leaves no
//! trace, so walking a loop's body again and again is all that unrolling takes.

mod access;
mod loops;

use rustc_hash::{FxHashMap, FxHashSet};

use super::structure::Structure;
use super::values::Values;
use super::variables::{Memory, Variables};
use crate::{Inst, Op, Program, Shader, Stmt, Value, Var};
use loops::LoopState;

pub fn run(shader: &Shader, outputs: &[Var]) -> Program {
    let structure = Structure::of(shader, outputs);
    let mut memory = Memory::new(shader.vars as usize);
    loop {
        let mut walk = Walk::new(shader, &structure, &mut memory);
        while walk.at < shader.body.len() {
            walk.step();
        }
        let outputs = outputs.iter().map(|&var| walk.load(var)).collect();
        let insts = walk.values.insts;
        if !memory.grow() {
            return Program { insts, outputs, memory: memory.len };
        }
    }
}

/// Code that matters only in the lanes where `condition` holds.
struct Region {
    condition: Value,
    outer_mask: Value,
    start: Value,
    mark: usize,
}

enum Construct {
    /// An `If` on a constant.
    Decided,
    /// An `If`; in its second arm, with what the first one changed.
    Branch {
        condition: Value,
        then: Option<Vec<(Var, Value)>>,
    },
    Block,
    Loop(LoopState),
}

struct Frame {
    construct: Construct,
    /// The statement that opened the construct or its present arm.
    opener: usize,
    /// Regions above this number are the stretches that follow a possible `Break`.
    regions: usize,
}

struct Walk<'a> {
    shader: &'a Shader,
    structure: &'a Structure,
    memory: &'a mut Memory,
    values: Values,
    variables: Variables,
    /// The latest value of each statement.
    results: Vec<Value>,
    at: usize,
    steps: usize,
    frames: Vec<Frame>,
    regions: Vec<Region>,
    /// The lanes that the present statement matters in.
    mask: Value,
    /// What the open regions say about conditions.
    facts: FxHashMap<Value, bool>,
    /// Loops that would not unroll.
    rolled: FxHashSet<usize>,
    no: Value,
    yes: Value,
}

impl<'a> Walk<'a> {
    fn new(shader: &'a Shader, structure: &'a Structure, memory: &'a mut Memory) -> Walk<'a> {
        let mut values = Values::default();
        let (no, yes) = (values.bits(0), values.bits(u32::MAX));
        Walk {
            shader,
            structure,
            memory,
            values,
            variables: Variables::new(shader.vars as usize + shader.body.len(), no),
            results: vec![no; shader.body.len()],
            at: 0,
            steps: 0,
            frames: Vec::new(),
            regions: Vec::new(),
            mask: yes,
            facts: FxHashMap::default(),
            rolled: FxHashSet::default(),
            no,
            yes,
        }
    }

    fn step(&mut self) {
        let at = self.at;
        self.at += 1;
        self.steps += 1;
        match self.shader.body[at] {
            Stmt::Let(node) => self.results[at] = self.values.add(node.map(|arg| self.results[arg.index()])),
            Stmt::Load(var) => self.results[at] = self.load(var),
            Stmt::LoadAt(element) => self.results[at] = self.load_at(element),
            Stmt::Store(var, value) => self.store(var, self.results[value.index()]),
            Stmt::StoreAt(element, value) => self.store_at(element, self.results[value.index()]),
            Stmt::If(condition) => self.begin_if(at, self.results[condition.index()]),
            Stmt::Else => self.begin_else(at),
            Stmt::Block => self.push_frame(Construct::Block, at),
            Stmt::Loop => self.begin_loop(at),
            Stmt::End => self.end(at),
            Stmt::Break(label) => {
                self.variables.set(self.left_flag(label.0 as usize), self.yes);
                self.pass_breaks();
            }
            // Whoever runs a geometry shader has rewritten these into stores.
            Stmt::EmitVertex | Stmt::EndPrimitive => {}
        }
    }

    /// The hidden variable that says that a lane has left the block or loop opened at `opener`.
    fn left_flag(&self, opener: usize) -> Var {
        Var(self.shader.vars + opener as u32)
    }

    fn closer(&self, opener: usize) -> usize {
        self.structure.closer[opener] as usize
    }

    fn push_frame(&mut self, construct: Construct, opener: usize) {
        self.frames.push(Frame { construct, opener, regions: self.regions.len() });
    }

    fn begin_if(&mut self, at: usize, condition: Value) {
        let Some(bits) = self.values.constant(condition) else {
            self.open_region(condition);
            return self.push_frame(Construct::Branch { condition, then: None }, at);
        };
        self.note_constant_test();
        let closer = self.closer(at);
        let opener = if bits == 0 && self.shader.body[closer] == Stmt::Else { closer } else { at };
        self.at = if bits == 0 && opener == at { closer } else { opener + 1 };
        self.push_frame(Construct::Decided, opener);
    }

    fn begin_else(&mut self, at: usize) {
        let frame = self.frames.pop().expect("an `If` is open");
        self.close_regions(frame.regions);
        if let Construct::Branch { condition, .. } = frame.construct {
            let (_, then) = self.close_region();
            let otherwise = self.values.op(Op::Not, &[condition]);
            self.open_region(otherwise);
            self.push_frame(Construct::Branch { condition, then: Some(then) }, at);
        } else {
            self.at = self.closer(at);
            self.push_frame(Construct::Decided, at);
        }
    }

    fn end(&mut self, at: usize) {
        if self.loop_goes_round() {
            return;
        }
        let frame = self.frames.pop().expect("a construct is open");
        self.close_regions(frame.regions);
        match frame.construct {
            Construct::Decided | Construct::Block => {}
            Construct::Branch { condition, then } => {
                let (_, last) = self.close_region();
                match then {
                    Some(then) => self.merge(condition, &then, &last),
                    None => self.merge(condition, &last, &[]),
                }
            }
            Construct::Loop(state) => self.end_loop(frame.opener, state),
        }
        self.variables.set(self.left_flag(frame.opener), self.no);
        debug_assert_eq!(self.at, at + 1);
        self.pass_breaks();
    }

    /// The flags of the open blocks and loops that may be set.
    fn raised_flags(&self) -> Vec<Var> {
        let flags = self.frames.iter().map(|frame| self.left_flag(frame.opener));
        flags.filter(|&flag| self.variables.get(flag) != self.no).collect()
    }

    fn any(&mut self, flags: &[Var]) -> Value {
        flags.iter().fold(self.no, |any, &flag| self.values.op(Op::Or, &[any, self.variables.get(flag)]))
    }

    /// Goes on with the lanes that have not left, if there are any.
    fn pass_breaks(&mut self) {
        let flags = self.raised_flags();
        let left = self.any(&flags);
        let Some(frame) = self.frames.last() else { return };
        if left == self.yes {
            self.at = self.closer(frame.opener);
        } else if left != self.no {
            let staying = self.values.op(Op::Not, &[left]);
            self.open_region(staying);
            flags.into_iter().for_each(|flag| self.variables.set(flag, self.no));
        }
    }

    fn open_region(&mut self, condition: Value) {
        let outer_mask = self.mask;
        self.mask = self.values.op(Op::And, &[outer_mask, condition]);
        let start = self.values.push(Inst::Guard(self.mask));
        let (subject, truth) = self.fact(condition);
        self.facts.insert(subject, truth);
        self.regions.push(Region { condition, outer_mask, start, mark: self.variables.mark() });
    }

    fn fact(&self, condition: Value) -> (Value, bool) {
        self.values.made_by(condition, Op::Not).map_or((condition, true), |[subject]| (subject, false))
    }

    /// Ends the innermost region and undoes its stores. Returns its condition and what it changed.
    fn close_region(&mut self) -> (Value, Vec<(Var, Value)>) {
        let region = self.regions.pop().expect("a region is open");
        self.facts.remove(&self.fact(region.condition).0);
        self.values.push(Inst::EndGuard);
        self.values.end_scope(region.start);
        self.mask = region.outer_mask;
        (region.condition, self.variables.undo(region.mark))
    }

    fn close_regions(&mut self, keep: usize) {
        while self.regions.len() > keep {
            let (condition, changes) = self.close_region();
            self.merge(condition, &changes, &[]);
        }
    }

    /// Gives each variable that an arm changed the value from the arm that the lane took.
    fn merge(&mut self, condition: Value, then: &[(Var, Value)], otherwise: &[(Var, Value)]) {
        let find =
            |arm: &[(Var, Value)], var| arm.binary_search_by_key(&var, |change| change.0).ok().map(|at| arm[at].1);
        let vars = then.iter().chain(otherwise.iter().filter(|change| find(then, change.0).is_none()));
        for &(var, _) in vars {
            if self.structure.last_read.get(var.0 as usize).is_none_or(|&last| last as usize + 1 >= self.at) {
                let [a, b] = [then, otherwise].map(|arm| find(arm, var).unwrap_or(self.variables.get(var)));
                let merged = self.values.op(Op::Select, &[condition, a, b]);
                self.variables.set(var, merged);
            }
        }
    }
}
