//! The histogram and the minimum and maximum of the colours that pass by.

use super::{Color, colors, kept};
use crate::transfer::table_index;
use crate::{Components, Image};

#[derive(Clone, Debug, PartialEq)]
pub struct Histogram {
    components: Components,
    counts: Vec<[u32; 4]>,
}

impl Histogram {
    pub fn new(components: Components, width: usize) -> Self {
        Self { components, counts: vec![[0; 4]; width] }
    }

    pub fn components(&self) -> Components {
        self.components
    }

    /// The counts, with luminance in red. Components that the histogram lacks stay zero.
    pub fn counts(&self) -> &[[u32; 4]] {
        &self.counts
    }

    pub fn reset(&mut self) {
        self.counts.fill([0; 4]);
    }

    pub fn add(&mut self, image: &Image) {
        let len = self.counts.len();
        let counted = kept(self.components, [1.0; 4], 0.0);
        for component in (0..4).filter(|&component| len > 0 && counted[component] != 0.0) {
            for color in colors(image) {
                let count = &mut self.counts[table_index(color[component], len)][component];
                *count = count.saturating_add(1);
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Minmax {
    components: Components,
    minimum: Color,
    maximum: Color,
}

impl Minmax {
    pub fn new(components: Components) -> Self {
        Self { components, minimum: [f32::MAX; 4], maximum: [f32::MIN; 4] }
    }

    /// The minimum and the maximum, with luminance in red. Components that the table lacks are zero.
    pub fn range(&self) -> [Color; 2] {
        [self.minimum, self.maximum].map(|color| kept(self.components, color, 0.0))
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.components);
    }

    pub fn add(&mut self, image: &Image) {
        for color in colors(image) {
            for (component, &value) in color.iter().enumerate() {
                if value < self.minimum[component] {
                    self.minimum[component] = value;
                }
                if value > self.maximum[component] {
                    self.maximum[component] = value;
                }
            }
        }
    }
}
