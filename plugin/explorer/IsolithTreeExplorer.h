// The dock panel: the canvas with its controls, or advice while there is no tree to draw.
#ifndef IsolithTreeExplorer_h
#define IsolithTreeExplorer_h

#include <QDockWidget>

#include <vector>

class QCheckBox;
class QLabel;
class QLayout;
class QLineEdit;
class QPushButton;
class QSlider;
class QSpinBox;
class QStackedWidget;

namespace isolith
{
class Canvas;
class Follower;
} // namespace isolith

class IsolithTreeExplorer : public QDockWidget
{
    Q_OBJECT

public:
    explicit IsolithTreeExplorer(QWidget *parent = nullptr);

private:
    enum class Remedy { None, Open, Apply, AddTree };

    QWidget *makeAdvicePage();
    QWidget *makeTreePage();
    QLayout *makeViewRow();
    QLayout *makeBranchRow();
    QWidget *makeContourRow();
    QWidget *makeRegionRow();
    void connectCanvas();
    void stepWhileHeld(QSlider *slider, const QString &label);

    void showState();
    void showAdvice();
    void showChoice();
    void showPick(const std::vector<int> &arcIds, int contourId);
    void showRegion(const QString &text, bool isSelected);

    void takeRemedy();
    void selectSubtree(int arc);
    void enterValue();
    void setOpacity(int percent);
    void exportPicture();

    isolith::Follower *Pipeline;
    isolith::Canvas *Picture = nullptr;
    QStackedWidget *Pages;
    QLabel *Advice = nullptr, *RegionText = nullptr;
    QPushButton *RemedyButton = nullptr, *ExtractButton = nullptr, *RenderButton = nullptr;
    QCheckBox *BoundaryBox = nullptr;
    QSlider *BranchSlider = nullptr, *OpacitySlider = nullptr;
    QSpinBox *BranchBox = nullptr;
    QLineEdit *ValueEdit = nullptr;
    QWidget *ContourRow = nullptr, *RegionRow = nullptr;
    Remedy Offered = Remedy::None;
};

#endif
