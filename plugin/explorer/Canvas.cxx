#include "Canvas.h"

#include <QKeyEvent>
#include <QMouseEvent>
#include <QPainter>
#include <QSaveFile>
#include <QSvgGenerator>
#include <QToolTip>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace isolith
{
namespace
{

constexpr double HandleReach = 7, LevelReach = 4, DragThreshold = 3;
constexpr double ZoomPerNotch = 1.25;

bool isOurKey(const QKeyEvent *event)
{
    const std::initializer_list<int> keys = {Qt::Key_Up,     Qt::Key_Down,      Qt::Key_Left,   Qt::Key_Right,
                                             Qt::Key_Delete, Qt::Key_Backspace, Qt::Key_Escape, Qt::Key_F,
                                             Qt::Key_Plus,   Qt::Key_Equal,     Qt::Key_Minus};
    return !(event->modifiers() & (Qt::ControlModifier | Qt::AltModifier)) &&
           std::find(keys.begin(), keys.end(), event->key()) != keys.end();
}

} // namespace

Canvas::Canvas(QWidget *parent) : QWidget(parent)
{
    setObjectName("canvas");
    setAccessibleName(tr("Contour tree"));
    setFocusPolicy(Qt::StrongFocus);
    setMouseTracking(true);
    setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Expanding);
}

void Canvas::setTree(const std::shared_ptr<Tree> &tree, bool refit)
{
    finishDrag();
    Picture.Shown = tree;
    Chosen = {};
    Marked.clear();
    Hovered.clear();
    if (!tree)
        return;
    tree->layOut(Style);
    setAccessibleDescription(Picture.caption());
    if (refit || !IsZoomed)
        fit();
    redraw();
    const Axis &axis = Picture.axis();
    if (refit || (!IsZoomed && !(RestingLevel > axis.Low && RestingLevel < axis.High)))
        RestingLevel = axis.Low / 2 + axis.High / 2;
}

void Canvas::setSamples(const QString &name, const Histogram &histogram)
{
    Picture.ValueName = name;
    Picture.Samples = histogram;
    redraw();
}

void Canvas::setRibbons(bool ribbons)
{
    Style = ribbons ? ISO_LAYOUT_RIBBONS : ISO_LAYOUT_LINES;
    if (Picture.Shown)
        Picture.Shown->layOut(Style);
    redraw();
}

void Canvas::setBoundaryShown(bool shown)
{
    Picture.ShowsBoundary = shown;
    redraw();
}

void Canvas::setChoice(const Choice &choice)
{
    Chosen = choice;
    RestingLevel = choice.Level.value_or(RestingLevel);
    update();
}

void Canvas::setMarked(const std::vector<int> &arcs)
{
    Marked = arcs;
    if (!arcs.empty() && IsZoomed) {
        const Axis &axis = Picture.axis();
        const int arc = arcs.front();
        const double middle = axis.Low / 2 + axis.High / 2;
        reveal(
            Picture.placeOf({arc, std::clamp(middle, Picture.Shown->bottom(arc), Picture.Shown->top(arc))}));
    }
    update();
}

void Canvas::fit()
{
    if (Picture.Shown)
        Picture.fit();
    IsZoomed = false;
    redraw();
}

void Canvas::zoom(const QPointF &fixed, double acrossFactor, double valueFactor)
{
    Picture.zoom(fixed, acrossFactor, valueFactor);
    IsZoomed = true;
    redraw();
}

void Canvas::reveal(const QPointF &place)
{
    if (Picture.plot().contains(place))
        return;
    Picture.pan(Picture.plot().center() - place);
    redraw();
}

void Canvas::redraw()
{
    if (Picture.Shown)
        Picture.arrange(size(), font(), palette());
    Backdrop = QPixmap();
    update();
}

double Canvas::sampleCount() const
{
    return std::accumulate(Picture.Samples.Counts.begin(), Picture.Samples.Counts.end(), 0.0);
}

QString Canvas::markedArcIds() const
{
    QStringList ids;
    for (int arc : Marked)
        ids << QString::number(Picture.Shown->arcs()[arc].Id);
    return ids.join(' ');
}

QPointF Canvas::placeOf(int arcId, double value) const
{
    const int arc = Picture.Shown ? Picture.Shown->arcWithId(arcId) : -1;
    return arc >= 0 ? Picture.placeOf({arc, value}) : QPointF(HandleReach, Picture.axis().row(value));
}

