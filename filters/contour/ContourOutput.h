// The core's contours as VTK data.
#ifndef isolith_ContourOutput_h
#define isolith_ContourOutput_h

#include "common/Run.h"

#include <isolith/contour.h>

class vtkPointData;
class vtkPolyData;
class vtkTable;

namespace isolith
{

// Takes over the points, normals and cells. `scalarsName` names the array of isovalues.
void WriteSurface(iso_contours &contours, const char *scalarsName, vtkPolyData *surface);

void WriteContourTable(const iso_contour *rows, int32_t count, vtkTable *table);
void WriteSpectrumTable(const iso_spectrum_row *rows, int32_t count, vtkTable *table);

// Adds the arrays of `from` whose names `to` lacks. The contours must have their sources.
void InterpolateAtContours(Run &run, const iso_contours &contours, vtkPointData *from, vtkPointData *to);

} // namespace isolith

#endif
