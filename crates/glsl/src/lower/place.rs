//! Places: variables, values and parts of either, and how each kind of storage is read and written.

use ir::{Bank, Indexed, Op, Source, Var};

use super::Lowering;
use crate::builtin::StateUniform;
use crate::layout::MemoryLayout;
use crate::link::Home;
use crate::log::Result;
use crate::module::Swizzle;
use crate::term::Term;
use crate::types::{Base, Type};

#[derive(Clone, Copy)]
enum Root<'a> {
    /// The only kind that changes. It has this many variables.
    Vars(Var, u32),
    /// Offsets are into [`Lowering::values`].
    Values,
    Constant(&'a [u32]),
    Inputs {
        first: u32,
        group: u32,
        stride: u32,
    },
    /// Offsets are into [`Bank::User`].
    Uniforms,
    Buffer(u32),
    State(StateUniform),
}

/// Adds `index * stride` to an offset. An index that is not below `count` means the last.
#[derive(Clone, Copy)]
struct Dynamic<'a> {
    index: Term<'a>,
    stride: u32,
    count: u32,
}

impl<'a> Dynamic<'a> {
    /// The distance that it adds, in multiples of `unit`.
    fn scaled(self, unit: u32) -> Term<'a> {
        self.index.binary(Op::UMin, self.count - 1).binary(Op::IMul, self.stride / unit)
    }

    fn reach(self) -> u32 {
        (self.count - 1) * self.stride
    }

    fn offsets(self, first: u32) -> impl Iterator<Item = u32> {
        (0..self.count).map(move |index| first + index * self.stride)
    }

    fn combine(self, other: Dynamic<'a>) -> Dynamic<'a> {
        let (mut stride, mut rest) = (self.stride, other.stride);
        while rest != 0 {
            (stride, rest) = (rest, stride % rest);
        }
        let index = self.scaled(stride).binary(Op::IAdd, other.scaled(stride));
        Dynamic { index, stride, count: (self.reach() + other.reach()) / stride + 1 }
    }

    fn indexed(self, first: Var) -> Indexed {
        Indexed { first, stride: self.stride, count: self.count, index: self.index.value() }
    }
}

#[derive(Clone)]
pub struct Place<'a> {
    pub ty: Type,
    root: Root<'a>,
    layout: MemoryLayout,
    offset: u32,
    dynamic: Option<Dynamic<'a>>,
    /// For a vector whose components are not consecutive, the further offset of each.
    components: Option<Swizzle>,
}

impl<'a> Place<'a> {
    fn new(ty: Type, root: Root<'a>, offset: u32) -> Place<'a> {
        Place { ty, root, layout: MemoryLayout::Packed, offset, dynamic: None, components: None }
    }

    pub fn void() -> Place<'a> {
        Place::constant(Type::Void, &[])
    }

    pub fn constant(ty: Type, scalars: &'a [u32]) -> Place<'a> {
        Place::new(ty, Root::Constant(scalars), 0)
    }

    /// A value all of whose scalars are one input.
    pub fn repeated_input(ty: Type, input: u32) -> Place<'a> {
        Place::new(ty, Root::Inputs { first: input, group: 1, stride: 0 }, 0)
    }

