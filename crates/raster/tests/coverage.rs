//! Clipping and coverage, by property: meshes leave no gap and cover no sample twice, and what is covered is what exact
//! arithmetic says.

use std::sync::Arc;

use ferrogl_raster::*;
use ir::{Builder, Stage, Value, slot};
use pixel::{Bytes, Extent, Format, Image, SharedImage};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use shade::Uniforms;
use simd::Level;

/// Not a whole number of tiles, nor of blocks.
const WIDTH: u32 = 150;
const HEIGHT: u32 = 101;

type Position = [f32; 4];

/// How many of the triangles cover each sample: plane by plane, and row by row. `plane` is a user's clip plane.
fn count_coverage(level: Level, samples: u32, triangles: &[[Position; 3]], plane: Option<[f32; 4]>) -> Vec<u8> {
    let image = SharedImage::new(Image::with_samples(Format::S8, Extent::new(WIDTH, HEIGHT, 1), samples).unwrap());
    let stencil = Some(Attachment::new(image.clone(), Format::S8, 0));
    let mut renderer = Renderer::new(level);
    renderer.set_targets(Targets { width: WIDTH, height: HEIGHT, layers: 1, samples, stencil, ..Targets::default() });

    let mut b = Builder::new(Stage::Vertex);
    let position: [Value; 4] = b.inputs(slot::attribute(0, 0));
    b.set_outputs(slot::POSITION, &position);
    let key = GeometryKey { arrays: 1, clip_planes: plane.is_some().into(), ..GeometryKey::default() };
    let geometry = GeometryProgram::new(&b.finish(), None, &key);
    let multisample = samples > 1;
    let key =
        FragmentKey { classes: [false, false, true], four_samples: multisample, multisample, ..Default::default() };
    let fragment = FragmentProgram::new(&Builder::new(Stage::Fragment).finish(), key);

    let parameters = Parameters { clip_planes: [plane.unwrap_or_default(); 8], ..Parameters::default() };
    let uniforms = Uniforms { banks: [&[], &[], &[], parameters.words()], ..Uniforms::default() };
    let constants = GeometryConstants { vertex: geometry.vertex_constants(&uniforms), ..Default::default() };
    let state = DrawState {
        fragment_constants: fragment.constants(&uniforms),
        geometry: Arc::new(geometry),
        fragment: Arc::new(fragment),
        raster: Rasterization::new(WIDTH, HEIGHT),
        depth: None,
        stencil: Some([StencilFace { pass: StencilOp::Increment, ..StencilFace::default() }; 2]),
        sample_mask: u8::MAX,
        counter: None,
    };
    let data = Bytes::copy_of(bytemuck::cast_slice(triangles)).unwrap().into();
    let source = VertexSource { slot: 0, data, offset: 0, stride: 16, divisor: 0, format: VertexFormat::floats(4) };
    let run = Run { topology: Topology::Triangles, first: 0, count: 3 * triangles.len() as u32, base_vertex: 0 };
    let mesh = Mesh { runs: vec![run], indices: None, instances: 1, sources: vec![source], is_private: true };
    renderer.draw(Draw { state: Arc::new(state), mesh: Arc::new(mesh), constants: Arc::new(constants) });
    renderer.flush();
    image.snapshot().bytes().to_vec()
}

/// The normalized device coordinates of each pixel's centre.
fn centres() -> impl Iterator<Item = [f32; 2]> {
    let to_device = |pixel: u32, size: u32| (2 * pixel + 1) as f32 / size as f32 - 1.0;
    (0..HEIGHT).flat_map(move |y| (0..WIDTH).map(move |x| [to_device(x, WIDTH), to_device(y, HEIGHT)]))
}

