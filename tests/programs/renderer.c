/* Prints the renderer of an OSMesa context. It is linked to libOSMesa or, with -DOPEN, opens what its argument names.
 * As a shared library, it is a plug-in whose `print_renderer` such a program calls. */
#include <GL/osmesa.h>
#include <dlfcn.h>
#include <stdio.h>

#ifdef OPEN
static void *library;
#define CALL(name) ((__typeof__(name) *)dlsym(library, #name))
#else
#define CALL(name) name
#endif

int print_renderer(void) {
    static GLubyte pixel[4];
    CALL(OSMesaMakeCurrent)(CALL(OSMesaCreateContext)(OSMESA_RGBA, NULL), pixel, GL_UNSIGNED_BYTE, 1, 1);
    __typeof__(glGetString) *get_string = (void *)CALL(OSMesaGetProcAddress)("glGetString");
    return puts((const char *)get_string(GL_RENDERER)) < 0;
}

int main(int argc, char **argv) {
#ifdef OPEN
    library = dlopen(argv[argc - 1], RTLD_NOW);
    if (!library) return puts(dlerror()), 3;
    int (*plug_in)(void) = dlsym(library, "print_renderer");
    if (plug_in) return plug_in();
#else
    (void)argc, (void)argv;
#endif
    return print_renderer();
}
