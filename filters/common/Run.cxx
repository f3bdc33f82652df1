#include "common/Run.h"

#include "common/Ranges.h"
#include "parallel/Ranks.h"

#include <vtkAlgorithm.h>
#include <vtkDataObject.h>
#include <vtkInformation.h>
#include <vtkInformationStringKey.h>
#include <vtkInformationVector.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkVersionMacros.h>

#include <algorithm>
#include <new>
#include <sstream>

namespace isolith
{
namespace
{

bool AbortRequested(vtkAlgorithm *algorithm)
{
#if VTK_VERSION_NUMBER >= VTK_VERSION_CHECK(9, 2, 20220823)
    // This also marks the output as aborted, so that the next update runs again.
    return algorithm->CheckAbort();
#else
    return algorithm->GetAbortExecute();
#endif
}

void EmptyOutputs(vtkInformationVector *outputs)
{
    for (int port = 0; outputs && port < outputs->GetNumberOfInformationObjects(); port++)
        if (vtkDataObject *output = vtkDataObject::GetData(outputs, port))
            output->Initialize();
}

// VTK runs a filter once for each block of a composite data set; the user needs to hear of a fault once.
void ReportOnce(vtkAlgorithm *algorithm, vtkInformationVector *outputs, const std::string &text)
{
    using Pipeline = vtkStreamingDemandDrivenPipeline;
    static auto *const lastError = vtkInformationStringKey::MakeKey("LAST_ERROR", "Isolith");
    Pipeline *pipeline = Pipeline::SafeDownCast(algorithm->GetExecutive());
    std::ostringstream occasion;
    occasion << text << algorithm->GetMTime() << ' ' << (pipeline ? pipeline->GetPipelineMTime() : 0);
    vtkInformation *request = outputs ? outputs->GetInformationObject(0) : nullptr;
    if (request && request->Has(Pipeline::UPDATE_TIME_STEP()))
        occasion << ' ' << std::hexfloat << request->Get(Pipeline::UPDATE_TIME_STEP());
    const char *last = algorithm->GetInformation()->Get(lastError);
    if (last && occasion.str() == last)
        return;
    algorithm->GetInformation()->Set(lastError, occasion.str().c_str());
    vtkErrorWithObjectMacro(algorithm, << text);
}

} // namespace

Run::Run(vtkAlgorithm *algorithm) : Algorithm(algorithm), CoreContext(iso_default_context())
{
    this->CoreContext.progress = &Run::Report;
    this->CoreContext.user = this;
}

bool Run::Report(void *user, double fraction)
{
    Run &run = *static_cast<Run *>(user);
    const double whole = std::max(run.Shown, run.StageStart + run.StageWidth * fraction);
    const auto now = std::chrono::steady_clock::now();
    // ParaView notices its abort button only during a report, so a standstill is reported too.
    if (whole >= run.Shown + 0.02 || now - run.ShownAt > std::chrono::milliseconds(100)) {
        run.Shown = whole;
        run.ShownAt = now;
        run.Algorithm->UpdateProgress(whole);
    }
    return !AbortRequested(run.Algorithm);
}

void Run::Check(iso_status status)
{
    if (status == ISO_ABORTED)
        throw Aborted();
    if (status != ISO_OK)
        throw Error(this->CoreContext.message);
    if (this->CoreContext.warning[0])
        this->Warn(this->CoreContext.warning);
    this->CoreContext.warning[0] = '\0';
}

void Run::Warn(const std::string &text)
{
    vtkWarningWithObjectMacro(this->Algorithm, << text);
}

void Run::Stage(double from, double to)
{
    this->StageStart = from;
    this->StageWidth = to - from;
}

void Run::Progress(double fraction)
{
    if (!Report(this, fraction))
        throw Aborted();
}

int Execute(vtkAlgorithm *algorithm, vtkInformationVector *outputs, const std::function<void(Run &)> &body)
{
    try {
        Run run(algorithm);
        if (outputs)
            RefuseLonePiece(algorithm);
        body(run);
        for (int port = 0; outputs && port < outputs->GetNumberOfInformationObjects(); port++)
            CacheRanges(vtkDataObject::GetData(outputs, port), run.Context());
        return 1;
    } catch (const Aborted &) {
        // The user asked for this, and needs no message.
    } catch (const std::bad_alloc &) {
        ReportOnce(algorithm, outputs, "Out of memory. Free some memory, or crop or subsample the input.");
    } catch (const std::exception &error) {
        ReportOnce(algorithm, outputs, error.what());
    }
    EmptyOutputs(outputs);
    return 1;
}

} // namespace isolith
