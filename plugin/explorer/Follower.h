// Keeps the explorer and the pipeline in step: which tree is active, what it holds, and what is chosen.
#ifndef isolith_Follower_h
#define isolith_Follower_h

#include "Axis.h"
#include "Edits.h"

#include <QPointer>
#include <QTimer>

class vtkEventQtSlotConnect;

namespace isolith
{

class Follower : public QObject
{
    Q_OBJECT

public:
    explicit Follower(QObject *parent);
    ~Follower() override;

    // While nobody looks, it only keeps the chosen contours on their arcs.
    void setWatched(bool watched);

    pqPipelineSource *source() const;
    const std::shared_ptr<Tree> &tree() const { return Shown; } // null if there is none to draw
    const QString &problem() const { return Problem; }
    const Choice &choice() const { return Chosen; }
    int maximumBranches() const;

    // Between these two, all changes form one step.
    void beginStep(const QString &label);
    void endStep();
    void choose(const Choice &choice);
    void simplify(int maximumBranches);

Q_SIGNALS:
    void treeChanged(bool isOtherData);
    void samplesChanged(const QString &name, const isolith::Histogram &histogram);
    void choiceChanged();
    // After every look at the pipeline, also one that found nothing new.
    void refreshed();

private Q_SLOTS:
    void schedule();
    void onTreePushed();

private:
    void refresh();
    void follow(pqPipelineSource *source);
    void watchContourFilter();
    void loadTree();
    void loadSamples();
    void carryChoice(const Choice &choice, const Tree &earlier, Edit &edit);
    void readChoice();
    void write(const Choice &choice, bool reveal, Edit &edit);

    QTimer Timer;
    bool IsWatched = false, IsBusy = false;
    bool TreeIsStale = true, IsOtherData = true;
    QPointer<pqPipelineSource> Source, ContourFilter;
    struct Release {
        void operator()(vtkEventQtSlotConnect *observers) const;
    };
    std::unique_ptr<vtkEventQtSlotConnect, Release> TreeObservers, FilterObservers;

    std::shared_ptr<Tree> Shown;
    QString Problem;
    QString SampleKey; // names the data that the histogram counted
    Choice Chosen;
    Setting Known; // what the pipeline held when `Chosen` was last read or written

    std::unique_ptr<Edit> Step;
    // As the step began, so that a contour returns when the slider brings its branch back.
    std::shared_ptr<Tree> StepTree;
    Choice StepChoice;
};

// The nearest ContourTree at or above this source, or null.
pqPipelineSource *treeAbove(pqPipelineSource *source);

} // namespace isolith

#endif
