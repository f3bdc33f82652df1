#include "Axis.h"

#include "Tree.h"

#include <QLocale>
#include <QPainter>
#include <QPalette>

#include <algorithm>
#include <cmath>
#include <functional>

namespace isolith
{
namespace
{

// Fills a strip with one bar for each pixel row, as a single shape. `share` gives a row's length, 0 to 1.
void paintProfile(QPainter &painter, const QRectF &strip, const QColor &color,
                  const std::function<double(int row)> &share)
{
    QPolygonF outline{QVector<QPointF>{strip.topLeft()}};
    for (int row = static_cast<int>(strip.top()); row < strip.bottom(); row++) {
        const double length = share(row);
        const double x = strip.left() + (length > 0 ? std::max(1.0, length * strip.width()) : 0);
        if (x != outline.back().x())
            outline << QPointF(outline.back().x(), row) << QPointF(x, row);
    }
    outline << QPointF(outline.back().x(), strip.bottom()) << strip.bottomLeft();
    painter.setPen(Qt::NoPen);
    painter.setBrush(color);
    painter.drawPolygon(outline);
}

void paintCaptions(QPainter &painter, const QPalette &palette, const QRectF &strip, const QString &above,
                   const QString &below)
{
    const QFontMetricsF metrics(painter.font());
    painter.setPen(ink(palette, 0.3));
    painter.drawLine(strip.topLeft(), strip.bottomLeft());
    painter.setPen(ink(palette, 0.75));
    painter.drawText(strip.topLeft() - QPointF(0, metrics.descent() + 2), above);
    painter.drawText(strip.bottomLeft() + QPointF(0, metrics.ascent() + 2), below);
}

} // namespace

QColor ink(const QPalette &palette, double strength)
{
    const QColor &text = palette.color(QPalette::Text), &ground = palette.color(QPalette::Base);
    const auto mix = [strength](int from, int to) { return qRound(from + strength * (to - from)); };
    return {mix(ground.red(), text.red()), mix(ground.green(), text.green()),
            mix(ground.blue(), text.blue())};
}

QString quantityText(double quantity)
{
    const QLocale english(QLocale::English);
    const bool plain = std::abs(quantity) >= 100 && std::abs(quantity) < 1e10;
    return plain ? english.toString(quantity, 'f', 0) : english.toString(quantity, 'g', 3);
}

double Axis::rounded(double value) const
{
    const double unit = std::pow(10, std::floor(std::log10(valuesPerRow())));
    const double near = std::round(value / unit) * unit;
    // Through text, to get the double that 0.3 names and not 3 times 0.1.
    return std::isfinite(near) ? text(near).toDouble() : value;
}

QString Axis::text(double value) const
{
    const double digits =
        std::floor(std::log10(std::abs(value))) - std::floor(std::log10(valuesPerRow())) + 1;
    return QString::number(value + 0.0, 'g', digits > 6 ? static_cast<int>(std::min(digits, 17.0)) : 6);
}

std::vector<double> Axis::ticks(const QFontMetricsF &metrics) const
{
    const double least = 3 * metrics.height() * valuesPerRow();
    const double decade = std::pow(10, std::floor(std::log10(least)));
    const double step = decade * (least <= 2 * decade ? 2 : least <= 5 * decade ? 5 : 10);
    std::vector<double> values;
    const double first = std::ceil(Low / step);
    for (int i = 0; i < 200 && (first + i) * step <= High; i++)
        values.push_back((first + i) * step);
    return values;
}

double Axis::labelWidth(const QFontMetricsF &metrics) const
{
    double width = metrics.horizontalAdvance(QStringLiteral("-0000"));
    for (double tick : ticks(metrics))
        width = std::max(width, metrics.horizontalAdvance(text(tick)));
    return width;
}

void Axis::paintTicks(QPainter &painter, const QPalette &palette, const QRectF &area) const
{
    const QFontMetricsF metrics(painter.font());
    painter.setPen(ink(palette, 1));
    for (double tick : ticks(metrics)) {
        const double y = std::round(row(tick));
        const QString label = text(tick);
        painter.fillRect(QRectF(area.left(), y, area.width(), 1), ink(palette, 0.08));
        painter.fillRect(QRectF(area.left() - 3, y, 3, 1), ink(palette, 0.6));
        painter.drawText(
            QPointF(area.left() - 6 - metrics.horizontalAdvance(label), y + metrics.capHeight() / 2), label);
    }
}

void Axis::paintHistogram(QPainter &painter, const QPalette &palette, const QRectF &strip,
                          const Histogram &histogram) const
{
    const std::vector<double> &counts = histogram.Counts;
    if (!counts.empty()) {
        const double most = *std::max_element(counts.begin(), counts.end());
        const auto bins = static_cast<double>(counts.size());
        const auto binAt = [&](int row) {
            return (value(row) - histogram.Low) / (histogram.High - histogram.Low) * bins;
        };
        paintProfile(painter, strip, ink(palette, 0.3), [&](int row) {
            const double from = std::max(binAt(row + 1), 0.0), to = std::min(std::ceil(binAt(row)), bins);
            if (!(from < to))
                return 0.0;
            const auto first = counts.begin();
            return std::log1p(
                       *std::max_element(first + static_cast<long>(from), first + static_cast<long>(to))) /
                   std::log1p(most);
        });
    }
    paintCaptions(painter, palette, strip, QStringLiteral("Samples"), QStringLiteral("log"));
}

void Axis::paintContourCounts(QPainter &painter, const QPalette &palette, const QRectF &strip,
                              const Tree &tree) const
{
    const auto countAt = [&](int row) { return tree.contourCount(value(row + 0.5)); };
    int most = 1;
    for (int row = static_cast<int>(strip.top()); row < strip.bottom(); row++)
        most = std::max(most, countAt(row));
    paintProfile(painter, strip, ink(palette, 0.5),
                 [&](int row) { return countAt(row) / static_cast<double>(most); });
    paintCaptions(painter, palette, strip, QStringLiteral("Contours"),
                  QStringLiteral("0 to %1").arg(quantityText(most)));
}

} // namespace isolith
