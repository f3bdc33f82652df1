// After each update ParaView asks every array for its ranges. VTK finds them on one thread, in several
// passes, which takes longer than most of the filters do.
#ifndef isolith_Ranges_h
#define isolith_Ranges_h

#include <isolith/base.h>

class vtkDataObject;

namespace isolith
{

// Fills VTK's cache of ranges for the arrays that only this output holds. Modified() clears it, as always.
void CacheRanges(vtkDataObject *output, const iso_context *context);

} // namespace isolith

#endif
