//! `ARB_vertex_program` and `ARB_fragment_program`. A program has no branches, so it is lowered as it is parsed.

mod bindings;
mod declarations;
mod instructions;
mod lexer;
mod operands;
mod options;

use std::collections::BTreeMap;
use std::sync::Arc;

use gl::limits;
use ir::Stage;
use rustc_hash::{FxHashMap, FxHashSet};
use stage::StateVectors;
use stage::{SamplerUse, StageCode};

use crate::term::{Emitter, Term};
use bindings::{Input, Output, Parameter};
use instructions::TextureTarget;
use lexer::Lexer;
use options::ProgramOptions;

#[derive(Debug)]
pub struct Error {
    /// In bytes from the start of the program.
    pub position: usize,
    pub message: String,
}

type Result<T> = std::result::Result<T, Error>;

/// What a program uses, as `glGetProgramivARB` reports it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub instructions: u32,
    pub texture_instructions: u32,
    /// The phases of a fragment program. A look-up at coordinates that the present phase has computed starts another.
    pub texture_indirections: u32,
    pub temporaries: u32,
    pub parameters: u32,
    pub attributes: u32,
    pub address_registers: u32,
}

#[derive(Debug)]
pub struct Program {
    /// Its [`ir::Bank::User`] holds the local parameters.
    pub code: Arc<StageCode>,
    pub usage: Usage,
}

/// `stage` is the vertex or the fragment stage.
pub fn compile(source: &[u8], stage: Stage, profile: &gl::Profile) -> Result<Program> {
    let header = if stage == Stage::Vertex { "!!ARBvp1.0" } else { "!!ARBfp1.0" };
    // This gives errors the position 0.
    let start = Lexer::new(&[], 0);
    let limit = crate::limits::SOURCE_BYTES;
    start.require(source.starts_with(header.as_bytes()), format_args!("the program must start with `{header}`"))?;
    start.require(source.len() <= limit, format_args!("the program is longer than the limit of {limit} bytes"))?;
    let emitter = Emitter::new(stage);
    let mut assembler = Assembler {
        lexer: Lexer::new(source, header.len()),
        emitter: &emitter,
        extensions: profile.extensions,
        is_vertex: stage == Stage::Vertex,
        options: ProgramOptions::default(),
        usage: Usage::default(),
        symbols: FxHashMap::default(),
        temporaries: Vec::new(),
        arrays: Vec::new(),
        address: emitter.bits(0),
        outputs: BTreeMap::new(),
        inputs: FxHashSet::default(),
        parameters: FxHashSet::default(),
        indexed: FxHashSet::default(),
        state: StateVectors::default(),
        samplers: Vec::new(),
        targets: FxHashMap::default(),
        phase: FxHashSet::default(),
    };
    assembler.program()?;
    let Assembler { state, samplers, usage, .. } = assembler;
    Ok(Program { code: Arc::new(StageCode::new(emitter.finish(), state.0, samplers)), usage })
}

/// What every register holds.
type Vector<'a> = [Term<'a>; 4];

/// What a declared name stands for.
#[derive(Clone, Copy)]
enum Symbol {
    Input(Input),
    Parameter(Parameter),
    /// An index into [`Assembler::arrays`].
    Array(usize),
    /// An index into [`Assembler::temporaries`].
    Temporary(usize),
    Output(Output),
    Address,
}

/// An array of parameters.
struct Array {
    items: Vec<Parameter>,
    /// Where it can be indexed, once it has been.
    table: Option<operands::Table>,
}

struct Assembler<'a> {
    lexer: Lexer<'a>,
    emitter: &'a Emitter,
    /// Those of the context, which decide the options and texture targets.
    extensions: gl::Extensions,
    is_vertex: bool,
    options: ProgramOptions,
    usage: Usage,
    symbols: FxHashMap<&'a str, Symbol>,
    /// What each temporary holds now.
    temporaries: Vec<Vector<'a>>,
    /// What the address register holds now, as an integer.
    address: Term<'a>,
    /// What each result that has been written holds now. They are stored at the end.
    outputs: BTreeMap<Output, Vector<'a>>,
    arrays: Vec<Array>,
    /// The distinct bindings so far.
    inputs: FxHashSet<Input>,
    parameters: FxHashSet<Parameter>,
    /// The bindings of the arrays that are addressed relatively.
    indexed: FxHashSet<Parameter>,
    /// These two become part of the [`StageCode`].
    state: StateVectors,
    samplers: Vec<SamplerUse>,
    /// How each texture unit is sampled.
    targets: FxHashMap<u32, TextureTarget>,
    /// The temporaries that have been written since the last texture indirection.
    phase: FxHashSet<usize>,
}

impl Assembler<'_> {
    fn stage(&self) -> Stage {
        if self.is_vertex { Stage::Vertex } else { Stage::Fragment }
    }

    fn program(&mut self) -> Result<()> {
        self.usage.texture_indirections = u32::from(!self.is_vertex);
        while self.lexer.eat("OPTION") {
            self.option()?;
            self.lexer.expect(";")?;
        }
        while self.lexer.next != "END" {
            if !self.declaration()? {
                self.instruction()?;
            }
            self.lexer.expect(";")?;
            self.check_limits()?;
        }
        self.apply_options();
        for (output, vector) in &self.outputs {
            output.store(self.emitter, vector);
        }
        Ok(())
    }

    fn check_limits(&mut self) -> Result<()> {
        self.usage.attributes = self.inputs.len() as u32;
        let usage = self.usage;
        for (used, limit, what) in [
            (usage.instructions, limits::PROGRAM_INSTRUCTIONS, "instructions"),
            (usage.temporaries, limits::PROGRAM_TEMPORARIES, "temporaries"),
            (usage.parameters, limits::PROGRAM_PARAMETERS, "parameters"),
            (usage.attributes, limits::GENERIC_ATTRIBUTES, "attributes"),
            (usage.address_registers, limits::PROGRAM_ADDRESS_REGISTERS, "address registers"),
        ] {
            let fits = used as usize <= limit;
            self.lexer.require(fits, format_args!("the program exceeds the limit of {limit} {what}"))?;
        }
        Ok(())
    }
}
