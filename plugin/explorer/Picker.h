// Finds the arcs of what the user clicks on or selects in a 3D view.
#ifndef isolith_Picker_h
#define isolith_Picker_h

#include <QObject>
#include <QPoint>

#include <vector>

class pqOutputPort;
class pqRenderView;
class vtkSMSourceProxy;

namespace isolith
{

class Follower;

class Picker : public QObject
{
    Q_OBJECT

public:
    Picker(const Follower *follower, QWidget *panel);

Q_SIGNALS:
    // `contourId` is -1 unless a single one of the explorer's own contours was picked.
    void picked(const std::vector<int> &arcIds, int contourId);

protected:
    bool eventFilter(QObject *watched, QEvent *event) override;

private:
    bool isWanted() const;
    void pickAt(pqRenderView *view, const QPoint &point);
    void report(pqOutputPort *port, vtkSMSourceProxy *selection);

    const Follower *Followed;
    QWidget *Panel;
    QPoint PressPoint;
};

} // namespace isolith

#endif
