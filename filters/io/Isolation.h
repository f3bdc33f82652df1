// Running code that may crash, hang or exhaust the memory, where it cannot take the host with it.
#ifndef isolith_Isolation_h
#define isolith_Isolation_h

#include <cstdint>
#include <functional>
#include <string>

namespace isolith
{

class Run;

struct IsolatedJobs {
    size_t Count = 0;
    int64_t MemoryPerJob = 0; // bytes; it also sets the time that a job may take

    // Runs in a child process, so only its result has an effect. It may throw.
    std::function<std::string(size_t job)> Work;

    // One of these is called for each job, in the calling process and in no fixed order. They may throw.
    std::function<void(size_t job, const std::string &result)> Succeeded;
    std::function<void(size_t job, const std::string &reason)> Failed;
};

// Shares the jobs among up to eight child processes. No child outlives the call.
void RunIsolated(const IsolatedJobs &jobs, Run &run);

// Inside a job: what it has printed so far. None of it reaches the user.
std::string PrintedInJob();

} // namespace isolith

#endif
