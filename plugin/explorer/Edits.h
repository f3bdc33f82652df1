// What the explorer does to the pipeline: it sets properties of ordinary filters and their displays.
#ifndef isolith_Edits_h
#define isolith_Edits_h

#include "Tree.h"

#include <vtkSMTrace.h>

#include <QColor>

#include <map>
#include <memory>

class pqOutputPort;
class pqPipelineSource;
class vtkSMProxy;

namespace isolith
{

// While it lives, changes form one step for undo, and only their outcome goes into a Python trace.
class Edit
{
public:
    explicit Edit(const QString &label);
    Edit(const Edit &) = delete;
    Edit &operator=(const Edit &) = delete;
    ~Edit();

    // Call it before changing the proxy. From the first call on, ParaView traces nothing but properties.
    vtkSMProxy *open(vtkSMProxy *proxy);

private:
    std::map<vtkSMProxy *, std::unique_ptr<vtkSMTrace::TraceItem>> Traces;
};

// The properties that hold a choice, as they stand in the pipeline.
struct Setting {
    bool IsLevel = true, IsArcs = false;
    std::vector<int> ArcIds;
    std::vector<double> Values, Opacities;

    bool operator==(const Setting &other) const;
};

// The SeededIsosurface that the explorer made behind this tree, or null.
pqPipelineSource *contourFilterOf(pqPipelineSource *contourTree);

Setting readSetting(pqPipelineSource *contourFilter);
Choice choiceOf(const Setting &setting, const Tree &tree);

// Makes the filter if there is none. With `reveal`, also shows it in the active 3D view.
void writeChoice(pqPipelineSource *contourTree, const Tree &tree, const Choice &choice, bool reveal,
                 Edit &edit);

struct Category {
    int Value;
    QString Label;
    QColor Color;
};

// ParaView's time to take in categories grows with the square of their number.
constexpr int MostCategories = 512;

// Gives a colour map one colour for each of these values, and grey for all others and for those past the
// limit. Returns whether that is a change.
bool setCategories(vtkSMProxy *colorMap, const std::vector<Category> &categories);

// Colours a display by an array, unless it already is. Returns the colour map.
vtkSMProxy *colorBy(vtkSMProxy *display, int association, const char *arrayName);

// Changes how a port is drawn in the active 3D view, and shows it. Returns the display, or null.
vtkSMProxy *showAs(pqOutputPort *port, const char *representation);

} // namespace isolith

#endif
