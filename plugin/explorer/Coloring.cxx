#include "Coloring.h"

#include "Edits.h"
#include "Palette.h"
#include "Queries.h"

#include <pqApplicationCore.h>
#include <pqDataRepresentation.h>
#include <pqOutputPort.h>
#include <pqPipelineSource.h>
#include <pqRenderView.h>
#include <pqServerManagerModel.h>
#include <pqUndoStack.h>
#include <vtkDataObject.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkSMPVRepresentationProxy.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMTransferFunctionManager.h>
#include <vtkSMTransferFunctionProxy.h>

#include <algorithm>

namespace isolith
{
namespace
{

const char *const ArcMapMark = "Isolith::ArcColors";
// Spare colours, for the ids that a change of the filter's properties may bring.
constexpr int LeastIds = 128;
// The share of the points whose curvature lies inside the colour range.
constexpr double ColoredShare = 0.9;

enum class Scheme { Ids, AroundZero, Plain };

struct Rule {
    const char *Filter;
    const char *Array;
    Scheme Colors;
};

// For a filter's first port, the first rule whose array tells something apart.
const Rule Rules[] = {{"ContourTree", "ArcId", Scheme::Ids},
                      {"ContourTreeLayout", "ArcId", Scheme::Ids},
                      {"SeededIsosurface", "ArcId", Scheme::Ids},
                      {"SeededIsosurface", "ContourId", Scheme::Ids},
                      {"ShrinkWrapTetra", "Label", Scheme::Ids},
                      {"ShrinkWrapTetra", "MinimumDihedralAngle", Scheme::Plain},
                      {"CurvatureEstimate", "MeanCurvature", Scheme::AroundZero},
                      {"ProbeCurvature", "MeanCurvature", Scheme::AroundZero}};

struct FoundArray {
    int Association = 0;
    const double *Range = nullptr;
};

FoundArray usefulArray(pqOutputPort *port, const Rule &rule)
{
    for (int association : {vtkDataObject::CELL, vtkDataObject::POINT}) {
        vtkPVArrayInformation *array =
            port->getDataInformation()->GetArrayInformation(rule.Array, association);
        const double *range = array ? array->GetComponentFiniteRange(0) : nullptr;
        const bool isOneLabel = range && range[0] == range[1] && qstrcmp(rule.Array, "Label") == 0;
        const bool areIds = range && range[0] >= 0 && range[1] < INT32_MAX - MostCategories;
        if (range && range[0] <= range[1] && !isOneLabel && (areIds || rule.Colors != Scheme::Ids))
            return {association, range};
    }
    return {};
}

void addSpareColors(std::vector<Category> &categories, int from, int to)
{
    for (int id = from; id < to; id++)
        categories.push_back({id, QString::number(id), paletteColor(id)});
}

void colorIds(vtkSMProxy *colorMap, const Rule &rule, const double *range)
{
    const int first = range[1] < MostCategories ? 0 : static_cast<int>(range[0]);
    std::vector<Category> categories;
    addSpareColors(categories, first,
                   first + std::clamp(static_cast<int>(range[1]) + 1 - first, LeastIds, MostCategories));
    setCategories(colorMap, categories);
    if (qstrcmp(rule.Array, "ArcId") == 0)
        colorMap->SetAnnotation(ArcMapMark, "1");
}

void colorAroundZero(vtkSMProxy *colorMap, double limit)
{
    if (!(limit > 0))
        return;
    vtkSMTransferFunctionProxy::RescaleTransferFunction(colorMap, -limit, limit);
    vtkSMPropertyHelper(colorMap, "AutomaticRescaleRangeMode").Set(vtkSMTransferFunctionManager::NEVER);
    colorMap->UpdateVTKObjects();
}

// Returns whether the rule applies.
bool applyRule(const Rule &rule, pqDataRepresentation *shown)
{
    pqOutputPort *port = shown->getOutputPortFromInput();
    auto *display = vtkSMPVRepresentationProxy::SafeDownCast(shown->getProxy());
    const FoundArray array = usefulArray(port, rule);
    if (!display || !array.Range)
        return false;
    vtkSMProxy *view = shown->getView()->getProxy();
    const double range[] = {array.Range[0], array.Range[1]};
    vtkSMPropertyHelper(display, "UseSeparateColorMap").Set(rule.Colors != Scheme::Plain);
    display->SetScalarColoring(rule.Array, array.Association);
    // An outline has no colours.
    if (qstrcmp(vtkSMPropertyHelper(display, "Representation").GetAsString(), "Outline") == 0)
        display->SetRepresentationType(
            port->getDataInformation()->DataSetTypeIsA(VTK_IMAGE_DATA) ? "Slice" : "Surface");
    if (rule.Colors != Scheme::Ids)
        display->SetScalarBarVisibility(view, true);
    vtkNew<vtkSMTransferFunctionManager> functions;
    functions->UpdateScalarBars(view, vtkSMTransferFunctionManager::HIDE_UNUSED_SCALAR_BARS);

    Edit edit(QObject::tr("Color"));
    vtkSMProxy *colorMap = edit.open(vtkSMPropertyHelper(display, "LookupTable").GetAsProxy());
    if (rule.Colors == Scheme::Ids)
        colorIds(colorMap, rule, range);
    else if (rule.Colors == Scheme::AroundZero)
        colorAroundZero(colorMap, fetchMagnitudeQuantile(port, array.Association, rule.Array, ColoredShare));
    else
        vtkSMTransferFunctionProxy::RescaleTransferFunction(colorMap, range[0], range[1]);
    return true;
}

// ParaView would plot the spectrum over the row number.
void plotOverIsovalue(vtkSMProxy *display)
{
    if (!display->GetProperty("XArrayName"))
        return;
    Edit edit(QObject::tr("Plot"));
    vtkSMPropertyHelper(edit.open(display), "UseIndexForXAxis").Set(0);
    vtkSMPropertyHelper(display, "XArrayName").Set("Isovalue");
    // The others have other units, and would flatten it.
    for (const char *series : {"Isovalue", "Area", "EnclosedVolume"})
        vtkSMPropertyHelper(display, "SeriesVisibility").SetStatus(series, 0);
    display->UpdateVTKObjects();
}

void colorOutputs(pqPipelineSource *source)
{
    if (isFilter(source, "ContourSpectrum"))
        for (pqDataRepresentation *shown : source->getOutputPort(0)->getRepresentations(nullptr))
            plotOverIsovalue(shown->getProxy());
    for (pqOutputPort *port : source->getOutputPorts())
        for (pqDataRepresentation *shown : port->getRepresentations(nullptr))
            for (const Rule &rule : Rules)
                if (isFilter(source, rule.Filter) && port->getPortNumber() == 0 && applyRule(rule, shown))
                    break;
}

std::vector<Category> arcCategories(const Tree &tree)
{
    std::vector<Category> categories;
    for (int arc : tree.arcsByBranch()) {
        if (categories.size() == MostCategories)
            break;
        const int id = tree.arcs()[arc].Id;
        categories.push_back({id, QString::number(id), paletteColor(tree.colorKey(arc))});
    }
    addSpareColors(categories, static_cast<int>(categories.size()), LeastIds);
    return categories;
}

} // namespace

void colorOnFirstApply(QObject *owner)
{
    // Apply has just shown the outputs when it takes a source out of the state UNINITIALIZED.
    const auto watch = [owner](pqPipelineSource *source) {
        auto wasFresh = std::make_shared<bool>(source->modifiedState() == pqProxy::UNINITIALIZED);
        QObject::connect(source, &pqProxy::modifiedStateChanged, owner, [source, wasFresh] {
            const bool isFresh = source->modifiedState() == pqProxy::UNINITIALIZED;
            if (std::exchange(*wasFresh, isFresh) && !isFresh && !isRestoring())
                colorOutputs(source);
        });
    };
    QObject::connect(pqApplicationCore::instance()->getServerManagerModel(),
                     &pqServerManagerModel::sourceAdded, owner, watch);
}

void matchArcColors(pqPipelineSource *source, const Tree &tree)
{
    SCOPED_UNDO_EXCLUDE();
    for (pqOutputPort *port : source->getOutputPorts()) {
        for (pqDataRepresentation *shown : port->getRepresentations(nullptr)) {
            vtkSMProxy *colorMap = shown->getLookupTableProxy();
            if (shown->isVisible() && colorMap && colorMap->HasAnnotation(ArcMapMark) &&
                setCategories(colorMap, arcCategories(tree)))
                shown->renderViewEventually();
        }
    }
    for (pqPipelineSource *consumer : source->getAllConsumers())
        if (!isFilter(consumer, "ContourTree"))
            matchArcColors(consumer, tree);
}

} // namespace isolith
