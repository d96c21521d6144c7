//! `ferrogl demo`: a lit surface, coloured by height through a 1D texture.

use glam::Vec3;
use libm::{cosf, expf, hypotf, sinf};

use crate::Result;
use crate::drawing::Drawing;
use crate::library::Library;

const WIDTH: u16 = 960;
const HEIGHT: u16 = 540;
/// The picture is drawn this many times larger each way, and shrunk to smooth its edges.
const OVERSAMPLING: u16 = 2;
/// The surface is a disc of radius 1, cut into rings and spokes.
const RINGS: u32 = 160;
const SPOKES: u32 = 360;

/// Ripples that die away from a central peak, crossed by a slow swell.
fn height(x: f32, y: f32) -> f32 {
    let radius = hypotf(x, y);
    0.46 * cosf(17.0 * radius) * expf(-2.6 * radius) + 0.07 * sinf(3.0 * x + 1.0) * cosf(2.5 * y)
}

struct Mesh {
    positions: Vec<[f32; 3]>,
    normals: Vec<[f32; 3]>,
    quads: Vec<[u32; 4]>,
}

fn mesh() -> Mesh {
    const STEP: f32 = 1e-3;
    let grid = |rings| (0..rings).flat_map(|ring| (0..SPOKES).map(move |spoke| (ring, spoke)));
    let vertex = |(ring, spoke): (u32, u32)| {
        let radius = ring as f32 / RINGS as f32;
        let angle = spoke as f32 / SPOKES as f32 * std::f32::consts::TAU;
        let x = radius * cosf(angle);
        let y = radius * sinf(angle);
        // The normal leans the way that the surface falls, as measured over two small steps.
        let fall_in_x = height(x - STEP, y) - height(x + STEP, y);
        let fall_in_y = height(x, y - STEP) - height(x, y + STEP);
        let normal = Vec3::new(fall_in_x, fall_in_y, 2.0 * STEP);
        ([x, y, height(x, y)], normal.normalize().to_array())
    };
    let (positions, normals) = grid(RINGS + 1).map(vertex).unzip();
    let index = |ring: u32, spoke: u32| ring * SPOKES + spoke % SPOKES;
    let quad = |(ring, spoke)| {
        [index(ring, spoke), index(ring + 1, spoke), index(ring + 1, spoke + 1), index(ring, spoke + 1)]
    };
    Mesh { positions, normals, quads: grid(RINGS).map(quad).collect() }
}

/// From deep water to embers. Linear filtering fills in the colours between.
const RAMP: [[u8; 3]; 8] = [
    [40, 30, 130],
    [30, 90, 200],
    [20, 180, 200],
    [130, 220, 150],
    [250, 210, 80],
    [250, 140, 50],
    [230, 70, 60],
    [255, 200, 190],
];

pub fn draw(library: &Library) -> Result<Drawing> {
    // SAFETY: the closure runs with a context current.
    let ((), drawing) = library.draw(WIDTH * OVERSAMPLING, HEIGHT * OVERSAMPLING, || unsafe {
        draw_backdrop(library);
        place_camera_and_lights(library);
        colour_by_height(library);
        draw_surface(library, &mesh());
    })?;
    Ok(drawing.shrink(OVERSAMPLING.into()))
}

unsafe fn draw_backdrop(api: &Library) {
    // SAFETY: no pointers are passed.
    unsafe {
        (api.glDisable)(gl::DITHER);
        (api.glClear)(gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT);
        (api.glBegin)(gl::QUAD_STRIP);
        for (y, [red, green, blue]) in [(-1.0, [0.02, 0.02, 0.05]), (1.0, [0.09, 0.11, 0.2])] {
            (api.glColor3f)(red, green, blue);
            (api.glVertex2f)(-1.0, y);
            (api.glVertex2f)(1.0, y);
        }
        (api.glEnd)();
    }
}

unsafe fn place_camera_and_lights(api: &Library) {
    let half_width = 0.34;
    let half_height = half_width * f64::from(HEIGHT) / f64::from(WIDTH);
    // SAFETY: each pointer is to four floats.
    unsafe {
        (api.glMatrixMode)(gl::PROJECTION);
        (api.glFrustum)(-half_width, half_width, -half_height, half_height, 1.0, 6.0);
        (api.glMatrixMode)(gl::MODELVIEW);
        (api.glLightfv)(gl::LIGHT0, gl::POSITION, &[-0.5, 0.8, 0.5, 0.0]);
        (api.glLightfv)(gl::LIGHT1, gl::POSITION, &[0.9, 0.1, 0.4, 0.0]);
        (api.glLightfv)(gl::LIGHT1, gl::DIFFUSE, &[0.25, 0.25, 0.4, 1.0]);
        (api.glLightModeli)(gl::LIGHT_MODEL_COLOR_CONTROL, gl::SEPARATE_SPECULAR_COLOR as i32);
        (api.glMaterialfv)(gl::FRONT, gl::AMBIENT_AND_DIFFUSE, &[0.85, 0.85, 0.85, 1.0]);
        (api.glMaterialfv)(gl::FRONT, gl::SPECULAR, &[0.55, 0.55, 0.5, 1.0]);
        (api.glMaterialf)(gl::FRONT, gl::SHININESS, 70.0);
        for capability in [gl::LIGHTING, gl::LIGHT0, gl::LIGHT1, gl::DEPTH_TEST] {
            (api.glEnable)(capability);
        }
        (api.glTranslatef)(0.0, 0.04, -3.4);
        (api.glRotatef)(-62.0, 1.0, 0.0, 0.0);
        (api.glRotatef)(25.0, 0.0, 0.0, 1.0);
    }
}

unsafe fn colour_by_height(api: &Library) {
    let target = gl::TEXTURE_1D;
    // SAFETY: the ramp has as many texels as is said, and the plane is four floats.
    unsafe {
        (api.glTexImage1D)(target, 0, gl::RGB8 as i32, RAMP.len() as i32, 0, gl::RGB, gl::UNSIGNED_BYTE, RAMP.as_ptr());
        (api.glTexParameteri)(target, gl::TEXTURE_MIN_FILTER, gl::LINEAR as i32);
        (api.glTexParameteri)(target, gl::TEXTURE_WRAP_S, gl::CLAMP_TO_EDGE as i32);
        (api.glTexGeni)(gl::S, gl::TEXTURE_GEN_MODE, gl::OBJECT_LINEAR as i32);
        (api.glTexGenfv)(gl::S, gl::OBJECT_PLANE, &[0.0, 0.0, 1.4, 0.27]);
        (api.glEnable)(gl::TEXTURE_GEN_S);
        (api.glEnable)(target);
    }
}

unsafe fn draw_surface(api: &Library, mesh: &Mesh) {
    let indices = mesh.quads.as_flattened();
    // SAFETY: every index is within both arrays, which outlive the draw.
    unsafe {
        (api.glEnableClientState)(gl::VERTEX_ARRAY);
        (api.glEnableClientState)(gl::NORMAL_ARRAY);
        (api.glVertexPointer)(3, gl::FLOAT, 0, mesh.positions.as_ptr());
        (api.glNormalPointer)(gl::FLOAT, 0, mesh.normals.as_ptr());
        (api.glDrawElements)(gl::QUADS, indices.len() as i32, gl::UNSIGNED_INT, indices.as_ptr());
    }
}
