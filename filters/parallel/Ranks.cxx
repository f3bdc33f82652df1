#include "parallel/Ranks.h"

#include "parallel/Block.h"
#include "parallel/Gather.h"

#include <vtkAlgorithm.h>
#include <vtkCompositeDataPipeline.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkVersionMacros.h>

#include <utility>

namespace isolith
{
namespace
{

bool HasAbortedOutput([[maybe_unused]] vtkInformation *port)
{
#if VTK_VERSION_NUMBER >= VTK_VERSION_CHECK(9, 2, 20220823)
    return port->Get(vtkAlgorithm::ABORTED());
#else
    return false;
#endif
}

void MarkAborted([[maybe_unused]] vtkInformation *port)
{
#if VTK_VERSION_NUMBER >= VTK_VERSION_CHECK(9, 2, 20220823)
    port->Set(vtkAlgorithm::ABORTED(), 1);
#endif
}

bool IsGrid(vtkInformation *port)
{
    vtkDataObject *data = vtkDataObject::GetData(port);
    return data && data->GetExtentType() == VTK_3D_EXTENT;
}

std::vector<vtkInformation *> PortsOf(vtkInformationVector *const *vectors, int count)
{
    std::vector<vtkInformation *> ports;
    for (int vector = 0; vector < count; vector++)
        for (int i = 0; i < vectors[vector]->GetNumberOfInformationObjects(); i++)
            ports.push_back(vectors[vector]->GetInformationObject(i));
    return ports;
}

// Only an executive sees an execution whole: the loop over composite data, and a failure upstream.
// Every rank must come to the same decision about executing, or some would wait for ever.
class RankExecutive : public vtkCompositeDataPipeline
{
public:
    vtkTypeMacro(RankExecutive, vtkCompositeDataPipeline);
    static RankExecutive *New() { VTK_STANDARD_NEW_BODY(RankExecutive); }

    RankPlan Plan;

    int CallAlgorithm(vtkInformation *request, int direction, vtkInformationVector **inputs,
                      vtkInformationVector *outputs) override
    {
        if (request->Has(REQUEST_DATA()) && this->InsteadOfAlgorithm)
            return this->InsteadOfAlgorithm(), 1;
        const int result = this->Superclass::CallAlgorithm(request, direction, inputs, outputs);
        if (request->Has(REQUEST_UPDATE_EXTENT()) && !this->InLocalLoop && this->IsShared(request))
            this->RequestPieces(this->AskedPort(request), inputs);
        return result;
    }

protected:
    using Superclass::ForwardUpstream;

    int ForwardUpstream(vtkInformation *request) override
    {
        const int result = this->Superclass::ForwardUpstream(request);
        if (!request->Has(REQUEST_DATA()) || !this->IsShared(request))
            return result;
        // The algorithm that failed has said why.
        return !this->OnAnyRank(!result);
    }

    // ParaView asks for ghost cells to draw a mesh. Running again would not give it any.
    int NeedToExecuteData(int port, vtkInformationVector **inputs, vtkInformationVector *outputs) override
    {
        vtkInformation *asked = port >= 0 ? outputs->GetInformationObject(port) : nullptr;
        if (asked && !IsGrid(asked) && asked->Get(UPDATE_NUMBER_OF_GHOST_LEVELS()) > 0)
            asked->Set(UPDATE_NUMBER_OF_GHOST_LEVELS(), 0);
        return this->Superclass::NeedToExecuteData(port, inputs, outputs);
    }

    int ExecuteData(vtkInformation *request, vtkInformationVector **inputs,
                    vtkInformationVector *outputs) override
    {
        if (!this->IsShared(request))
            return this->Superclass::ExecuteData(request, inputs, outputs);
        const std::vector<vtkInformation *> sources = PortsOf(inputs, this->GetNumberOfInputPorts());
        const int piece = this->AskedPort(request)->Get(UPDATE_PIECE_NUMBER());
        bool aborted = this->OnAnyRank(std::any_of(sources.begin(), sources.end(), HasAbortedOutput));
        const auto execute = [&](std::function<void()> instead) {
            this->InsteadOfAlgorithm = std::move(instead);
            this->Superclass::ExecuteData(request, inputs, outputs);
            this->InsteadOfAlgorithm = nullptr;
        };
        this->Algorithm->SetAbortExecute(0);
        if (aborted)
            execute([] {});
        else if (!this->ExecuteOnBlocks(sources[0], outputs, execute))
            this->ExecuteGathered(sources, outputs, execute);
        aborted = this->OnAnyRank(aborted || this->Algorithm->GetAbortExecute());
        for (vtkInformation *port : PortsOf(&outputs, 1))
            this->Finish(port, piece, aborted);
        return 1;
    }

private:
    using Execution = std::function<void(std::function<void()> instead)>;

    vtkInformation *AskedPort(vtkInformation *request)
    {
        return this->GetOutputInformation(std::max(0, request->Get(FROM_OUTPUT_PORT())));
    }

    // A rank that is asked for the whole works alone, as a script's own VTK filter on rank 0 does.
    bool IsShared(vtkInformation *request)
    {
        return this->AskedPort(request)->Get(UPDATE_NUMBER_OF_PIECES()) == RankCount();
    }

    bool OnAnyRank(bool mine)
    {
        ExecuteTogether(this->Algorithm, nullptr, [&](Team &team) { mine = team.Any(mine); });
        return mine;
    }

