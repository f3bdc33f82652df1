#include "Drawing.h"

#include "Palette.h"

#include <QPainter>

#include <algorithm>
#include <cmath>

namespace isolith
{
namespace
{

constexpr double Margin = 6, NodeRadius = 4.5, Reach = 6, TagPadding = 8;
// Nodes get a symbol, largest branch first, while the plot has this many pixels for each.
constexpr double PixelsPerNode = 1200;

double distance(const QRectF &box, const QPointF &point)
{
    return std::hypot(std::max({box.left() - point.x(), point.x() - box.right(), 0.0}),
                      std::max({box.top() - point.y(), point.y() - box.bottom(), 0.0}));
}

// Scales a range about a point in it, unless doubles could no longer tell its pixels apart.
void scaleRange(double &from, double &to, double fixed, double factor)
{
    const double low = fixed + (from - fixed) / factor, high = fixed + (to - fixed) / factor;
    if (std::isfinite(high - low) && high - low > 1e-12 * std::max({std::abs(low), std::abs(high), 1e-280})) {
        from = low;
        to = high;
    }
}

void paintDashes(QPainter &painter, const QRectF &stroke, const QColor &color, double width)
{
    const QPointF middle = stroke.center();
    painter.setPen(QPen(color, width, Qt::DashLine, Qt::FlatCap));
    if (stroke.width() > width + 1 && stroke.height() <= width + 1)
        painter.drawLine(QLineF(stroke.left(), middle.y(), stroke.right(), middle.y()));
    else
        painter.drawLine(QLineF(middle.x(), stroke.top(), middle.x(), stroke.bottom()));
}

} // namespace

void Drawing::arrange(const QSizeF &size, const QFont &font, const QPalette &palette)
{
    Size = size;
    Font = font;
    if (font.pointSizeF() > 0)
        Font.setPointSizeF(0.9 * font.pointSizeF());
    Palette = palette;
    const QFontMetricsF metrics(Font);
    const double line = std::ceil(metrics.height());
    const int footLines = Shown->style() == ISO_LAYOUT_RIBBONS ? 3 : 2;
    Values.Top = 2 * line + Margin;
    Values.Bottom = std::max(size.height() - footLines * (line + 3) - Margin, Values.Top + 1);

    const double height = Values.Bottom - Values.Top;
    const auto stripAt = [&](double left, const char *title) {
        return QRectF(std::ceil(left), Values.Top, std::ceil(metrics.horizontalAdvance(title)), height);
    };
    SampleStrip = stripAt(Values.labelWidth(metrics) + 2 * Margin, "Samples");
    CountStrip = stripAt(SampleStrip.right() + Margin, "Contours");
    const double left = CountStrip.right() + Margin;
    Plot = QRectF(left, Values.Top, std::max(size.width() - left - Margin, 1.0), height);

    const double room = Plot.width() / (Right - Left) / std::max(Shown->drawnBranchCount(), 1);
    LineWidth = room > 4 ? 3 : room > 1 ? 2 : 1;
    chooseNodes();
}

void Drawing::chooseNodes()
{
    DrawnNodes.clear();
    const auto most = static_cast<size_t>(Plot.width() * Plot.height() / PixelsPerNode) + 2;
    for (int node : Shown->nodesByBranch()) {
        if (Plot.contains(placeOfNode(node)) && (ShowsBoundary || Shown->nodes()[node].VertexId >= 0))
            DrawnNodes.push_back(node);
        if (DrawnNodes.size() == most)
            break;
    }
}

void Drawing::fit()
{
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (size_t node = 0; node < Shown->nodes().size(); node++) {
        low = std::min(low, Shown->layout().node_y[node]);
        high = std::max(high, Shown->layout().node_y[node]);
    }
    constexpr double Largest = 1e306; // leaves room for differences
    low = std::clamp(low, -Largest, Largest);
    high = std::clamp(high, -Largest, Largest);
    const double margin = high > low ? 0.025 * (high - low) : std::max(1.0, 0.01 * std::abs(low));
    Values.Low = low - margin;
    Values.High = high + margin;
    Left = -0.03;
    Right = 1.03;
}

void Drawing::zoom(const QPointF &fixed, double acrossFactor, double valueFactor)
{
    const double share = std::clamp((fixed.x() - Plot.left()) / Plot.width(), 0.0, 1.0);
    scaleRange(Left, Right, Left + share * (Right - Left), std::max(acrossFactor, (Right - Left) / 1.06));
    scaleRange(Values.Low, Values.High, Values.value(fixed.y()), valueFactor);
    pan({});
}

void Drawing::pan(const QPointF &pixels)
{
    const double across = std::clamp(-pixels.x() / Plot.width() * (Right - Left), -0.03 - Left,
                                     std::max(1.03 - Right, -0.03 - Left));
    const double along = pixels.y() * Values.valuesPerRow();
    Left += across;
    Right += across;
    Values.Low += along;
    Values.High += along;
}

QPointF Drawing::placeOf(const Contour &contour) const
{
    return {column(Shown->layout().arc_x[contour.Arc]), Values.row(contour.Value)};
}

QPointF Drawing::placeOfNode(int node) const
{
    return {column(Shown->layout().node_x[node]), nodeRow(node)};
}

// On whole pixels, so that lines are crisp. An arc within one row has no height; its neighbours cover it.
QRectF Drawing::upright(int arc) const
{
    const iso_layout &layout = Shown->layout();
    const double ribbon = layout.arc_width[arc] / (Right - Left) * Plot.width();
    const double width = Shown->style() == ISO_LAYOUT_RIBBONS ? std::max(std::round(ribbon), 1.0) : LineWidth;
    const double top = std::round(nodeRow(Shown->arcs()[arc].High));
    return {std::round(column(layout.arc_x[arc]) - width / 2), top, width,
            std::round(nodeRow(Shown->arcs()[arc].Low)) - top};
}

template <typename Use> void Drawing::forStrokes(int arc, Use use, Strokes wanted) const
{
    if (isHidden(arc))
        return;
    const auto useVisible = [&](const QRectF &stroke) {
        if (stroke.intersects(Plot))
            use(stroke & Plot);
    };
    const iso_layout &layout = Shown->layout();
    const double thickness = Shown->style() == ISO_LAYOUT_RIBBONS ? 1 : std::min(LineWidth, 2.0);
    for (int node : {Shown->arcs()[arc].Low, Shown->arcs()[arc].High}) {
        if (wanted == Strokes::Upright || layout.node_x[node] == layout.arc_x[arc])
            continue;
        const double from = column(layout.node_x[node]), to = column(layout.arc_x[arc]);
        useVisible({std::round(std::min(from, to) - thickness / 2), std::round(nodeRow(node) - thickness / 2),
                    std::round(std::abs(to - from) + thickness), thickness});
    }
    if (wanted != Strokes::Connectors)
        useVisible(upright(arc));
}

int Drawing::nodeAt(const QPointF &point) const
{
    int nearest = -1;
    double least = NodeRadius + 1;
    for (int node : DrawnNodes) {
        const double away = QLineF(point, placeOfNode(node)).length();
        if (away < least) {
            least = away;
            nearest = node;
        }
    }
    return nearest;
}

int Drawing::arcAt(const QPointF &point) const
{
    int nearest = -1;
    double least = Reach;
    for (int arc : Shown->arcsByBranch()) {
        forStrokes(arc, [&](const QRectF &stroke) {
            // An arc that has a contour at the pointer's height wins over one that only comes near.
            const double away =
                distance(stroke, point) + (Shown->spans(arc, Values.value(point.y())) ? 0 : 1);
            if (away < least) {
                least = away;
                nearest = arc;
            }
        });
    }
    return nearest;
}

void Drawing::paintTree(QPainter &painter) const
{
    painter.setFont(Font);
    painter.setRenderHint(QPainter::Antialiasing, false);
    painter.fillRect(QRectF({}, Size), Palette.base());
    Values.paintTicks(painter, Palette, SampleStrip | Plot);
    Values.paintHistogram(painter, Palette, SampleStrip, Samples);
    Values.paintContourCounts(painter, Palette, CountStrip, *Shown);
    paintArcs(painter);
    painter.setRenderHint(QPainter::Antialiasing);
    for (auto node = DrawnNodes.rbegin(); node != DrawnNodes.rend(); ++node)
        paintNode(painter, placeOfNode(*node), Shown->nodes()[*node].Type,
                  Shown->nodes()[*node].VertexId < 0);
    paintKey(painter);
}

// Connectors first, and small branches before large ones, so that what matters lies on top.
void Drawing::paintArcs(QPainter &painter) const
{
    const std::vector<int> &arcs = Shown->arcsByBranch();
    const bool isCrowded = LineWidth == 1;
    for (bool connectors : {true, false}) {
        for (auto arc = arcs.rbegin(); arc != arcs.rend(); ++arc) {
            // Thousands of coloured connectors would drown the arcs.
            const QColor color =
                connectors && isCrowded ? ink(Palette, 0.14) : paletteColor(Shown->colorKey(*arc));
            const auto paint = [&](const QRectF &stroke) {
                if (Shown->reachesBoundary(*arc))
                    paintDashes(painter, stroke, color, std::min(LineWidth, 2.0));
                else
                    painter.fillRect(stroke, color);
            };
            forStrokes(*arc, paint, connectors ? Strokes::Connectors : Strokes::Upright);
        }
    }
}

void Drawing::paintNode(QPainter &painter, const QPointF &place, NodeType type, bool isBoundary) const
{
    const double r = NodeRadius;
    painter.setPen(QPen(isBoundary ? ink(Palette, 0.8) : ink(Palette, 0), 1));
    if (isBoundary) {
        painter.setBrush(Palette.base());
        painter.drawRect(QRectF(place - QPointF(r - 1, r - 1), place + QPointF(r - 1, r - 1)));
    } else if (type == NodeType::Saddle) {
        painter.setBrush(ink(Palette, 0.7));
        painter.drawEllipse(place, 0.7 * r, 0.7 * r);
    } else {
        const double tip = type == NodeType::Maximum ? -r : r;
        const QPointF corners[] = {place + QPointF(0, 1.2 * tip), place + QPointF(1.1 * r, -0.8 * tip),
                                   place + QPointF(-1.1 * r, -0.8 * tip)};
        painter.setBrush(QColor(type == NodeType::Maximum ? 0xd93a3a : 0x2f74e0));
        painter.drawPolygon(corners, 3);
    }
}

QString Drawing::caption() const
{
    const int drawn = Shown->drawnBranchCount();
    if (!Shown->isComplete())
        return QStringLiteral("The %1 largest of %2 branches")
            .arg(quantityText(drawn), quantityText(Shown->branchCount()));
    return drawn == 1 ? QStringLiteral("1 branch") : QStringLiteral("%1 branches").arg(quantityText(drawn));
}

// The titles above the plot, and the key to its symbols below.
void Drawing::paintKey(QPainter &painter) const
{
    const QFontMetricsF metrics(Font);
    const QString count = caption();
    const double countLeft = Plot.right() - metrics.horizontalAdvance(count), titleRow = metrics.ascent() + 3;
    painter.setPen(ink(Palette, 1));
    painter.drawText(QPointF(Margin, titleRow),
                     metrics.elidedText(ValueName, Qt::ElideRight, countLeft - 2 * Margin));
    painter.drawText(QPointF(countLeft, titleRow), count);

    QPointF pen(Margin, Plot.bottom() + metrics.height() + metrics.ascent() + 7);
    const char *const names[] = {"minimum", "saddle", "maximum", "boundary"};
    for (int kind = 0; kind < (ShowsBoundary && Shown->hasBoundary() ? 4 : 3); kind++) {
        paintNode(painter, pen + QPointF(NodeRadius, -metrics.xHeight() / 2), NodeType(kind % 3), kind == 3);
        painter.setPen(ink(Palette, 0.75));
        painter.drawText(pen + QPointF(3 * NodeRadius, 0), names[kind]);
        pen.rx() += 3 * NodeRadius + metrics.horizontalAdvance(names[kind]) + 2 * Margin;
    }
    if (Shown->style() == ISO_LAYOUT_RIBBONS)
        paintVolumeScale(painter, {Margin, pen.y() + metrics.height() + 3});
}

// Bars as wide as the ribbons of some powers of ten, from the widest that fits downwards.
void Drawing::paintVolumeScale(QPainter &painter, QPointF pen) const
{
    const QFontMetricsF metrics(Font);
    const double scale = Shown->layout().width_scale / (Right - Left) * Plot.width();
    const double exponent = iso_layout_default_options().width_exponent;
    if (!(scale > 0))
        return;
    const QString title = QStringLiteral("Volume");
    painter.drawText(pen, title);
    pen.rx() += metrics.horizontalAdvance(title) + Margin;
    const double largest = std::floor(std::log10(Size.width() / 8 / scale) / exponent);
    for (int step = 0; step < 3; step++) {
        const double volume = std::pow(10, largest - step),
                     width = std::round(scale * std::pow(volume, exponent));
        const QString label = quantityText(volume);
        const double end = pen.x() + width + 3 + metrics.horizontalAdvance(label);
        if (end > Size.width())
            break;
        painter.fillRect(QRectF(std::round(pen.x()), pen.y(), width, -metrics.capHeight()),
                         ink(Palette, 0.5));
        painter.drawText(pen + QPointF(width + 3, 0), label);
        pen.rx() = end + 2 * Margin;
    }
}

void Drawing::paintMarked(QPainter &painter, const std::vector<int> &arcs, double strength) const
{
    // ParaView's own colour for what is selected.
    const QColor halo(255, 0, 255, qRound(110 * strength));
    painter.setRenderHint(QPainter::Antialiasing, false);
    for (int arc : arcs)
        forStrokes(arc, [&](const QRectF &stroke) {
            const double rim = LineWidth + 1;
            if (stroke.height() <= 2 && stroke.width() > stroke.height())
                painter.fillRect(stroke.adjusted(0, -1, 0, 1), halo);
            else
                for (double left : {stroke.left() - rim, stroke.right()})
                    painter.fillRect(QRectF(left, stroke.top(), rim, stroke.height()), halo);
        });
}

void Drawing::paintTag(QPainter &painter, QPointF left, const QString &text, bool isStrong) const
{
    const QFontMetricsF metrics(Font);
    const double width = metrics.horizontalAdvance(text) + TagPadding;
    if (left.x() + width > Size.width())
        left.rx() -= width + 4 * NodeRadius;
    const QRectF box(left.x(), left.y() - metrics.height() / 2 - 1, width, metrics.height() + 2);
    painter.setPen(ink(Palette, isStrong ? 0.85 : 0.45));
    painter.setBrush(ink(Palette, isStrong ? 0.85 : 0));
    painter.drawRoundedRect(box, 3, 3);
    painter.setPen(ink(Palette, isStrong ? 0 : 0.9));
    painter.drawText(box, Qt::AlignCenter, text);
}

void Drawing::paintLevel(QPainter &painter, double value, bool isChosen) const
{
    const double y = std::round(Values.row(value)) + 0.5;
    if (!(y >= Plot.top() && y <= Plot.bottom() + 1))
        return;
    painter.setPen(QPen(ink(Palette, isChosen ? 0.85 : 0.45), 1, isChosen ? Qt::SolidLine : Qt::DotLine));
    painter.drawLine(QLineF(Margin, y, Plot.right(), y));
    // It ends at the axis, where it covers a tick's label whole.
    const QString label = isChosen ? Values.text(value) : QStringLiteral("Level");
    const double left = SampleStrip.left() - TagPadding - QFontMetricsF(Font).horizontalAdvance(label) - 1.5;
    paintTag(painter, {std::max(left, 1.5), y}, label, isChosen);
    if (isChosen)
        paintTag(painter, {CountStrip.center().x(), y}, quantityText(Shown->contourCount(value)), false);
}

void Drawing::paintChoice(QPainter &painter, const Choice &choice, double restingLevel) const
{
    painter.setFont(Font);
    painter.setRenderHint(QPainter::Antialiasing);
    paintLevel(painter, choice.Level.value_or(restingLevel), choice.Level.has_value());
    const double radius = choice.Contours.size() > 50 ? 2.5 : 5.5;
    for (const Contour &contour : choice.Contours) {
        if (!Plot.contains(placeOf(contour)))
            continue;
        painter.setPen(QPen(ink(Palette, 0.9), radius / 4));
        painter.setBrush(paletteColor(Shown->colorKey(contour.Arc)));
        painter.drawEllipse(placeOf(contour), radius, radius);
    }
    const Contour *current = choice.current();
    if (!current || !Plot.contains(placeOf(*current)))
        return;
    painter.setPen(QPen(ink(Palette, 0.9), 1.5));
    painter.setBrush(Qt::NoBrush);
    painter.drawEllipse(placeOf(*current), radius + 3, radius + 3);
    if (!choice.Level)
        paintTag(painter, placeOf(*current) + QPointF(2 * NodeRadius + 3, 0), Values.text(current->Value),
                 false);
}

} // namespace isolith
