//! Valid objects and draws, which random calls would seldom arrive at. Each passes only pointers that GL does not keep,
//! or static ones, so the set-up functions are safe on a new context and the draws are safe on any.

use crate::api::*;
use std::ptr::null;

pub const SHADERS: [(GLenum, &str); 3] = [
    (
        gl::VERTEX_SHADER,
        "#version 150 compatibility
        in vec4 place; out vec4 shade; uniform float scales[3]; uniform Block { vec4 shift; };
        void main() {
            gl_Position = gl_ModelViewProjectionMatrix * place + shift;
            gl_FrontColor = shade = gl_Color + scales[gl_InstanceID];
            gl_PointSize = gl_ClipDistance[0] = place.x * 9.0;
        }",
    ),
    (
        gl::FRAGMENT_SHADER,
        "#version 150 compatibility
        uniform sampler2D map; uniform samplerCube cube; uniform vec4 tint; uniform ivec2 texel;
        void main() {
            gl_FragData[0] = texture(map, gl_Color.xy + tint.xy) + texelFetch(map, texel, texel.x);
            gl_FragData[1] = texture(cube, gl_FragCoord.xyz * tint.xyz);
        }",
    ),
    (
        gl::GEOMETRY_SHADER,
        "#version 150 compatibility
        layout(triangles) in; layout(triangle_strip, max_vertices = 4) out; uniform int layer;
        void main() {
            for (int i = 0; i < 3; i++) { gl_Position = gl_in[i].gl_Position; gl_Layer = layer; EmitVertex(); }
        }",
    ),
];

static CORNERS: [[f32; 4]; 4] =
    [[-1.0, -1.0, 0.0, 1.0], [1.0, -0.9, 0.5, 1.0], [0.8, 1.0, -0.5, 1.0], [-3.0, 2.0, 4.0, 2.0]];
static TEXELS: [u8; 8 * 8 * 8 * 4] = [0x9c; _];

/// A program of these shaders, if they compile and link.
pub fn link(shaders: &[(GLenum, &[u8])], before_link: impl FnOnce(GLuint)) -> Option<GLuint> {
    unsafe {
        let program = glCreateProgram();
        for &(stage, source) in shaders {
            let shader = glCreateShader(stage);
            glShaderSource(shader, 1, &source.as_ptr().cast(), &(source.len() as GLint));
            glCompileShader(shader);
            glAttachShader(program, shader);
        }
        before_link(program);
        glLinkProgram(program);
        let mut linked = 0;
        glGetProgramiv(program, gl::LINK_STATUS, &mut linked);
        (linked != 0).then_some(program)
    }
}

/// Uses the first `stages` of [`SHADERS`], ready for transform feedback.
pub fn program(stages: usize) {
    let shaders = SHADERS.map(|(stage, source)| (stage, source.as_bytes()));
    unsafe {
        let record = |name| glTransformFeedbackVaryings(name, 1, &c"gl_Position".as_ptr(), gl::INTERLEAVED_ATTRIBS);
        let program = link(&shaders[..stages], record).expect("the shaders are valid");
        glUseProgram(program);
        glUniform1i(glGetUniformLocation(program, c"cube".as_ptr()), 1);
        for (name, target) in [(3, gl::UNIFORM_BUFFER), (4, gl::TRANSFORM_FEEDBACK_BUFFER)] {
            glBindBuffer(target, name);
            glBufferData(target, 256, null(), gl::STATIC_DRAW);
            glBindBufferBase(target, 0, name);
        }
    }
}

/// Textures 1 to 4, with mipmaps, bound on the first two units. The 2D one is enabled.
pub fn textures() {
    let (internal, texels) = (gl::RGBA8 as GLint, TEXELS.as_ptr().cast());
    let targets = [gl::TEXTURE_2D, gl::TEXTURE_CUBE_MAP, gl::TEXTURE_3D, gl::TEXTURE_2D_ARRAY];
    unsafe {
        for unit in [gl::TEXTURE1, gl::TEXTURE0] {
            glActiveTexture(unit);
            targets.iter().zip(1..).for_each(|(&target, name)| glBindTexture(target, name));
        }
        for target in (0..6).map(|face| gl::TEXTURE_CUBE_MAP_POSITIVE_X + face).chain([gl::TEXTURE_2D]) {
            glTexImage2D(target, 0, internal, 8, 8, 0, gl::RGBA, gl::UNSIGNED_BYTE, texels);
        }
        for target in [gl::TEXTURE_3D, gl::TEXTURE_2D_ARRAY] {
            glTexImage3D(target, 0, internal, 8, 4, 3, 0, gl::RGBA, gl::UNSIGNED_BYTE, texels);
        }
        targets.into_iter().for_each(|target| glGenerateMipmap(target));
        glEnable(gl::TEXTURE_2D);
    }
}

/// Framebuffer 1, with colour, depth and stencil.
pub fn framebuffer(format: GLenum, samples: GLsizei) {
    let attachments = [(1, format, gl::COLOR_ATTACHMENT0), (2, gl::DEPTH24_STENCIL8, gl::DEPTH_STENCIL_ATTACHMENT)];
    unsafe {
        glGenFramebuffers(1, &mut 0);
        glBindFramebuffer(gl::FRAMEBUFFER, 1);
        for (name, format, attachment) in attachments {
            glGenRenderbuffers(1, &mut 0);
            glBindRenderbuffer(gl::RENDERBUFFER, name);
            glRenderbufferStorageMultisample(gl::RENDERBUFFER, samples, format, 19, 11);
            glFramebufferRenderbuffer(gl::FRAMEBUFFER, attachment, gl::RENDERBUFFER, name);
        }
        assert_eq!(glCheckFramebufferStatus(gl::FRAMEBUFFER), gl::FRAMEBUFFER_COMPLETE);
    }
}

/// Positions in buffer 1, and indices in buffer 2.
pub fn arrays() {
    let indices: [u8; 64] = std::array::from_fn(|index| (index % 5) as u8);
    unsafe {
        glBindBuffer(gl::ARRAY_BUFFER, 1);
        glBufferData(gl::ARRAY_BUFFER, size_of_val(&CORNERS) as _, CORNERS.as_ptr().cast(), gl::STATIC_DRAW);
        glVertexPointer(4, gl::FLOAT, 0, null());
        glEnableClientState(gl::VERTEX_ARRAY);
        glBindBuffer(gl::ELEMENT_ARRAY_BUFFER, 2);
        glBufferData(gl::ELEMENT_ARRAY_BUFFER, 64, indices.as_ptr().cast(), gl::STATIC_DRAW);
    }
}

/// Four vertices in immediate mode, shrunk towards the centre by `scale`.
pub fn draw(mode: GLenum, scale: f32) {
    unsafe {
        glBegin(mode);
        for [x, y, z, w] in CORNERS {
            glColor4f(x, y, z, w);
            glTexCoord3f(x, y, z);
            glVertex4f(x * scale, y * scale, z, w);
        }
        glEnd();
    }
}
