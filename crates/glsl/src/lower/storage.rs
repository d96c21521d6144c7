//! How each kind of storage is read and written.

use ir::{Bank, Op, Source, Var};

use super::Lowering;
use super::place::{Dynamic, Place, Root};
use crate::limits;
use crate::link::Home;
use crate::log::Result;
use crate::term::Term;
use crate::types::{Base, Type};

/// A longer table of constants is cheaper to look up than to choose among.
const LONGEST_CHOICE: u32 = 8;

/// The optimiser turns an index into an array of at most this many scalars into selects, which need no memory.
const LONGEST_WITHOUT_MEMORY: u32 = 16;

impl<'a> Lowering<'a> {
    /// New variables of the IR.
    pub(super) fn allocate(&mut self, ty: Type) -> Result<Place<'a>> {
        self.check_size(&ty)?;
        let count = ty.scalars();
        self.work += count as usize;
        let first = self.emitter.builder().vars(count);
        Ok(Place::new(ty, Root::Vars { first, count }, 0))
    }

    /// A place that holds these scalars for good.
    pub(super) fn value(&mut self, ty: Type, terms: impl IntoIterator<Item = Term<'a>>) -> Place<'a> {
        let first = self.values.len() as u32;
        self.values.extend(terms);
        Place::new(ty, Root::Values, first)
    }

    pub(super) fn global(&mut self, index: usize) -> Result<Place<'a>> {
        if let Some(known) = &self.globals[index] {
            return Ok(known.clone());
        }
        let global = &self.linked.globals[index];
        let ty = self.linked.whole_type(&global.variable);
        let count = ty.scalars();
        let place = match global.home {
            Home::Private | Home::Colors(_) => self.allocate(ty)?,
            Home::Outputs(first) => Place::new(ty, Root::Vars { first: Var::output(first), count }, 0),
            Home::Inputs(slots) => Place::new(ty, Root::Inputs(slots), 0),
            Home::Uniform(word) => Place::new(ty, Root::Uniforms, word),
            Home::Buffer { block, offset } => {
                Place::new(ty, Root::Buffer(block), offset).with_layout(global.variable.layout)
            }
            Home::State(state) => Place::new(ty, Root::State(state), 0),
        };
        self.globals[index] = Some(place.clone());
        Ok(place)
    }

    /// A place that will always hold what `place` holds now.
    pub(super) fn snapshot(&mut self, place: Place<'a>) -> Place<'a> {
        if !matches!(place.root, Root::Vars { .. }) {
            return place;
        }
        let terms = self.read(&place);
        self.value(place.ty, terms)
    }

    pub(super) fn read(&mut self, place: &Place<'a>) -> Vec<Term<'a>> {
        self.note_access(place);
        let mut terms = Vec::with_capacity(place.ty.scalars() as usize);
        place.for_each_scalar(&mut |offset, base| {
            let term = match place.dynamic {
                Some(dynamic) => self.read_indexed(place.root, offset, dynamic),
                None => self.read_scalar(place.root, offset),
            };
            // A buffer's booleans are true whenever they are not zero (section 2.11.4 of OpenGL 3.3).
            let is_raw_boolean = base == Base::Bool && matches!(place.root, Root::Buffer(_));
            terms.push(if is_raw_boolean { term.binary(Op::INe, 0) } else { term });
        });
        terms
    }

    fn read_scalar(&mut self, root: Root<'a>, offset: u32) -> Term<'a> {
        let emitter = self.emitter;
        match root {
            Root::Vars { first, .. } => emitter.load(first.offset(offset)),
            Root::Values => self.values[offset as usize],
            Root::Constant(scalars) => emitter.bits(scalars[offset as usize]),
            Root::Inputs(slots) => emitter.node(Source::Input(slots.slot(offset)), []),
            // The value of a sampler is the number of its word, and not the texture unit that the word holds.
            Root::Uniforms if self.is_sampler(offset) => {
                self.note_sampler(offset);
                emitter.bits(offset)
            }
            Root::Uniforms => emitter.node(Source::Uniform(Bank::User, offset), []),
            Root::Buffer(block) => emitter.node(Source::Buffer(block as u16), [emitter.bits(4 * offset)]),
            Root::State(state) => {
                let (vector, component) = state.scalar(offset);
                let word = self.state.place(&[vector]) + u32::from(component);
                emitter.node(Source::Uniform(Bank::State, word), [])
            }
        }
    }

    fn read_indexed(&mut self, root: Root<'a>, offset: u32, dynamic: Dynamic<'a>) -> Term<'a> {
        let emitter = self.emitter;
        let from_uniforms = |first: u32| {
            let source = Source::UniformAt { bank: Bank::User, first, len: dynamic.reach() + 1 };
            emitter.node(source, [dynamic.distance()])
        };
        match root {
            Root::Vars { first, .. } => {
                let element = dynamic.indexed(first.offset(offset));
                emitter.term(emitter.builder().load_at(element))
            }
            Root::Uniforms if self.is_sampler(offset) => {
                dynamic.offsets(offset).for_each(|word| self.note_sampler(word));
                dynamic.distance().binary(Op::IAdd, offset)
            }
            Root::Uniforms => from_uniforms(offset),
            Root::Buffer(block) => {
                let word = dynamic.distance().binary(Op::IAdd, offset);
                let byte = word.binary(Op::Shl, 2);
                emitter.node(Source::Buffer(block as u16), [byte])
            }
            Root::Constant(scalars) if dynamic.count > LONGEST_CHOICE => from_uniforms(self.table(scalars) + offset),
            _ => self.read_through_copies(root, offset, dynamic),
        }
    }

    /// The first word of a constant among the uniforms, where it is put the first time.
    fn table(&mut self, scalars: &[u32]) -> u32 {
        *self.tables.entry(scalars.as_ptr()).or_insert_with(|| {
            let first = self.words.len() as u32;
            self.words.extend(scalars);
            first
        })
    }

    /// Indexes what cannot be indexed where it is, by copying each scalar that the index may pick to a variable.
    fn read_through_copies(&mut self, root: Root<'a>, offset: u32, dynamic: Dynamic<'a>) -> Term<'a> {
        let emitter = self.emitter;
        if self.work > limits::OPERATIONS {
            // The shader fails once this node is done, and each of its scalars would make another copy.
            return emitter.bits(0);
        }
        let count = dynamic.count;
        let first = emitter.builder().vars(count);
        self.work += count as usize;
        for (index, offset) in (0..).zip(dynamic.offsets(offset)) {
            emitter.store(first.offset(index), self.read_scalar(root, offset));
        }
        self.note_indexed(first, count);
        self.read_indexed(Root::Vars { first, count }, 0, Dynamic { stride: 1, ..dynamic })
    }

    pub(super) fn write(&mut self, place: &Place<'a>, terms: &[Term<'a>]) {
        let Root::Vars { first, .. } = place.root else { unreachable!("only variables are written") };
        self.note_access(place);
        let mut terms = terms.iter();
        place.for_each_scalar(&mut |offset, _| {
            let Some(&term) = terms.next() else { return };
            match place.dynamic {
                None => self.emitter.store(first.offset(offset), term),
                Some(dynamic) => {
                    let element = dynamic.indexed(first.offset(offset));
                    let value = term.value();
                    self.emitter.builder().store_at(element, value);
                }
            }
        });
    }

    pub(super) fn clear(&mut self, place: &Place<'a>) {
        // One zero in the shader serves every scalar.
        let zero = self.emitter.term(self.emitter.bits(0).value());
        self.write(place, &vec![zero; place.ty.scalars() as usize]);
    }

    /// Counts a read or a write against the limits.
    fn note_access(&mut self, place: &Place) {
        self.work += place.ty.scalars() as usize;
        if place.dynamic.is_some()
            && let Root::Vars { first, count } = place.root
        {
            self.note_indexed(first, count);
        }
    }

    fn note_indexed(&mut self, first: Var, count: u32) {
        if count > LONGEST_WITHOUT_MEMORY && self.indexed.insert(first) {
            self.indexed_scalars = self.indexed_scalars.saturating_add(count);
        }
    }

    fn is_sampler(&self, word: u32) -> bool {
        self.sampler_types.contains_key(&word)
    }

    /// If a uniform word holds a sampler, notes that a look-up may be given it.
    fn note_sampler(&mut self, word: u32) {
        if self.is_sampler(word) && !self.sampler_words.contains(&word) {
            self.sampler_words.push(word);
        }
    }
}
