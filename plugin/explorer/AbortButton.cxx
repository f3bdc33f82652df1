#include "AbortButton.h"

#include "Queries.h"

#include <pqApplicationCore.h>
#include <pqPipelineSource.h>
#include <pqProgressManager.h>
#include <pqServerManagerModel.h>
#include <vtkAlgorithm.h>
#include <vtkCommand.h>
#include <vtkPVVersion.h>
#include <vtkSMProxy.h>
#include <vtkWeakPointer.h>

#include <QElapsedTimer>
#include <QGuiApplication>
#include <QInputEvent>
#include <QTimer>

namespace isolith
{
namespace
{

constexpr bool HostAborts = PARAVIEW_VERSION_MAJOR * 100 + PARAVIEW_VERSION_MINOR >= 601;
// Nobody stops a shorter run, so it is not disturbed.
constexpr int QuietMilliseconds = 400;

// Watches one filter, and dies with it.
class Stopper : public QObject
{
public:
    Stopper(pqPipelineSource *source, vtkAlgorithm *algorithm)
        : QObject(source), Source(source), Algorithm(algorithm)
    {
        Observers = {algorithm->AddObserver(vtkCommand::StartEvent, this, &Stopper::onStart),
                     algorithm->AddObserver(vtkCommand::ProgressEvent, this, &Stopper::onProgress),
                     algorithm->AddObserver(vtkCommand::EndEvent, this, &Stopper::onEnd)};
        connect(progress(), &pqProgressManager::abort, this, &Stopper::onAbort);
        connect(source, &pqProxy::modifiedStateChanged, this, &Stopper::onStateChange);
    }

    ~Stopper() override
    {
        for (unsigned long observer : Observers)
            if (Algorithm)
                Algorithm->RemoveObserver(observer);
    }

protected:
    // In the middle of an update, nothing may start another. Timers come again later; input is dropped.
    bool eventFilter(QObject *watched, QEvent *event) override
    {
        switch (event->type()) {
        case QEvent::Close:
            event->ignore();
            return true;
        case QEvent::Timer:
        case QEvent::Shortcut:
        case QEvent::Drop:
            return true;
        case QEvent::Paint:
            return watched->inherits("QOpenGLWidget");
        default:
            return watched->isWidgetType() && dynamic_cast<QInputEvent *>(event) &&
                   watched->objectName() != "AbortButton";
        }
    }

private:
    static pqProgressManager *progress() { return pqApplicationCore::instance()->getProgressManager(); }

    void onStart() { Clock.start(); }

    void onProgress()
    {
        // During a drag, the release must not be dropped.
        if (!IsStopped && Clock.elapsed() > QuietMilliseconds &&
            QGuiApplication::mouseButtons() == Qt::NoButton) {
            IsOffered = true;
            progress()->setEnableAbort(true);
            // ParaView's own filter would drop the press at the window, before it reaches the button.
            const bool wasUnblocked = progress()->unblockEvents(true);
            qApp->installEventFilter(this);
            QCoreApplication::processEvents();
            qApp->removeEventFilter(this);
            progress()->unblockEvents(wasUnblocked);
        }
        if (IsStopped)
            Algorithm->SetAbortExecute(1);
    }

    void onEnd()
    {
        if (std::exchange(IsOffered, false))
            progress()->setEnableAbort(false);
    }

    // One Apply may update a filter several times, so it stays stopped until the window is idle again.
    void onAbort()
    {
        if (!IsOffered)
            return;
        IsStopped = true;
        // With no delay this would be a posted call, which the event filter lets through.
        QTimer::singleShot(1, this, [this] {
            IsStopped = false;
            Algorithm->SetAbortExecute(0);
            Source->setModifiedState(pqProxy::MODIFIED);
            MustRunAgain = true;
        });
    }

    // The next Apply runs the filter, even if no property has changed.
    void onStateChange()
    {
        if (Source->modifiedState() != pqProxy::UNMODIFIED || !std::exchange(MustRunAgain, false))
            return;
        Algorithm->Modified();
        Source->getProxy()->MarkModified(Source->getProxy());
        Source->updatePipeline();
    }

    pqPipelineSource *Source;
    vtkWeakPointer<vtkAlgorithm> Algorithm;
    std::vector<unsigned long> Observers;
    QElapsedTimer Clock;
    bool IsOffered = false, IsStopped = false, MustRunAgain = false;
};

} // namespace

void connectAbortButton(QObject *owner)
{
    if (HostAborts)
        return;
    QObject::connect(pqApplicationCore::instance()->getServerManagerModel(),
                     &pqServerManagerModel::sourceAdded, owner, [](pqPipelineSource *source) {
                         if (!isInIsolithMenu(source))
                             return;
                         if (auto *algorithm =
                                 vtkAlgorithm::SafeDownCast(source->getProxy()->GetClientSideObject()))
                             new Stopper(source, algorithm);
                     });
}

} // namespace isolith