void Canvas::paintOverlay(QPainter &painter) const
{
    Picture.paintMarked(painter, Marked, 1);
    Picture.paintChoice(painter, Chosen, RestingLevel);
}

void Canvas::paintEvent(QPaintEvent *)
{
    if (!Picture.Shown)
        return;
    if (Backdrop.isNull() || Backdrop.devicePixelRatio() != devicePixelRatioF()) {
        Backdrop = QPixmap(size() * devicePixelRatioF());
        Backdrop.setDevicePixelRatio(devicePixelRatioF());
        QPainter painter(&Backdrop);
        Picture.paintTree(painter);
    }
    QPainter painter(this);
    painter.drawPixmap(0, 0, Backdrop);
    Picture.paintMarked(painter, Hovered, 0.4);
    paintOverlay(painter);
}

bool Canvas::save(const QString &path)
{
    QSaveFile file(path);
    if (!Picture.Shown || !file.open(QIODevice::WriteOnly))
        return false;
    const auto paintOn = [this](QPaintDevice &device) {
        QPainter painter(&device);
        Picture.paintTree(painter);
        Picture.paintMarked(painter, Marked, 1);
        Picture.paintChoice(painter, Chosen, NAN);
    };
    if (path.endsWith(".svg", Qt::CaseInsensitive)) {
        QSvgGenerator svg;
        svg.setOutputDevice(&file);
        svg.setSize(size());
        svg.setViewBox(rect());
        svg.setResolution(logicalDpiY());
        svg.setTitle(tr("Contour tree"));
        paintOn(svg);
        return file.commit();
    }
    constexpr int Sharpness = 3;
    QPixmap image(size() * Sharpness);
    image.setDevicePixelRatio(Sharpness);
    paintOn(image);
    return image.save(&file, "PNG") && file.commit();
}

double Canvas::valueAt(const QPointF &point) const
{
    const QRectF &plot = Picture.plot();
    return Picture.axis().rounded(Picture.axis().value(std::clamp(point.y(), plot.top(), plot.bottom())));
}

Canvas::Target Canvas::targetAt(const QPointF &point) const
{
    Target target;
    const QRectF &plot = Picture.plot();
    if (point.y() < plot.top() || point.y() > plot.bottom())
        return target;
    target.IsLevel = point.x() < plot.left();
    if (target.IsLevel)
        return target;
    double least = HandleReach;
    for (int i = 0; i < static_cast<int>(Chosen.Contours.size()); i++) {
        const double away = QLineF(point, Picture.placeOf(Chosen.Contours[i])).length();
        if (away < least) {
            least = away;
            target.Chosen = i;
        }
    }
    target.Node = target.Chosen < 0 ? Picture.nodeAt(point) : -1;
    target.Arc = target.Chosen < 0 ? Picture.arcAt(point) : Chosen.Contours[target.Chosen].Arc;
    target.IsLevel = target.Node < 0 && target.Arc < 0 &&
                     std::abs(Picture.axis().row(RestingLevel) - point.y()) <= LevelReach;
    return target;
}

std::optional<Contour> Canvas::contourFor(const Target &target, const QPointF &point) const
{
    const Tree &tree = *Picture.Shown;
    if (target.Chosen >= 0)
        return Chosen.Contours[target.Chosen];
    if (target.Node >= 0)
        return tree.contourBeside(target.Node, point.y() <= Picture.placeOfNode(target.Node).y());
    if (target.Arc < 0)
        return std::nullopt;
    const std::optional<Contour> contour = tree.contourOn(target.Arc, valueAt(point));
    return contour ? contour : tree.contourBeside(tree.arcs()[target.Arc].Low, false);
}

