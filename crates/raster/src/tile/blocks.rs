//! Lists the blocks of a tile that each triangle may touch.

use simd::prelude::*;

use super::BLOCKS;
use super::batch::{Entry, Shading};
use super::planes::PLANE;
use super::setup::TRIANGLES;

/// A block of a triangle: the low half of the [`Entry`] of its first quad.
pub type Item = u16;

const fn item(column: usize, row: usize) -> Item {
    4 * (row * BLOCKS + column) as Item
}

/// The items of a row of blocks, from its first.
const ROW: [Item; BLOCKS] = [0, 4, 8, 12, 16, 20, 24, 28, 32, 36, 40, 44, 48, 52, 56, 60];

/// The items of a box of up to two blocks each way, by its height and width less one.
const SMALL_BOXES: [[[Item; 4]; 2]; 2] =
    [[[0; 4], [0, item(1, 0), 0, 0]], [[0, item(0, 1), 0, 0], [0, item(1, 0), item(0, 1), item(1, 1)]]];

/// Items are tested once there are this many. One more triangle and one more row always fit.
const ENOUGH_ITEMS: usize = 128;
const ITEMS: usize = 512;

pub struct Items(pub [Item; ITEMS]);

impl Default for Items {
    fn default() -> Items {
        Items([0; ITEMS])
    }
}

/// An item's block and triangle.
#[inline(always)]
pub fn split(item: Item) -> (usize, usize) {
    (usize::from(item) / 4 % PLANE, usize::from(item >> Entry::TRIANGLE) % TRIANGLES)
}

impl Shading<'_> {
    /// Lists the blocks of the first of `triangles`, and takes their bits away.
    #[inline(never)]
    pub fn list_blocks<S: Isa>(&self, s: S, triangles: &mut u64, Items(items): &mut Items) -> usize {
        simd::outline!(s, {
            let (setup, mut left_over, mut count) = (&*self.setup, *triangles, 0);
            while left_over != 0 && count < ENOUGH_ITEMS {
                let triangle = left_over.trailing_zeros() as usize;
                left_over &= left_over - 1;
                let [left, right, bottom, top] = setup.blocks.of(triangle).to_le_bytes().map(usize::from);
                let owner = (triangle as Item) << Entry::TRIANGLE;
                if (right - left) | (top - bottom) < 2 {
                    let first = owner + item(left, bottom);
                    items[count..][..4].copy_from_slice(
                        &SMALL_BOXES[(top - bottom) % 2][(right - left) % 2].map(|offset| first.wrapping_add(offset)),
                    );
                    count += 1 << (right - left + top - bottom);
                    continue;
                }
                // Each edge's greatest value in each block of a row.
                let (mut values, mut steps) = ([I::splat(s, 0); 4], [0; 4]);
                for ((value, step), edge) in values.iter_mut().zip(&mut steps).zip(&setup.edges).take(self.edges) {
                    *step = 4 * edge.b.of(triangle);
                    *value = I::from_fn(s, |column| 4 * column as i32) * edge.a.of(triangle)
                        + (edge.best.of(triangle) + *step * bottom as i32);
                }
                for row in bottom..top + 1 {
                    let blocks = (values[0] | values[1] | values[2] | values[3]).simd_ge(0).to_bitmask() as u32
                        & ((2 << right) - (1 << left));
                    for (value, step) in values.iter_mut().zip(steps) {
                        *value += step;
                    }
                    let first = owner + item(blocks.trailing_zeros() as usize % BLOCKS, row);
                    items[count..][..BLOCKS].copy_from_slice(&ROW.map(|offset| first.wrapping_add(offset)));
                    count += blocks.count_ones() as usize;
                }
            }
            *triangles = left_over;
            count
        })
    }
}
