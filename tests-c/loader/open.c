/* Opens libraries by name, as loaders do, and exits with 0 if one ferrogl is behind all of them.
 * It is linked to no GL library. */
#include <GL/osmesa.h>
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FIND(library, name) ((__typeof__(name) *)dlsym(library, #name))

static void require(int holds, const char *name, const char *fault) {
    if (holds) return;
    fprintf(stderr, "%s: %s\n", name, fault);
    exit(1);
}

static void *open_library(const char *name) {
    void *library = dlopen(name, RTLD_NOW);
    require(library != NULL, name, dlerror());
    require(dlsym(library, "ferroglGetVersion") != NULL, name, "is not ferrogl");
    return library;
}

/* The program's own function of a GL name, which the library must never take for its own. */
void glFlush(void) { require(0, "glFlush", "was interposed"); }

int main(int argc, char **argv) {
    static GLubyte pixel[4];
    void *first = open_library(argv[1]);
    void *(*look_up)(const char *) = dlsym(first, "eglGetProcAddress");
    void (*flush)(void) = look_up("glFlush");
    require(flush && !look_up("glNoSuchCommand"), argv[1], "GetProcAddress is wrong");
    OSMesaContext context = FIND(first, OSMesaCreateContext)(OSMESA_RGBA, NULL);
    require(FIND(first, OSMesaMakeCurrent)(context, pixel, GL_UNSIGNED_BYTE, 1, 1), argv[1], "has no context");
    /* The context and the pointers must survive this. */
    dlclose(first);

    for (int i = 1; i < argc; i++) {
        void *library = open_library(argv[i]);
        const char *finders[] = {"glXGetProcAddress", "glXGetProcAddressARB", "eglGetProcAddress", "OSMesaGetProcAddress"};
        for (int f = 0; f < 4; f++) {
            look_up = dlsym(library, finders[f]);
            require(look_up("glFlush") == flush, argv[i], "gives other pointers");
        }
        FIND(library, glClearColor)(i / 255.0f, 0, 0, 0);
        FIND(library, glClear)(GL_COLOR_BUFFER_BIT);
        dlclose(library);
        flush();
        require(pixel[0] == i, argv[i], "has another context");
    }
    return 0;
}
