//! Turns variables and branches into SSA and selects, by walking the shader as an interpreter would.
//!
//! Both arms of a branch run in every lane. Where it ends, each variable that an arm changed gets a select:
//!
//! ```text
//! if (c) { x = a; } else { x = b; }      becomes      x = Select(c, a, b)
//! ```
//!
//! `Break` raises a hidden flag for the block or loop that it leaves, and whatever follows is treated as one more
//! branch, on that flag being down. A branch on a constant leaves no trace, so walking a loop's body again and again
//! is all that unrolling takes.

mod access;
mod loops;
mod regions;

use rustc_hash::{FxHashMap, FxHashSet};

use super::structure::Structure;
use super::values::Values;
use super::variables::{Changes, Memory, Variables};
use crate::{Args, Effect, Inst, Op, Program, Shader, Stmt, Value, Var, slot};
use loops::LoopState;
use regions::Region;

pub fn run(shader: &Shader, outputs: &[Var]) -> Program {
    let structure = Structure::of(shader, outputs);
    let mut memory = Memory::new(shader.vars as usize);
    // Only the walk shows which arrays need memory: those whose index does not turn out to be a constant. A walk that
    // finds any is thrown away, and the next one uses memory for them from the start.
    loop {
        let mut walk = Walk::new(shader, &structure, &mut memory);
        while walk.next < shader.body.len() {
            walk.statement();
        }
        let outputs = outputs.iter().map(|&var| walk.load(var)).collect();
        let insts = walk.values.insts;
        if !memory.grow() {
            return Program { insts, outputs, memory: memory.len };
        }
    }
}

enum Construct {
    /// An `If` on a constant, of which only the arm that is taken is walked.
    Decided,
    /// Any other `If`. In its second arm, `then` holds what the first one changed.
    Branch {
        condition: Value,
        then: Option<Changes>,
    },
    Block,
    Loop(LoopState),
}

/// A construct that the walk is inside.
struct Frame {
    construct: Construct,
    /// The statement that opened the construct or its present arm.
    opener: usize,
    /// How many regions were open at that point. Those opened since are the stretches that follow a possible `Break`.
    regions: usize,
}

struct Walk<'a> {
    shader: &'a Shader,
    structure: &'a Structure,
    memory: &'a mut Memory,
    /// The program that is being written.
    values: Values,
    /// The value that each variable, and each hidden flag, holds at this point.
    variables: Variables,
    /// The value that each statement had when it was last walked.
    results: Vec<Value>,
    /// The statement to walk next.
    next: usize,
    /// Statements walked so far, counting repeats. This bounds unrolling.
    walked: usize,
    frames: Vec<Frame>,
    regions: Vec<Region>,
    /// The lanes that the present statement matters in.
    mask: Value,
    /// What the open regions say about conditions: inside `if (!c)`, `c` is false.
    facts: FxHashMap<Value, bool>,
    /// The opening statements of the loops that would not unroll.
    kept_loops: FxHashSet<usize>,
    /// The constants false, which is also 0, and true.
    no: Value,
    yes: Value,
}

