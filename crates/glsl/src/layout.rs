//! Where the scalars of a value lie, in words from its start.

use std::fmt::Write;

use crate::types::{Base, Field, Shape, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// With no padding, and matrices by column: everything but uniform blocks.
    Packed,
    /// Section 2.11.4 of OpenGL 3.3. Shared and packed blocks use it too.
    Std140,
    Std140RowMajor,
}

/// Sizes stop growing here, so that sums of two cannot overflow. Every limit is far below, so nothing that large is
/// ever given storage.
const LARGEST_SIZE: u32 = 1 << 30;

impl Layout {
    pub const ALL: [Layout; 3] = [Layout::Packed, Layout::Std140, Layout::Std140RowMajor];

    /// Rounds up the size of an array's element, a structure or a block.
    pub fn pad(self, size: u32) -> u32 {
        if self == Layout::Packed { size } else { size.next_multiple_of(4) }
    }

    pub fn size(self, ty: &Type) -> u32 {
        match ty {
            Type::Void => 0,
            Type::Numeric(shape) if self == Layout::Packed || !shape.is_matrix() => shape.scalars() as u32,
            Type::Numeric(shape) => 4 * u32::from(if self == Layout::Std140 { shape.columns } else { shape.rows }),
            Type::Sampler(_) => 1,
            Type::Array(element, length) => self.stride(element).saturating_mul(*length).min(LARGEST_SIZE),
            Type::Struct(structure) => structure.sizes[self as usize],
        }
    }

    /// From one element of an array to the next.
    pub fn stride(self, element: &Type) -> u32 {
        self.pad(self.size(element))
    }

    /// From one column to the next, and from one row to the next.
    pub fn steps(self, shape: Shape) -> (u32, u32) {
        match self {
            Layout::Std140 if shape.is_matrix() => (4, 1),
            Layout::Std140RowMajor if shape.is_matrix() => (1, 4),
            _ => (shape.rows.into(), 1),
        }
    }

    pub fn offset(self, field: &Field) -> u32 {
        field.offsets[self as usize]
    }

    /// Places a member after those that reach to `end`, and returns its offset.
    pub fn append(self, end: &mut u32, ty: &Type) -> u32 {
        let alignment = match ty {
            _ if self == Layout::Packed => 1,
            Type::Numeric(shape) if shape.scalars() <= 2 => shape.rows.into(),
            _ => 4,
        };
        let offset = end.next_multiple_of(alignment);
        *end = (offset + self.size(ty)).min(LARGEST_SIZE);
        offset
    }

    /// Visits each scalar in the order of the language, with its offset. A sampler is an integer.
    pub fn for_each_scalar(self, ty: &Type, first: u32, visit: &mut dyn FnMut(u32, Base)) {
        match ty {
            Type::Void => {}
            Type::Numeric(shape) => {
                let (column_step, row_step) = self.steps(*shape);
                for column in 0..u32::from(shape.columns) {
                    (0..shape.rows.into())
                        .for_each(|row: u32| visit(first + column * column_step + row * row_step, shape.base));
                }
            }
            Type::Sampler(_) => visit(first, Base::Int),
            Type::Array(element, length) => {
                let stride = self.stride(element);
                (0..*length).for_each(|index| self.for_each_scalar(element, first + index * stride, visit));
            }
            Type::Struct(structure) => {
                structure
                    .fields
                    .iter()
                    .for_each(|field| self.for_each_scalar(&field.ty, first + self.offset(field), visit));
            }
        }
    }

    /// Visits each part that the API names, with its name and offset: basic types, and arrays of them.
    pub fn for_each_leaf(self, ty: &Type, name: &mut String, first: u32, visit: &mut dyn FnMut(&str, &Type, u32)) {
        let length = name.len();
        match ty {
            Type::Struct(structure) => {
                for field in &structure.fields {
                    name.extend([".", &field.name]);
                    self.for_each_leaf(&field.ty, name, first + self.offset(field), visit);
                    name.truncate(length);
                }
            }
            Type::Array(element, count) if matches!(**element, Type::Struct(_) | Type::Array(..)) => {
                for index in 0..*count {
                    _ = write!(name, "[{index}]");
                    self.for_each_leaf(element, name, first + index * self.stride(element), visit);
                    name.truncate(length);
                }
            }
            _ => visit(name, ty, first),
        }
    }
}
