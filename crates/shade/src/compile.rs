//! Turns optimised IR into machine instructions.

use ir::{Inst, Node, Op, Source, Value};

use crate::constants::Prologue;
use crate::program::{Action, Address, Instruction, Operand, Program, SampleCall, Step};
use crate::registers::{self, Registers};
use crate::{CHUNKS, kernels};

impl Program {
    pub fn new(source: &ir::Program) -> Program {
        let mut compiler = Compiler::new(source);
        for (at, inst) in source.insts.iter().enumerate() {
            compiler.instruction(at, inst);
        }
        let Compiler { mut program, homes, registers, .. } = compiler;
        program.outputs = source.outputs.iter().map(|value| homes[value.index()]).collect();
        // One register at least, so that a register's length can be read from any operand on.
        program.chunks = program.memory.end + registers.count.max(1) * CHUNKS;
        program
    }
}

/// The values whose one use is as the running value of the very next step.
fn passing_values(source: &ir::Program) -> Vec<bool> {
    let mut uses = vec![0u32; source.insts.len()];
    source.insts.iter().for_each(|inst| inst.for_each_operand(|value| uses[value.index()] += 1));
    source.outputs.iter().for_each(|value| uses[value.index()] += 1);
    let (mut passing, mut previous) = (vec![false; uses.len()], None);
    for (at, inst) in source.insts.iter().enumerate().filter(|(_, inst)| !inst.is_hoisted()) {
        let running = match *inst {
            Inst::Varying(Node { source: Source::Op(op), args }) if !kernels::is_long(op) => Some(args[0]),
            Inst::Carried(value) | Inst::Update { value, .. } => Some(value),
            _ => None,
        };
        if let Some(value) = running.filter(|value| Some(value.index()) == previous) {
            passing[value.index()] = uses[value.index()] == 1;
        }
        previous = Some(at);
    }
    passing
}

struct Compiler {
    program: Program,
    homes: Vec<Operand>,
    registers: Registers,
    last_uses: Vec<usize>,
    /// For each instruction, the registers that are free once it has read its operands.
    freed: Vec<Vec<usize>>,
    /// For each look-up, the values that are its results.
    parts: Vec<Vec<(u8, usize)>>,
    /// The first instruction of each open guard or loop.
    open: Vec<usize>,
    /// The running value of the last instruction, if that is a chain that may go on.
    running: Option<Value>,
    /// For each value, whether it is only ever a chain's running value, and so needs no register.
    passing: Vec<bool>,
}

impl Compiler {
    /// Places the uniforms and the inputs, which exist before the first instruction.
    fn new(source: &ir::Program) -> Compiler {
        let count = source.insts.len();
        let (prologue, words) = Prologue::new(source);
        let mut broadcast = Vec::new();
        let mut read_by_lanes = vec![false; count];
        let mut parts = vec![Vec::new(); count];
        for (at, inst) in source.insts.iter().enumerate().filter(|(_, inst)| !inst.is_hoisted()) {
            inst.for_each_operand(|value| read_by_lanes[value.index()] = true);
            if let Inst::Varying(Node { source: Source::Part(part), args }) = inst {
                parts[args[0].index()].push((*part, at));
            }
        }
        source.outputs.iter().for_each(|value| read_by_lanes[value.index()] = true);

        let mut homes = vec![Operand::default(); count];
        for at in (0..count).filter(|&at| read_by_lanes[at] && matches!(source.insts[at], Inst::Uniform(_))) {
            homes[at] = Operand::uniform(broadcast.len());
            broadcast.push(words[at]);
        }
        let memory = broadcast.len()..broadcast.len() + source.memory as usize * CHUNKS;
        let mut compiler = Compiler {
            program: Program { prologue, broadcast, memory, ..Program::default() },
            homes,
            registers: Registers::default(),
            last_uses: registers::last_uses(source),
            freed: vec![Vec::new(); count],
            parts,
            open: Vec::new(),
            running: None,
            passing: passing_values(source),
        };
        for (at, inst) in source.insts.iter().enumerate() {
            if let Inst::Varying(Node { source: Source::Input(slot), .. }) = *inst {
                let register = compiler.define(at);
                compiler.program.inputs.push((slot, register));
            }
        }
        compiler
    }

