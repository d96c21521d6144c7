/* Our threads, the program's threads, and fork. */
#include "scene.h"

#include <dirent.h>
#include <ferrogl.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

/* Counts the process's other threads, and checks that they block signals. */
static int other_threads(void) {
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    for (struct dirent *task; (task = readdir(tasks));) {
        if (task->d_name[0] == '.' || atoi(task->d_name) == getpid()) continue;
        char line[300];
        unsigned long long blocked = 0;
        snprintf(line, sizeof line, "/proc/self/task/%s/status", task->d_name);
        FILE *status = fopen(line, "r");
        while (fgets(line, sizeof line, status)) sscanf(line, "SigBlk: %llx", &blocked);
        fclose(status);
        CHECK(blocked >> (SIGINT - 1) & 1 && blocked >> (SIGALRM - 1) & 1 && blocked >> (SIGCHLD - 1) & 1);
        count++;
    }
    closedir(tasks);
    return count;
}

static bool succeeds(pid_t child) {
    int status;
    return waitpid(child, &status, 0) == child && status == 0;
}

TEST_BARE(no_thread_exists_until_there_is_work_and_then_each_blocks_signals) {
    setenv("FERROGL_THREADS", "3", 1);
    struct canvas *canvas = open_canvas(NULL);
    CHECK_EQ(other_threads(), 0);
    draw_scene(canvas, 0);
    CHECK_EQ(other_threads(), 2);
}

TEST_BARE(the_pool_follows_cpu_affinity) {
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    REQUIRE(sched_setaffinity(0, sizeof one, &one) == 0);
    unsetenv("FERROGL_THREADS"), unsetenv("LP_NUM_THREADS");
    draw_scene(open_canvas(NULL), 0);
    CHECK_EQ(other_threads(), 0);
}

TEST_BARE(llvmpipes_setting_counts_unless_ours_is_set) {
    setenv("LP_NUM_THREADS", "5", 1);
    pid_t child = fork();
    if (child == 0) setenv("FERROGL_THREADS", "3", 1), _exit(ferroglGetThreadCount() != 3);
    CHECK(succeeds(child));
    unsetenv("FERROGL_THREADS");
    CHECK_EQ(ferroglGetThreadCount(), 5);
}

TEST_BARE(exit_does_not_wait_for_work_in_progress) {
    pid_t child = fork();
    if (child == 0) {
        const char *slow = "void main() { vec4 p = gl_Vertex; while (p.w > 0.) p.xy = sin(p.yx); gl_Position = p; }";
        setenv("FERROGL_THREADS", "2", 1);
        open_canvas(NULL);
        GLuint program = glCreateProgram(), shader = glCreateShader(GL_VERTEX_SHADER);
        glShaderSource(shader, 1, &slow, NULL), glCompileShader(shader);
        glAttachShader(program, shader), glLinkProgram(program), glUseProgram(program);
        /* Minutes of work, were it finished. */
        glVertexPointer(2, GL_FLOAT, 0, calloc(200000, 8)), glEnableClientState(GL_VERTEX_ARRAY);
        glDrawArrays(GL_POINTS, 0, 200000);
        alarm(10);
        exit(glGetError() != GL_NO_ERROR || other_threads() != 1);
    }
    CHECK(succeeds(child));
}

TEST_BARE(a_child_finishes_a_frame_that_was_under_way_and_draws_on_a_new_context) {
    setenv("FERROGL_THREADS", "3", 1);
    struct canvas *canvas = open_canvas(NULL);
    uint64_t expected = draw_scene(canvas, 1);
    for (int round = 0; round < 20; round++) {
        record_scene(1);
        pid_t child = fork();
        if (child == 0) alarm(60), _exit(finish(canvas) != expected || draw_scene(open_canvas(NULL), 1) != expected);
        CHECK(succeeds(child));
        CHECK(finish(canvas) == expected);
    }
}

enum { THREADS = 6 };
static uint64_t serial[THREADS];
static struct canvas *first;

