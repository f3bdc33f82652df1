#include "Actions.h"

#include "Edits.h"
#include "Queries.h"

#include <pqActiveObjects.h>
#include <pqDataRepresentation.h>
#include <pqLoadDataReaction.h>
#include <pqObjectBuilder.h>
#include <pqOutputPort.h>
#include <pqPVApplicationCore.h>
#include <pqPipelineSource.h>
#include <pqSelectionManager.h>
#include <pqUndoStack.h>
#include <pqView.h>
#include <vtkDataObject.h>
#include <vtkPVDataInformation.h>
#include <vtkSMInputProperty.h>
#include <vtkSMPVRepresentationProxy.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSelectionHelper.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMTransferFunctionManager.h>
#include <vtkSelectionNode.h>

#include <algorithm>

namespace isolith
{
namespace
{

pqPipelineSource *addFilter(const char *name, pqOutputPort *input)
{
    return pqApplicationCore::instance()->getObjectBuilder()->createFilter(
        "filters", name, input->getSource(), input->getPortNumber());
}

bool hasCellValues(pqPipelineSource *contourTree)
{
    return !contourTree->getOutputPort(0)->getDataInformation()->GetArrayInformation("ArcId",
                                                                                     vtkDataObject::POINT);
}

bool isImage(pqOutputPort *port)
{
    return port->getDataInformation()->DataSetTypeIsA(VTK_IMAGE_DATA);
}

// Pairs of bounds, each around a run of consecutive ids.
std::vector<double> runsOf(std::vector<int> ids)
{
    std::sort(ids.begin(), ids.end());
    std::vector<double> bounds;
    for (int id : ids) {
        if (!bounds.empty() && bounds.back() + 1 == id)
            bounds.back() = id;
        else
            bounds.insert(bounds.end(), 2, id);
    }
    return bounds;
}

pqOutputPort *extract(pqPipelineSource *contourTree, bool asMask)
{
    pqOutputPort *segmentation = contourTree->getOutputPort(0);
    if (asMask) {
        // The mask must lie where the values do.
        vtkSMProxy *selection = vtkSMPropertyHelper(segmentation->getSelectionInput(), "Input").GetAsProxy();
        vtkSMPropertyHelper(selection, "ContainingCells").Set(0);
        selection->UpdateVTKObjects();
    }
    pqPipelineSource *region = addFilter("ExtractSelection", segmentation);
    vtkSMPropertyHelper(region->getProxy(), "PreserveTopology").Set(asMask);
    applyPipeline();
    selectionManager()->clearSelection();
    // It would inherit the colouring by ArcId, without the arcs' colours.
    const ArrayChoice scalars = scalarsOf(contourTree);
    for (pqDataRepresentation *shown : region->getOutputPort(0)->getRepresentations(nullptr)) {
        auto *display = vtkSMPVRepresentationProxy::SafeDownCast(shown->getProxy());
        if (!display)
            continue;
        colorBy(display, scalars.Association, scalars.Name);
        display->RescaleTransferFunctionToDataRange(true, false);
        vtkNew<vtkSMTransferFunctionManager> functions;
        functions->UpdateScalarBars(shown->getView()->getProxy(),
                                    vtkSMTransferFunctionManager::HIDE_UNUSED_SCALAR_BARS);
    }
    region->renderAllViews();
    return region->getOutputPort(0);
}

// Makes the voxels outside the selection clear.
void maskVolume(vtkSMProxy *display, int association, Edit &edit)
{
    const char *const mask = "vtkInsidedness";
    const double ramp[] = {0, 0, 0.5, 0, 1, 0.5, 0.5, 0};
    vtkNew<vtkSMTransferFunctionManager> functions;
    vtkSMProxy *opacity = functions->GetOpacityTransferFunction(mask, display->GetSessionProxyManager());
    vtkSMPropertyHelper(edit.open(opacity), "Points").Set(ramp, 8);
    opacity->UpdateVTKObjects();
    vtkSMPropertyHelper(edit.open(display), "UseSeparateOpacityArray").Set(1);
    vtkSMPropertyHelper(display, "OpacityArrayName").SetInputArrayToProcess(association, mask);
    vtkSMPropertyHelper(display, "ScalarOpacityFunction").Set(opacity);
    display->UpdateVTKObjects();
}

} // namespace

pqSelectionManager *selectionManager()
{
    return pqPVApplicationCore::instance()->selectionManager();
}

bool canHaveTree(pqOutputPort *port)
{
    vtkSMProxy *prototype = port->getSource()->proxyManager()->GetPrototypeProxy("filters", "ContourTree");
    if (!prototype)
        return false;
    auto *input = vtkSMInputProperty::SafeDownCast(prototype->GetProperty("Input"));
    input->RemoveAllUncheckedProxies();
    input->AddUncheckedInputConnection(port->getSourceProxy(), port->getPortNumber());
    const bool fits = input->IsInDomains() > 0;
    input->RemoveAllUncheckedProxies();
    return fits;
}

void addTree(pqOutputPort *input)
{
    const Edit edit(QObject::tr("Add Contour Tree"));
    addFilter("ContourTree", input);
    applyPipeline();
}

void applyPipeline()
{
    pqPVApplicationCore::instance()->applyPipeline();
}

void openData()
{
    pqLoadDataReaction::loadData();
}

void selectRegion(pqPipelineSource *contourTree, std::vector<int> arcIds)
{
    SCOPED_UNDO_EXCLUDE(); // as for all selections
    pqOutputPort *segmentation = contourTree->getOutputPort(0);
    if (arcIds.empty()) {
        if (segmentation->getSelectionInput())
            selectionManager()->clearSelection();
        return;
    }
    const std::vector<double> runs = runsOf(std::move(arcIds));
    const bool onCells = hasCellValues(contourTree);
    const auto source =
        vtk::TakeSmartPointer(contourTree->proxyManager()->NewProxy("sources", "ThresholdSelectionSource"));
    vtkSMPropertyHelper(source, "FieldType").Set(onCells ? vtkSelectionNode::CELL : vtkSelectionNode::POINT);
    vtkSMPropertyHelper(source, "ContainingCells").Set(!onCells);
    vtkSMPropertyHelper(source, "ArrayName").Set("ArcId");
    vtkSMPropertyHelper(source, "Thresholds").Set(runs.data(), static_cast<unsigned>(runs.size()));
    source->UpdateVTKObjects();
    const auto selection = vtk::TakeSmartPointer(
        vtkSMSelectionHelper::NewAppendSelectionsFromSelectionSource(vtkSMSourceProxy::SafeDownCast(source)));
    segmentation->setSelectionInput(vtkSMSourceProxy::SafeDownCast(selection), 0);
    selectionManager()->select(segmentation);
}

void extractRegion(pqPipelineSource *contourTree)
{
    const Edit edit(QObject::tr("Extract Region"));
    extract(contourTree, false);
}

bool canRenderRegion(pqPipelineSource *contourTree)
{
    return isSolid(contourTree->getOutputPort(0));
}

// An image stays one, with the region as a mask, because images are rendered far faster than loose cells.
void renderRegion(pqPipelineSource *contourTree)
{
    Edit edit(QObject::tr("Render Region"));
    const bool asMask = isImage(contourTree->getOutputPort(0));
    const int association = hasCellValues(contourTree) ? vtkDataObject::CELL : vtkDataObject::POINT;
    pqOutputPort *region = extract(contourTree, asMask);
    vtkSMProxy *display = showAs(region, "Volume");
    if (display && asMask)
        maskVolume(display, association, edit);
    region->renderAllViews();
}

} // namespace isolith
