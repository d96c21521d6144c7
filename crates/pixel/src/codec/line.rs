//! Fits the texels of a block to evenly spaced steps between two colours, as S3TC and BPTC store them.

use crate::number::{limit, round_small};

pub type Color = [i32; 4];

/// One value for each texel. Loops over these vectorize.
type Lanes = [f32; 16];

/// Two quantized endpoints, and the step between them that is nearest to each texel.
pub struct Line {
    pub endpoints: [Color; 2],
    pub indices: [usize; 16],
    pub error: f32,
}

#[inline(always)]
fn lanes(value: impl FnMut(usize) -> f32) -> Lanes {
    std::array::from_fn(value)
}

#[inline(always)]
fn sum(values: Lanes) -> f32 {
    let quarters: [f32; 4] = std::array::from_fn(|i| (values[i] + values[i + 4]) + (values[i + 8] + values[i + 12]));
    (quarters[0] + quarters[1]) + (quarters[2] + quarters[3])
}

/// The texels of a block, component by component.
struct Block([Lanes; 4]);

impl Block {
    /// For each texel, the sum of `term(component, value, texel)` over its components.
    #[inline(always)]
    fn total(&self, term: impl Fn(usize, f32, usize) -> f32) -> Lanes {
        let Self([r, g, b, a]) = self;
        lanes(|i| (term(0, r[i], i) + term(1, g[i], i)) + (term(2, b[i], i) + term(3, a[i], i)))
    }

    fn furthest_from(&self, texel: usize) -> usize {
        let distances = self.total(|c, value, _| (value - self.0[c][texel]) * (value - self.0[c][texel]));
        (0..16).fold(0, |best, i| if distances[i] > distances[best] { i } else { best })
    }

    /// How far along from `a` to `b` the step nearest to each texel is, from 0 to 1, and the squared error.
    fn project(&self, [a, b]: [[f32; 4]; 2], last_step: f32) -> (Lanes, f32) {
        let axis: [f32; 4] = std::array::from_fn(|c| b[c] - a[c]);
        let scale = last_step / axis.iter().map(|value| value * value).sum::<f32>().max(1.0);
        let along = self.total(|c, value, _| (value - a[c]) * axis[c]);
        let shares = lanes(|i| round_small(limit(along[i] * scale, 0.0, last_step)) as f32 / last_step);
        let errors = self.total(|c, value, i| {
            let error = a[c] + axis[c] * shares[i] - value;
            error * error
        });
        (shares, sum(errors))
    }

    /// The endpoints that suit `shares` best, within the range of the texels.
    fn least_squares(&self, shares: &Lanes) -> Option<[Color; 2]> {
        let mean_share = sum(*shares) / 16.0;
        let offsets = lanes(|i| shares[i] - mean_share);
        let spread = sum(lanes(|i| offsets[i] * offsets[i]));
        let ends = self.0.map(|values| {
            let slope = sum(lanes(|i| offsets[i] * values[i])) / spread;
            let start = sum(values) / 16.0 - slope * mean_share;
            let (low, high) = values.iter().fold((values[0], values[0]), |(low, high), &value| {
                (if value < low { value } else { low }, if value > high { value } else { high })
            });
            [start, start + slope].map(|end| round_small(limit(end, low, high)))
        });
        (spread > 0.0).then(|| [0, 1].map(|end| ends.map(|ends| ends[end])))
    }
}

impl Line {
    /// Starts from two texels that are far apart, and improves on them once by least squares.
    /// `quantize` gives an endpoint's code, and `expand` its value. The first index ends up in the lower half.
    pub fn fit(
        texels: &[Color; 16],
        steps: usize,
        quantize: impl Fn(Color) -> Color,
        expand: impl Fn(Color) -> Color,
    ) -> Self {
        let block = Block(std::array::from_fn(|c| lanes(|i| texels[i][c] as f32)));
        let last_step = (steps - 1) as f32;
        let through = |ends: [Color; 2]| {
            let endpoints = ends.map(&quantize);
            (endpoints, block.project(endpoints.map(|code| expand(code).map(|value| value as f32)), last_step))
        };
        let first = block.furthest_from(0);
        let rough = through([texels[first], texels[block.furthest_from(first)]]);
        let refined = block.least_squares(&rough.1.0).map(through).filter(|refined| refined.1.1 < rough.1.1);
        let (endpoints, (shares, error)) = refined.unwrap_or(rough);
        let mut line = Self { endpoints, indices: shares.map(|share| round_small(share * last_step) as usize), error };
        if line.indices[0] >= steps / 2 {
            line.reverse(steps);
        }
        line
    }

    /// Swaps the endpoints of a line with this many steps.
    pub fn reverse(&mut self, steps: usize) {
        self.endpoints.swap(0, 1);
        self.indices = self.indices.map(|index| steps - 1 - index);
    }
}
