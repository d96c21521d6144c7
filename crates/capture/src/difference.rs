//! Comparing two pictures.

use std::fmt;
use std::path::Path;

use crate::picture::{Effort, Picture, STEP, Samples, narrow, write_png};

/// Where two pictures differ by more than a tolerance. They are laid over each other at their top left corners.
pub struct Difference<'a> {
    pictures: [&'a Picture; 2],
    tolerance: u8,
    /// The number of pixels that differ.
    count: u64,
    /// The top left and the bottom right corner of the box around them, if there are any.
    bounds: Option<[Place; 2]>,
    /// The largest distance, tolerated or not, and the first place that has it.
    largest_distance: u8,
    largest_place: Place,
}

/// A pixel's column and row, from the top left.
type Place = [u32; 2];

const DIFFERENT_COLOR: [u8; 3] = [255, 0, 0];
const TOLERATED_COLOR: [u8; 3] = [40, 90, 255];

impl<'a> Difference<'a> {
    pub fn between(a: &'a Picture, b: &'a Picture, tolerance: u8) -> Self {
        let mut difference =
            Self { pictures: [a, b], tolerance, count: 0, bounds: None, largest_distance: 0, largest_place: [0; 2] };
        for place in places(difference.overlap()) {
            difference.add(place);
        }
        difference
    }

    fn add(&mut self, place @ [x, y]: Place) {
        let distance = self.distance(place);
        if distance > self.largest_distance {
            self.largest_distance = distance;
            self.largest_place = place;
        }
        if distance > self.tolerance {
            let [[left, top], [right, bottom]] = self.bounds.unwrap_or([place; 2]);
            self.bounds = Some([[left.min(x), top.min(y)], [right.max(x), bottom.max(y)]]);
            self.count += 1;
        }
    }

    pub fn is_match(&self) -> bool {
        self.count == 0 && self.sizes_agree()
    }

    fn sizes_agree(&self) -> bool {
        let [a, b] = self.pictures;
        (a.width, a.height) == (b.width, b.height)
    }

    fn overlap(&self) -> (u32, u32) {
        let [a, b] = self.pictures;
        (a.width.min(b.width), a.height.min(b.height))
    }

    /// The largest difference in any channel, in 8-bit steps rounded up. Only two deep pictures count finer ones.
    fn distance(&self, [x, y]: Place) -> u8 {
        let [Some(a), Some(b)] = self.pictures.map(|picture| picture.pixel(x, y)) else { return u8::MAX };
        let deep = self.pictures.iter().all(|picture| picture.deep);
        let channel_distance =
            |(a, b): (u16, u16)| if deep { a.abs_diff(b).div_ceil(STEP) as u8 } else { narrow(a).abs_diff(narrow(b)) };
        a.into_iter().zip(b).map(channel_distance).max().unwrap_or(0)
    }

    /// Writes the first picture in dim grey, with the pixels that differ in red and the tolerated ones in blue.
    /// Pixels that the second picture lacks differ.
    pub fn write(&self, path: &Path) -> Result<(), String> {
        let first = self.pictures[0];
        let color = |place @ [x, y]: Place| match self.distance(place) {
            0 => {
                // Green counts twice, and the four twelfths give a third of the brightness.
                let [red, green, blue, _] = first.pixel(x, y).unwrap_or_default().map(|value| narrow(value) / 12);
                [red + 2 * green + blue; 3]
            }
            distance if distance <= self.tolerance => TOLERATED_COLOR,
            _ => DIFFERENT_COLOR,
        };
        let size = (first.width, first.height);
        let bytes: Vec<u8> = places(size).flat_map(color).collect();
        write_png(path, size, Samples::Rgb(&bytes), Effort::Thorough)
    }
}

fn places((width, height): (u32, u32)) -> impl Iterator<Item = Place> {
    (0..height).flat_map(move |y| (0..width).map(move |x| [x, y]))
}

impl fmt::Display for Difference<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [a, b] = self.pictures;
        let (width, height) = self.overlap();
        if !self.sizes_agree() {
            write!(f, "the sizes differ, {}x{} and {}x{}; where they overlap, ", a.width, a.height, b.width, b.height)?;
        }
        let total = u64::from(width) * u64::from(height);
        write!(f, "{} of {total} pixels differ", self.count)?;
        if self.tolerance > 0 {
            write!(f, " by more than {}", self.tolerance)?;
        }
        if let Some([[left, top], [right, bottom]]) = self.bounds {
            write!(f, ", from ({left}, {top}) to ({right}, {bottom})")?;
        }
        if self.largest_distance > 0 {
            let [x, y] = self.largest_place;
            write!(f, "; the largest difference is {} at ({x}, {y})", self.largest_distance)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use png::BitDepth::{self, *};
    use png::ColorType::{self, *};

    use super::*;

    /// One row. A palette is black, half-transparent grey and white.
    fn row(width: u32, color: ColorType, depth: BitDepth, bytes: &[u8]) -> Picture {
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, width, 1);
        encoder.set_color(color);
        encoder.set_depth(depth);
        if color == Indexed {
            encoder.set_palette(&[0, 0, 0, 85, 85, 85, 255, 255, 255]);
            encoder.set_trns(&[255, 128]);
        }
        encoder.write_header().unwrap().write_image_data(bytes).unwrap();
        Picture::decode(&file).unwrap()
    }

    fn report(a: &Picture, b: &Picture, tolerance: u8) -> (bool, String) {
        let difference = Difference::between(a, b, tolerance);
        (difference.is_match(), difference.to_string())
    }

    #[test]
    fn every_kind_of_file_gives_its_values() {
        let opaque = row(2, Rgb, Eight, &[85, 85, 85, 255, 255, 255]);
        let translucent = row(2, Rgba, Eight, &[85, 85, 85, 128, 255, 255, 255, 255]);
        for (picture, is_opaque) in [
            (row(2, Grayscale, Two, &[0b0111_0000]), true),
            (row(2, Grayscale, Sixteen, &[85, 0, 255, 200]), true),
            (row(2, Rgb, Sixteen, &[85, 85, 85, 85, 85, 85, 255, 255, 255, 255, 255, 255]), true),
            (row(2, GrayscaleAlpha, Eight, &[85, 128, 255, 255]), false),
            (row(2, Indexed, Four, &[0x12]), false),
        ] {
            assert_eq!((report(&picture, &opaque, 0).0, report(&picture, &translucent, 0).0), (is_opaque, !is_opaque));
        }
    }

    #[test]
    fn two_deep_pictures_differ_in_their_last_bit() {
        let a = row(1, Grayscale, Sixteen, &[9, 0]);
        let b = row(1, Grayscale, Sixteen, &[9, 1]);
        assert_eq!((report(&a, &b, 0).0, report(&a, &b, 1).0), (false, true));
    }

    #[test]
    fn the_report_says_how_many_and_where() {
        let a = row(4, Grayscale, Eight, &[0; 4]);
        let b = row(4, Grayscale, Eight, &[2, 3, 0, 9]);
        let text = "2 of 4 pixels differ by more than 2, from (1, 0) to (3, 0); the largest difference is 9 at (3, 0)";
        assert_eq!(report(&a, &b, 2), (false, text.into()));
    }

    #[test]
    fn no_tolerance_covers_another_size() {
        let a = row(1, Grayscale, Eight, &[0]);
        let b = row(2, Grayscale, Eight, &[0; 2]);
        let (matches, text) = report(&a, &b, 255);
        assert!(!matches && text.starts_with("the sizes differ, 1x1 and 2x1"), "{text}");
    }
}
