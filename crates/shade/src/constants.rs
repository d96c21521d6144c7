//! The part of a shader that is the same in all lanes throughout a draw, and is worked out once when it is recorded.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use ir::{Bank, Node, Source, Value};
use pixel::{Lease, MovableLease};

use crate::code::{Code, Inst, Kind, Recipe};
use crate::texture::SRGB_TABLE;
use crate::{Texture, TextureKey};

/// All that a shader may read and that stays the same throughout a draw.
#[derive(Clone, Copy, Debug, Default)]
pub struct Uniforms<'a> {
    /// In the order of [`Bank`].
    pub banks: [&'a [u32]; 4],
    /// The bytes that each uniform block is bound to.
    pub blocks: &'a [Option<Lease>],
    /// By sampler. Each must have the key that the program was made for.
    pub textures: &'a [Option<Arc<Texture>>],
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
    /// The [`Prologue::id`] that it was made by.
    pub(crate) maker: u64,
    /// The value of each uniform expression.
    pub(crate) words: Vec<u32>,
    /// The contents of each [`Table`]. Draws share one for as long as it does not change.
    pub(crate) tables: Vec<Arc<[u32]>>,
    /// The uniform blocks that lanes index for themselves. These are read where they are, when the draw runs.
    pub(crate) blocks: Vec<Option<MovableLease>>,
    pub(crate) textures: Vec<Option<Arc<Texture>>>,
    /// Set once a batch has reached [`crate::LOOP_LIMIT`]. No further batch then runs with these constants.
    pub(crate) cut_off: AtomicBool,
    /// The bytes that were allocated for this snapshot, without the tables that it shares with an earlier one.
    allocated: usize,
}

impl Constants {
    pub fn allocated_bytes(&self) -> usize {
        self.allocated
    }

    pub fn textures(&self) -> impl Iterator<Item = &Arc<Texture>> {
        self.textures.iter().flatten()
    }

    /// The uniform blocks that the shader reads while it runs.
    pub fn blocks(&self) -> impl Iterator<Item = &MovableLease> {
        self.blocks.iter().flatten()
    }

    /// All the storage that the shader reads while it runs.
    pub fn leases(&self) -> impl Iterator<Item = &MovableLease> {
        self.blocks().chain(self.textures().flat_map(|texture| texture.leases()))
    }

    /// Where each image is now, in the order of their numbers: the sRGB table, and then each texture's in turn.
    #[inline]
    pub(crate) fn image_addresses(&self, addresses: &mut Vec<usize>) {
        addresses.clear();
        addresses.push(SRGB_TABLE.as_ptr().expose_provenance());
        for texture in self.textures() {
            addresses.extend(texture.leases().map(|image| image.as_ptr().expose_provenance()));
        }
    }

    #[inline]
    pub fn is_cut_off(&self) -> bool {
        self.cut_off.load(Ordering::Relaxed)
    }
}

/// The number of the first image of a sampler's texture: see [`Constants::image_addresses`].
#[inline]
pub(crate) fn first_image(textures: &[Option<Arc<Texture>>], sampler: u16) -> u32 {
    1 + textures[..usize::from(sampler)].iter().flatten().map(|texture| texture.leases().len() as u32).sum::<u32>()
}

/// Equal constants give a program the same results.
impl PartialEq for Constants {
    fn eq(&self, other: &Constants) -> bool {
        fn leases(blocks: &[Option<MovableLease>]) -> impl Iterator<Item = Option<&Lease>> {
            blocks.iter().map(|block| block.as_ref().map(MovableLease::get))
        }
        self.maker == other.maker
            && self.words == other.words
            && self.tables.iter().map(Arc::as_ptr).eq(other.tables.iter().map(Arc::as_ptr))
            && self.textures().map(Arc::as_ptr).eq(other.textures().map(Arc::as_ptr))
            && leases(&self.blocks).eq(leases(&other.blocks))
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
    /// Zeros follow the contents, because four words are read at a time.
    const PADDING: usize = 3;

    /// The table's present contents, and whether they had to be copied.
    fn snapshot(&self, uniforms: &Uniforms) -> (Arc<[u32]>, bool) {
        let len = self.words.len();
        // A bank may end before the table does, as the local parameters of an ARB program do.
        let rest = uniforms.banks[self.bank as usize].get(self.words.start as usize..).unwrap_or_default();
        let present = &rest[..len.min(rest.len())];
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        let same =
            !latest.is_empty() && latest.starts_with(present) && latest[present.len()..].iter().all(|&word| word == 0);
        if !same {
            *latest =
                present.iter().copied().chain(std::iter::repeat_n(0, len + Table::PADDING - present.len())).collect();
        }
        (latest.clone(), !same)
    }
}

/// The uniform arrays and blocks that a program's lanes index for themselves.
#[derive(Debug, Default)]
pub(crate) struct Indexed {
    /// Sorted by bank and first word. No two overlap.
    tables: Vec<Table>,
    /// Sorted.
    blocks: Vec<u16>,
}

impl Indexed {
    pub fn of(program: &ir::Program) -> Indexed {
        let mut indexed = Indexed::default();
        let mut ranges = Vec::new();
        for inst in &program.insts {
            match *inst {
                ir::Inst::Varying(Node { source: Source::UniformAt { bank, first, len }, .. }) => {
                    ranges.push((bank, first..first + len));
                }
                ir::Inst::Varying(Node { source: Source::Buffer(block), .. }) => indexed.blocks.push(block),
                _ => {}
            }
        }
        indexed.blocks.sort_unstable();
        indexed.blocks.dedup();

        // The IR is scalar, so `m[i]` of a `mat4` array is sixteen ranges, each a word after the last. They become one.
        ranges.sort_unstable_by_key(|(bank, words)| (*bank as u8, words.start));
        for (bank, words) in ranges {
            match indexed.tables.last_mut() {
                Some(last) if last.bank == bank && words.start < last.words.end => {
                    last.words.end = last.words.end.max(words.end);
                }
                _ => indexed.tables.push(Table { bank, words, latest: Mutex::default() }),
            }
        }
        indexed
    }

