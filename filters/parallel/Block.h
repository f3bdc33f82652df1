// A rank's part of an image that is spread over several ranks.
#ifndef isolith_Block_h
#define isolith_Block_h

#include "common/Input.h"
#include "distributed/partition.h"
#include "parallel/Team.h"

#include <vtkImageData.h>

#include <optional>

namespace isolith
{

class Block
{
public:
    // Nothing unless several ranks hold parts of one image. `wholeExtent` may be null.
    static std::optional<Block> Of(Team &team, vtkDataObject *input, const int *wholeExtent);

    vtkSmartPointer<vtkImageData> Image; // may be empty, but is always placed like the others
    iso_box Whole{};                     // of points
    iso_box Held{};
    iso_box Own{}; // without ghost cells
};

// The chosen array of a spread image. Its boxes count the samples from the corner of the whole.
class SpreadScalars
{
public:
    // The partition is cut at multiples of `step`.
    SpreadScalars(Team &team, vtkAlgorithm *algorithm, const Block &block, int step = 1);
    ~SpreadScalars() { iso_partition_free(&this->Partition); }
    SpreadScalars(const SpreadScalars &) = delete;
    SpreadScalars &operator=(const SpreadScalars &) = delete;

    // The samples of a box, in place if this rank holds just those. A later call ends the view.
    iso_array Fetch(Team &team, const iso_box &box);

    // Turns an array over the rank's block of the partition into one over what it holds of the input.
    vtkSmartPointer<vtkDataArray> ToHeld(Team &team, vtkDataArray *onBlock) const;

    // The grid of a box's samples.
    iso_grid GridOf(const iso_box &box) const;

    Scalars Local; // without an array on an empty rank, but with its type and place
    std::string Name;
    iso_grid Grid{}; // of the whole
    iso_box Held{};
    iso_partition Partition{};

private:
    Owned<void, std::free> Fetched;
};

} // namespace isolith

#endif
