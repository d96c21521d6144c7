//! The part of a shader that is the same in all lanes throughout a draw, and is worked out once when it is recorded.

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use ir::{Args, Bank, Inst, Node, Source, Value};
use pixel::{Lease, MovableLease};

use crate::Program;

/// All that a shader may read and that stays the same throughout a draw.
#[derive(Clone, Copy, Debug, Default)]
pub struct Uniforms<'a> {
    /// In the order of [`Bank`].
    pub banks: [&'a [u32]; 4],
    /// The bytes that each uniform block is bound to.
    pub blocks: &'a [Option<Lease>],
}

impl Uniforms<'_> {
    fn word(&self, bank: Bank, index: u32) -> u32 {
        self.banks[bank as usize].get(index as usize).copied().unwrap_or(0)
    }

    fn block(&self, block: u16) -> Option<&Lease> {
        self.blocks.get(usize::from(block))?.as_ref()
    }
}

/// A snapshot of what one program needs of the [`Uniforms`].
#[derive(Debug, Default)]
pub struct Constants {
    /// The value of each uniform expression.
    pub(crate) words: Vec<u32>,
    /// The contents of each [`Table`]. Draws share one for as long as it does not change.
    pub(crate) tables: Vec<Arc<[u32]>>,
    /// The uniform blocks that lanes index for themselves. These are read where they are, when the draw runs.
    pub(crate) blocks: Vec<Option<MovableLease>>,
    /// The bytes that were allocated for this snapshot, without the tables that it shares with an earlier one.
    allocated: usize,
}

impl Constants {
    pub fn allocated_bytes(&self) -> usize {
        self.allocated
    }

    /// The storage that the shader reads while it runs.
    pub fn leases(&self) -> impl Iterator<Item = &MovableLease> {
        self.blocks.iter().flatten()
    }
}

impl PartialEq for Constants {
    fn eq(&self, other: &Constants) -> bool {
        let blocks = |constants| Constants::leases(constants).map(MovableLease::get);
        self.words == other.words
            && self.tables.iter().map(Arc::as_ptr).eq(other.tables.iter().map(Arc::as_ptr))
            && blocks(self).eq(blocks(other))
            && self.blocks.iter().map(Option::is_some).eq(other.blocks.iter().map(Option::is_some))
    }
}

/// The words of a bank that make up an array, or several, which lanes index for themselves.
#[derive(Debug)]
struct Table {
    bank: Bank,
    words: Range<u32>,
    /// The contents at the last draw.
    latest: Mutex<Arc<[u32]>>,
}

impl Table {
    /// The table's present contents, and whether they had to be copied.
    fn snapshot(&self, uniforms: &Uniforms) -> (Arc<[u32]>, bool) {
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        let present = uniforms.banks[self.bank as usize].get(self.words.start as usize..self.words.end as usize);
        let changed = present != Some(&latest);
        if changed {
            // A bank may end before the table does, as the local parameters of an ARB program do.
            let padded = || self.words.clone().map(|index| uniforms.word(self.bank, index)).collect();
            *latest = present.map_or_else(padded, Arc::from);
        }
        (latest.clone(), changed)
    }
}

/// How to fill in [`Constants`].
#[derive(Debug, Default)]
pub(crate) struct Prologue {
    /// The words, with the literals in place.
    template: Vec<u32>,
    /// Each word that comes straight from a bank, with its place there.
    loads: Vec<(u32, Bank, u32)>,
    /// Each other word with its expression, in order. The operands are word numbers.
    expressions: Vec<(u32, Node)>,
    /// Sorted by bank and first word. No two overlap.
    tables: Vec<Table>,
    /// The uniform block behind each of [`Constants::blocks`].
    blocks: Vec<u16>,
}