static void *draw_in_own_contexts(void *number) {
    for (int round = 0; round < 5; round++) {
        struct canvas *canvas = open_canvas(round % 2 ? first : NULL);
        CHECK(draw_scene(canvas, (intptr_t)number) == serial[(intptr_t)number]);
        close_canvas(canvas);
    }
    return NULL;
}

TEST_BARE(many_threads_with_many_contexts_give_the_serial_result) {
    pthread_t threads[THREADS];
    setenv("FERROGL_THREADS", "4", 1);
    first = open_canvas(NULL);
    for (int number = 0; number < THREADS; number++) serial[number] = draw_scene(first, number);
    for (intptr_t number = 0; number < THREADS; number++)
        REQUIRE(!pthread_create(threads + number, NULL, draw_in_own_contexts, (void *)number));
    for (int number = 0; number < THREADS; number++) pthread_join(threads[number], NULL);
}

static void *record_and_let_go(void *canvas) {
    enter(canvas), record_scene(2);
    OSMesaMakeCurrent(NULL, NULL, 0, 0, 0);
    return NULL;
}

TEST_BARE(a_context_moves_between_threads) {
    struct canvas *canvas = open_canvas(NULL);
    uint64_t expected = draw_scene(canvas, 2);
    for (int round = 0; round < 5; round++) {
        pthread_t thread;
        OSMesaMakeCurrent(NULL, NULL, 0, 0, 0);
        REQUIRE(!pthread_create(&thread, NULL, record_and_let_go, canvas));
        pthread_join(thread, NULL);
        enter(canvas);
        CHECK(draw_scene(canvas, 2) == expected);
    }
}

static atomic_bool done;
static const GLfloat everywhere[] = {-1, -1, 3, -1, -1, 3};

/* Keeps remaking and deleting objects 1, always to the same effect: a green texture, and a triangle over everything. */
static void *churn(void *unused) {
    static GLuint green[64 * 64];
    for (size_t texel = 0; texel < COUNT(green); texel++) green[texel] = 0xff00ff00;
    struct canvas *canvas = open_canvas(first);
    glBindTexture(GL_TEXTURE_2D, 1), glBindBuffer(GL_ARRAY_BUFFER, 1);
    for (int round = 0; !done; round++) {
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1 + round % 64, 64, 0, GL_RGBA, GL_UNSIGNED_BYTE, green);
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 64, GL_RGBA, GL_UNSIGNED_BYTE, green);
        glBufferData(GL_ARRAY_BUFFER, sizeof everywhere, everywhere, GL_STREAM_DRAW);
        glBufferSubData(GL_ARRAY_BUFFER, 0, sizeof everywhere, everywhere);
        glNewList(1, GL_COMPILE), glColor3f(1, 1, 1), glEndList(), glDeleteLists(1, round % 2);
    }
    glDeleteTextures(1, (GLuint[]){1}), glDeleteBuffers(1, (GLuint[]){1});
    CHECK_EQ(glGetError(), GL_NO_ERROR);
    close_canvas(canvas);
    return unused;
}

TEST_BARE(shared_objects_may_be_changed_and_deleted_while_in_use) {
    pthread_t thread;
    first = open_canvas(NULL);
    glBindTexture(GL_TEXTURE_2D, 1), glEnable(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (GLuint[]){0xff00ff00});
    glBindBuffer(GL_ARRAY_BUFFER, 1), glBufferData(GL_ARRAY_BUFFER, sizeof everywhere, everywhere, GL_STREAM_DRAW);
    glVertexPointer(2, GL_FLOAT, 0, NULL), glEnableClientState(GL_VERTEX_ARRAY);
    REQUIRE(!pthread_create(&thread, NULL, churn, NULL));
    for (int round = 0; round < 1000; round++) {
        if (round == 990) atomic_store(&done, true);
        if (round == 990) pthread_join(thread, NULL);
        glClear(GL_COLOR_BUFFER_BIT), glCallList(1), glDrawArrays(GL_TRIANGLES, 0, 3);
        REQUIRE(CHECK_PIXEL(round % SIDE, 100, 0, 255, 0, 255));
    }
}
