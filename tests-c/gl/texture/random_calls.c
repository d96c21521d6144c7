/* Seeded random sequences of texture, pixel and framebuffer commands, mostly with bad arguments, lose no context. */
#include "textures.h"

#include <limits.h>

static unsigned long long state;

static unsigned below(unsigned limit) {
    state = state * 6364136223846793005ull + 1442695040888963407ull;
    return (state >> 33) % limit;
}

#define PICK(...) ((const GLint[]){__VA_ARGS__}[below(sizeof((const GLint[]){__VA_ARGS__}) / sizeof(GLint))])

/* The names of textures are their place here, plus one. */
static const GLenum kinds[] = {GL_TEXTURE_1D,       GL_TEXTURE_2D,        GL_TEXTURE_3D,
                               GL_TEXTURE_CUBE_MAP, GL_TEXTURE_RECTANGLE, GL_TEXTURE_1D_ARRAY,
                               GL_TEXTURE_2D_ARRAY, GL_TEXTURE_2D_MULTISAMPLE};

static GLenum kind(void) { return kinds[below(COUNT(kinds))]; }
static GLenum face(void) { return GL_TEXTURE_CUBE_MAP_POSITIVE_X + below(6); }
static GLenum target_2d(void) { return PICK(GL_TEXTURE_2D, GL_TEXTURE_1D_ARRAY, GL_TEXTURE_RECTANGLE, face()); }
static GLenum target_3d(void) { return PICK(GL_TEXTURE_3D, GL_TEXTURE_2D_ARRAY); }
static GLint size(void) { return PICK(0, 1, 1, 2, 3, 4, 4, 4, 4, 6, 8, -1); }
static GLint place(void) { return below(12) ? PICK(0, 0, 0, 0, 1, 2, 4, -1) : PICK(62, -3, INT_MAX, INT_MIN); }
static GLint level(void) { return PICK(0, 0, 0, 0, 0, 0, 1, 2, 14, -1); }
static GLint border(void) { return !below(4); }
static GLenum framebuffer(void) { return PICK(GL_FRAMEBUFFER, GL_READ_FRAMEBUFFER, GL_DRAW_FRAMEBUFFER); }

static GLenum internal(void) {
    return PICK(GL_RGBA8, GL_RGBA8, GL_RGB, GL_LUMINANCE_ALPHA, GL_SRGB8, GL_RGBA32F, GL_RG16UI, GL_RGB9_E5,
                GL_DEPTH24_STENCIL8, GL_DEPTH_COMPONENT32F, GL_STENCIL_INDEX8, GL_COMPRESSED_RGBA, GL_COLOR_INDEX12_EXT,
                GL_COMPRESSED_RGBA_BPTC_UNORM, GL_COMPRESSED_RGB_BPTC_SIGNED_FLOAT, GL_COMPRESSED_SIGNED_RG_RGTC2);
}

static GLenum attachment(void) {
    return PICK(GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT0, GL_DEPTH_ATTACHMENT, GL_DEPTH_STENCIL_ATTACHMENT);
}

