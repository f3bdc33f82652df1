#include "Picker.h"

#include "Actions.h"
#include "Follower.h"
#include "Queries.h"

#include <pqActiveObjects.h>
#include <pqApplicationCore.h>
#include <pqDataRepresentation.h>
#include <pqOutputPort.h>
#include <pqPipelineSource.h>
#include <pqRenderView.h>
#include <pqSelectionManager.h>
#include <pqServerManagerModel.h>
#include <pqUndoStack.h>
#include <vtkCollection.h>
#include <vtkPVRenderView.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMRenderViewProxy.h>
#include <vtkSMSourceProxy.h>

#include <QMouseEvent>
#include <QWidget>

namespace isolith
{
namespace
{

constexpr int ClickSlack = 3;

// The view whose widget this is, unless a selection tool has its mouse.
pqRenderView *clickableView(QObject *widget)
{
    auto *view = qobject_cast<pqRenderView *>(pqActiveObjects::instance().activeView());
    if (!view || view->widget() != widget)
        return nullptr;
    const int mode = vtkSMPropertyHelper(view->getProxy(), "InteractionMode").GetAsInt();
    return mode == vtkPVRenderView::INTERACTION_MODE_3D || mode == vtkPVRenderView::INTERACTION_MODE_2D
               ? view
               : nullptr;
}

} // namespace

Picker::Picker(const Follower *follower, QWidget *panel) : QObject(panel), Followed(follower), Panel(panel)
{
    const auto watch = [this](pqView *view) {
        if (qobject_cast<pqRenderView *>(view))
            view->widget()->installEventFilter(this);
    };
    pqServerManagerModel *model = pqApplicationCore::instance()->getServerManagerModel();
    connect(model, &pqServerManagerModel::viewAdded, this, watch);
    for (pqView *view : model->findItems<pqView *>())
        watch(view);
    connect(selectionManager(), &pqSelectionManager::selectionChanged, this, [this](pqOutputPort *port) {
        if (isWanted() && port != Followed->source()->getOutputPort(0))
            report(port, port ? port->getSelectionInput() : nullptr);
    });
}

bool Picker::isWanted() const
{
    return Panel->isVisible() && Followed->source() && Followed->tree();
}

bool Picker::eventFilter(QObject *watched, QEvent *event)
{
    if (event->type() != QEvent::MouseButtonPress && event->type() != QEvent::MouseButtonRelease)
        return false;
    const auto *mouse = static_cast<QMouseEvent *>(event);
    const QPointer<pqRenderView> view = mouse->button() == Qt::LeftButton ? clickableView(watched) : nullptr;
    const QPoint point = mouse->pos();
    if (event->type() == QEvent::MouseButtonPress)
        PressPoint = view ? point : QPoint(-ClickSlack, -ClickSlack);
    else if (view && (point - PressPoint).manhattanLength() < ClickSlack)
        // Once the view has finished with the click.
        QTimer::singleShot(1, this, [this, view, point] {
            if (view && isWanted())
                pickAt(view, point);
        });
    return false;
}

void Picker::pickAt(pqRenderView *view, const QPoint &point)
{
    SCOPED_UNDO_EXCLUDE();
    const QWidget *widget = view->widget();
    const QPoint pixel = QPoint(point.x(), widget->height() - 1 - point.y()) * widget->devicePixelRatioF();
    const int region[] = {pixel.x(), pixel.y(), pixel.x(), pixel.y()};
    vtkNew<vtkCollection> displays, selections;
    view->getRenderViewProxy()->SelectSurfaceCells(region, displays, selections);
    const auto *shown =
        pqApplicationCore::instance()->getServerManagerModel()->findItem<pqDataRepresentation *>(
            vtkSMProxy::SafeDownCast(displays->GetItemAsObject(0)));
    report(shown ? shown->getOutputPortFromInput() : nullptr,
           vtkSMSourceProxy::SafeDownCast(selections->GetItemAsObject(0)));
    view->render();
}

void Picker::report(pqOutputPort *port, vtkSMSourceProxy *selection)
{
    std::vector<int> arcIds, contourIds;
    if (port && selection && treeAbove(port->getSource()) == Followed->source()) {
        arcIds = fetchSelectedIds(port, selection, "ArcId");
        if (arcIds.size() == 1 && port->getSource() == contourFilterOf(Followed->source()))
            contourIds = fetchSelectedIds(port, selection, "ContourId");
    }
    Q_EMIT picked(arcIds, contourIds.size() == 1 ? contourIds.front() : -1);
}

} // namespace isolith
