/* Leaks, and running out of address space. */
#include "scene.h"

#include <limits.h>
#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

TEST_BARE(a_thousand_contexts_leak_nothing) {
    /* What malloc caches for each thread counts as in use, and can only be turned off as a process starts. */
    const char *uncached = "glibc.malloc.tcache_count=0", *tunables = getenv("GLIBC_TUNABLES");
    if (!tunables || strcmp(tunables, uncached) != 0) {
        setenv("GLIBC_TUNABLES", uncached, 1);
        REQUIRE(freopen("/dev/null", "w", stdout));
        REQUIRE(execl("/proc/self/exe", "memory", __func__, NULL) == 0);
    }
    size_t in_use = 0;
    for (int round = 0; round < 1010; round++) {
        if (round == 10) in_use = mallinfo2().uordblks + mallinfo2().hblkhd;
        struct canvas *canvas = open_canvas(NULL);
        if (round % 100 == 0) draw_scene(canvas, 0);
        glNewList(1, GL_COMPILE_AND_EXECUTE), glRectf(0, 0, .1f, .1f), glEndList();
        close_canvas(canvas);
    }
    /* The smallest leak in each round would add 32,000 bytes. */
    CHECK_THAT(mallinfo2().uordblks + mallinfo2().hblkhd < in_use + 24000, "in use: %zu, then %zu", in_use,
               mallinfo2().uordblks + mallinfo2().hblkhd);
}

enum { HUGE_SIDE = 8192, HUGE_BYTES = 1 << 28 };
static struct canvas *canvas;
static uint64_t expected;
/* HUGE_BYTES of zeros, mapped before the cap. */
static void *zeros;

/* Leaves the process 96 MB more than it has. */
static void cap_address_space(void) {
    unsigned long pages = 0;
    canvas = open_canvas(NULL);
    expected = draw_scene(canvas, 4);
    REQUIRE((zeros = calloc(HUGE_BYTES, 1)));
    FILE *sizes = fopen("/proc/self/statm", "r");
    REQUIRE(sizes && fscanf(sizes, "%lu", &pages) == 1);
    rlim_t cap = pages * sysconf(_SC_PAGESIZE) + (96 << 20);
    REQUIRE(setrlimit(RLIMIT_AS, &(struct rlimit){cap, cap}) == 0);
    glPushClientAttrib(GL_CLIENT_ALL_ATTRIB_BITS);
}

static void check_still_works(void) {
    glPopClientAttrib();
    CHECK(draw_scene(canvas, 4) == expected);
}

#define REFUSED(call) CHECK_ERROR(GL_OUT_OF_MEMORY, call)

TEST_BARE(images_and_buffers_beyond_the_cap_are_refused) {
    cap_address_space();
    REFUSED(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, HUGE_SIDE, HUGE_SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL));
    REFUSED(glTexImage3D(GL_TEXTURE_3D, 0, GL_RGBA8, 1024, 1024, 64, 0, GL_RGBA, GL_UNSIGNED_BYTE, zeros));
    REFUSED(glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, HUGE_SIDE, HUGE_SIDE, 0));
    REFUSED(glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, HUGE_SIDE, HUGE_SIDE, 0, HUGE_BYTES / 4, zeros));
    glBindTexture(GL_TEXTURE_CUBE_MAP, 1);
    REFUSED(glTexStorage2D(GL_TEXTURE_CUBE_MAP, 2, GL_RGBA8, 4096, 4096));
    glBindRenderbuffer(GL_RENDERBUFFER, 1);
    REFUSED(glRenderbufferStorageMultisample(GL_RENDERBUFFER, 4, GL_RGBA8, 4096, 4096));
    glBindBuffer(GL_COPY_READ_BUFFER, 1);
    REFUSED(glBufferData(GL_COPY_READ_BUFFER, HUGE_BYTES, zeros, GL_STATIC_DRAW));
    check_still_works();
}

TEST_BARE(geometry_beyond_the_cap_is_refused) {
    cap_address_space();
    glVertexPointer(4, GL_FLOAT, 0, zeros), glEnableClientState(GL_VERTEX_ARRAY);
    REFUSED(glDrawArrays(GL_POINTS, 0, HUGE_BYTES / 16));
    REFUSED(glDrawElements(GL_POINTS, HUGE_BYTES / 4, GL_UNSIGNED_INT, zeros));
    glBegin(GL_POLYGON);
    for (int vertex = 0; vertex < HUGE_BYTES / 16; vertex++) glVertex2f(0, 0);
    glEnd();
    CHECK_EQ(glGetError(), GL_OUT_OF_MEMORY);
    check_still_works();
}

TEST_BARE(lists_beyond_the_cap_are_refused) {
    cap_address_space();
    glNewList(1, GL_COMPILE), glListBase(7), glEndList();
    glNewList(1, GL_COMPILE);
    REFUSED(glDrawPixels(HUGE_SIDE, HUGE_SIDE, GL_RGBA, GL_UNSIGNED_BYTE, zeros));
    REFUSED(glCallLists(HUGE_BYTES, GL_UNSIGNED_BYTE, zeros));
    for (int call = 0; call < HUGE_BYTES / 32; call++) glTranslatef(0, 0, 0);
    REFUSED(glEndList());
    GLint base = 0;
    glCallList(1), glGetIntegerv(GL_LIST_BASE, &base);
    CHECK_EQ(base, 7);
    check_still_works();
}

TEST_BARE(names_and_text_beyond_the_cap_are_refused) {
    cap_address_space();
    REFUSED(glGenTextures(HUGE_BYTES / 4, zeros));
    /* Either there is room for these names or there is not, but they must not abort. */
    GLuint lists = glGenLists(INT_MAX);
    CHECK_EQ(glGetError(), lists ? GL_NO_ERROR : GL_OUT_OF_MEMORY);
    glDeleteLists(lists, lists ? INT_MAX : 0);
    memset(zeros, ' ', HUGE_BYTES);
    REFUSED(glShaderSource(glCreateShader(GL_VERTEX_SHADER), 1, (const char *[]){zeros}, (GLint[]){HUGE_BYTES}));
    check_still_works();
}
