#include "Follower.h"

#include "Coloring.h"
#include "Queries.h"

#include <pqActiveObjects.h>
#include <pqApplicationCore.h>
#include <pqOutputPort.h>
#include <pqPipelineSource.h>
#include <pqServer.h>
#include <pqServerManagerModel.h>
#include <pqUndoStack.h>
#include <vtkCommand.h>
#include <vtkEventQtSlotConnect.h>
#include <vtkPVDataInformation.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMSourceProxy.h>

#include <QScopedValueRollback>

namespace isolith
{
namespace
{

constexpr int RetryMilliseconds = 50;

// The tree above or just below the active source. Without one, the tree so far, unless other data is active.
pqPipelineSource *activeTree(pqPipelineSource *soFar)
{
    pqPipelineSource *active = pqActiveObjects::instance().activeSource();
    if (pqPipelineSource *above = treeAbove(active))
        return above;
    const QList<pqPipelineSource *> candidates =
        active ? active->getAllConsumers()
               : pqApplicationCore::instance()->getServerManagerModel()->findItems<pqPipelineSource *>();
    if (candidates.contains(soFar))
        return soFar;
    for (pqPipelineSource *candidate : candidates)
        if (isFilter(candidate, "ContourTree"))
            return candidate;
    return nullptr;
}

bool sameContours(const Choice &one, const Choice &other)
{
    return one.Level == other.Level &&
           std::equal(one.Contours.begin(), one.Contours.end(), other.Contours.begin(), other.Contours.end(),
                      [](const Contour &a, const Contour &b) {
                          return a.Arc == b.Arc && a.Value == b.Value && a.Opacity == b.Opacity;
                      });
}

} // namespace

pqPipelineSource *treeAbove(pqPipelineSource *source)
{
    while (source && !isFilter(source, "ContourTree")) {
        const pqOutputPort *input = inputOf(source);
        source = input ? input->getSource() : nullptr;
    }
    return source;
}

void Follower::Release::operator()(vtkEventQtSlotConnect *observers) const
{
    observers->Delete();
}

Follower::Follower(QObject *parent)
    : QObject(parent), TreeObservers(vtkEventQtSlotConnect::New()),
      FilterObservers(vtkEventQtSlotConnect::New())
{
    Timer.setSingleShot(true);
    connect(&Timer, &QTimer::timeout, this, &Follower::refresh);
    pqApplicationCore *core = pqApplicationCore::instance();
    pqServerManagerModel *model = core->getServerManagerModel();
    connect(&pqActiveObjects::instance(), &pqActiveObjects::portChanged, this, &Follower::schedule);
    connect(model, &pqServerManagerModel::sourceAdded, this, &Follower::schedule);
    connect(model, &pqServerManagerModel::modifiedStateChanged, this, &Follower::schedule);
    connect(model, &pqServerManagerModel::preSourceRemoved, this, [this](pqPipelineSource *removed) {
        if (removed == Source)
            follow(nullptr);
        schedule();
    });

    if (pqUndoStack *history = core->getUndoStack()) {
        connect(history, &pqUndoStack::undone, this, &Follower::schedule);
        connect(history, &pqUndoStack::redone, this, &Follower::schedule);
    }
}

Follower::~Follower() = default;

pqPipelineSource *Follower::source() const
{
    return Source;
}

int Follower::maximumBranches() const
{
    return Source ? vtkSMPropertyHelper(Source->getProxy(), "MaximumBranches").GetAsInt() : 0;
}

void Follower::setWatched(bool watched)
{
    IsWatched = watched;
    schedule();
}

void Follower::schedule()
{
    if (!IsBusy)
        Timer.start(0);
}

void Follower::follow(pqPipelineSource *source)
{
    if (Source)
        Source->disconnect(this);
    TreeObservers->Disconnect();
    endStep();
    Source = source;
    Shown.reset();
    Problem.clear();
    SampleKey.clear();
    Chosen = {};
    Known = {};
    TreeIsStale = IsOtherData = true;
    Q_EMIT treeChanged(true);
    if (!source)
        return;
    TreeObservers->Connect(source->getProxy(), vtkCommand::UpdateEvent, this, SLOT(onTreePushed()));
    connect(source, QOverload<pqPipelineSource *>::of(&pqPipelineSource::dataUpdated), this, [this] {
        TreeIsStale = TreeIsStale || !IsBusy;
        schedule();
    });
}

void Follower::watchContourFilter()
{
    pqPipelineSource *filter = Source ? contourFilterOf(Source) : nullptr;
    if (filter == ContourFilter)
        return;
    ContourFilter = filter;
    FilterObservers->Disconnect();
    if (filter)
        FilterObservers->Connect(filter->getProxy(), vtkCommand::UpdateEvent, this, SLOT(schedule()));
}

void Follower::refresh()
{
    // Timers also fire while ParaView waits for its server, which takes one request at a time.
    const pqServer *server = pqActiveObjects::instance().activeServer();
    if (IsBusy || Step || isRestoring() || (server && server->isProgressPending()))
        return Timer.start(RetryMilliseconds);
    const QScopedValueRollback<bool> busy(IsBusy, true);
    if (pqPipelineSource *active = activeTree(Source); active != Source)
        follow(active);
    watchContourFilter();
    if (Source && Source->modifiedState() != pqProxy::UNINITIALIZED && (IsWatched || ContourFilter)) {
        if (TreeIsStale) {
            const std::shared_ptr<Tree> earlier = Shown;
            const Choice choice = Chosen;
            loadTree();
            if (earlier && Shown && ContourFilter && readSetting(ContourFilter) == Known) {
                // The change that led here has its own place in the history, or none.
                SCOPED_UNDO_EXCLUDE();
                Edit edit({});
                carryChoice(choice, *earlier, edit);
            }
        }
        readChoice();
        if (Shown)
            matchArcColors(Source, *Shown);
        if (IsWatched && Shown)
            loadSamples();
    }
    Q_EMIT refreshed();
}

// Arcs get new numbers with each simplification. The filter must learn them before it runs again.
void Follower::onTreePushed()
{
    if (IsBusy)
        return;
    TreeIsStale = true;
    schedule();
    if (isRestoring() || !Shown || !ContourFilter || !(readSetting(ContourFilter) == Known))
        return;
    const QScopedValueRollback<bool> busy(IsBusy, true);
    const std::shared_ptr<Tree> earlier = Shown;
    const Choice choice = Chosen;
    loadTree();
    Edit edit(tr("Keep Contours"));
    carryChoice(choice, *earlier, edit);
}

void Follower::loadTree()
{
    TreeIsStale = false;
    Chosen = {};
    try {
        Shown = fetchTree(Source);
        Problem.clear();
    } catch (const std::bad_alloc &) {
        Shown.reset();
        Problem = tr("There is not enough memory to draw the tree. Lower its Maximum Branches.");
    } catch (const std::runtime_error &error) {
        Shown.reset();
        Problem = error.what();
    }
    Q_EMIT treeChanged(IsOtherData);
    IsOtherData = !Shown;
}

void Follower::loadSamples()
{
    pqOutputPort *input = inputOf(Source);
    if (!input)
        return;
    const ArrayChoice scalars = scalarsOf(Source);
    const QString name = scalars.Name;
    const QString key = QString::number(input->getDataInformation()->GetMTime()) + ' ' + name;
    if (key == SampleKey)
        return;
    SampleKey = key;
    Q_EMIT samplesChanged(name, fetchHistogram(input, scalars));
}

void Follower::carryChoice(const Choice &choice, const Tree &earlier, Edit &edit)
{
    if (Shown && (choice.Level || !choice.Contours.empty()))
        write(Shown->carried(choice, earlier), false, edit);
}

void Follower::readChoice()
{
    const Setting setting = readSetting(ContourFilter);
    const bool isKnown = setting == Known && (Chosen.Level || !Chosen.Contours.empty());
    Known = setting;
    if (!isKnown)
        Chosen = Shown ? choiceOf(setting, *Shown) : Choice();
    Q_EMIT choiceChanged();
}

void Follower::write(const Choice &choice, bool reveal, Edit &edit)
{
    writeChoice(Source, *Shown, choice, reveal, edit);
    watchContourFilter();
    Chosen = choice;
    Known = readSetting(ContourFilter);
    Q_EMIT choiceChanged();
}

void Follower::beginStep(const QString &label)
{
    endStep();
    Step = std::make_unique<Edit>(label);
    StepTree = Shown;
    StepChoice = Chosen;
}

void Follower::endStep()
{
    Step.reset();
    StepTree.reset();
}

void Follower::choose(const Choice &choice)
{
    if (IsBusy || !Shown)
        return;
    const QScopedValueRollback<bool> busy(IsBusy, true);
    if (ContourFilter && !ContourFilter->getViews().empty() && sameContours(choice, Chosen)) {
        Chosen = choice;
        Q_EMIT choiceChanged();
        return;
    }
    std::optional<Edit> single;
    write(choice, true, Step ? *Step : single.emplace(tr("Choose Contours")));
}

void Follower::simplify(int maximumBranches)
{
    if (IsBusy || !Source || maximumBranches == this->maximumBranches())
        return;
    const QScopedValueRollback<bool> busy(IsBusy, true);
    const std::shared_ptr<Tree> earlier = Step ? StepTree : Shown;
    const Choice choice = Step ? StepChoice : Chosen;
    std::optional<Edit> single;
    Edit &edit = Step ? *Step : single.emplace(tr("Simplify Tree"));
    vtkSMProxy *filter = edit.open(Source->getProxy());
    vtkSMPropertyHelper(filter, "MaximumBranches").Set(maximumBranches);
    filter->UpdateVTKObjects();
    loadTree();
    if (earlier)
        carryChoice(choice, *earlier, edit);
    if (Shown)
        matchArcColors(Source, *Shown);
    Source->renderAllViews();
    Q_EMIT refreshed();
}

} // namespace isolith