impl Prologue {
    /// Also returns the word number of each uniform value.
    pub fn new(program: &ir::Program) -> (Prologue, Vec<u32>) {
        let mut prologue = Prologue::default();
        let mut words = vec![0; program.insts.len()];
        let mut indexed = Vec::new();
        for (at, inst) in program.insts.iter().enumerate() {
            match *inst {
                Inst::Uniform(node) => words[at] = prologue.add_word(node, &words),
                Inst::Varying(Node { source: Source::UniformAt { bank, first, len }, .. }) => {
                    indexed.push((bank, first..first + len));
                }
                Inst::Varying(Node { source: Source::Buffer(block), .. }) => prologue.blocks.push(block),
                _ => {}
            }
        }
        prologue.blocks.sort_unstable();
        prologue.blocks.dedup();
        prologue.tables = merge_into_tables(indexed);
        (prologue, words)
    }

    fn add_word(&mut self, mut node: Node, words: &[u32]) -> u32 {
        let word = self.template.len() as u32;
        self.template.push(if let Source::Const(bits) = node.source { bits } else { 0 });
        for arg in node.args.iter_mut() {
            *arg = Value(words[arg.index()]);
        }
        match node.source {
            Source::Const(_) => {}
            Source::Uniform(bank, index) => self.loads.push((word, bank, index)),
            _ => self.expressions.push((word, node)),
        }
        word
    }

    /// The number of the table that holds a word which lanes index from, and the word's place in that table.
    pub fn find_table(&self, bank: Bank, first: u32) -> (u32, u32) {
        let after = self.tables.partition_point(|table| (table.bank as u8, table.words.start) <= (bank as u8, first));
        (after as u32 - 1, first - self.tables[after - 1].words.start)
    }

    /// The place in [`Constants::blocks`] of a uniform block that lanes index.
    pub fn find_block(&self, block: u16) -> u32 {
        self.blocks.partition_point(|&other| other < block) as u32
    }
}

/// The IR is scalar, so `m[i]` of a `mat4` array is sixteen ranges, each one word after the last. They become one.
fn merge_into_tables(mut ranges: Vec<(Bank, Range<u32>)>) -> Vec<Table> {
    ranges.sort_unstable_by_key(|(bank, words)| (*bank as u8, words.start));
    let mut tables: Vec<Table> = Vec::new();
    for (bank, words) in ranges {
        match tables.last_mut() {
            Some(last) if last.bank == bank && words.start < last.words.end => {
                last.words.end = last.words.end.max(words.end);
            }
            _ => tables.push(Table { bank, words, latest: Mutex::default() }),
        }
    }
    tables
}

impl Program {
    pub fn constants(&self, uniforms: &Uniforms) -> Constants {
        let prologue = &self.prologue;
        let mut words = prologue.template.clone();
        for &(word, bank, index) in &prologue.loads {
            words[word as usize] = uniforms.word(bank, index);
        }
        let mut args = [0; Args::MAX];
        for (word, node) in &prologue.expressions {
            for (arg, from) in args.iter_mut().zip(&*node.args) {
                *arg = words[from.index()];
            }
            words[*word as usize] = match node.source {
                Source::Op(op) => op.evaluate(&args[..node.args.len()]),
                Source::UniformAt { bank, first, len } => uniforms.word(bank, first + args[0].min(len - 1)),
                Source::Buffer(block) => uniforms.block(block).and_then(|it| it.read(args[0] as usize)).unwrap_or(0),
                source => unreachable!("{source:?} is not uniform"),
            };
        }

        let mut allocated = size_of_val(&words[..]);
        let mut tables = Vec::with_capacity(prologue.tables.len());
        for table in &prologue.tables {
            let (contents, copied) = table.snapshot(uniforms);
            allocated += if copied { size_of_val(&*contents) } else { 0 };
            tables.push(contents);
        }
        let blocks = prologue.blocks.iter().map(|&block| uniforms.block(block).cloned().map(MovableLease::new));
        Constants { words, tables, blocks: blocks.collect(), allocated }
    }
}
