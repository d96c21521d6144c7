//! The part of a shader that is the same in all lanes, worked out once a draw.

use std::sync::Arc;

use ir::{Args, Bank, Inst, Node, Source, Value};
use pixel::Bytes;

use crate::Program;

/// The bytes of a buffer that a uniform block is bound to.
#[derive(Clone, Debug)]
pub struct BufferRange {
    pub data: Arc<Bytes>,
    pub offset: usize,
    pub len: usize,
}

impl BufferRange {
    pub(crate) fn bytes(range: Option<&Option<BufferRange>>) -> &[u8] {
        let Some(Some(range)) = range else { return &[] };
        let tail = range.data.get(range.offset..).unwrap_or_default();
        &tail[..range.len.min(tail.len())]
    }
}

/// The word at `offset`, or 0 if it is not wholly inside `bytes`.
#[inline(always)]
pub(crate) fn word_at(bytes: &[u8], offset: u32) -> u32 {
    bytes.get(offset as usize..).and_then(|tail| tail.first_chunk()).map_or(0, |word| u32::from_le_bytes(*word))
}

/// All that a shader may read and that stays the same throughout a draw.
#[derive(Clone, Copy, Debug, Default)]
pub struct Uniforms<'a> {
    /// In the order of [`Bank`].
    pub banks: [&'a [u32]; 4],
    pub buffers: &'a [Option<BufferRange>],
}

impl Uniforms<'_> {
    fn word(&self, bank: Bank, index: u32) -> u32 {
        self.banks[bank as usize].get(index as usize).copied().unwrap_or(0)
    }
}

/// A snapshot of what one program needs of the [`Uniforms`].
#[derive(Clone, Debug, Default)]
pub struct Constants {
    pub(crate) words: Vec<u32>,
    pub(crate) buffers: Vec<Option<BufferRange>>,
}

impl PartialEq for Constants {
    fn eq(&self, other: &Constants) -> bool {
        self.words == other.words && self.buffers.is_empty() && other.buffers.is_empty()
    }
}

/// A stretch of a bank that lanes index for themselves, and where its copy starts among the words.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Table {
    bank: Bank,
    first: u32,
    pub len: u32,
    pub start: usize,
}

/// How to fill in [`Constants`].
#[derive(Debug, Default)]
pub(crate) struct Prologue {
    /// The words, with the literals in place.
    template: Vec<u32>,
    loads: Vec<(u32, Bank, u32)>,
    /// The rest, in order. Operands are word numbers.
    steps: Vec<(u32, Node)>,
    pub tables: Vec<Table>,
    /// The word for each uniform chunk of the machine.
    pub broadcast: Vec<u32>,
    pub keeps_buffers: bool,
}

impl Prologue {
    /// Also returns the word number of each uniform value.
    pub fn new(program: &ir::Program) -> (Prologue, Vec<u32>) {
        let mut prologue = Prologue::default();
        let mut words = vec![0; program.insts.len()];
        for (at, inst) in program.insts.iter().enumerate() {
            let &Inst::Uniform(mut node) = inst else { continue };
            words[at] = prologue.template.len() as u32;
            prologue.template.push(if let Source::Const(bits) = node.source { bits } else { 0 });
            node.args.iter_mut().for_each(|arg| *arg = Value(words[arg.index()]));
            match node.source {
                Source::Const(_) => {}
                Source::Uniform(bank, index) => prologue.loads.push((words[at], bank, index)),
                _ => prologue.steps.push((words[at], node)),
            }
        }
        (prologue, words)
    }

    /// The number of the table that holds this stretch.
    pub fn table(&mut self, bank: Bank, first: u32, len: u32) -> u32 {
        let known = self.tables.iter().position(|table| (table.bank, table.first, table.len) == (bank, first, len));
        known.unwrap_or_else(|| {
            let start = self.tables.last().map_or(self.template.len(), |last| last.start + last.len as usize);
            self.tables.push(Table { bank, first, len, start });
            self.tables.len() - 1
        }) as u32
    }
}

impl Program {
    pub fn constants(&self, uniforms: &Uniforms) -> Constants {
        let prologue = &self.prologue;
        let mut words = prologue.template.clone();
        for &(word, bank, index) in &prologue.loads {
            words[word as usize] = uniforms.word(bank, index);
        }
        let mut args = [0; Args::MAX];
        for (word, node) in &prologue.steps {
            args.iter_mut().zip(&*node.args).for_each(|(arg, from)| *arg = words[from.index()]);
            words[*word as usize] = match node.source {
                Source::Op(op) => op.evaluate(&args[..node.args.len()]),
                Source::UniformAt { bank, first, len } => uniforms.word(bank, first + args[0].min(len - 1)),
                Source::Buffer(block) => word_at(BufferRange::bytes(uniforms.buffers.get(usize::from(block))), args[0]),
                source => unreachable!("{source:?} is not uniform"),
            };
        }
        for table in &prologue.tables {
            words.extend((table.first..table.first + table.len).map(|index| uniforms.word(table.bank, index)));
        }
        Constants { words, buffers: if prologue.keeps_buffers { uniforms.buffers.to_vec() } else { Vec::new() } }
    }
}
