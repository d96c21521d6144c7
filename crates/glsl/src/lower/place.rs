//! Places: variables, values and parts of either, before anything is read or written.

use ir::{Indexed, Op, Var};

use crate::builtin::StateUniform;
use crate::layout::MemoryLayout;
use crate::link::InputSlots;
use crate::module::Swizzle;
use crate::term::Term;
use crate::types::{Base, Type};

/// The storage that a place lies in, from whose start its offsets count.
#[derive(Clone, Copy)]
pub enum Root<'a> {
    /// Consecutive variables of the IR. This is the only kind that changes.
    Vars {
        first: Var,
        count: u32,
    },
    /// [`super::Lowering::values`].
    Values,
    Constant(&'a [u32]),
    Inputs(InputSlots),
    /// [`ir::Bank::User`].
    Uniforms,
    /// The uniform block with this index.
    Buffer(u32),
    State(StateUniform),
}

/// The part of an offset that is known only at run time: `index * stride`. An index that is not below `count` means
/// the last, and so does a negative one, since it is compared as unsigned.
#[derive(Clone, Copy)]
pub struct Dynamic<'a> {
    pub index: Term<'a>,
    pub stride: u32,
    pub count: u32,
}

impl<'a> Dynamic<'a> {
    /// What it adds to the offset.
    pub fn distance(self) -> Term<'a> {
        self.distance_in(1)
    }

    /// The same in multiples of `unit`, which divides the stride.
    fn distance_in(self, unit: u32) -> Term<'a> {
        self.index.binary(Op::UMin, self.count - 1).binary(Op::IMul, self.stride / unit)
    }

    /// The most that it can add.
    pub fn reach(self) -> u32 {
        (self.count - 1) * self.stride
    }

    /// Each offset that it can turn `first` into.
    pub fn offsets(self, first: u32) -> impl Iterator<Item = u32> {
        (0..self.count).map(move |index| first + index * self.stride)
    }

    /// One index that does the work of two. In `mat4 m[3]`, `m[i][j]` has the strides 16 and 4, and becomes the
    /// index `4 * i + j` with the stride 4 and the count 12.
    fn combine(self, other: Dynamic<'a>) -> Dynamic<'a> {
        let stride = greatest_common_divisor(self.stride, other.stride);
        let index = self.distance_in(stride).binary(Op::IAdd, other.distance_in(stride));
        Dynamic { index, stride, count: (self.reach() + other.reach()) / stride + 1 }
    }

    /// The variable that it picks, counting from `first`.
    pub fn indexed(self, first: Var) -> Indexed {
        Indexed { first, stride: self.stride, count: self.count, index: self.index.value() }
    }
}

fn greatest_common_divisor(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { greatest_common_divisor(b, a % b) }
}

/// Where the scalars of something lie. Each is at `offset`, plus what `dynamic` adds, plus its own offset within the
/// type. `s[2].v[i].yx` is built up in four calls, and costs no code but for `i` until it is read or written.
#[derive(Clone)]
pub struct Place<'a> {
    pub ty: Type,
    pub root: Root<'a>,
    pub dynamic: Option<Dynamic<'a>>,
    layout: MemoryLayout,
    offset: u32,
    /// For a vector whose components are not consecutive, the own offset of each. A swizzle gives one, and so does a
    /// column of a matrix that is stored by row.
    components: Option<Swizzle>,
}

impl<'a> Place<'a> {
    pub fn new(ty: Type, root: Root<'a>, offset: u32) -> Place<'a> {
        Place { ty, root, dynamic: None, layout: MemoryLayout::Packed, offset, components: None }
    }

    pub fn with_layout(self, layout: MemoryLayout) -> Place<'a> {
        Place { layout, ..self }
    }

    pub fn void() -> Place<'a> {
        Place::constant(Type::Void, &[])
    }

    pub fn constant(ty: Type, scalars: &'a [u32]) -> Place<'a> {
        Place::new(ty, Root::Constant(scalars), 0)
    }

    /// A value all of whose scalars are one input.
    pub fn repeated_input(ty: Type, input: u32) -> Place<'a> {
        Place::new(ty, Root::Inputs(InputSlots { first: input, group: 1, stride: 0 }), 0)
    }

    /// This member in one of an array of blocks. Uniform blocks each have their own buffer, and so a constant index.
    pub fn in_block(self, index: Term<'a>) -> Place<'a> {
        match (self.root, index.constant()) {
            (Root::Buffer(first), Some(index)) => {
                Place { ty: self.ty.element().clone(), root: Root::Buffer(first + index), ..self }
            }
            _ => self.index(index),
        }
    }

    /// An element of an array, a column of a matrix or a component of a vector.
    pub fn index(mut self, index: Term<'a>) -> Place<'a> {
        let (element, count) =
            self.ty.indexed().expect("the checker lets only arrays, matrices and vectors be indexed");
        let added = match (&self.ty, self.components.take()) {
            (_, Some(components)) => choose_component(components, index),
            (&Type::Numeric(shape), _) if shape.is_matrix() => {
                let row_stride = self.layout.row_stride(shape) as u8;
                if row_stride != 1 {
                    let components = [0, 1, 2, 3].map(|row| row * row_stride);
                    self.components = Some(Swizzle { components, length: shape.rows });
                }
                Dynamic { index, stride: self.layout.column_stride(shape), count }
            }
            (Type::Array(..), _) => Dynamic { index, stride: self.layout.stride(&element), count },
            _ => Dynamic { index, stride: 1, count },
        };
        match added.index.constant() {
            Some(index) => self.offset += index.min(added.count - 1) * added.stride,
            None => self.dynamic = Some(self.dynamic.map_or(added, |outer| outer.combine(added))),
        }
        Place { ty: element, ..self }
    }

    pub fn field(self, index: usize) -> Place<'a> {
        let Type::Struct(structure) = &self.ty else { unreachable!("only structures have fields") };
        let field = &structure.fields[index];
        Place { ty: field.ty.clone(), offset: self.offset + self.layout.offset(field), ..self }
    }

    pub fn swizzle(self, mut swizzle: Swizzle) -> Place<'a> {
        // `v.zyx.xx` is `v.zz`.
        if let Some(outer) = self.components {
            swizzle.components = swizzle.components.map(|component| outer.components[usize::from(component)]);
        }
        let ty = self.ty.shape().map_or(Type::Void, |shape| shape.base.vector(swizzle.length).into());
        Place { ty, components: Some(swizzle), ..self }
    }

    /// Visits each scalar in order, with its offset apart from what `dynamic` adds.
    pub fn for_each_scalar(&self, visit: &mut dyn FnMut(u32, Base)) {
        let Some((components, shape)) = self.components.zip(self.ty.shape()) else {
            return self.layout.for_each_scalar(&self.ty, self.offset, visit);
        };
        for &component in components.as_slice() {
            visit(self.offset + u32::from(component), shape.base);
        }
    }
}

/// An index into scattered components has no stride, so it selects the offset: `v.zx[i]` is `v[i == 0 ? 2 : 0]`.
fn choose_component(components: Swizzle, index: Term) -> Dynamic {
    let mut offset = index.float(0.0);
    let mut count = 1;
    for (position, &component) in (0_u32..).zip(components.as_slice()) {
        offset = index.binary(Op::IEq, position).select(u32::from(component), offset);
        count = count.max(u32::from(component) + 1);
    }
    Dynamic { index: offset, stride: 1, count }
}
