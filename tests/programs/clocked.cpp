// Waits, and uses its id, in the way that its argument names. Most ways print the milliseconds that the clock moved.
#include <GL/osmesa.h>
#include <dirent.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <sys/timerfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cassert>
#include <filesystem>
#include <fstream>
#include <future>
#include <iostream>
#include <map>
#include <shared_mutex>
#include <thread>

using namespace std::chrono_literals;
using Clock = std::chrono::steady_clock;

static void end_frame() {
    glClear(GL_COLOR_BUFFER_BIT);
    glFinish();
}

// A future that another thread makes ready after 200 ms.
static std::future<void> slow_future() {
    return std::async(std::launch::async, [] { std::this_thread::sleep_for(200ms); });
}

static std::future<void> endless_future() {
    static std::promise<void> promise;
    return promise.get_future();
}

static itimerspec in_one_second(clockid_t clock) {
    itimerspec setting{};
    clock_gettime(clock, &setting.it_value);
    setting.it_value.tv_sec++;
    return setting;
}

// A timerfd that is due in a second, and so is not ready yet.
static int start_timerfd(clockid_t clock) {
    int timer = timerfd_create(clock, 0);
    itimerspec setting = in_one_second(clock);
    assert(timerfd_settime(timer, TFD_TIMER_ABSTIME, &setting, nullptr) == 0);
    pollfd file{timer, POLLIN, 0};
    assert(poll(&file, 1, 0) == 0);
    return timer;
}

static void read_timerfd() {
    uint64_t expiries;
    assert(read(start_timerfd(CLOCK_MONOTONIC), &expiries, sizeof expiries) > 0 && expiries == 1);
}

static void epoll_timerfd() {
    int set = epoll_create1(0);
    epoll_event event{EPOLLIN, {}};
    epoll_ctl(set, EPOLL_CTL_ADD, start_timerfd(CLOCK_REALTIME), &event);
    assert(epoll_wait(set, &event, 1, -1) == 1);
}

static void start_posix_timer() {
    sigevent event{};
    event.sigev_notify = SIGEV_NONE;
    timer_t timer;
    itimerspec setting = in_one_second(CLOCK_MONOTONIC);
    assert(timer_create(CLOCK_MONOTONIC, &event, &timer) == 0);
    assert(timer_settime(timer, TIMER_ABSTIME, &setting, nullptr) == 0 && timer_gettime(timer, &setting) == 0);
    assert(setting.it_value.tv_nsec > 0);
}

template <class Mutex> static void wait_for_held_lock() {
    static Mutex mutex;
    std::thread([] { mutex.lock(); }).join();
    assert(!mutex.try_lock_for(30ms));
}

// As in Qt Quick, each frame waits for a timer on another thread. Each adds 25 ms, which ends in its second step.
static void draw_on_a_timer() {
    for (int frame = 0; frame < 3; frame++) {
        std::thread([] {
            for (auto due = Clock::now() + 25ms; Clock::now() < due;) poll(nullptr, 0, 25);
        }).join();
        end_frame();
    }
}

static void wait_for_a_sleepy_loader() {
    std::thread([] {
        for (int i = 0; i < 25; i++) usleep(100000);
    }).join();
}

static void use_id() {
    const pid_t id = getpid();
    const std::string folder = "/proc/" + std::to_string(id);
    assert(id == 4194305 && id == gettid() && id == syscall(SYS_gettid));
    assert(std::filesystem::read_symlink(folder + "/exe") == std::filesystem::canonical("/proc/self/exe"));
    assert(std::filesystem::canonical(folder + "/exe") == std::filesystem::canonical("/proc/self/exe"));
    assert(std::ifstream(folder + "/task/" + std::to_string(id) + "/stat") && opendir((folder + "/fd").c_str()));

    cpu_set_t cpus;
    assert(sched_getaffinity(id, sizeof cpus, &cpus) == 0 && setpriority(PRIO_PROCESS, id, 19) == 0);
    assert(setpgid(id, id) == 0 && getpgrp() == id && kill(-id, 0) == 0 && syscall(SYS_tgkill, id, id, 0) == 0);
    assert(system(("cat " + folder + "/maps >/dev/null && kill -0 " + std::to_string(id)).c_str()) == 0);
    if (fork() == 0) _exit(getppid() != id);
    int status;
    assert(wait(&status) > 0 && status == 0);
}

int main(int, char **argv) {
    static GLubyte pixels[2 * 2 * 4];
    OSMesaMakeCurrent(OSMesaCreateContext(OSMESA_RGBA, nullptr), pixels, GL_UNSIGNED_BYTE, 2, 2);
    end_frame();
    const std::map<std::string, void (*)()> ways = {
        {"ready-future", [] { assert(slow_future().wait_for(60s) == std::future_status::ready); }},
        {"late-future", [] { assert(endless_future().wait_for(30ms) == std::future_status::timeout); }},
        {"dated-future", [] { endless_future().wait_until(std::chrono::system_clock::now() + 30ms); }},
        {"mutex", wait_for_held_lock<std::timed_mutex>},
        {"shared-mutex", wait_for_held_lock<std::shared_timed_mutex>},
        {"read-timerfd", read_timerfd},
        {"epoll-timerfd", epoll_timerfd},
        {"posix-timer", start_posix_timer},
        {"timer-thread", draw_on_a_timer},
        {"loader-thread", wait_for_a_sleepy_loader},
        {"id", use_id},
    };
    auto start = Clock::now();
    ways.at(argv[1])();
    std::cout << std::chrono::round<std::chrono::milliseconds>(Clock::now() - start).count();
}
