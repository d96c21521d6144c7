/* The redirect: `ferrogl run` preloads it into every process, to see that a program which uses OpenGL uses ferrogl's.
 *
 * LD_LIBRARY_PATH is not enough, since the loader searches a DT_RPATH first and scripts replace the variable. But the
 * loader never searches for a name that it has loaded already, so the redirect gets ferrogl in first. It does that without
 * preloading ferrogl everywhere, whose thousands of names would hide those of programs that carry a GL of their own.
 *
 * The build defines SONAMES, the list of the front libraries. */
#include <dlfcn.h>
#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <unistd.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* The first one loads the others. */
static const char *const fronts[] = {SONAMES};
/* How the SONAMEs of OpenGL libraries start: the usual ones, libglvnd's drivers, and those renamed for a wheel. A layer
 * on top of OpenGL, such as a browser's own `libEGL.so`, has none of them. */
static const char *const gl_sonames[] = {
    "libGL.so.1", "libGLX.so.0", "libOpenGL.so.0", "libEGL.so.1", "libOSMesa",
    "libGLX_",    "libEGL_",     "libGL-",         "libEGL-",
};

/* The folder of this library, and so of ferrogl, with its last slash. */
static char folder[PATH_MAX];
/* The file through which processes report to `ferrogl run`, or an empty name. */
static char events_path[PATH_MAX];

static bool starts_with(const char *text, const char *start) { return strncmp(text, start, strlen(start)) == 0; }

/* The place of a variable, or of the null after the last one. `prefix` includes the "=". The constructor cannot use
 * getenv, since it runs before that of the C library. */
static char **find_variable(char **environment, const char *prefix) {
    char **entry = environment;
    while (*entry && !starts_with(*entry, prefix)) entry++;
    return entry;
}

/* Finding another OpenGL. */

static const ElfW(Dyn) *dynamic_section(const struct dl_phdr_info *object) {
    for (int i = 0; i < object->dlpi_phnum; i++)
        if (object->dlpi_phdr[i].p_type == PT_DYNAMIC)
            return (void *)(object->dlpi_addr + object->dlpi_phdr[i].p_vaddr);
    return NULL;
}

/* Whether the object has an entry of the kind `tag`, such as DT_NEEDED, whose string starts with one of `starts`. */
static bool has_entry(const struct dl_phdr_info *object, long tag, const char *const *starts, size_t count) {
    const ElfW(Dyn) *entries = dynamic_section(object);
    if (!entries) return false;
    ElfW(Addr) strings = 0;
    for (const ElfW(Dyn) *entry = entries; entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == DT_STRTAB) strings = entry->d_un.d_ptr;
    /* The loader has made the offset an address, except where the section is read-only. */
    if (strings < object->dlpi_addr) strings += object->dlpi_addr;

    for (const ElfW(Dyn) *entry = entries; entry->d_tag != DT_NULL; entry++)
        for (size_t i = 0; i < count && entry->d_tag == tag; i++)
            if (starts_with((const char *)strings + entry->d_un.d_val, starts[i])) return true;
    return false;
}

static int note_other_gl(struct dl_phdr_info *object, size_t size, void *path) {
    (void)size;
    static const char *const core[] = {"libferrogl.so"};
    if (!has_entry(object, DT_SONAME, gl_sonames, COUNT(gl_sonames)) || has_entry(object, DT_NEEDED, core, 1)) return 0;
    *(const char **)path = object->dlpi_name;
    return 1;
}

/* The path of a loaded OpenGL library that is not ferrogl's, or null. */
static const char *other_gl(void) {
    const char *path = NULL;
    dl_iterate_phdr(note_other_gl, &path);
    return path;
}

static void write_text(int file, const char *text) {
    /* There is no one left to tell if this fails. */
    if (write(file, text, strlen(text)) < 0) return;
}

/* Ends the process if it has another OpenGL. `cause` continues the message. */
static void refuse_other_gl(const char *cause) {
    const char *path = other_gl();
    if (!path) return;
    const char *parts[] = {
        "ferrogl: ", (const char *)getauxval(AT_EXECFN), " has loaded another OpenGL, ", path, cause,
        "; --allow-other-gl lets it run\n",
    };
    for (size_t i = 0; i < COUNT(parts); i++) write_text(STDERR_FILENO, parts[i] ? parts[i] : "");

    /* This is `Event::Failure` of crates/capture, which fails the run even if a script drops our status. */
    if (*events_path) write_text(open(events_path, O_WRONLY | O_APPEND), "x");
    fflush(stdout);
    _exit(1);
}

/* Libraries that the program is linked to are loaded before any code can run. If one is another OpenGL, the program
 * starts again with ferrogl preloaded. */

/* The entry "LD_PRELOAD=" gets this and then the fronts. Empty names in that list are skipped. */
static const char RESTART_MARK[] = ":: :: ::";
/* LD_PRELOAD cannot hold a space, so such a folder is reached through this file descriptor. */
#define FOLDER_DESCRIPTOR 997
#define FOLDER_BY_DESCRIPTOR "/proc/self/fd/997/"