static void random_call(void *data) {
    const GLint formats[][2] = {
        {GL_RGBA, GL_UNSIGNED_BYTE},  {GL_RGBA, GL_FLOAT},         {GL_RGB, GL_UNSIGNED_SHORT_5_6_5},
        {GL_LUMINANCE, GL_SHORT},     {GL_RG_INTEGER, GL_INT},     {GL_DEPTH_COMPONENT, GL_FLOAT},
        {GL_COLOR_INDEX, GL_BITMAP},  {GL_COLOR_INDEX, GL_FLOAT},  {GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8},
        {GL_STENCIL_INDEX, GL_BYTE},  {GL_RGB, GL_HALF_FLOAT},     {GL_STENCIL_INDEX, GL_BITMAP},
    };
    /* Arguments are drawn here, since C does not fix the order in which a call evaluates them. */
    const GLint *pair = formats[below(COUNT(formats))], format = pair[0], type = pair[1];
    GLint w = size(), h = below(2) ? w : size(), d = size(), x = place(), y = place(), z = place(), l = level(),
          b = border();
    GLint name = 1 + below(COUNT(kinds)), other = 1 + below(COUNT(kinds)), flag = below(2);
    GLenum t2 = target_2d(), t3 = target_3d(), any = kind(), stored = internal(), bound = framebuffer(),
           point = attachment();
    GLint blocks = (w + 3) / 4 * ((h + 3) / 4) * 16;
    GLenum mode;
    switch (below(40)) {
    case 0: glTexImage1D(GL_TEXTURE_1D, l, stored, w, b, format, type, data); break;
    case 1: case 2: case 3: glTexImage2D(t2, l, stored, w, h, b, format, type, data); break;
    case 4: glTexImage3D(t3, l, stored, w, h, d, b, format, type, data); break;
    case 5: glTexSubImage2D(t2, l, x, y, w, h, format, type, data); break;
    case 6: glTexSubImage3D(t3, l, x, y, z, w, h, d, format, type, data); break;
    case 7: glCopyTexImage2D(t2, l, stored, x, y, w, h, b); break;
    case 8: glCopyTexSubImage2D(t2, l, b, 0, x, y, w, h); break;
    case 9: glCopyTexSubImage3D(t3, l, 0, b, z, x, y, w, h); break;
    case 10: glCompressedTexImage2D(t2, l, stored, w, h, 0, blocks, data); break;
    case 11: glCompressedTexSubImage2D(t2, l, x, y, w, h, stored, blocks, data); break;
    case 12: glGetTexImage(flag ? t2 : t3, l, format, type, data); break;
    case 13: glGetTextureSubImage(name, l, x, y, z, w, h, d, format, type, INT_MAX, data); break;
    case 14: glGetCompressedTextureSubImage(name, l, x, y, z, w, h, d, INT_MAX, data); break;
    case 15: glClearTexSubImage(name, l, x, y, z, w, h, d, format, type, data); break;
    case 16:
        glCopyImageSubData(name, kinds[name - 1], l, x, y, z, other, kinds[other - 1], 0, 0, 0, b, w, h, flag);
        break;
    case 17: glGenerateMipmap(any); break;
    case 18: glTexParameteri(any, PICK(GL_GENERATE_MIPMAP, GL_TEXTURE_BASE_LEVEL), flag ? 0 : x); break;
    case 19: glTexImage2DMultisample(GL_TEXTURE_2D_MULTISAMPLE, 4, stored, w, h, flag); break;
    case 20: glBindFramebuffer(bound, below(3)); break;
    case 21: glFramebufferTexture(bound, point, flag * name, l); break;
    case 22: glFramebufferTextureLayer(bound, point, name, l, z); break;
    case 23:
        mode = PICK(GL_COLOR_BUFFER_BIT, GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
        glBlitFramebuffer(x, y, w, h, z, b, d, w, mode, GL_NEAREST + flag);
        break;
    case 24: glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT | GL_ACCUM_BUFFER_BIT); break;
    case 25: glReadPixels(x, y, w, h, format, type, data); break;
    case 26: glWindowPos2i(x, y), glDrawPixels(w, h, format, type, data); break;
    case 27: glCopyPixels(x, y, w, h, PICK(GL_COLOR, GL_DEPTH, GL_STENCIL, GL_DEPTH_STENCIL)); break;
    case 28: glBitmap(w, h, x, y, z, 0, data); break;
    case 29: glPixelZoom(x, flag ? 1 : y / 0.f); break;
    case 30:
        mode = PICK(GL_UNPACK_ROW_LENGTH, GL_UNPACK_SKIP_PIXELS, GL_UNPACK_IMAGE_HEIGHT, GL_UNPACK_SWAP_BYTES,
                    GL_PACK_ROW_LENGTH, GL_PACK_SKIP_PIXELS, GL_PACK_INVERT_MESA, GL_UNPACK_COMPRESSED_BLOCK_SIZE,
                    GL_UNPACK_COMPRESSED_BLOCK_WIDTH);
        glPixelStorei(mode, flag * w);
        break;
    case 31:
        glPixelTransferi(PICK(GL_INDEX_SHIFT, GL_MAP_COLOR, GL_MAP_STENCIL, GL_RED_BIAS, GL_DEPTH_BIAS), flag * x);
        break;
    case 32:
        mode = PICK(GL_CONVOLUTION_2D, GL_COLOR_TABLE, GL_HISTOGRAM, GL_SCISSOR_TEST, GL_FRAMEBUFFER_SRGB, (GLint)any,
                    (GLint)any);
        (flag ? glEnable : glDisable)(mode);
        break;
    case 33: glConvolutionFilter2D(GL_CONVOLUTION_2D, GL_RGB, w, h, format, type, data); break;
    case 34:
        glConvolutionParameteri(GL_CONVOLUTION_2D, GL_CONVOLUTION_BORDER_MODE, flag ? GL_REDUCE : GL_REPLICATE_BORDER);
        break;
    case 35: glColorTable(flag ? GL_COLOR_TABLE : any, GL_RGBA, w, format, type, data); break;
    case 36: glHistogram(GL_HISTOGRAM, w, GL_RGB, b); break;
    case 37: glScissor(x, y, flag ? INT_MAX : w, h), glAccum(GL_ACCUM + below(5), z); break;
    case 38: set_filters(any, flag ? GL_LINEAR : GL_LINEAR_MIPMAP_LINEAR, GL_LINEAR); break;
    default: draw_at(x, y, z);
    }
}

TEST(random_calls_lose_no_context) {
    enum { ROOM = 1 << 16 };
    GLubyte *data = guarded_bytes(ROOM);
    for (size_t i = 0; i < COUNT(kinds); i++) glBindTexture(kinds[i], i + 1);
    for (int call = 0; call < 200000; call++) {
        for (int i = 0; i < 8; i++) data[below(256)] = below(256);
        random_call(data);
        if (!CHECK_THAT(glGetError() != GL_CONTEXT_LOST, "call %d lost the context", call)) return;
    }
}