    fn define(&mut self, value: usize) -> Operand {
        let register = self.registers.take();
        if let Some(freed) = self.freed.get_mut(self.last_uses[value]) {
            freed.push(register);
        }
        self.homes[value] = Operand::register(self.program.memory.end + register * CHUNKS);
        self.homes[value]
    }

    fn cell(&self, cell: u32) -> Operand {
        Operand::register(self.program.memory.start + cell as usize * CHUNKS)
    }

    fn operands<const N: usize>(&self, values: &[Value]) -> [Operand; N] {
        std::array::from_fn(|index| values.get(index).map_or(Operand::default(), |value| self.homes[value.index()]))
    }

    fn emit(&mut self, action: Action, dst: Operand, args: &[Value]) {
        self.running = None;
        self.program.code.push(Instruction { action, dst, args: self.operands(args) });
    }

    /// Adds a step to the open chain, or starts one. Its result is `value`, and goes to `dst` too if that is given.
    fn step(&mut self, op: Op, args: &[Value], value: Value, dst: Option<Operand>) {
        let (loads, count) = (self.running != Some(args[0]), self.program.steps.len() as u32);
        let args = self.operands(args).map(Address::from);
        self.program.steps.push(Step { op, loads, args, store: dst.map(|dst| Address::from(dst).start) });
        match self.program.code.last_mut() {
            Some(Instruction { action: Action::Chain { end, .. }, .. }) if self.running.is_some() => *end += 1,
            _ => self.emit(Action::Chain { start: count, end: count + 1 }, Operand::default(), &[]),
        }
        self.running = Some(value);
    }

    /// Every kernel reads a chunk of its operands before it writes that chunk, so a result may take an operand's place.
    fn instruction(&mut self, at: usize, inst: &Inst) {
        std::mem::take(&mut self.freed[at]).into_iter().for_each(|register| self.registers.release(register));
        let (none, here) = (Operand::default(), self.program.code.len());
        match *inst {
            Inst::Uniform(_) => {}
            Inst::Varying(node) => self.expression(at, node),
            Inst::Guard(mask) => {
                self.open.push(here);
                self.emit(Action::Skip { to: 0 }, none, &[mask]);
            }
            Inst::EndGuard => {
                let guard = self.open.pop().expect("markers are paired");
                self.program.code[guard].action = Action::Skip { to: here as u32 };
                self.running = None;
            }
            Inst::Carried(initial) => {
                let dst = self.define(at);
                self.step(Op::Copy, &[initial], Value(at as u32), Some(dst));
            }
            Inst::Loop => {
                self.open.push(here);
                self.running = None;
            }
            Inst::Update { carried, mask, value } => {
                self.step(Op::KeepIf, &[value, mask, carried], carried, Some(self.homes[carried.index()]))
            }
            Inst::Repeat(mask) => {
                let start = self.open.pop().expect("markers are paired");
                self.emit(Action::Repeat { to: start as u32 }, none, &[mask]);
            }
            Inst::Load { first, len, index } => {
                let dst = self.define(at);
                self.emit(Action::Load { last: len - 1 }, dst, &[index]);
                self.program.code[here].args[1] = self.cell(first);
            }
            Inst::Store { first, len, index, mask, value } => {
                self.emit(Action::Store { last: len - 1 }, self.cell(first), &[index, mask, value]);
            }
        }
    }

    fn expression(&mut self, at: usize, node: Node) {
        let action = match node.source {
            Source::Op(op) if kernels::is_long(op) => Action::Long(op),
            Source::Op(op) => {
                let dst = (!self.passing[at]).then(|| self.define(at));
                return self.step(op, &node.args, Value(at as u32), dst);
            }
            Source::UniformAt { bank, first, len } => {
                let (table, start) = self.program.prologue.find_table(bank, first);
                Action::Table { table, start, len }
            }
            Source::Buffer(block) => Action::Buffer(self.program.prologue.find_block(block)),
            Source::Sample(lookup) => {
                let mut call = SampleCall { lookup, args: self.operands(&node.args), results: [None; 4] };
                for (part, value) in std::mem::take(&mut self.parts[at]) {
                    call.results[usize::from(part)] = Some(self.define(value));
                }
                self.program.samples.push(call);
                return self.emit(Action::Sample(self.program.samples.len() as u32 - 1), Operand::default(), &[]);
            }
            Source::Input(_) | Source::Part(_) | Source::Const(_) | Source::Uniform(..) => return,
        };
        let dst = self.define(at);
        self.emit(action, dst, &node.args);
    }
}