QString Canvas::describe(const QPointF &point) const
{
    const Tree &tree = *Picture.Shown;
    const Axis &axis = Picture.axis();
    const Target target = targetAt(point);
    if (target.IsLevel)
        return tr("Level %1\nContours: %2\nClick or drag to show them all")
            .arg(axis.text(valueAt(point)), quantityText(tree.contourCount(valueAt(point))));
    QStringList lines;
    if (target.Node >= 0) {
        const Node &node = tree.nodes()[target.Node];
        const QString kinds[] = {tr("Minimum"), tr("Saddle"), tr("Maximum")};
        lines << (node.VertexId < 0 ? tr("The closed boundary")
                                    : tr("%1 at %2, vertex %3")
                                          .arg(kinds[static_cast<int>(node.Type)], axis.text(node.Value),
                                               QString::number(node.VertexId)));
    } else if (const std::optional<Contour> contour = contourFor(target, point)) {
        lines << tr("Contour at %1").arg(axis.text(contour->Value));
    }
    if (target.Arc >= 0) {
        const Arc &arc = tree.arcs()[target.Arc];
        lines << tr("Arc %1, from %2 to %3")
                     .arg(QString::number(arc.Id), axis.text(tree.nodes()[arc.Low].Value),
                          axis.text(tree.nodes()[arc.High].Value))
              << tr("Volume %1").arg(quantityText(arc.Volume))
              << tr("Branch %1, persistence %2").arg(arc.Branch).arg(arc.Persistence);
    }
    return lines.join('\n');
}

bool Canvas::event(QEvent *event)
{
    switch (event->type()) {
    case QEvent::ToolTip:
        if (Picture.Shown) {
            const auto *help = static_cast<QHelpEvent *>(event);
            QToolTip::showText(help->globalPos(), describe(help->pos()), this);
        }
        return true;
    case QEvent::ShortcutOverride: // or ParaView's own shortcuts would take the keys
        if (isOurKey(static_cast<QKeyEvent *>(event)))
            event->accept();
        break;
    case QEvent::Leave:
        Hovered.clear();
        update();
        break;
    case QEvent::Hide:
    case QEvent::WindowBlocked:
        finishDrag();
        break;
    case QEvent::Resize:
    case QEvent::FontChange:
    case QEvent::PaletteChange:
        redraw();
        break;
    default:
        break;
    }
    return QWidget::event(event);
}

void Canvas::mousePressEvent(QMouseEvent *event)
{
    if (!Picture.Shown || Dragging != Drag::None || event->button() == Qt::RightButton)
        return;
    const QPointF point = event->pos();
    const Target target = event->button() == Qt::LeftButton ? targetAt(point) : Target();
    LastPoint = point;
    HasMoved = false;
    if (event->modifiers() & Qt::ShiftModifier) {
        Q_EMIT subtreeChosen(target.Arc);
    } else if (target.IsLevel) {
        Dragging = Drag::Level;
        Q_EMIT dragStarted();
        dragTo(point);
    } else if (target.Node >= 0 || target.Arc >= 0) {
        grabContour(target, point, event->modifiers() & Qt::ControlModifier);
    } else {
        Dragging = Drag::Pan;
        setCursor(Qt::ClosedHandCursor);
    }
}

void Canvas::grabContour(const Target &target, const QPointF &point, bool adds)
{
    const std::optional<Contour> contour = contourFor(target, point);
    if (!contour)
        return;
    Grabbed = Chosen;
    Grabbed.Current = target.Chosen;
    if (target.Chosen < 0) {
        Grabbed.Level.reset();
        if (!adds)
            Grabbed.Contours.clear();
        Grabbed.Current = static_cast<int>(Grabbed.Contours.size());
        Grabbed.Contours.push_back(*contour);
    }
    Dragging = Drag::Contour;
    Q_EMIT dragStarted();
    Q_EMIT chosen(Grabbed);
}

void Canvas::dragTo(const QPointF &point)
{
    if (Dragging == Drag::Pan) {
        Picture.pan(point - LastPoint);
        IsZoomed = true;
        redraw();
    } else if (Dragging == Drag::Level) {
        Q_EMIT chosen(Picture.Shown->level(valueAt(point)));
    } else {
        // From where the drag began, so that going back finds the same branch again.
        Choice moved = Grabbed;
        moved.Level.reset();
        moved.Contours[moved.Current] = Picture.Shown->dragged(*Grabbed.current(), valueAt(point));
        Q_EMIT chosen(moved);
    }
    LastPoint = point;
}

void Canvas::finishDrag()
{
    const Drag finished = std::exchange(Dragging, Drag::None);
    unsetCursor();
    if (finished == Drag::Level || finished == Drag::Contour)
        Q_EMIT dragFinished();
}

void Canvas::hover(const QPointF &point)
{
    const Target target = targetAt(point);
    const std::vector<int> arcs(target.Arc >= 0 ? 1 : 0, target.Arc);
    setCursor(target.IsLevel || target.Chosen >= 0 ? Qt::SizeVerCursor
              : target.Arc >= 0                    ? Qt::PointingHandCursor
                                                   : Qt::ArrowCursor);
    if (arcs != Hovered) {
        Hovered = arcs;
        update();
    }
    if (QToolTip::isVisible())
        QToolTip::showText(mapToGlobal(point.toPoint()), describe(point), this);
}

