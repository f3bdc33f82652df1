// Makes a filter right under MPI. It needs one call in its constructor, and on its proxy the attribute
// executive="vtkCompositeDataPipeline", without which ParaView replaces the executive.
#ifndef isolith_Ranks_h
#define isolith_Ranks_h

#include <vtkSmartPointer.h>

#include <functional>

class vtkAlgorithm;
class vtkDataObject;
class vtkInformationVector;

namespace isolith
{

class Block;
class Team;

struct RankPlan {
    // Port 0 is the first input plus arrays. After gathering, these go back to the ranks' pieces.
    bool AddsArrays = false;
    // Runs on all ranks, instead of RequestData, when the first input is an image that is spread over them.
    // It may return false, on all ranks, to have the image gathered after all.
    std::function<bool(Team &, const Block &, vtkInformationVector *outputs)> OnBlocks;
};

// When each rank of the global controller is asked for its piece, the inputs are gathered and RequestData
// runs on rank 0 alone, unless the plan does better. With one process, this changes nothing.
void RunAcrossRanks(vtkAlgorithm *algorithm, RankPlan plan = {});

// Throws if the filter was given one of several pieces, and no other rank will bring the rest.
void RefuseLonePiece(vtkAlgorithm *algorithm);

// For writers: replaces rank 0's piece by the whole. Returns false after an error.
bool GatherPieces(vtkAlgorithm *writer, int pieces, vtkSmartPointer<vtkDataObject> &data);

} // namespace isolith

#endif
