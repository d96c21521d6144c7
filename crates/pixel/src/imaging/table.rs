//! Colour tables, which replace components, and palettes, which turn indices into colours.

use super::{Color, acting_components, colors_mut, kept};
use crate::number::limit;
use crate::transfer::table_index;
use crate::{Components, Converter, Format, Image, Options};

#[derive(Clone, Debug, PartialEq)]
pub struct ColorTable {
    components: Components,
    entries: Vec<Color>,
}

impl ColorTable {
    /// A table of `len` zero entries.
    pub fn new(components: Components, len: usize) -> Self {
        Self { components, entries: vec![kept(components, [0.0; 4], 1.0); len] }
    }

    pub fn components(&self) -> Components {
        self.components
    }

    /// The entries, with luminance and intensity in red.
    pub fn entries(&self) -> &[Color] {
        &self.entries
    }

    /// Replaces the entries from `start` with `colors`, limited to [0, 1].
    pub fn set(&mut self, start: usize, colors: &[Color]) {
        for (entry, color) in self.entries[start..].iter_mut().zip(colors) {
            *entry = kept(self.components, color.map(|value| limit(value, 0.0, 1.0)), 1.0);
        }
    }

    /// Looks up each component that the table has, by its own value. An empty table changes nothing.
    pub fn apply(&self, image: &mut Image) {
        if self.entries.is_empty() {
            return;
        }
        let acting = acting_components(self.components);
        for color in colors_mut(image) {
            for (value, acting) in color.iter_mut().zip(acting) {
                if let Some(component) = acting {
                    *value = self.entries[table_index(*value, self.entries.len())][component];
                }
            }
        }
    }

    /// Uses the table, whose size is a power of two, as the palette of 8- or 16-bit `indices`.
    /// `colors` has their extent.
    pub fn expand(&self, indices: &Image, colors: &mut Image) {
        let bytes = colors.format().bytes();
        let len = self.entries.len();
        if len == 0 {
            return;
        }
        let mut palette = vec![0; len * bytes];
        let converter = Converter::new(Format::RGBA32F.into(), colors.format().into(), &Options::PLAIN);
        converter.row(bytemuck::cast_slice(&self.entries), &mut palette, len);
        let indices = indices.bytes().chunks_exact(indices.format().bytes());
        for (color, index) in colors.bytes_mut().chunks_exact_mut(bytes).zip(indices) {
            let index = index.iter().rev().fold(0, |index, &byte| (index << 8) | usize::from(byte));
            color.copy_from_slice(&palette[(index & (len - 1)) * bytes..][..bytes]);
        }
    }
}
