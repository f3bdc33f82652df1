// The explorer's steps that go through ParaView's own selection and Apply, as a user's would.
#ifndef isolith_Actions_h
#define isolith_Actions_h

#include <vector>

class pqOutputPort;
class pqPipelineSource;
class pqSelectionManager;

namespace isolith
{

pqSelectionManager *selectionManager();

// Whether ContourTree takes this port's data.
bool canHaveTree(pqOutputPort *port);
void addTree(pqOutputPort *input);
void applyPipeline();
void openData();

// Selects the part of the data that these arcs sweep. None clears the selection.
void selectRegion(pqPipelineSource *contourTree, std::vector<int> arcIds);

// Both add an Extract Selection filter for the selected region.
void extractRegion(pqPipelineSource *contourTree);
void renderRegion(pqPipelineSource *contourTree);
bool canRenderRegion(pqPipelineSource *contourTree);

} // namespace isolith

#endif
