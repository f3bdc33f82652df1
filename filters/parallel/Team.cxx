#include "parallel/Team.h"

#include <vtkAlgorithm.h>
#include <vtkMultiProcessController.h>

#include <algorithm>
#include <cstdio>

namespace isolith
{
namespace
{

constexpr int Tag = 19531;
// MPI counts in an int.
constexpr size_t MessageBytes = size_t{1} << 30;

// MPI itself ends the job when a transfer fails.
void Send(void *controller, int to, const void *data, size_t bytes)
{
    for (size_t done = 0; done < bytes; done += MessageBytes)
        static_cast<vtkMultiProcessController *>(controller)
            ->Send(static_cast<const char *>(data) + done,
                   static_cast<vtkIdType>(std::min(MessageBytes, bytes - done)), to, Tag);
}

void Receive(void *controller, int from, void *data, size_t bytes)
{
    for (size_t done = 0; done < bytes; done += MessageBytes)
        static_cast<vtkMultiProcessController *>(controller)
            ->Receive(static_cast<char *>(data) + done,
                      static_cast<vtkIdType>(std::min(MessageBytes, bytes - done)), from, Tag);
}

// The message is in the context.
struct Failure : std::exception {
    explicit Failure(iso_status status) : Status(status) {}
    iso_status Status;
};

iso_status StatusOf(Team &team, const std::function<void(Team &)> &body)
{
    const auto fail = [&](iso_status status, const char *text) {
        std::snprintf(team.Context()->message, ISO_MESSAGE_SIZE, "%s", text);
        return status;
    };
    try {
        body(team);
        return ISO_OK;
    } catch (const Failure &failure) {
        return failure.Status;
    } catch (const Aborted &) {
        return ISO_ABORTED;
    } catch (const std::bad_alloc &) {
        return fail(ISO_OUT_OF_MEMORY, "Out of memory. Use more ranks, or crop or subsample the input.");
    } catch (const std::exception &error) {
        return fail(ISO_INVALID_INPUT, error.what());
    }
}

} // namespace

int RankCount()
{
    vtkMultiProcessController *controller = vtkMultiProcessController::GetGlobalController();
    return controller ? controller->GetNumberOfProcesses() : 1;
}

Team::Team(Run &run) : Execution(run)
{
    vtkMultiProcessController *controller = vtkMultiProcessController::GetGlobalController();
    this->CoreTeam.rank = controller ? controller->GetLocalProcessId() : 0;
    this->CoreTeam.size = RankCount();
    this->CoreTeam.send = Send;
    this->CoreTeam.receive = Receive;
    this->CoreTeam.user = controller;
    this->CoreTeam.context = run.Context();
}

void Team::Check(iso_status status) const
{
    if (status != ISO_OK)
        throw Failure(status);
}

bool Team::Any(bool mine)
{
    int64_t count = mine;
    this->Check(
        iso_team_fold(this->Core(), iso_everyone(this->Core()), &count, 1, sizeof count, iso_fold_sums));
    return count > 0;
}

bool ExecuteTogether(vtkAlgorithm *algorithm, vtkInformationVector *outputs,
                     const std::function<void(Team &)> &body)
{
    iso_status status = ISO_FAILED;
    Execute(algorithm, outputs, [&](Run &run) {
        Team team(run);
        status = iso_team_finish(team.Core(), StatusOf(team, body));
        if (status != ISO_OK && team.Rank() > 0)
            throw Aborted();
        run.Check(status);
    });
    if (status == ISO_ABORTED)
        algorithm->SetAbortExecute(1);
    return status == ISO_OK;
}

} // namespace isolith