    /// The number of the table that holds a word which lanes index from, and the word's place in that table.
    pub fn table_of(&self, bank: Bank, first: u32) -> (u16, u32) {
        let after = self.tables.partition_point(|table| (table.bank as u8, table.words.start) <= (bank as u8, first));
        ((after - 1) as u16, first - self.tables[after - 1].words.start)
    }

    /// The place of a uniform block in [`Constants::blocks`].
    pub fn place_of(&self, block: u16) -> u16 {
        self.blocks.partition_point(|&other| other < block) as u16
    }
}

/// How to fill in [`Constants`].
#[derive(Debug)]
pub(crate) struct Prologue {
    /// Never the same for two of these, and never 0.
    pub id: u64,
    /// The words, with the literals in place that recipes use.
    template: Vec<u32>,
    /// Each word that comes straight from a bank, with its place there.
    loads: Vec<(u32, Bank, u32)>,
    /// Each other word with its recipe, in order. The operands are word numbers.
    recipes: Vec<(u32, Recipe, Inst)>,
    indexed: Indexed,
    textures: Vec<Option<TextureKey>>,
}

impl Prologue {
    /// Takes the recipes out of `code`, and leaves the numbers of their words.
    pub fn take_from(code: &mut Code, indexed: Indexed, textures: &[Option<TextureKey>]) -> Prologue {
        static NEXT_ID: AtomicU64 = AtomicU64::new(1);
        let mut prologue = Prologue {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            template: Vec::new(),
            loads: Vec::new(),
            recipes: Vec::new(),
            indexed,
            textures: textures.to_vec(),
        };
        for at in 0..code.insts.len() {
            let mut inst = code.insts[at];
            let Kind::Uniform(recipe) = inst.kind else { continue };
            for arg in inst.args_mut() {
                *arg = Value(match code[*arg].kind {
                    Kind::Literal(bits) => prologue.add_word(bits),
                    Kind::Word(word) => word,
                    kind => unreachable!("{kind:?} is not constant"),
                });
            }
            let word = prologue.add_word(0);
            match recipe {
                Recipe::Bank(bank, index) => prologue.loads.push((word, bank, index)),
                _ => prologue.recipes.push((word, recipe, inst)),
            }
            code.insts[at] = Inst::new(Kind::Word(word), &[]);
        }
        code.remove_dead();
        prologue
    }

    fn add_word(&mut self, bits: u32) -> u32 {
        self.template.push(bits);
        self.template.len() as u32 - 1
    }

    pub fn run(&self, uniforms: &Uniforms) -> Constants {
        // Look-ups were compiled to stay within textures of these kinds, and within no others.
        let keys = uniforms.textures.iter().map(|texture| texture.as_ref().map(|texture| texture.key()));
        assert!(keys.eq(self.textures.iter().copied()), "the program was made for other textures");

        let words = self.words(uniforms);
        let mut allocated = size_of_val(&words[..]) + size_of_val(uniforms.textures);
        let mut tables = Vec::with_capacity(self.indexed.tables.len());
        for table in &self.indexed.tables {
            let (contents, copied) = table.snapshot(uniforms);
            allocated += if copied { size_of_val(&*contents) } else { 0 };
            tables.push(contents);
        }
        let blocks = self.indexed.blocks.iter().map(|&block| uniforms.block(block).cloned().map(MovableLease::new));
        Constants {
            maker: self.id,
            words,
            tables,
            blocks: blocks.collect(),
            textures: uniforms.textures.to_vec(),
            cut_off: AtomicBool::new(false),
            allocated,
        }
    }

    fn words(&self, uniforms: &Uniforms) -> Vec<u32> {
        let mut words = self.template.clone();
        for &(word, bank, index) in &self.loads {
            words[word as usize] = uniforms.word(bank, index);
        }
        let mut args = [0; 4];
        for (word, recipe, inst) in &self.recipes {
            for (arg, from) in args.iter_mut().zip(inst.args()) {
                *arg = words[from.index()];
            }
            words[*word as usize] = match *recipe {
                Recipe::Op(op) => op.evaluate(&args[..inst.args().len()]),
                Recipe::Bank(bank, index) => uniforms.word(bank, index),
                Recipe::BankAt { bank, first, len } => uniforms.word(bank, first + args[0].min(len - 1)),
                Recipe::Block(block) => uniforms.block(block).and_then(|it| it.read(args[0] as usize)).unwrap_or(0),
                Recipe::FirstImage(sampler) => first_image(uniforms.textures, sampler),
                Recipe::Texture(sampler, field) => {
                    uniforms.textures[usize::from(sampler)].as_ref().map_or(0, |texture| texture.field(field))
                }
            };
        }
        words
    }
}