static void restart_with_fronts(char **arguments, char **environment, char **preload) {
    /* A program that was started as an argument of the loader has no interpreter, and is not /proc/self/exe. */
    char executable[PATH_MAX] = "";
    if (!getauxval(AT_BASE) || readlink("/proc/self/exe", executable, sizeof executable - 1) < 0) return;

    const char *place = folder;
    if (strchr(folder, ' ')) {
        int opened = open(folder, O_PATH | O_CLOEXEC);
        if (fcntl(opened, F_DUPFD, FOLDER_DESCRIPTOR) != FOLDER_DESCRIPTOR) return;
        place = FOLDER_BY_DESCRIPTOR;
    }
    char entry[strlen(*preload) + sizeof RESTART_MARK + COUNT(fronts) * (strlen(place) + NAME_MAX)];
    char *end = stpcpy(stpcpy(entry, *preload), RESTART_MARK);
    for (size_t i = 0; i < COUNT(fronts); i++) end = stpcpy(stpcpy(stpcpy(end, place), fronts[i]), ":");

    char *before = *preload;
    *preload = entry;
    execve(executable, arguments, environment);
    *preload = before;
}

static void find_folder(void) {
    Dl_info self;
    if (!dladdr(folder, &self)) return;
    const char *slash = strrchr(self.dli_fname, '/');
    size_t length = slash ? (size_t)(slash + 1 - self.dli_fname) : 0;
    if (length < sizeof folder - NAME_MAX) memcpy(folder, self.dli_fname, length);
}

/* The library is linked with `-z initfirst`, so no other constructor runs twice. */
__attribute__((constructor)) static void start(int count, char **arguments, char **environment) {
    (void)count;
    find_folder();
    const char *events = *find_variable(environment, "_FERROGL_EVENTS=");
    if (events && strlen(events) < sizeof events_path) strcpy(events_path, strchr(events, '=') + 1);

    char **preload = find_variable(environment, "LD_PRELOAD=");
    char *mark = *preload ? strstr(*preload, RESTART_MARK) : NULL;
    if (mark) {
        /* This is the second start. The program and its children see the variable as it was. */
        if (strstr(mark, FOLDER_BY_DESCRIPTOR)) close(FOLDER_DESCRIPTOR);
        memset(mark, 0, strlen(mark));
    } else if (*preload && other_gl()) {
        restart_with_fronts(arguments, environment, preload);
    }
    refuse_other_gl(", which is preloaded, or linked under a name that ferrogl cannot take");
}

/* Libraries that the program opens as it runs. */

static const char OPENED_LATER[] = ", which it or one of its libraries asked for by path or by another name";

typedef void *open_function(const char *name, int flags);

static open_function *real_dlopen(void) {
    static open_function *_Atomic next;
    if (!next) next = (open_function *)dlsym(RTLD_NEXT, "dlopen");
    return next;
}

/* Any library may need OpenGL and have a DT_RPATH, so ferrogl is loaded before the first one. Its names stay local. */
__attribute__((noinline)) static void load_fronts(void) {
    static _Atomic bool is_loaded;
    if (is_loaded) return;
    char path[PATH_MAX];
    stpcpy(stpcpy(path, folder), fronts[0]);
    real_dlopen()(path, RTLD_LAZY | RTLD_LOCAL);
    is_loaded = true;
}

/* Whether a name is a path to what may be an OpenGL library. With "$ORIGIN" in it, only the loader can tell. */
static bool is_path_of_gl(const char *name) {
    const char *slash = strrchr(name, '/');
    if (!slash || strchr(name, '$')) return false;
    static const char *const starts[] = {"libGL.", "libGLX", "libOpenGL.", "libEGL", "libOSMesa"};
    for (size_t i = 0; i < COUNT(starts); i++)
        if (starts_with(slash + 1, starts[i])) return true;
    return false;
}

void *dlopen(const char *name, int flags) {
    bool loads = name && *folder && !(flags & RTLD_NOLOAD);
    if (loads && is_path_of_gl(name)) {
        void *library = real_dlopen()(name, flags);
        refuse_other_gl(OPENED_LATER);
        return library;
    }
    if (loads) {
        refuse_other_gl(OPENED_LATER);
        load_fronts();
    }
    /* The loader searches the paths of the library that its return address is in. So this must be a jump and no call,
     * which the optimiser sees to. */
    return real_dlopen()(name, flags);
}

__attribute__((destructor)) static void finish(void) { refuse_other_gl(OPENED_LATER); }

/* AddressSanitizer stops if a preload comes before its runtime, for fear that it hides the runtime's functions. Of
 * those we have only dlopen, which we pass on. `ferrogl run` also sets ASAN_OPTIONS, but a script may replace that. */
const char *__asan_default_options(void) { return "verify_asan_link_order=0"; }
