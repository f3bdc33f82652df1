// The value axis of the drawing, with the histogram and the number of contours beside it.
#ifndef isolith_Axis_h
#define isolith_Axis_h

#include <QColor>
#include <QRectF>
#include <QString>

#include <vector>

class QFontMetricsF;
class QPainter;
class QPalette;

namespace isolith
{

class Tree;

struct Histogram {
    double Low = 0, High = 0;
    std::vector<double> Counts; // of equal bins
};

// Maps the values from Low to High onto the pixel rows from Bottom up to Top.
struct Axis {
    double Low = 0, High = 1;
    double Bottom = 1, Top = 0;

    double row(double value) const { return Bottom + (value - Low) / (High - Low) * (Top - Bottom); }
    double value(double row) const { return Low + (row - Bottom) / (Top - Bottom) * (High - Low); }
    double valuesPerRow() const { return (High - Low) / (Bottom - Top); }

    // Without the digits that a pixel cannot resolve.
    double rounded(double value) const;
    QString text(double value) const;

    std::vector<double> ticks(const QFontMetricsF &metrics) const;
    double labelWidth(const QFontMetricsF &metrics) const;

    // Labels to the left of `area`, and faint lines across it.
    void paintTicks(QPainter &painter, const QPalette &palette, const QRectF &area) const;
    void paintHistogram(QPainter &painter, const QPalette &palette, const QRectF &strip,
                        const Histogram &histogram) const;
    void paintContourCounts(QPainter &painter, const QPalette &palette, const QRectF &strip,
                            const Tree &tree) const;
};

// The text colour, thinned with the background: 1 is text and 0 is background.
QColor ink(const QPalette &palette, double strength);

// With separators between the thousands, and three digits at least.
QString quantityText(double quantity);

} // namespace isolith

#endif
