//! Gives out CPU registers within each stretch, and has the instructions encoded.
//!
//! No register holds anything from one stretch to the next. A result that is needed later is stored as soon as it is
//! there, and when registers run out, the value whose next use is furthest away gives up its own.

use std::ops::Range;

use super::encode::{Address, Assembler, Operand, Register, Width};
use super::opcode::{Form, MOVE};
use super::select::{Instruction, Source};
use super::stretch::{LONGEST, last_uses};
use crate::storage::CHUNKS;

/// Encodes a run. It may use the storage from chunk `first_free` on, and returns the first chunk that it leaves free.
pub fn run(
    instructions: &[Instruction],
    stretches: &[Range<usize>],
    first_free: usize,
    assembler: &mut Assembler,
) -> usize {
    let mut allocator = Allocator {
        instructions,
        last_uses: last_uses(instructions),
        stored: vec![None; instructions.len()],
        registers: vec![None; assembler.width.registers()],
        free_slots: Vec::new(),
        end: first_free,
        at: 0,
        stretch_end: 0,
        assembler,
    };
    for stretch in stretches {
        allocator.stretch(stretch.clone());
    }
    allocator.end
}

/// What a register holds.
#[derive(Clone, Copy)]
struct Held {
    source: Source,
    /// The next instruction of the stretch that takes it.
    next_use: usize,
}

struct Allocator<'a> {
    instructions: &'a [Instruction],
    last_uses: Vec<usize>,
    /// Where each result is in memory: at its home, or in a slot that the run has borrowed for it.
    stored: Vec<Option<Address>>,
    registers: Vec<Option<Held>>,
    free_slots: Vec<Address>,
    /// The first chunk of storage after the slots.
    end: usize,
    /// The instruction at hand.
    at: usize,
    stretch_end: usize,
    assembler: &'a mut Assembler,
}

impl Allocator<'_> {
    fn stretch(&mut self, stretch: Range<usize>) {
        let varies = self.instructions[stretch.start].varies;
        self.stretch_end = stretch.end;
        self.registers.fill(None);
        let start = self.assembler.begin_stretch(varies);
        for at in stretch {
            self.at = at;
            self.instruction();
        }
        if varies {
            self.assembler.repeat_from(start);
        }
    }

    fn instruction(&mut self) {
        let instruction = &self.instructions[self.at];
        let mut sources = instruction.sources;
        let count = sources.iter().flatten().count();
        if instruction.opcode.form == Form::Commutes
            && sources[0].is_some_and(|first| self.register_of(first).is_none())
        {
            sources.swap(0, 1);
        }
        let may_be_in_memory = match instruction.opcode.form {
            Form::Plain | Form::Commutes | Form::Compare => Some(count - 1),
            Form::Blend => Some(1),
            Form::Registers | Form::FromHalves | Form::ToHalves | Form::Quarter | Form::Insert => None,
        };

        let mut operands = [None; 3];
        for (index, source) in sources.into_iter().flatten().enumerate() {
            operands[index] = Some(match self.register_of(source) {
                Some(register) => Operand::Register(register),
                // A value that is wanted again soon is better loaded once.
                None if Some(index) == may_be_in_memory && !self.is_worth_keeping(source) => {
                    Operand::Memory(self.address_of(source))
                }
                None => Operand::Register(self.load(source)),
            });
        }
        if let Some(load) = instruction.load {
            operands[count] = Some(Operand::Texel(load.texel));
        }
        for source in sources.into_iter().flatten() {
            self.after_use(source);
        }

        let result = Source::Result(self.at);
        let register = self.take_register();
        self.assembler.instruction(instruction.opcode, register, operands, instruction.immediate);
        // Only now may a slot be used again: making room for the result could have stored to it.
        for input in instruction.inputs() {
            self.release_slot(input);
        }
        if let Some(home) = instruction.home {
            self.overwrite(home, register);
            self.stored[self.at] = Some(home);
        } else if self.last_uses[self.at] >= self.stretch_end {
            self.store_in_slot(self.at, register);
        }
        self.registers[register.0] = self.next_use(result).map(|next_use| Held { source: result, next_use });
    }

    fn register_of(&self, source: Source) -> Option<Register> {
        self.registers.iter().position(|held| held.is_some_and(|held| held.source == source)).map(Register)
    }

    fn address_of(&self, source: Source) -> Address {
        match source {
            Source::Memory(address) => address,
            Source::Result(at) => self.stored[at].expect("a result that is in no register has been stored"),
        }
    }

    /// The next instruction of the stretch, after the one at hand, that takes `source`.
    fn next_use(&self, source: Source) -> Option<usize> {
        // A stretch of scalars can be long. Looking only so far keeps this linear, at the price of a load: each scalar
        // has a home. Any other stretch is shorter than this.
        const HORIZON: usize = 4 * LONGEST;
        (self.at + 1..self.stretch_end.min(self.at + HORIZON))
            .find(|&at| self.instructions[at].sources.contains(&Some(source)))
    }

    fn is_worth_keeping(&self, source: Source) -> bool {
        const SPARE_REGISTERS: usize = 4;
        self.registers.iter().filter(|held| held.is_none()).count() > SPARE_REGISTERS && self.next_use(source).is_some()
    }

    fn load(&mut self, source: Source) -> Register {
        let register = self.take_register();
        self.assembler.instruction(MOVE, register, [Some(Operand::Memory(self.address_of(source))), None, None], None);
        self.registers[register.0] = Some(Held { source, next_use: self.at });
        register
    }

    fn after_use(&mut self, source: Source) {
        if let Some(register) = self.register_of(source) {
            self.registers[register.0] = self.next_use(source).map(|next_use| Held { source, next_use });
        }
    }

    /// A free register. Those that the instruction at hand still has to read are wanted soonest, and so are safe.
    fn take_register(&mut self) -> Register {
        let urgency = |&register: &usize| self.registers[register].map_or(usize::MAX, |held| held.next_use);
        let register = Register((0..self.registers.len()).rev().max_by_key(urgency).expect("there are registers"));
        if let Some(Held { source: Source::Result(at), .. }) = self.registers[register.0].take()
            && self.stored[at].is_none()
        {
            self.store_in_slot(at, register);
        }
        register
    }

    fn store_in_slot(&mut self, at: usize, register: Register) {
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.end += CHUNKS;
            let chunk = (self.end - CHUNKS) as u32;
            if self.assembler.width == Width::Ymm {
                self.free_slots.push(Address::Part { chunk, is_upper: true });
            }
            Address::Part { chunk, is_upper: false }
        });
        self.assembler.store(slot, register);
        self.stored[at] = Some(slot);
    }

    fn release_slot(&mut self, input: usize) {
        if self.last_uses[input] == self.at && self.instructions[input].home.is_none() {
            self.free_slots.extend(self.stored[input].take());
        }
    }

    /// Stores to a home. A register that was loaded from there, for the value that lived there before, is now stale.
    fn overwrite(&mut self, home: Address, register: Register) {
        self.assembler.store(home, register);
        if let Some(stale) = self.register_of(Source::Memory(home)) {
            self.registers[stale.0] = None;
        }
    }
}
