// What the explorer reads from the server. All of it is small, and none of it changes the pipeline.
#ifndef isolith_Queries_h
#define isolith_Queries_h

#include "Axis.h"
#include "Tree.h"

#include <memory>

class pqOutputPort;
class pqPipelineSource;
class vtkSMSourceProxy;

namespace isolith
{

// Of a larger tree, only this many branches are fetched and drawn.
constexpr int BranchLimit = 5000;

bool isFilter(pqPipelineSource *source, const char *xmlName);

bool isInIsolithMenu(pqPipelineSource *source);

// Whether the data fills a volume, unlike a surface or a flat image.
bool isSolid(pqOutputPort *port);

// Whether undo, redo or a state file is changing the pipeline.
bool isRestoring();

// Throws std::runtime_error, with a text for the user, if there is nothing to draw.
std::shared_ptr<Tree> fetchTree(pqPipelineSource *contourTree);

struct ArrayChoice {
    int Association = 0;
    QByteArray Name;
};

// The array that the tree was made from, also where its property names none.
ArrayChoice scalarsOf(pqPipelineSource *contourTree);
pqOutputPort *inputOf(pqPipelineSource *source); // null if it is no filter
Histogram fetchHistogram(pqOutputPort *port, const ArrayChoice &scalars);

// About the magnitude that this share of an array's values does not exceed.
double fetchMagnitudeQuantile(pqOutputPort *port, int association, const char *arrayName, double share);

// The values that a cell array of ids has in a selection of the port's cells.
std::vector<int> fetchSelectedIds(pqOutputPort *port, vtkSMSourceProxy *selection, const char *arrayName);

} // namespace isolith

#endif
