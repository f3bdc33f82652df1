// The picture of a tree: where everything lies, and how it is painted on a screen or into a file.
#ifndef isolith_Drawing_h
#define isolith_Drawing_h

#include "Axis.h"
#include "Tree.h"

#include <QFont>
#include <QPalette>

#include <memory>

namespace isolith
{

class Drawing
{
public:
    std::shared_ptr<Tree> Shown;
    Histogram Samples;
    QString ValueName;
    bool ShowsBoundary = true;

    // Call it whenever one of these, or a member above, has changed.
    void arrange(const QSizeF &size, const QFont &font, const QPalette &palette);

    void fit();
    void zoom(const QPointF &fixed, double acrossFactor, double valueFactor);
    void pan(const QPointF &pixels);

    QString caption() const;
    const Axis &axis() const { return Values; }
    const QRectF &plot() const { return Plot; }
    QPointF placeOf(const Contour &contour) const;
    QPointF placeOfNode(int node) const;

    // What lies within reach of the pointer, or -1.
    int nodeAt(const QPointF &point) const;
    int arcAt(const QPointF &point) const;

    // What changes only with the tree and the zoom.
    void paintTree(QPainter &painter) const;
    // What goes over it.
    void paintMarked(QPainter &painter, const std::vector<int> &arcs, double strength) const;
    void paintChoice(QPainter &painter, const Choice &choice, double restingLevel) const;

private:
    enum class Strokes { All, Connectors, Upright };

    double column(double x) const { return Plot.left() + (x - Left) / (Right - Left) * Plot.width(); }
    double nodeRow(int node) const { return Values.row(Shown->layout().node_y[node]); }
    bool isHidden(int arc) const { return !ShowsBoundary && Shown->reachesBoundary(arc); }
    QRectF upright(int arc) const;
    // Calls `use(rectangle)` for the arc's upright and its connectors, each cut to the plot.
    template <typename Use> void forStrokes(int arc, Use use, Strokes wanted = Strokes::All) const;
    void chooseNodes();
    void paintArcs(QPainter &painter) const;
    void paintNode(QPainter &painter, const QPointF &place, NodeType type, bool isBoundary) const;
    void paintKey(QPainter &painter) const;
    void paintVolumeScale(QPainter &painter, QPointF pen) const;
    void paintLevel(QPainter &painter, double value, bool isChosen) const;
    void paintTag(QPainter &painter, QPointF left, const QString &text, bool isStrong) const;

    QSizeF Size;
    QFont Font;
    QPalette Palette;
    Axis Values;
    double Left = 0, Right = 1; // the visible part of the layout's width
    QRectF SampleStrip, CountStrip, Plot;
    double LineWidth = 1;
    std::vector<int> DrawnNodes;
};

} // namespace isolith

#endif
