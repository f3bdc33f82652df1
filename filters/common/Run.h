// One execution of a filter: the core's context, progress, abort, and the single error message.
#ifndef isolith_Run_h
#define isolith_Run_h

#include <isolith/base.h>

#include <chrono>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>

class vtkAlgorithm;
class vtkInformationVector;

namespace isolith
{

// Thrown inside Execute() to end the run. The text names the cause and the remedy.
struct Error : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// Thrown inside Execute() to end the run without a message.
struct Aborted : std::exception {
};

// Owns a result of the core: `Owned<iso_tree, iso_tree_free> tree(raw)`.
template <auto Free> struct Deleter {
    template <typename T> void operator()(T *result) const { Free(result); }
};
template <typename T, auto Free> using Owned = std::unique_ptr<T, Deleter<Free>>;

class Run
{
public:
    explicit Run(vtkAlgorithm *algorithm);
    Run(const Run &) = delete;
    Run &operator=(const Run &) = delete;

    iso_context *Context() { return &this->CoreContext; }

    // Passes on the core's warnings, and throws unless the status is ISO_OK.
    void Check(iso_status status);

    void Warn(const std::string &text);

    // The calls that follow fill this part of the progress bar.
    void Stage(double from, double to);

    // For a filter's own waiting and loops. Throws after an abort.
    void Progress(double fraction);

private:
    static bool Report(void *run, double fraction);

    vtkAlgorithm *Algorithm;
    iso_context CoreContext;
    double StageStart = 0, StageWidth = 1, Shown = 0;
    std::chrono::steady_clock::time_point ShownAt;
};

// The body of a RequestData. Whatever it throws becomes one error and empty outputs (`outputs` may be null).
// Always returns 1, because VTK answers a 0 with a second, meaningless error.
int Execute(vtkAlgorithm *algorithm, vtkInformationVector *outputs, const std::function<void(Run &)> &body);

} // namespace isolith

#endif
