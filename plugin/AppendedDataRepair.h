#ifndef isolith_AppendedDataRepair_h
#define isolith_AppendedDataRepair_h

namespace isolith
{

// Lets a ParaView that cannot read its own .vti and .vtu files read them again; see docs/installing.md.
// Does nothing in a sound ParaView, or when ISOLITH_NO_XML_REPAIR is set.
void RepairAppendedDataReading();

} // namespace isolith

#endif
