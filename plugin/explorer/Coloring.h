// Colourings that XML cannot ask for: one colour for each id, and a range that ignores outliers.
#ifndef isolith_Coloring_h
#define isolith_Coloring_h

class QObject;
class pqPipelineSource;

namespace isolith
{

class Tree;

// From now on, and while `owner` lives, Isolith's filters are coloured usefully on their first Apply.
void colorOnFirstApply(QObject *owner);

// Gives the explorer's colours to all that was coloured by ArcId in that way, at or behind this tree.
void matchArcColors(pqPipelineSource *source, const Tree &tree);

} // namespace isolith

#endif
