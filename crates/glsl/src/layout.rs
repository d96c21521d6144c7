//! Where the scalars of a value lie, in words from its start.

use std::fmt::Write;

use crate::types::{Base, Field, Shape, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MemoryLayout {
    /// With no padding, and matrices by column: everything but uniform blocks.
    Packed,
    /// Section 2.11.4 of OpenGL 3.3. Shared and packed blocks use it too. Each column of a matrix, each element of an
    /// array and each structure starts at a multiple of four words, so `float[2]` takes 8 and `mat2x3` takes 8.
    Std140,
    /// The same, but with matrices stored by row, so `mat2x3` takes 12.
    Std140RowMajor,
}

/// Sizes stop growing here, so that sums of two cannot overflow. Every limit is far below, so nothing that large is
/// ever given storage.
const LARGEST_SIZE: u32 = 1 << 30;

impl MemoryLayout {
    pub const ALL: [MemoryLayout; 3] = [MemoryLayout::Packed, MemoryLayout::Std140, MemoryLayout::Std140RowMajor];

    /// Rounds up the size of an array's element, a structure or a block.
    pub fn pad(self, size: u32) -> u32 {
        if self == MemoryLayout::Packed { size } else { size.next_multiple_of(4) }
    }

    pub fn size(self, ty: &Type) -> u32 {
        match ty {
            Type::Void => 0,
            Type::Numeric(shape) => match self {
                MemoryLayout::Std140 if shape.is_matrix() => 4 * u32::from(shape.columns),
                MemoryLayout::Std140RowMajor if shape.is_matrix() => 4 * u32::from(shape.rows),
                _ => shape.scalars() as u32,
            },
            Type::Sampler(_) => 1,
            Type::Array(element, length) => self.stride(element).saturating_mul(*length).min(LARGEST_SIZE),
            Type::Struct(structure) => structure.sizes[self as usize],
        }
    }

    /// From one element of an array to the next.
    pub fn stride(self, element: &Type) -> u32 {
        self.pad(self.size(element))
    }

    /// From one column of a matrix to the next.
    pub fn column_stride(self, shape: Shape) -> u32 {
        match self {
            MemoryLayout::Std140 if shape.is_matrix() => 4,
            MemoryLayout::Std140RowMajor if shape.is_matrix() => 1,
            _ => shape.rows.into(),
        }
    }

    /// From one component of a column or a vector to the next.
    pub fn row_stride(self, shape: Shape) -> u32 {
        if self == MemoryLayout::Std140RowMajor && shape.is_matrix() { 4 } else { 1 }
    }

    pub fn offset(self, field: &Field) -> u32 {
        field.offsets[self as usize]
    }

    /// Places a member after those that reach to `end`, and returns its offset.
    pub fn append(self, end: &mut u32, ty: &Type) -> u32 {
        let alignment = match ty {
            _ if self == MemoryLayout::Packed => 1,
            // A scalar or a `vec2` is aligned to its own size, and a `vec3` as if it were a `vec4`.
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
                for column in 0..u32::from(shape.columns) {
                    let column_start = first + column * self.column_stride(*shape);
                    for row in 0..u32::from(shape.rows) {
                        visit(column_start + row * self.row_stride(*shape), shape.base);
                    }
                }
            }
            Type::Sampler(_) => visit(first, Base::Int),
            Type::Array(element, length) => {
                let stride = self.stride(element);
                for index in 0..*length {
                    self.for_each_scalar(element, first + index * stride, visit);
                }
            }
            Type::Struct(structure) => {
                for field in &structure.fields {
                    self.for_each_scalar(&field.ty, first + self.offset(field), visit);
                }
            }
        }
    }

    /// Visits each part that the API names, with its name and offset: basic types, and arrays of them. For
    /// `struct { vec2 v[3]; } s[2]` those are `s[0].v` and `s[1].v`. `name` is that of the whole.
    pub fn for_each_leaf(self, ty: &Type, name: &mut String, first: u32, visit: &mut dyn FnMut(&str, &Type, u32)) {
        let own_name = name.len();
        match ty {
            Type::Struct(structure) => {
                for field in &structure.fields {
                    name.extend([".", &field.name]);
                    self.for_each_leaf(&field.ty, name, first + self.offset(field), visit);
                    name.truncate(own_name);
                }
            }
            Type::Array(element, count) if matches!(**element, Type::Struct(_) | Type::Array(..)) => {
                for index in 0..*count {
                    _ = write!(name, "[{index}]");
                    self.for_each_leaf(element, name, first + index * self.stride(element), visit);
                    name.truncate(own_name);
                }
            }
            _ => visit(name, ty, first),
        }
    }
}