impl<'a> Walk<'a> {
    fn new(shader: &'a Shader, structure: &'a Structure, memory: &'a mut Memory) -> Walk<'a> {
        let mut values = Values::default();
        let no = values.bits(0);
        let yes = values.bits(u32::MAX);
        Walk {
            shader,
            structure,
            memory,
            values,
            // Any statement may open a construct, and so have a flag.
            variables: Variables::new(shader.vars as usize + shader.body.len(), no),
            results: vec![no; shader.body.len()],
            next: 0,
            walked: 0,
            frames: Vec::new(),
            regions: Vec::new(),
            mask: yes,
            facts: FxHashMap::default(),
            kept_loops: FxHashSet::default(),
            no,
            yes,
        }
    }

    fn statement(&mut self) {
        let at = self.next;
        self.next += 1;
        self.walked += 1;
        match self.shader.body[at] {
            Stmt::Let(node) => self.results[at] = self.values.add(node.map(|arg| self.results[arg.index()])),
            Stmt::Load(var) => self.results[at] = self.load(var),
            Stmt::LoadAt(element) => self.results[at] = self.load_at(element),
            Stmt::Store(var, value) => self.store(var, self.results[value.index()]),
            Stmt::StoreAt(element, value) => self.store_at(element, self.results[value.index()]),
            Stmt::Effect(effect, args) => self.results[at] = self.effect(effect, args),
            Stmt::If(condition) => self.begin_if(at, self.results[condition.index()]),
            Stmt::Else => self.begin_else(at),
            Stmt::Block => self.push_frame(Construct::Block, at),
            Stmt::Loop => self.begin_loop(at),
            Stmt::End => self.end(),
            Stmt::Break(label) => {
                self.variables.set(self.left_flag(label.0 as usize), self.yes);
                self.go_on_without_leavers();
            }
            // Whoever runs a geometry shader has rewritten these into effects.
            Stmt::EmitVertex | Stmt::EndPrimitive => {}
        }
    }

    fn effect(&mut self, effect: Effect, args: Args) -> Value {
        let discarded = self.variables.get(Var::output(slot::DISCARDED));
        let alive = self.values.op(Op::Not, &[discarded]);
        let mask = self.values.op(Op::And, &[self.mask, alive]);
        let args = args.map(|arg| self.results[arg.index()]);
        self.values.push(Inst::Effect { effect, mask, args })
    }

    /// The hidden variable that says that a lane has left the block or loop opened at `opener`.
    fn left_flag(&self, opener: usize) -> Var {
        Var(self.shader.vars + opener as u32)
    }

    /// The `Else` or `End` that closes what `opener` opens.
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
        if bits != 0 {
            // The first arm follows.
            self.push_frame(Construct::Decided, at);
        } else if self.shader.body[closer] == Stmt::Else {
            // Jump into the second arm.
            self.next = closer + 1;
            self.push_frame(Construct::Decided, closer);
        } else {
            // There is no second arm: jump to the `End`.
            self.next = closer;
            self.push_frame(Construct::Decided, at);
        }
    }

    fn begin_else(&mut self, at: usize) {
        let frame = self.frames.pop().expect("an `If` is open");
        self.merge_regions_above(frame.regions);
        if let Construct::Branch { condition, .. } = frame.construct {
            let then = self.close_region();
            let otherwise = self.values.op(Op::Not, &[condition]);
            self.open_region(otherwise);
            self.push_frame(Construct::Branch { condition, then: Some(then) }, at);
        } else {
            // A constant chose the first arm, so skip this one.
            self.next = self.closer(at);
            self.push_frame(Construct::Decided, at);
        }
    }

    fn end(&mut self) {
        if self.loop_goes_round() {
            return;
        }
        let frame = self.frames.pop().expect("a construct is open");
        self.merge_regions_above(frame.regions);
        match frame.construct {
            Construct::Decided | Construct::Block => {}
            Construct::Branch { condition, then: None } => {
                let then = self.close_region();
                self.merge(condition, &then, &Changes::default());
            }
            Construct::Branch { condition, then: Some(then) } => {
                let otherwise = self.close_region();
                self.merge(condition, &then, &otherwise);
            }
            Construct::Loop(state) => self.end_loop(frame.opener, state),
        }
        // The lanes that left this construct join in again here. Those that left an outer one do not.
        self.variables.set(self.left_flag(frame.opener), self.no);
        self.go_on_without_leavers();
    }

    /// The flags of the open blocks and loops that some lane may have left.
    fn raised_flags(&self) -> Vec<Var> {
        let flags = self.frames.iter().map(|frame| self.left_flag(frame.opener));
        flags.filter(|&flag| self.variables.get(flag) != self.no).collect()
    }

    fn any(&mut self, flags: &[Var]) -> Value {
        flags.iter().fold(self.no, |any, &flag| self.values.op(Op::Or, &[any, self.variables.get(flag)]))
    }

    /// Confines the rest of the present construct to the lanes that have left nothing, or skips it if all have.
    fn go_on_without_leavers(&mut self) {
        let flags = self.raised_flags();
        let left = self.any(&flags);
        let Some(frame) = self.frames.last() else { return };
        if left == self.yes {
            self.next = self.closer(frame.opener);
        } else if left != self.no {
            let staying = self.values.op(Op::Not, &[left]);
            self.open_region(staying);
            // In this region the flags are known to be down. Closing it raises them again for the other lanes.
            for flag in flags {
                self.variables.set(flag, self.no);
            }
        }
    }
}
