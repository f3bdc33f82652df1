// Bringing a distributed input to rank 0, and results back. All ranks call these functions together.
#ifndef isolith_Gather_h
#define isolith_Gather_h

#include "parallel/Merge.h"
#include "parallel/Team.h"

namespace isolith
{

// Refuses to bring more than 2 GiB, or ISOLITH_GATHER_LIMIT MiB, to one rank. `what` starts the message.
void CheckGatherLimit(int64_t bytes, const std::string &what,
                      const std::string &remedy = "Crop or subsample it");

struct Gathered {
    vtkSmartPointer<vtkDataObject> Whole; // on rank 0; an empty object of the same structure elsewhere
    bool Moved = false;                   // false if rank 0 had it all, or for composite data
    Merged Pieces{};                      // on rank 0, if moved
};

// Composite data is gathered block by block. Of copies that several ranks hold, one is taken.
Gathered Gather(Team &team, vtkDataObject *piece);

// For a filter whose output is its input plus arrays. On rank 0, `output` holds the result for the whole.
// Afterwards it is each rank's piece, with its part of the new arrays.
void ScatterArrays(Team &team, const Gathered &gathered, vtkDataSet *piece, vtkDataSet *output);

} // namespace isolith

#endif
