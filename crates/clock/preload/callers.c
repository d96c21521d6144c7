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

struct site {
    uintptr_t address;
    enum caller caller;
};

static int classify(struct dl_phdr_info *object, size_t size, void *data) {
    (void)size;
    struct site *site = data;
    bool inside = false;
    for (const ElfW(Phdr) *segment = object->dlpi_phdr; segment < object->dlpi_phdr + object->dlpi_phnum; segment++)
        inside |= segment->p_type == PT_LOAD && site->address - object->dlpi_addr - segment->p_vaddr < segment->p_memsz;
    if (!inside) return 0;

    const char *slash = strrchr(object->dlpi_name, '/'), *name = slash ? slash + 1 : object->dlpi_name;
    site->caller = *name ? LIBRARY : EXECUTABLE;
    for (size_t i = 0; i < sizeof exempt / sizeof *exempt; i++)
        if (strncmp(name, exempt[i], strlen(exempt[i])) == 0) site->caller = EXEMPT;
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
    return (*slot = site).caller;
}

void *next_definition(const char *name) {
    /* On x86-64, condition variables also have an older, incompatible version, which dlsym may give. */
    void *versioned = strcmp(name, "pthread_cond_timedwait") == 0 ? dlvsym(RTLD_NEXT, name, "GLIBC_2.3.2") : NULL;
    return versioned ? versioned : dlsym(RTLD_NEXT, name);
}
