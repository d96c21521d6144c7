//! Fits the texels of a block to evenly spaced steps between two colours, as S3TC and BPTC store them.

pub type Color = [i32; 4];

/// Steps in sixty-fourths of the way from the first endpoint to the second.
pub const WEIGHTS_2: [i32; 4] = [0, 21, 43, 64];
pub const WEIGHTS_4: [i32; 16] = [0, 4, 9, 13, 17, 21, 26, 30, 34, 38, 43, 47, 51, 55, 60, 64];

/// Two quantized endpoints, and the step between them that is nearest to each texel.
pub struct Line {
    pub endpoints: [Color; 2],
    pub indices: [usize; 16],
    pub error: i64,
}

fn distance(a: Color, b: Color) -> i64 {
    a.into_iter().zip(b).map(|(a, b)| i64::from(a - b).pow(2)).sum()
}

impl Line {
    /// Starts from two texels that are far apart, and improves on them once by least squares.
    /// `quantize` gives an endpoint's code, and `expand` its value. The first index ends up in the lower half.
    pub fn fit(
        texels: &[Color; 16],
        weights: &[i32],
        quantize: impl Fn(Color) -> Color,
        expand: impl Fn(Color) -> Color,
    ) -> Self {
        let through = |ends: [Color; 2]| {
            let endpoints = ends.map(&quantize);
            Self::assign(texels, weights, endpoints, endpoints.map(&expand))
        };
        let furthest = |from: Color| texels.iter().copied().max_by_key(|&texel| distance(from, texel)).unwrap_or(from);
        let first = furthest(texels[0]);
        let mut line = through([first, furthest(first)]);
        if let Some(refined) =
            line.least_squares(texels, weights).map(through).filter(|refined| refined.error < line.error)
        {
            line = refined;
        }
        if line.indices[0] >= weights.len() / 2 {
            line.reverse(weights.len());
        }
        line
    }

    /// Swaps the endpoints of a line with this many steps.
    pub fn reverse(&mut self, steps: usize) {
        self.endpoints.swap(0, 1);
        self.indices = self.indices.map(|index| steps - 1 - index);
    }

    fn assign(texels: &[Color; 16], weights: &[i32], endpoints: [Color; 2], [a, b]: [Color; 2]) -> Self {
        let mut steps = [[0; 4]; 16];
        for (step, weight) in steps.iter_mut().zip(weights) {
            *step = std::array::from_fn(|c| (a[c] * (64 - weight) + b[c] * weight + 32) >> 6);
        }
        let nearest = texels.map(|texel| {
            (0..weights.len()).map(|index| (distance(steps[index], texel), index)).min().unwrap_or_default()
        });
        Self { endpoints, indices: nearest.map(|found| found.1), error: nearest.iter().map(|found| found.0).sum() }
    }

    /// The endpoints that suit the present indices best, within the range of the texels.
    fn least_squares(&self, texels: &[Color; 16], weights: &[i32]) -> Option<[Color; 2]> {
        let shares = self.indices.map(|index| [64 - weights[index], weights[index]].map(i64::from));
        let product = |i: usize, j: usize| shares.iter().map(|share| share[i] * share[j]).sum::<i64>();
        let (squares, mixed) = ([product(0, 0), product(1, 1)], product(0, 1));
        let determinant = squares[0] * squares[1] - mixed * mixed;
        let solve = |end: usize, component: usize| {
            let values = texels.map(|texel| i64::from(texel[component]));
            let moment =
                |end: usize| shares.iter().zip(values).map(|(share, value)| share[end] * value * 64).sum::<i64>();
            let exact = (2 * (moment(end) * squares[1 - end] - moment(1 - end) * mixed) + determinant)
                .div_euclid(2 * determinant);
            exact.clamp(values.into_iter().fold(i64::MAX, i64::min), values.into_iter().fold(i64::MIN, i64::max)) as i32
        };
        (determinant > 0 && self.error > 0)
            .then(|| [0, 1].map(|end| std::array::from_fn(|component| solve(end, component))))
    }
}
