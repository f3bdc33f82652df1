// The widget that shows the drawing, and turns the mouse and the keys into choices of contours.
#ifndef isolith_Canvas_h
#define isolith_Canvas_h

#include "Drawing.h"

#include <QPixmap>
#include <QWidget>

namespace isolith
{

class Canvas : public QWidget
{
    Q_OBJECT
    // For tests and assistive tools, which cannot read the picture.
    Q_PROPERTY(int branchCount READ branchCount)
    Q_PROPERTY(double sampleCount READ sampleCount)
    Q_PROPERTY(QString markedArcIds READ markedArcIds)

public:
    explicit Canvas(QWidget *parent);

    // The zoom stays unless `refit` is set.
    void setTree(const std::shared_ptr<Tree> &tree, bool refit);
    void setSamples(const QString &name, const Histogram &histogram);
    void setRibbons(bool ribbons);
    void setBoundaryShown(bool shown);
    void setChoice(const Choice &choice);
    // Highlights these arcs, and brings the first into view.
    void setMarked(const std::vector<int> &arcs);
    void fit();
    void removeCurrent();

    // As SVG if the name ends in .svg, otherwise as PNG.
    bool save(const QString &path);

    int branchCount() const { return Picture.Shown ? Picture.Shown->drawnBranchCount() : 0; }
    double sampleCount() const;
    QString markedArcIds() const;
    // In the widget's pixels. For an arc that is not drawn, on the value axis.
    Q_INVOKABLE QPointF placeOf(int arcId, double value) const;

    QSize sizeHint() const override { return {400, 500}; }
    QSize minimumSizeHint() const override { return {260, 180}; }

Q_SIGNALS:
    // The choices between these two are one step for undo.
    void dragStarted();
    void dragFinished();
    void chosen(const isolith::Choice &choice);
    void subtreeChosen(int arc); // -1 for none

protected:
    bool event(QEvent *event) override;
    void paintEvent(QPaintEvent *) override;
    void mousePressEvent(QMouseEvent *event) override;
    void mouseMoveEvent(QMouseEvent *event) override;
    void mouseReleaseEvent(QMouseEvent *event) override;
    void mouseDoubleClickEvent(QMouseEvent *event) override;
    void wheelEvent(QWheelEvent *event) override;
    void keyPressEvent(QKeyEvent *event) override;

private:
    enum class Drag { None, Pan, Level, Contour };

    // What a press at some point would take hold of.
    struct Target {
        int Chosen = -1, Node = -1, Arc = -1;
        bool IsLevel = false;
    };

    Target targetAt(const QPointF &point) const;
    std::optional<Contour> contourFor(const Target &target, const QPointF &point) const;
    double valueAt(const QPointF &point) const;
    QString describe(const QPointF &point) const;
    void grabContour(const Target &target, const QPointF &point, bool adds);
    void dragTo(const QPointF &point);
    void finishDrag();
    void hover(const QPointF &point);
    void walk(int direction, bool far);
    void stepSideways(int direction);
    void zoom(const QPointF &fixed, double acrossFactor, double valueFactor);
    void reveal(const QPointF &place);
    void redraw();
    void paintOverlay(QPainter &painter) const;

    Drawing Picture;
    QPixmap Backdrop; // the tree alone; null when out of date
    iso_layout_style Style = ISO_LAYOUT_LINES;
    bool IsZoomed = false;
    Choice Chosen;
    double RestingLevel = 0;
    std::vector<int> Marked, Hovered;

    Drag Dragging = Drag::None;
    QPointF LastPoint;
    bool HasMoved = false;
    Choice Grabbed; // as it was when the drag began
};

} // namespace isolith

#endif
