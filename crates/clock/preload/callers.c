/* Who is calling, and whom to pass the call on to. */
#include <link.h>
#include <string.h>

#include "clock.h"

/* By the start of their file names: the renderer, and what talks to devices, servers or the network. */
static const char *const exempt[] = {
    "libferrogl.so", "libX11",    "libxcb",   "libICE",   "libasound",   "libpulse",    "libpipewire", "libopenal",
    "libjack",       "libdbus",   "libudev",  "libssl",   "libcrypto",   "libgnutls",   "libgcrypt",   "libsodium",
    "libnss",        "libsystemd", "libasan", "libtsan",  "libjemalloc", "libtcmalloc",
};

/* A place in the code that has called us. */
struct site {
    uintptr_t address;
    enum caller caller;
};

static bool starts_with(const char *text, const char *start) { return strncmp(text, start, strlen(start)) == 0; }

static bool contains(const struct dl_phdr_info *object, uintptr_t address) {
    for (int i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        /* An address below the segment wraps round to a large offset. */
        uintptr_t offset = address - object->dlpi_addr - segment->p_vaddr;
        if (segment->p_type == PT_LOAD && offset < segment->p_memsz) return true;
    }
    return false;
}

static enum caller caller_named(const char *path) {
    const char *slash = strrchr(path, '/');
    const char *name = slash ? slash + 1 : path;
    /* The loader gives the executable no name. */
    if (!*name) return EXECUTABLE;
    for (size_t i = 0; i < sizeof exempt / sizeof *exempt; i++)
        if (starts_with(name, exempt[i])) return EXEMPT;
    return starts_with(name, "libpython") ? PYTHON : LIBRARY;
}

static int classify(struct dl_phdr_info *object, size_t size, void *data) {
    (void)size;
    struct site *site = data;
    if (!contains(object, site->address)) return 0;
    site->caller = caller_named(object->dlpi_name);
    return 1;
}

enum caller caller_at(void *address) {
    enum { SITES = 31 };
    static THREAD_LOCAL struct site known[SITES];
    struct site *slot = &known[(uintptr_t)address % SITES];
    if (slot->address == (uintptr_t)address) return slot->caller;
    /* Generated code is in no object. */
    struct site site = {(uintptr_t)address, LIBRARY};
    dl_iterate_phdr(classify, &site);
    *slot = site;
    return site.caller;
}

/* On x86 these also have an older, incompatible version, which dlsym gives before glibc 2.36. */
static const struct {
    const char *name, *version;
} versioned[] = {
    {"pthread_cond_timedwait", "GLIBC_2.3.2"}, {"realpath", "GLIBC_2.3"},        {"sched_getaffinity", "GLIBC_2.3.4"},
    {"sched_setaffinity", "GLIBC_2.3.4"},      {"posix_spawn", "GLIBC_2.15"},    {"timer_create", "GLIBC_2.3.3"},
    {"timer_settime", "GLIBC_2.3.3"},
};

static void *look_up(const char *name) {
    void *address = NULL;
    for (size_t i = 0; i < sizeof versioned / sizeof *versioned; i++)
        if (strcmp(name, versioned[i].name) == 0) address = dlvsym(RTLD_NEXT, name, versioned[i].version);
    return address ? address : dlsym(RTLD_NEXT, name);
}

void *resolve(struct hidden_definition *definition) {
    /* Another library's constructor may call us before ours has run. */
    if (!definition->address) definition->address = look_up(definition->name);
    return definition->address;
}

__attribute__((constructor)) static void resolve_all(void) {
    /* The linker marks the bounds of the section with these. */
    PRIVATE extern struct hidden_definition __start_hidden_definitions[], __stop_hidden_definitions[];
    for (struct hidden_definition *each = __start_hidden_definitions; each < __stop_hidden_definitions; each++)
        resolve(each);
    /* Not every C library has them all, and the program must not take our miss for its own. */
    dlerror();
}
