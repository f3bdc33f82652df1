#include "Edits.h"

#include "Palette.h"
#include "Queries.h"

#include <pqActiveObjects.h>
#include <pqApplicationCore.h>
#include <pqDataRepresentation.h>
#include <pqOutputPort.h>
#include <pqPipelineSource.h>
#include <pqRenderView.h>
#include <pqServerManagerModel.h>
#include <pqUndoStack.h>
#include <vtkDataObject.h>
#include <vtkSMPVRepresentationProxy.h>
#include <vtkSMParaViewPipelineControllerWithRendering.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMStringVectorProperty.h>
#include <vtkSMViewProxy.h>

#include <cfloat>
#include <cmath>

namespace isolith
{
namespace
{

// The annotation survives a renaming, and the name survives a Python state.
const char *const FilterName = "ChosenContours";
const char *const FilterMark = "Isolith::TreeExplorer";

template <typename T> void setList(vtkSMProxy *proxy, const char *name, const std::vector<T> &values)
{
    vtkSMPropertyHelper property(proxy, name);
    if (values.empty())
        property.SetNumberOfElements(0);
    else
        property.Set(values.data(), static_cast<unsigned>(values.size()));
}

bool isColoredBy(vtkSMProxy *display, int association, const char *arrayName)
{
    const vtkSMPropertyHelper array(display, "ColorArrayName");
    return qstrcmp(array.GetInputArrayNameToProcess(), arrayName) == 0 &&
           array.GetInputArrayAssociation() == association &&
           vtkSMPropertyHelper(display, "LookupTable").GetAsProxy();
}

pqRenderView *viewFor(pqOutputPort *port)
{
    if (auto *active = qobject_cast<pqRenderView *>(pqActiveObjects::instance().activeView()))
        return active;
    return pqApplicationCore::instance()
        ->getServerManagerModel()
        ->findItems<pqRenderView *>(port->getServer())
        .value(0);
}

// In 3D views, the active one first.
std::vector<vtkSMProxy *> displaysOf(pqOutputPort *port)
{
    std::vector<vtkSMProxy *> displays;
    for (pqDataRepresentation *shown : port->getRepresentations(nullptr))
        if (qobject_cast<pqRenderView *>(shown->getView()))
            displays.insert(shown->getView() == viewFor(port) ? displays.begin() : displays.end(),
                            shown->getProxy());
    return displays;
}

vtkSMProxy *show(pqOutputPort *port)
{
    pqRenderView *view = viewFor(port);
    if (!view)
        return nullptr;
    pqDataRepresentation *shown = port->getRepresentation(view);
    if (shown && shown->isVisible())
        return shown->getProxy();
    vtkNew<vtkSMParaViewPipelineControllerWithRendering> controller;
    vtkSMProxy *display =
        controller->Show(port->getSourceProxy(), port->getPortNumber(), view->getViewProxy());
    if (view->getNumberOfVisibleDataRepresentations() == 1 && !shown)
        view->resetDisplay();
    return display;
}

// A solid that is drawn by its surface, or as a volume, would hide the contours inside it.
void openUp(pqOutputPort *segmentation)
{
    pqRenderView *view = viewFor(segmentation);
    pqDataRepresentation *shown = view ? segmentation->getRepresentation(view) : nullptr;
    if (shown && shown->isVisible() && isSolid(segmentation))
        showAs(segmentation, "Outline");
}

// The filter has no setting for "nothing", but no contour lies above all values.
double levelAboveAll(const Tree &tree)
{
    double highest = -DBL_MAX;
    for (const Node &node : tree.nodes())
        highest = std::max(highest, node.Value);
    return std::min(highest + std::max(std::abs(highest), 1.0), DBL_MAX);
}

void setContours(vtkSMProxy *filter, const Tree &tree, const Choice &choice)
{
    const bool isLevel = choice.Level || choice.Contours.empty();
    std::vector<int> ids;
    std::vector<double> values;
    if (isLevel) {
        values.push_back(choice.Level ? *choice.Level : levelAboveAll(tree));
    } else {
        for (const Contour &contour : choice.Contours) {
            ids.push_back(tree.arcs()[contour.Arc].Id);
            values.push_back(contour.Value);
        }
    }
    vtkSMPropertyHelper(filter, "SeedMode").Set(isLevel ? "Level" : "Arcs");
    setList(filter, "ArcIds", ids);
    setList(filter, "Isovalues", values);
    filter->UpdateVTKObjects();
}

// At a level the contours come in the filter's order, so their arcs name them. Otherwise they come in ours,
// and one arc may have several.
const char *namingArray(const Choice &choice)
{
    return choice.Level ? "ArcId" : "ContourId";
}

void setColors(vtkSMProxy *colorMap, const Tree &tree, const Choice &choice)
{
    std::vector<Category> categories;
    std::vector<double> opacities;
    bool isClear = false;
    for (const Contour &contour : choice.Contours) {
        const int id = tree.arcs()[contour.Arc].Id;
        categories.push_back({choice.Level ? id : static_cast<int>(categories.size()),
                              QStringLiteral("Arc %1").arg(id), paletteColor(tree.colorKey(contour.Arc))});
        opacities.push_back(contour.Opacity);
        isClear |= contour.Opacity < 1;
    }
    // In this order, because the Color Map Editor answers new categories by rewriting the opacities.
    setCategories(colorMap, categories);
    setList(colorMap, "IndexedOpacities", opacities);
    vtkSMPropertyHelper(colorMap, "EnableOpacityMapping").Set(isClear);
    colorMap->UpdateVTKObjects();
}

pqPipelineSource *createFilter(pqPipelineSource *contourTree, const Tree &tree, const Choice &choice)
{
    vtkSMSessionProxyManager *proxies = contourTree->proxyManager();
    const auto filter = vtk::TakeSmartPointer(proxies->NewProxy("filters", "SeededIsosurface"));
    vtkNew<vtkSMParaViewPipelineControllerWithRendering> controller;
    controller->PreInitializeProxy(filter);
    vtkSMPropertyHelper(filter, "Input").Set(contourTree->getProxy(), 0);
    controller->PostInitializeProxy(filter);
    const ArrayChoice scalars = scalarsOf(contourTree);
    vtkSMPropertyHelper(filter, "SelectInputScalars")
        .SetInputArrayToProcess(scalars.Association, scalars.Name);
    setContours(filter, tree, choice);
    filter->SetAnnotation(FilterMark, "1");
    // The active source stays, or each click would also rebuild the Properties panel and the Color Map
    // Editor.
    pqOutputPort *active = pqActiveObjects::instance().activePort();
    controller->RegisterPipelineProxy(filter, proxies->GetUniqueProxyName("sources", FilterName).c_str());
    pqActiveObjects::instance().setActivePort(active);
    openUp(contourTree->getOutputPort(0));

    return pqApplicationCore::instance()->getServerManagerModel()->findItem<pqPipelineSource *>(filter);
}

} // namespace

Edit::Edit(const QString &label)
{
    BEGIN_UNDO_SET(label);
}

Edit::~Edit()
{
    Traces.clear();
    END_UNDO_SET();
}

vtkSMProxy *Edit::open(vtkSMProxy *proxy)
{
    std::unique_ptr<vtkSMTrace::TraceItem> &trace = Traces[proxy];
    if (!trace) {
        trace = std::make_unique<vtkSMTrace::TraceItem>("PropertiesModified");
        *trace = vtkSMTrace::TraceItemArgs().arg("proxy", proxy);
    }
    return proxy;
}

bool Setting::operator==(const Setting &other) const
{
    return IsLevel == other.IsLevel && IsArcs == other.IsArcs && ArcIds == other.ArcIds &&
           Values == other.Values && Opacities == other.Opacities;
}

pqPipelineSource *contourFilterOf(pqPipelineSource *contourTree)
{
    for (pqPipelineSource *consumer : contourTree->getOutputPort(0)->getConsumers())
        if (isFilter(consumer, "SeededIsosurface") &&
            (consumer->getProxy()->HasAnnotation(FilterMark) || consumer->getSMName().startsWith(FilterName)))
            return consumer;
    return nullptr;
}

Setting readSetting(pqPipelineSource *contourFilter)
{
    if (!contourFilter)
        return {};
    vtkSMProxy *filter = contourFilter->getProxy();
    const QString mode = vtkSMPropertyHelper(filter, "SeedMode").GetAsString();
    Setting setting{mode == "Level",
                    mode == "Arcs",
                    vtkSMPropertyHelper(filter, "ArcIds").GetIntArray(),
                    vtkSMPropertyHelper(filter, "Isovalues").GetDoubleArray(),
                    {}};
    const std::vector<vtkSMProxy *> displays = displaysOf(contourFilter->getOutputPort(0));
    if (setting.IsArcs && !displays.empty() &&
        isColoredBy(displays.front(), vtkDataObject::CELL, "ContourId")) {
        vtkSMProxy *colorMap = vtkSMPropertyHelper(displays.front(), "LookupTable").GetAsProxy();
        if (vtkSMPropertyHelper(colorMap, "EnableOpacityMapping").GetAsInt())
            setting.Opacities = vtkSMPropertyHelper(colorMap, "IndexedOpacities").GetDoubleArray();
    }
    return setting;
}

Choice choiceOf(const Setting &setting, const Tree &tree)
{
    Choice choice;
    const std::vector<double> &values = setting.Values;
    if (setting.IsLevel && values.size() == 1 && tree.contourCount(values.front()) > 0)
        return tree.level(values.front());
    if (setting.IsLevel)
        for (double value : values)
            for (const Contour &contour : tree.level(value).Contours)
                choice.Contours.push_back(contour);
    for (size_t i = 0; setting.IsArcs && i < setting.ArcIds.size(); i++) {
        const int arc = tree.arcWithId(setting.ArcIds[i]);
        if (arc < 0)
            continue;
        const double value = values.empty() ? tree.bottom(arc) / 2 + tree.top(arc) / 2
                                            : values[std::min(i, values.size() - 1)];
        if (tree.spans(arc, value))
            choice.Contours.push_back({arc, value, i < setting.Opacities.size() ? setting.Opacities[i] : 1});
    }
    choice.Current = static_cast<int>(choice.Contours.size()) - 1;
    return choice;
}

void writeChoice(pqPipelineSource *contourTree, const Tree &tree, const Choice &choice, bool reveal,
                 Edit &edit)
{
    pqPipelineSource *filter = contourFilterOf(contourTree);
    if (!filter && choice.Contours.empty() && !choice.Level)
        return;
    if (!filter)
        filter = createFilter(contourTree, tree, choice);
    pqOutputPort *surface = filter->getOutputPort(0);
    if (reveal)
        show(surface);
    std::vector<vtkSMProxy *> colorMaps;
    if (choice.Level || !choice.Contours.empty()) {
        for (vtkSMProxy *display : displaysOf(surface)) {
            vtkSMPropertyHelper(display, "UseSeparateColorMap").Set(1);
            colorMaps.push_back(colorBy(display, vtkDataObject::CELL, namingArray(choice)));
        }
    }
    setContours(edit.open(filter->getProxy()), tree, choice);
    for (vtkSMProxy *colorMap : colorMaps)
        setColors(edit.open(colorMap), tree, choice);
    filter->renderAllViews();
}

bool setCategories(vtkSMProxy *colorMap, const std::vector<Category> &categories)
{
    std::vector<std::string> annotations;
    std::vector<double> colors;
    for (const Category &category : categories) {
        if (annotations.size() == size_t{2} * MostCategories)
            break;
        annotations.insert(annotations.end(), {std::to_string(category.Value), category.Label.toStdString()});
        for (int channel : {category.Color.red(), category.Color.green(), category.Color.blue()})
            colors.push_back(std::round(channel / 0.255) / 1000);
    }
    const auto changeTime = [colorMap] {
        return std::max(colorMap->GetProperty("Annotations")->GetMTime(),
                        colorMap->GetProperty("IndexedColors")->GetMTime());
    };
    const vtkMTimeType before = changeTime();
    const double otherColor[] = {0.75, 0.75, 0.75};
    vtkSMPropertyHelper(colorMap, "NanColor").Set(otherColor, 3);
    vtkSMPropertyHelper(colorMap, "AnnotationsInitialized").Set(1);
    vtkSMStringVectorProperty::SafeDownCast(colorMap->GetProperty("Annotations"))->SetElements(annotations);
    setList(colorMap, "IndexedColors", colors);
    // Last, or the Color Map Editor would ask in a dialog whether to make up annotations.
    vtkSMPropertyHelper(colorMap, "IndexedLookup").Set(1);
    colorMap->UpdateVTKObjects();
    return changeTime() != before;
}

vtkSMProxy *colorBy(vtkSMProxy *display, int association, const char *arrayName)
{
    auto *colorable = vtkSMPVRepresentationProxy::SafeDownCast(display);
    if (colorable && !isColoredBy(display, association, arrayName))
        colorable->SetScalarColoring(arrayName, association);
    return vtkSMPropertyHelper(display, "LookupTable").GetAsProxy();
}

vtkSMProxy *showAs(pqOutputPort *port, const char *representation)
{
    auto *display = vtkSMRepresentationProxy::SafeDownCast(show(port));
    if (display && qstrcmp(vtkSMPropertyHelper(display, "Representation").GetAsString(), representation) != 0)
        display->SetRepresentationType(representation);
    return display;
}

} // namespace isolith