/// A grid of triangles that reaches `reach` from the centre, with its inner vertices moved at random and each given a
/// w of its own. Its depth is `slope * x`.
fn jittered_grid(cells: usize, reach: f32, slope: f32, noise: &[[f32; 3]]) -> Vec<[Position; 3]> {
    let vertex = |column: usize, row: usize| {
        let [right, up, w] = noise[(row * (cells + 1) + column) % noise.len()];
        let place = |line: usize, jitter: f32| {
            let jitter = if line.is_multiple_of(cells) { 0.0 } else { 0.4 * (jitter - 0.5) };
            ((line as f32 + jitter) / cells as f32 * 2.0 - 1.0) * reach
        };
        let x = place(column, right);
        [x, place(row, up), slope * x, 1.0].map(|coordinate| coordinate * (0.1 + 10.0 * w))
    };
    let cell = |number: usize| {
        let [a, b, c, d] =
            [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[x, y]| vertex(number % cells + x, number / cells + y));
        // One of the two winds clockwise.
        [[a, b, c], [a, d, c]]
    };
    (0..cells * cells).flat_map(cell).collect()
}

fn noise() -> impl Strategy<Value = Vec<[f32; 3]>> {
    prop::collection::vec([0.0..1f32, 0.0..1f32, 0.0..1f32], 53)
}

proptest! {
    #![proptest_config(Config { cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    /// The widest grids leave the guard band, so their triangles are clipped.
    #[test]
    fn a_mesh_covers_every_sample_once(cells in 1..50usize, reach in prop::sample::select(&[1.0, 1.3, 40.0, 3000.0][..]), noise in noise()) {
        let triangles = jittered_grid(cells, reach, 0.0, &noise);
        for (level, samples) in Level::all().into_iter().flat_map(|level| [(level, 1), (level, 4)]) {
            let counts = count_coverage(level, samples, &triangles, None);
            prop_assert_eq!(counts.iter().position(|&count| count != 1), None);
        }
    }

    #[test]
    fn clipping_a_mesh_leaves_exactly_what_is_inside(cells in 1..20usize, slope in -4.0..4f32, tilt in -2.0..2f32, noise in noise()) {
        /// Pixels this near a plane may go either way, since new vertices are snapped to subpixels.
        const MARGIN: f32 = 0.002;
        let counts = count_coverage(simd::level(), 1, &jittered_grid(cells, 1.5, slope, &noise), Some([tilt, 1.0, 0.0, 0.5]));
        for ([x, y], count) in centres().zip(counts) {
            let distance = (1.0 - (slope * x).abs()).min(tilt * x + y + 0.5);
            let allowed = u8::from(distance > MARGIN)..=u8::from(distance > -MARGIN);
            prop_assert!(allowed.contains(&count), "{count} at ({x}, {y}), {distance} inside");
        }
    }

    #[test]
    fn opposite_clip_planes_share_out_every_pixel(cells in 1..20usize, plane in [-1.0..1f32, -1.0..1f32, 0.0..1f32, -0.5..0.5f32], noise in noise()) {
        let triangles = jittered_grid(cells, 1.2, 0.5, &noise);
        let [kept, cut] = [plane, plane.map(|factor| -factor)].map(|plane| count_coverage(simd::level(), 1, &triangles, Some(plane)));
        prop_assert_eq!(kept.iter().zip(cut).position(|(kept, cut)| kept + cut != 1), None);
    }

    /// The corners are in quarters of a pixel, so that many centres lie exactly on an edge.
    #[test]
    fn a_triangle_covers_the_centres_that_the_fill_rule_gives_it(corners in prop::array::uniform3([-200..800i64, -200..600i64])) {
        let position = |[x, y]: [i64; 2]| [x as f32 / (2 * WIDTH) as f32 - 1.0, y as f32 / (2 * HEIGHT) as f32 - 1.0, 0.0, 1.0];
        let side = |from: [i64; 2], to: [i64; 2], [x, y]: [i64; 2]| (to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0]);
        let [a, b, c] = corners;
        let winding = side(a, b, c).signum();
        for level in Level::all() {
            for (at, count) in (0..).zip(count_coverage(level, 1, &[corners.map(position)], None)) {
                // Left and bottom edges own their centres: as if each were a hair to the right, and far less upward.
                let centre = [at % i64::from(WIDTH), at / i64::from(WIDTH)].map(|pixel| 4 * pixel + 2);
                let is_inside = |(from, to): ([i64; 2], [i64; 2])| {
                    [side(from, to, centre), from[1] - to[1], to[0] - from[0]].map(|term| term * winding) > [0; 3]
                };
                prop_assert_eq!(count, u8::from([(a, b), (b, c), (c, a)].into_iter().all(is_inside)), "at {:?}", centre);
            }
        }
    }
}
