//! The back end for AVX2 and AVX-512.
//!
//! `expand` writes the longer operations out in simple ones, and `select` and `gather` choose instructions.
//! `stretch` cuts each run into loops over the batch, `interleave` doubles them for AVX2,
//! `allocate` gives out CPU registers within each, `encode` makes bytes of it,
//! and `pages` maps them.

mod allocate;
mod encode;
mod expand;
mod gather;
mod interleave;
mod opcode;
mod pages;
mod select;
mod stretch;

use std::ops::Range;

use simd::{Chunk, Level};

use crate::Program;
use crate::code::{Code, Inst, Kind, Op, Read};
use crate::routine::{Action, Homes, Routine, Tier, runs};
use crate::storage::{ChunkSet, Storage};
use encode::{Assembler, Width};
use pages::Pages;

/// A program's routine in the native tier, with the code that it calls.
#[derive(Debug)]
pub struct Native {
    pub(crate) routine: Routine,
    pages: Pages,
    literals: Vec<Chunk>,
}

impl Native {
    pub fn compile(program: &Program, level: Level) -> Option<Native> {
        let width = match level {
            Level::Sse2(_) => return None,
            Level::Avx2(_) => Width::Ymm,
            Level::Avx512(_) => Width::Zmm,
        };
        if !Pages::may_be_allowed() {
            return None;
        }
        let code = expand::run(&program.code);
        let homes = Homes::new(&code, &program.layout, &private_to_runs(&code));
        let mut compiler = Compiler { code: &code, assembler: Assembler::new(width) };
        let routine = Routine::new(&code, &program.layout, homes, &mut compiler);
        let (bytes, literals) = compiler.assembler.finish()?;
        let pages = Pages::map(&bytes)?;
        pages.name_for_profilers(program.prologue.id);
        Some(Native { routine, pages, literals })
    }

    /// Runs one run's code on these chunks.
    ///
    /// # Safety
    /// `entry` is that of an [`Action::Native`] of this routine, `storage` has the routine's chunks, `chunks` is not
    /// empty, and `images` are those of constants that were made for the program.
    #[inline(always)]
    pub(crate) unsafe fn call(&self, entry: usize, storage: Storage, chunks: ChunkSet, images: &[usize]) {
        // SAFETY: an entry is the start of a function with this signature, for instructions that this CPU has.
        unsafe {
            let function: encode::Function = std::mem::transmute(self.pages.address().add(entry));
            function(storage.0.as_ptr().cast_mut().cast(), chunks.0.into(), self.literals.as_ptr(), images.as_ptr());
        }
    }
}

/// Marks the values that need no home: those that only their own run uses, and the literals that only runs use.
fn private_to_runs(code: &Code) -> Vec<bool> {
    let mut run_of = vec![None; code.insts.len()];
    for (number, run) in runs::<Compiler>(code).into_iter().enumerate() {
        run_of[run].fill(Some(number));
    }
    for (at, inst) in code.insts.iter().enumerate() {
        if let Kind::Part(_) = inst.kind {
            run_of[at] = run_of[inst.args()[0].index()];
        }
    }
    let is_candidate = |(at, inst): (usize, &Inst)| match inst.kind {
        Kind::Literal(_) => true,
        Kind::Op(_) | Kind::Part(_) => inst.varies && run_of[at].is_some(),
        _ => false,
    };
    let mut private: Vec<_> = code.insts.iter().enumerate().map(is_candidate).collect();
    for (user, inst) in code.insts.iter().enumerate() {
        for &arg in inst.args() {
            let same_run = code[arg].is_constant() || run_of[arg.index()] == run_of[user];
            // A read takes its operands a lane at a time, from memory.
            let is_in_memory = matches!(inst.kind, Kind::Read(_)) && !code[arg].is_constant();
            private[arg.index()] &= run_of[user].is_some() && same_run && !is_in_memory;
        }
    }
    for output in &code.outputs {
        private[output.index()] = false;
    }
    private
}

struct Compiler<'a> {
    code: &'a Code,
    assembler: Assembler,
}

impl Tier for Compiler<'_> {
    fn takes(inst: &Inst) -> bool {
        use ir::Op::{IDiv, IRem, UDiv, URem};
        match inst.kind {
            // No instruction divides integer vectors, and the kernel that does has a shortcut that takes a branch.
            Kind::Op(Op::Ir(IDiv | UDiv | IRem | URem)) => false,
            Kind::Read(Read::Image { .. }) => true,
            _ => inst.arithmetic().is_some(),
        }
    }

    fn compile(&mut self, run: Range<usize>, homes: &Homes, routine: &mut Routine) -> Action {
        let entry = self.assembler.begin_function();
        let mut instructions = select::run(self.code, run, homes, &mut self.assembler);
        let mut stretches = stretch::cut(&instructions);
        if self.assembler.width == Width::Ymm {
            (instructions, stretches) = interleave::both_halves(&instructions, &stretches);
        }
        let end = allocate::run(&instructions, &stretches, homes.end, &mut self.assembler);
        routine.chunks = routine.chunks.max(end);
        self.assembler.end_function();
        Action::Native(entry)
    }
}