    /// One of an array of blocks. Uniform blocks each have their own buffer, and so a constant index.
    pub fn in_block(self, index: Term<'a>) -> Place<'a> {
        match (self.root, index.constant()) {
            (Root::Buffer(first), Some(index)) => {
                Place { ty: self.ty.element().clone(), root: Root::Buffer(first + index), ..self }
            }
            _ => self.index(index),
        }
    }

    pub fn index(mut self, mut index: Term<'a>) -> Place<'a> {
        let (element, mut count) =
            self.ty.indexed().expect("the checker lets only arrays, matrices and vectors be indexed");
        let mut stride = 1;
        match (&self.ty, self.components.take()) {
            (_, Some(components)) => {
                let offsets = (0..).zip(components.as_slice().iter().map(|&offset| u32::from(offset)));
                let chosen = offsets.fold(index.float(0.0), |other, (at, offset)| {
                    index.binary(Op::IEq, at as u32).select(offset, other)
                });
                (index, count) = (chosen, components.as_slice().iter().max().map_or(1, |&last| u32::from(last) + 1));
            }
            (&Type::Numeric(shape), _) if shape.is_matrix() => {
                stride = self.layout.column_stride(shape);
                let row_step = self.layout.row_stride(shape);
                let components = [0, 1, 2, 3].map(|row| row * row_step as u8);
                self.components = (row_step != 1).then_some(Swizzle { components, length: shape.rows });
            }
            (Type::Array(..), _) => stride = self.layout.stride(&element),
            _ => {}
        }
        let dynamic = Dynamic { index, stride, count };
        match index.constant() {
            Some(index) => self.offset += index.min(count - 1) * stride,
            None => self.dynamic = Some(self.dynamic.map_or(dynamic, |outer| outer.combine(dynamic))),
        }
        Place { ty: element, ..self }
    }

    pub fn field(self, index: usize) -> Place<'a> {
        let Type::Struct(structure) = &self.ty else { unreachable!("only structures have fields") };
        let field = &structure.fields[index];
        Place { ty: field.ty.clone(), offset: self.offset + self.layout.offset(field), ..self }
    }

    pub fn swizzle(self, mut swizzle: Swizzle) -> Place<'a> {
        if let Some(outer) = self.components {
            swizzle.components = swizzle.components.map(|component| outer.components[usize::from(component)]);
        }
        let ty = self.ty.shape().map_or(Type::Void, |shape| shape.base.vector(swizzle.length).into());
        Place { ty, components: Some(swizzle), ..self }
    }

