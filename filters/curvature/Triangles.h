// The polygons and strips of VTK's polygonal data, as the core's triangle mesh.
#ifndef isolith_Triangles_h
#define isolith_Triangles_h

#include "common/Output.h"

#include <isolith/mesh.h>

#include <vector>

class vtkPointSet;
class vtkPolyData;

namespace isolith
{

// Three doubles per point, in place if they are stored so.
const double *CoordinatesOf(vtkPointSet *data, vtkSmartPointer<vtkDataArray> &storage);

// The points keep their ids. Throws isolith::Error if there are no faces.
class Triangles
{
public:
    explicit Triangles(vtkPolyData *surface);
    Triangles(const Triangles &) = delete;
    Triangles &operator=(const Triangles &) = delete;

    const iso_mesh *Mesh() const { return &this->View; }

private:
    vtkSmartPointer<vtkDataArray> Coordinates;
    Array<int32_t> Ids;
    std::vector<int32_t> Corners;
    iso_mesh View{};
};

} // namespace isolith

#endif