    void RequestPieces(vtkInformation *asked, vtkInformationVector **inputs)
    {
        for (vtkInformation *source : PortsOf(inputs, this->GetNumberOfInputPorts())) {
            source->CopyEntry(asked, UPDATE_PIECE_NUMBER());
            source->CopyEntry(asked, UPDATE_NUMBER_OF_PIECES());
            source->Set(UPDATE_NUMBER_OF_GHOST_LEVELS(),
                        IsGrid(asked) ? asked->Get(UPDATE_NUMBER_OF_GHOST_LEVELS()) : 0);
            if (source->Has(WHOLE_EXTENT()))
                source->Set(UPDATE_EXTENT(), source->Get(WHOLE_EXTENT()), 6);
            source->Set(EXACT_EXTENT(), 0);
        }
    }

    // Returns whether the execution is over, for better or worse.
    bool ExecuteOnBlocks(vtkInformation *source, vtkInformationVector *outputs, const Execution &execute)
    {
        std::optional<Block> block;
        if (!ExecuteTogether(this->Algorithm, nullptr, [&](Team &team) {
                block = Block::Of(team, vtkDataObject::GetData(source), source->Get(WHOLE_EXTENT()));
            }))
            return execute([] {}), true;
        bool over = block && this->Plan.OnBlocks;
        if (over)
            execute([&] {
                over = !ExecuteTogether(this->Algorithm, outputs, [&](Team &team) {
                    over = this->Plan.OnBlocks(team, *block, outputs);
                }) || over;
            });
        return over;
    }

    void ExecuteGathered(const std::vector<vtkInformation *> &sources, vtkInformationVector *outputs,
                         const Execution &execute)
    {
        std::vector<vtkSmartPointer<vtkDataObject>> pieces;
        std::vector<Gathered> wholes;
        bool first = false;
        if (!ExecuteTogether(this->Algorithm, nullptr, [&](Team &team) {
                first = team.Rank() == 0;
                for (vtkInformation *source : sources) {
                    pieces.emplace_back(vtkDataObject::GetData(source));
                    wholes.push_back(Gather(team, pieces.back()));
                }
            }))
            return execute([] {});
        for (size_t i = 0; i < sources.size(); i++)
            sources[i]->Set(vtkDataObject::DATA_OBJECT(), wholes[i].Whole);
        execute(first ? std::function<void()>() : [] {});
        for (size_t i = 0; i < sources.size(); i++)
            sources[i]->Set(vtkDataObject::DATA_OBJECT(), pieces[i]);
        if (this->Plan.AddsArrays && wholes[0].Moved)
            ExecuteTogether(this->Algorithm, outputs, [&](Team &team) {
                ScatterArrays(team, wholes[0], vtkDataSet::SafeDownCast(pieces[0]),
                              vtkDataSet::GetData(outputs));
            });
    }

    void Finish(vtkInformation *port, int piece, bool aborted)
    {
        vtkDataObject *data = vtkDataObject::GetData(port);
        if (!data)
            return;
        if (aborted) {
            data->Initialize();
            MarkAborted(port);
        }
        // These decide whether to run again. A loop over blocks changes them on the ranks that have blocks,
        // and a rank with the whole extent would judge otherwise than one with a part.
        port->Set(UPDATE_PIECE_NUMBER(), piece);
        port->Set(UPDATE_NUMBER_OF_PIECES(), RankCount());
        data->GetInformation()->Set(vtkDataObject::DATA_PIECE_NUMBER(), piece);
        data->GetInformation()->Set(vtkDataObject::DATA_NUMBER_OF_PIECES(), RankCount());
        if (IsGrid(port) && port->Has(WHOLE_EXTENT()))
            data->GetInformation()->Set(vtkDataObject::ALL_PIECES_EXTENT(), port->Get(WHOLE_EXTENT()), 6);
    }

    std::function<void()> InsteadOfAlgorithm;
};

} // namespace

void RunAcrossRanks(vtkAlgorithm *algorithm, RankPlan plan)
{
    if (RankCount() == 1)
        return;
    vtkNew<RankExecutive> executive;
    executive->Plan = std::move(plan);
    algorithm->SetExecutive(executive);
}

void RefuseLonePiece(vtkAlgorithm *algorithm)
{
    using Pipeline = vtkStreamingDemandDrivenPipeline;
    vtkExecutive *executive = algorithm->GetExecutive();
    for (vtkInformation *source :
         PortsOf(executive->GetInputInformation(), algorithm->GetNumberOfInputPorts())) {
        const int pieces = source->Get(Pipeline::UPDATE_NUMBER_OF_PIECES());
        const iso_box held = BoxOf(vtkDataObject::GetData(source)),
                      whole = BoxOf(source->Get(Pipeline::WHOLE_EXTENT()));
        if (pieces > 1 && !(pieces == RankCount() && RankExecutive::SafeDownCast(executive)) &&
            !(iso_box_count(&held) > 0 && iso_box_equal(&held, &whole)))
            throw Error(
                "The filter was asked for one of " + std::to_string(pieces) +
                " pieces, but its result depends on the whole input. Ask for a single piece, or for one "
                "on each MPI rank.");
    }
}

bool GatherPieces(vtkAlgorithm *writer, int pieces, vtkSmartPointer<vtkDataObject> &data)
{
    return ExecuteTogether(writer, nullptr, [&](Team &team) {
        if (pieces != team.Size())
            throw Error("NumberOfPieces must be 1 or the number of ranks, " + std::to_string(team.Size()) +
                        ".");
        data = Gather(team, data).Whole;
    });
}

} // namespace isolith