void Canvas::mouseMoveEvent(QMouseEvent *event)
{
    if (!Picture.Shown)
        return;
    // A dialog may have swallowed the release.
    if (event->buttons() == Qt::NoButton)
        finishDrag();
    HasMoved = HasMoved || (event->pos() - LastPoint).manhattanLength() >= DragThreshold;
    if (Dragging == Drag::None)
        hover(event->pos());
    else if (HasMoved)
        dragTo(event->pos());
}

void Canvas::mouseReleaseEvent(QMouseEvent *event)
{
    if (event->buttons() == Qt::NoButton)
        finishDrag();
}

void Canvas::mouseDoubleClickEvent(QMouseEvent *event)
{
    mousePressEvent(event);
    if (Dragging == Drag::Pan)
        fit();
}

void Canvas::wheelEvent(QWheelEvent *event)
{
    if (!Picture.Shown)
        return;
    // Some systems turn the wheel sideways while Shift is down.
    const double factor = std::pow(ZoomPerNotch, (event->angleDelta().x() + event->angleDelta().y()) / 120.0);
    const bool valuesOnly =
        event->modifiers() & Qt::ControlModifier || event->position().x() < Picture.plot().left();
    zoom(event->position(), valuesOnly ? 1 : factor, event->modifiers() & Qt::ShiftModifier ? 1 : factor);
}

void Canvas::keyPressEvent(QKeyEvent *event)
{
    if (!Picture.Shown || Dragging != Drag::None || !isOurKey(event))
        return QWidget::keyPressEvent(event);
    const int key = event->key();
    if (key == Qt::Key_Up || key == Qt::Key_Down) {
        walk(key == Qt::Key_Up ? 1 : -1, event->modifiers() & Qt::ShiftModifier);
    } else if (key == Qt::Key_Left || key == Qt::Key_Right) {
        stepSideways(key == Qt::Key_Right ? 1 : -1);
    } else if (key == Qt::Key_Delete || key == Qt::Key_Backspace) {
        removeCurrent();
    } else if (key == Qt::Key_Escape) {
        Q_EMIT subtreeChosen(-1);
    } else if (key == Qt::Key_F) {
        fit();
    } else {
        const double factor = key == Qt::Key_Minus ? 1 / ZoomPerNotch : ZoomPerNotch;
        zoom(Chosen.current() ? Picture.placeOf(*Chosen.current()) : Picture.plot().center(), factor, factor);
    }
}

void Canvas::walk(int direction, bool far)
{
    const Axis &axis = Picture.axis();
    const double step = direction * (axis.High - axis.Low) / (far ? 20 : 200);
    const Contour *current = Chosen.current();
    if (current && !Chosen.Level)
        Q_EMIT chosen(Picture.Shown->walked(Chosen, axis.rounded(current->Value + step)));
    else if (Chosen.Level)
        Q_EMIT chosen(Picture.Shown->level(axis.rounded(*Chosen.Level + step)));
    if (Chosen.current())
        reveal(Picture.placeOf(*Chosen.current()));
}

// Makes the next contour to the left or right the current one.
void Canvas::stepSideways(int direction)
{
    const int count = static_cast<int>(Chosen.Contours.size());
    if (count == 0)
        return;
    std::vector<int> order(count);
    std::iota(order.begin(), order.end(), 0);
    const auto across = [this](int i) { return Picture.placeOf(Chosen.Contours[i]).x(); };
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return across(a) < across(b); });
    const auto place = std::find(order.begin(), order.end(), Chosen.Current) - order.begin();
    Choice next = Chosen;
    next.Current = order[(place + count + direction) % count];
    reveal(Picture.placeOf(next.Contours[next.Current]));
    Q_EMIT chosen(next);
}

void Canvas::removeCurrent()
{
    // With a level and no contour singled out, the whole level goes.
    Choice rest;
    if (Chosen.current()) {
        rest.Contours = Chosen.Contours;
        rest.Contours.erase(rest.Contours.begin() + Chosen.Current);
        rest.Current = static_cast<int>(rest.Contours.size()) - 1;
    }
    Q_EMIT chosen(rest);
}

} // namespace isolith
