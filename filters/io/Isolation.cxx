#include "io/Isolation.h"

#include "common/Run.h"

#include <algorithm>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <fstream>
#include <list>
#include <thread>
#include <vector>

#include <fcntl.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

namespace isolith
{
namespace
{

constexpr int64_t megabyte = 1 << 20;

struct Reply {
    uint64_t Size, Succeeded;
};

template <typename Transfer> bool TransferAll(size_t count, Transfer transfer)
{
    for (size_t done = 0; done < count;) {
        const ssize_t moved = transfer(done);
        if (moved > 0)
            done += static_cast<size_t>(moved);
        else if (moved == 0 || errno != EINTR)
            return false;
    }
    return true;
}

bool WritePipe(int pipe, const void *bytes, size_t count)
{
    return TransferAll(count, [&](size_t done) {
        return write(pipe, static_cast<const char *>(bytes) + done, count - done);
    });
}

bool ReadPipe(int pipe, void *bytes, size_t count)
{
    return TransferAll(
        count, [&](size_t done) { return read(pipe, static_cast<char *>(bytes) + done, count - done); });
}

// The host's handlers would write crash reports and save its state.
void EndQuietlyOnSignals()
{
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    for (const int number :
         {SIGABRT, SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGPIPE, SIGPROF, SIGALRM, SIGINT, SIGTERM})
        std::signal(number, [](int) { _exit(1); });
    std::set_terminate([] { _exit(1); });
    const rlimit noCoreDump{0, 0};
    setrlimit(RLIMIT_CORE, &noCoreDump);
}

void LimitMemory(int64_t bytes)
{
    int64_t dataPages = 0;
    std::ifstream usage("/proc/self/statm");
    for (int field = 0; field < 6; field++)
        usage >> dataPages;
    // A decoder may start a thread, with its stack, on every core.
    const int64_t spare = (128 + 16 * int64_t{std::thread::hardware_concurrency()}) * megabyte;
    rlimit limit{};
    if (!usage || getrlimit(RLIMIT_DATA, &limit) != 0)
        return;
    limit.rlim_cur = std::min<rlim_t>(limit.rlim_cur, dataPages * sysconf(_SC_PAGESIZE) + spare + bytes);
    setrlimit(RLIMIT_DATA, &limit);
}

// Output goes into a pipe that drops what does not fit, and comes back as the child's standard input.
void KeepPrinting()
{
    int ends[2];
    if (pipe2(ends, O_NONBLOCK) != 0)
        _exit(1);
    dup2(ends[0], STDIN_FILENO);
    dup2(ends[1], STDOUT_FILENO);
    dup2(ends[1], STDERR_FILENO);
}

[[noreturn]] void Serve(const IsolatedJobs &jobs, size_t first, size_t stride, int pipe)
{
    EndQuietlyOnSignals();
    KeepPrinting();
    LimitMemory(jobs.MemoryPerJob);
    const itimerval processorTime{{}, {10 + jobs.MemoryPerJob / megabyte / 4, 0}};
    for (size_t job = first; job < jobs.Count; job += stride) {
        setitimer(ITIMER_PROF, &processorTime, nullptr);
        alarm(static_cast<unsigned>(30 * processorTime.it_value.tv_sec));
        PrintedInJob();
        std::string text;
        bool succeeded = false;
        try {
            text = jobs.Work(job);
            succeeded = true;
        } catch (const Error &error) {
            text = error.what();
        } catch (...) {
            _exit(1);
        }
        const Reply reply{text.size(), succeeded};
        if (!WritePipe(pipe, &reply, sizeof reply) || !WritePipe(pipe, text.data(), text.size()))
            break;
    }
    _exit(0);
}

// Does the jobs Next, Next + stride, and so on.
class JobProcess
{
public:
    JobProcess(const IsolatedJobs &jobs, size_t first, size_t stride) : Next(first)
    {
        int ends[2] = {-1, -1};
        this->Id = pipe2(ends, O_CLOEXEC) == 0 ? fork() : -1;
        if (this->Id == 0) {
            close(ends[0]);
            Serve(jobs, first, stride, fcntl(ends[1], F_DUPFD, STDERR_FILENO + 1));
        }
        const int failure = errno;
        close(ends[1]);
        this->Pipe = ends[0];
        if (this->Id < 0) {
            close(this->Pipe);
            throw Error(std::string("No process could be started to read it: ") + std::strerror(failure) +
                        ". Free some memory.");
        }
    }

    ~JobProcess()
    {
        if (waitpid(this->Id, nullptr, WNOHANG) == 0) {
            kill(this->Id, SIGKILL);
            while (waitpid(this->Id, nullptr, 0) < 0 && errno == EINTR)
                continue;
        }
        close(this->Pipe);
    }

    JobProcess(const JobProcess &) = delete;
    JobProcess &operator=(const JobProcess &) = delete;

    // Passes on the outcome of job Next. Returns whether the process has survived it.
    bool Deliver(const IsolatedJobs &jobs, std::string &text) const
    {
        Reply reply{};
        bool alive = ReadPipe(this->Pipe, &reply, sizeof reply);
        text.resize(alive ? reply.Size : 0);
        alive = alive && ReadPipe(this->Pipe, text.data(), text.size());
        if (alive && reply.Succeeded)
            jobs.Succeeded(this->Next, text);
        else
            jobs.Failed(this->Next,
                        alive ? text : "It is damaged, and the decoder broke off. Copy it again.");
        return alive;
    }

    size_t Next;
    int Pipe = -1;

private:
    pid_t Id = -1;
};

} // namespace

std::string PrintedInJob()
{
    std::string text(1 << 16, '\0');
    text.resize(std::max<ssize_t>(0, read(STDIN_FILENO, text.data(), text.size())));
    return text;
}

void RunIsolated(const IsolatedJobs &jobs, Run &run)
{
    // Starting a process copies the host's page tables, which takes as long as several jobs.
    const size_t worthwhile = std::min<size_t>(1 + jobs.Count / 16, 8);
    const size_t stride = std::clamp<size_t>(std::thread::hardware_concurrency(), 1, worthwhile);
    std::list<JobProcess> children;
    for (size_t first = 0; first < std::min(stride, jobs.Count); first++)
        children.emplace_back(jobs, first, stride);

    std::string text;
    for (size_t finished = 0; !children.empty();) {
        std::vector<pollfd> pipes;
        for (const JobProcess &child : children)
            pipes.push_back({child.Pipe, POLLIN, 0});
        poll(pipes.data(), pipes.size(), 50);
        auto next = children.begin();
        for (const pollfd &pipe : pipes) {
            const auto child = next++;
            if (!pipe.revents)
                continue;
            const bool alive = child->Deliver(jobs, text);
            finished++;
            child->Next += stride;
            if (!alive && child->Next < jobs.Count)
                children.emplace_back(jobs, child->Next, stride);
            if (!alive || child->Next >= jobs.Count)
                children.erase(child);
        }
        run.Progress(static_cast<double>(finished) / static_cast<double>(jobs.Count));
    }
}

} // namespace isolith
