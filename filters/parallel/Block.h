// A rank's part of an image that is spread over several ranks.
#ifndef isolith_Block_h
#define isolith_Block_h

#include "common/Input.h"
#include "distributed/partition.h"
#include "parallel/Team.h"

#include <isolith/field.h>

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

// A copy of a part of an array.
vtkSmartPointer<vtkDataArray> Cropped(vtkDataArray *array, const iso_box &from, const iso_box &to);

// Each rank has the array on the box `from`, and gets it on `to`: without a copy, if that is the same.
vtkSmartPointer<vtkDataArray> Moved(Team &team, vtkDataArray *array, const iso_box &from, const iso_box &to);

// Calls `choose` where the image has points, and checks that the ranks agree. The others get an empty array.
// With `atPoints`, the Storage of a cell array holds its means at the points. There is no View.
Scalars SharedScalars(Team &team, const Block &block, bool atPoints, const std::function<Scalars()> &choose);

// The points or cell centres of a spread image, cut into blocks. Boxes count from the corner of the whole.
class Samples
{
public:
    // The cuts lie at multiples of `step`. With a stride, these are the samples that SeededIsosurface keeps.
    Samples(Team &team, const Block &block, bool cellCentres, int step = 1, int stride = 1);
    ~Samples() { iso_partition_free(&this->Partition); }
    Samples(const Samples &) = delete;
    Samples &operator=(const Samples &) = delete;

    // From an array of the input, or from all its numeric ones.
    vtkSmartPointer<vtkDataArray> Fetch(Team &team, vtkDataArray *array, const iso_box &box) const;
    vtkSmartPointer<vtkPointData> FetchAll(Team &team, vtkPointData *arrays, const iso_box &box) const;

    // `values` are those of the box.
    iso_field FieldOf(const iso_box &box, vtkDataArray *values) const;

    iso_grid Grid{}; // of the whole
    iso_box Held{};
    iso_partition Partition{};

private:
    vtkSmartPointer<vtkDataArray> Thinned(vtkDataArray *array) const;

    iso_box Input{}; // Held, before the stride
    int64_t Stride[3] = {};
};

} // namespace isolith

#endif