    fn for_each_scalar(&self, visit: &mut dyn FnMut(u32, Base)) {
        match (self.components, self.ty.shape()) {
            (Some(components), Some(shape)) => {
                components
                    .as_slice()
                    .iter()
                    .for_each(|&component| visit(self.offset + u32::from(component), shape.base));
            }
            _ => self.layout.for_each_scalar(&self.ty, self.offset, visit),
        }
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn allocate(&mut self, ty: Type) -> Result<Place<'a>> {
        self.check_size(&ty)?;
        let size = ty.scalars();
        self.work += size as usize;
        Ok(Place::new(ty, Root::Vars(self.emitter.builder().vars(size), size), 0))
    }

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
        let place = match global.home {
            Home::Private | Home::Colors(_) => self.allocate(ty)?,
            Home::Outputs(first) => Place::new(ty.clone(), Root::Vars(Var::output(first), ty.scalars()), 0),
            Home::Inputs { first, group, stride } => Place::new(ty, Root::Inputs { first, group, stride }, 0),
            Home::Uniform(word) => Place::new(ty, Root::Uniforms, word),
            Home::Buffer { block, offset } => {
                Place { layout: global.variable.layout, ..Place::new(ty, Root::Buffer(block), offset) }
            }
            Home::State(state) => Place::new(ty, Root::State(state), 0),
        };
        Ok(self.globals[index].insert(place).clone())
    }

    /// A place that will always hold what `place` holds now.
    pub(super) fn snapshot(&mut self, place: Place<'a>) -> Place<'a> {
        if !matches!(place.root, Root::Vars(..)) {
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
            // A buffer's booleans are true whenever they are not zero.
            terms.push(if base == Base::Bool && matches!(place.root, Root::Buffer(_)) {
                term.binary(Op::INe, 0)
            } else {
                term
            });
        });
        terms
    }

    fn read_scalar(&mut self, root: Root<'a>, offset: u32) -> Term<'a> {
        let emitter = self.emitter;
        match root {
            Root::Vars(first, _) => emitter.load(first.offset(offset)),
            Root::Values => self.values[offset as usize],
            Root::Constant(scalars) => emitter.bits(scalars[offset as usize]),
            Root::Inputs { first, group, stride } => {
                emitter.node(Source::Input(first + offset / group * stride + offset % group), [])
            }
            Root::Uniforms if self.note_sampler(offset) => emitter.bits(offset),
            Root::Uniforms => emitter.node(Source::Uniform(Bank::User, offset), []),
            Root::Buffer(block) => emitter.node(Source::Buffer(block as u16), [emitter.bits(4 * offset)]),
            Root::State(state) => {
                let (vector, component) = state.scalar(offset);
                emitter.node(Source::Uniform(Bank::State, self.state.place(&[vector]) + u32::from(component)), [])
            }
        }
    }

    fn read_indexed(&mut self, root: Root<'a>, offset: u32, dynamic: Dynamic<'a>) -> Term<'a> {
        /// A longer table of constants is cheaper to look up than to choose among.
        const LONGEST_CHOICE: u32 = 8;
        let emitter = self.emitter;
        let from_words = |first| {
            emitter.node(Source::UniformAt { bank: Bank::User, first, len: dynamic.reach() + 1 }, [dynamic.scaled(1)])
        };
        let first = match root {
            Root::Vars(first, _) => {
                let element = dynamic.indexed(first.offset(offset));
                return emitter.term(emitter.builder().load_at(element));
            }
            Root::Uniforms if self.note_sampler(offset) => {
                dynamic.offsets(offset).for_each(|word| _ = self.note_sampler(word));
                return dynamic.scaled(1).binary(Op::IAdd, offset);
            }
            Root::Uniforms => return from_words(offset),
            Root::Buffer(block) => {
                return emitter.node(
                    Source::Buffer(block as u16),
                    [dynamic.scaled(1).binary(Op::IAdd, offset).binary(Op::Shl, 2)],
                );
            }
            Root::Constant(scalars) if dynamic.count > LONGEST_CHOICE => {
                let table = *self.tables.entry(scalars.as_ptr()).or_insert_with(|| {
                    self.words.extend(scalars);
                    (self.words.len() - scalars.len()) as u32
                });
                return from_words(table + offset);
            }
            _ if self.work > crate::limits::OPERATIONS => return emitter.bits(0),
            _ => emitter.builder().vars(dynamic.count),
        };
        // Nothing else can be indexed where it is, so the candidates are copied to variables.
        self.work += dynamic.count as usize;
        (0..)
            .zip(dynamic.offsets(offset))
            .for_each(|(index, offset)| emitter.store(first.offset(index), self.read_scalar(root, offset)));
        self.note_indexed(first, dynamic.count);
        self.read_indexed(Root::Vars(first, dynamic.count), 0, Dynamic { stride: 1, ..dynamic })
    }

    pub(super) fn write(&mut self, place: &Place<'a>, terms: &[Term<'a>]) {
        let (Root::Vars(first, _), mut terms) = (place.root, terms.iter()) else {
            unreachable!("only variables are written")
        };
        self.note_access(place);
        place.for_each_scalar(&mut |offset, _| match (terms.next(), place.dynamic) {
            (Some(&term), None) => self.emitter.store(first.offset(offset), term),
            (Some(term), Some(dynamic)) => {
                let (element, value) = (dynamic.indexed(first.offset(offset)), term.value());
                self.emitter.builder().store_at(element, value);
            }
            (None, _) => {}
        });
    }

    pub(super) fn clear(&mut self, place: &Place<'a>) {
        let zero = self.emitter.term(self.emitter.bits(0).value());
        self.write(place, &vec![zero; place.ty.scalars() as usize]);
    }

    fn note_access(&mut self, place: &Place) {
        self.work += place.ty.scalars() as usize;
        if let (Root::Vars(first, size), Some(_)) = (place.root, place.dynamic) {
            self.note_indexed(first, size);
        }
    }

    /// Short arrays become selects, and need no memory.
    fn note_indexed(&mut self, first: Var, size: u32) {
        if size > 16 && self.indexed.insert(first) {
            self.indexed_scalars = self.indexed_scalars.saturating_add(size);
        }
    }

    /// Whether a uniform word holds a sampler, which a look-up may then be given.
    fn note_sampler(&mut self, word: u32) -> bool {
        let is_sampler = self.sampler_types.contains_key(&word);
        if is_sampler && !self.sampler_words.contains(&word) {
            self.sampler_words.push(word);
        }
        is_sampler
    }
}
