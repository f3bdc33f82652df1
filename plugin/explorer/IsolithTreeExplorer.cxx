#include "IsolithTreeExplorer.h"

#include "AbortButton.h"
#include "Actions.h"
#include "Canvas.h"
#include "Coloring.h"
#include "Follower.h"
#include "Picker.h"
#include "Queries.h"

#include <pqActiveObjects.h>
#include <pqFileDialog.h>
#include <pqSelectionManager.h>

#include <QBoxLayout>
#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QMessageBox>
#include <QPushButton>
#include <QSlider>
#include <QSpinBox>
#include <QStackedWidget>
#include <QToolButton>

#include <cmath>

using namespace isolith;

namespace
{

constexpr int SliderSteps = 200;

// The slider is logarithmic: the first few branches matter as much as the last thousands.
int branchesAt(int position)
{
    return qRound(std::pow(BranchLimit, static_cast<double>(position) / SliderSteps));
}

int positionOf(int branches)
{
    return branches > 0 ? qRound(SliderSteps * std::log(branches) / std::log(BranchLimit)) : SliderSteps;
}

template <typename Widget>
Widget *add(QBoxLayout *row, Widget *widget, const char *name, const QString &tip = {})
{
    widget->setObjectName(name);
    widget->setToolTip(tip);
    row->addWidget(widget);
    return widget;
}

// It leaves the keyboard with the canvas.
QToolButton *toolButton(const QString &text)
{
    auto *button = new QToolButton;
    button->setText(text);
    button->setFocusPolicy(Qt::TabFocus);
    return button;
}

// Names and messages are the user's text, not markup.
QLabel *wrappedLabel(const QString &text = {})
{
    auto *label = new QLabel;
    label->setTextFormat(Qt::PlainText);
    label->setWordWrap(true);
    label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred); // or its text would widen the panel
    label->setText(text);
    return label;
}

QHBoxLayout *rowIn(QWidget *widget)
{
    auto *row = new QHBoxLayout(widget);
    row->setContentsMargins(0, 0, 0, 0);
    return row;
}

} // namespace

IsolithTreeExplorer::IsolithTreeExplorer(QWidget *parent)
    : QDockWidget(tr("Tree Explorer"), parent), Pipeline(new Follower(this)), Pages(new QStackedWidget)
{
    Pages->addWidget(makeAdvicePage());
    Pages->addWidget(makeTreePage());
    setWidget(Pages);
    connectCanvas();
    // The panel exists, shown or not, whenever the plugin is loaded into a window.
    colorOnFirstApply(this);
    connectAbortButton(this);
    connect(this, &QDockWidget::visibilityChanged, Pipeline, &Follower::setWatched);
    connect(Pipeline, &Follower::refreshed, this, &IsolithTreeExplorer::showState);
    connect(new Picker(Pipeline, this), &Picker::picked, this, &IsolithTreeExplorer::showPick);
    connect(selectionManager(), &pqSelectionManager::selectionChanged, this,
            [this] { showRegion({}, false); });
}

QWidget *IsolithTreeExplorer::makeAdvicePage()
{
    auto *page = new QWidget;
    auto *column = new QVBoxLayout(page);
    column->setSpacing(12);
    column->addStretch(1);
    Advice = add(column, wrappedLabel(), "advice");
    Advice->setAlignment(Qt::AlignCenter);
    RemedyButton = add(column, new QPushButton, "remedy");
    column->setAlignment(RemedyButton, Qt::AlignHCenter);
    column->addStretch(2);
    connect(RemedyButton, &QPushButton::clicked, this, &IsolithTreeExplorer::takeRemedy);
    return page;
}

QWidget *IsolithTreeExplorer::makeTreePage()
{
    auto *page = new QWidget;
    auto *column = new QVBoxLayout(page);
    column->setContentsMargins(4, 4, 4, 4);
    column->setSpacing(4);
    Picture = new Canvas(page);
    column->addLayout(makeViewRow());
    column->addLayout(makeBranchRow());
    column->addWidget(Picture, 1);
    column->addWidget(makeContourRow());
    column->addWidget(makeRegionRow());
    return page;
}

QLayout *IsolithTreeExplorer::makeViewRow()
{
    auto *row = new QHBoxLayout;
    auto *style = add(row, new QComboBox, "style", tr("A ribbon's width shows the volume of its arc"));
    style->addItems({tr("Lines"), tr("Ribbons")});
    connect(style, QOverload<int>::of(&QComboBox::currentIndexChanged), Picture, &Canvas::setRibbons);
    BoundaryBox = add(row, new QCheckBox(tr("Boundary")), "boundary",
                      tr("Show the dashed arcs to the closed boundary"));
    BoundaryBox->setChecked(true);
    connect(BoundaryBox, &QCheckBox::toggled, Picture, &Canvas::setBoundaryShown);
    row->addStretch();
    connect(add(row, toolButton(tr("Fit")), "fit",
                tr("Show the whole tree (F). The wheel zooms; dragging pans.")),
            &QToolButton::clicked, Picture, &Canvas::fit);
    connect(add(row, toolButton(tr("Export...")), "export", tr("Save the drawing as SVG or PNG")),
            &QToolButton::clicked, this, &IsolithTreeExplorer::exportPicture);
    return row;
}

QLayout *IsolithTreeExplorer::makeBranchRow()
{
    auto *row = new QHBoxLayout;
    const QString tip = tr("The smallest branches are pruned until this many are left");
    row->addWidget(new QLabel(tr("Branches")));
    BranchSlider = add(row, new QSlider(Qt::Horizontal), "branchSlider", tip);
    BranchSlider->setRange(0, SliderSteps);
    stepWhileHeld(BranchSlider, tr("Simplify Tree"));
    connect(BranchSlider, &QSlider::valueChanged, this,
            [this](int at) { Pipeline->simplify(branchesAt(at)); });
    BranchBox = add(row, new QSpinBox, "branches", tip);
    BranchBox->setRange(0, 9999999);
    BranchBox->setSpecialValueText(tr("All"));
    BranchBox->setKeyboardTracking(false);
    connect(BranchBox, QOverload<int>::of(&QSpinBox::valueChanged), Pipeline, &Follower::simplify);
    return row;
}

QWidget *IsolithTreeExplorer::makeContourRow()
{
    ContourRow = new QWidget;
    QHBoxLayout *row = rowIn(ContourRow);
    row->addWidget(new QLabel(tr("Value")));
    ValueEdit = add(row, new QLineEdit, "value", tr("The value of the ringed contour, or of the level"));
    ValueEdit->setMaximumWidth(fontMetrics().horizontalAdvance("-0.000000e-00"));
    connect(ValueEdit, &QLineEdit::editingFinished, this, &IsolithTreeExplorer::enterValue);
    row->addWidget(new QLabel(tr("Opacity")));
    OpacitySlider = add(row, new QSlider(Qt::Horizontal), "opacity", tr("The opacity of the ringed contour"));
    OpacitySlider->setRange(0, 100);
    OpacitySlider->setFocusPolicy(Qt::TabFocus);
    stepWhileHeld(OpacitySlider, tr("Change Opacity"));
    connect(OpacitySlider, &QSlider::valueChanged, this, &IsolithTreeExplorer::setOpacity);
    connect(
        add(row, toolButton(tr("Remove")), "remove", tr("Remove the ringed contour, or the level (Delete)")),
        &QToolButton::clicked, Picture, &Canvas::removeCurrent);
    return ContourRow;
}

// It keeps its height whatever it says, so that the drawing does not jump under the pointer.
QWidget *IsolithTreeExplorer::makeRegionRow()
{
    RegionRow = new QWidget;
    RegionRow->setFixedHeight(3 * fontMetrics().lineSpacing());
    QHBoxLayout *row = rowIn(RegionRow);
    RegionText = add(row, wrappedLabel(), "status");
    row->setStretch(0, 1);
    ExtractButton =
        add(row, new QPushButton(tr("Extract")), "extract", tr("Apply Extract Selection to the region"));
    RenderButton =
        add(row, new QPushButton(tr("Render")), "render", tr("Show the region by volume rendering"));
    connect(ExtractButton, &QPushButton::clicked, this, [this] { extractRegion(Pipeline->source()); });
    connect(RenderButton, &QPushButton::clicked, this, [this] { renderRegion(Pipeline->source()); });
    showRegion({}, false);
    return RegionRow;
}

void IsolithTreeExplorer::stepWhileHeld(QSlider *slider, const QString &label)
{
    connect(slider, &QSlider::sliderPressed, this, [this, label] { Pipeline->beginStep(label); });
    connect(slider, &QSlider::sliderReleased, Pipeline, &Follower::endStep);
}

void IsolithTreeExplorer::connectCanvas()
{
    connect(Pipeline, &Follower::treeChanged, this, [this](bool isOtherData) {
        // The selection names arcs by numbers that no longer hold.
        if (ExtractButton->isVisibleTo(RegionRow) && !isOtherData)
            selectRegion(Pipeline->source(), {});
        showRegion({}, false);
        Picture->setTree(Pipeline->tree(), isOtherData);
    });
    connect(Pipeline, &Follower::samplesChanged, Picture, &Canvas::setSamples);
    connect(Pipeline, &Follower::choiceChanged, this, &IsolithTreeExplorer::showChoice);
    connect(Picture, &Canvas::dragStarted, this, [this] { Pipeline->beginStep(tr("Choose Contours")); });
    connect(Picture, &Canvas::dragFinished, Pipeline, &Follower::endStep);
    connect(Picture, &Canvas::chosen, this, [this](const Choice &choice) {
        if (!ExtractButton->isVisibleTo(RegionRow))
            Picture->setMarked({});
        // The first choice adds a filter, and the Properties panel then takes the keyboard.
        const bool hadFocus = Picture->hasFocus();
        Pipeline->choose(choice);
        if (hadFocus)
            Picture->setFocus();
    });
    connect(Picture, &Canvas::subtreeChosen, this, &IsolithTreeExplorer::selectSubtree);
}

void IsolithTreeExplorer::showState()
{
    const bool hasTree = Pipeline->tree() != nullptr;
    Pages->setCurrentIndex(hasTree ? 1 : 0);
    if (!hasTree)
        return showAdvice();
    const QSignalBlocker quietSlider(BranchSlider), quietBox(BranchBox);
    const int branches = Pipeline->maximumBranches();
    BoundaryBox->setVisible(Pipeline->tree()->hasBoundary());
    if (BranchBox->value() != branches)
        BranchBox->setValue(branches);
    if (branchesAt(BranchSlider->value()) != branches)
        BranchSlider->setValue(positionOf(branches));
}

void IsolithTreeExplorer::showAdvice()
{
    const auto offer = [this](Remedy remedy, const QString &advice, const QString &action = {}) {
        Offered = remedy;
        Advice->setText(advice);
        RemedyButton->setText(action);
        RemedyButton->setVisible(remedy != Remedy::None);
    };
    pqOutputPort *port = pqActiveObjects::instance().activePort();
    pqPipelineSource *source = Pipeline->source() ? Pipeline->source() : port ? port->getSource() : nullptr;
    const QString purpose = tr("A contour tree shows how the contours of your data appear, merge and vanish. "
                               "Click on it to pick them out one by one.\n\n");
    if (!source)
        offer(Remedy::Open, purpose + tr("Open a scan or another scalar field to begin."),
              tr("Open Data..."));
    else if (source->modifiedState() == pqProxy::UNINITIALIZED)
        offer(Remedy::Apply, tr("%1 has not been applied yet.").arg(source->getSMName()), tr("Apply"));
    else if (Pipeline->source())
        offer(Remedy::None, Pipeline->problem());
    else if (canHaveTree(port))
        offer(Remedy::AddTree, purpose + tr("%1 has no tree yet.").arg(source->getSMName()),
              tr("Add Contour Tree"));
    else
        offer(Remedy::Open,
              tr("%1 has no scalar array on a grid or mesh, which a contour tree needs. Choose other data in "
                 "the Pipeline Browser, or open some.")
                  .arg(source->getSMName()),
              tr("Open Data..."));
}

void IsolithTreeExplorer::takeRemedy()
{
    pqOutputPort *port = pqActiveObjects::instance().activePort();
    if (Offered == Remedy::Open)
        openData();
    else if (Offered == Remedy::Apply)
        applyPipeline();
    else if (port)
        addTree(port);
}

void IsolithTreeExplorer::showChoice()
{
    const Choice &choice = Pipeline->choice();
    const Contour *current = choice.current();
    const QSignalBlocker quiet(OpacitySlider);
    Picture->setChoice(choice);
    ContourRow->setEnabled(current || choice.Level);
    OpacitySlider->setEnabled(current);
    OpacitySlider->setValue(current ? qRound(100 * current->Opacity) : 100);
    const std::optional<double> value = current ? current->Value : choice.Level;
    ValueEdit->setText(value ? QString::number(*value, 'g', 10) : QString());
    ValueEdit->setCursorPosition(0);
}

void IsolithTreeExplorer::enterValue()
{
    if (!ValueEdit->isModified() || !Pipeline->tree())
        return;
    bool isNumber = false;
    const double value = ValueEdit->text().replace(',', '.').toDouble(&isNumber);
    Choice choice = Pipeline->choice();
    if (isNumber && std::isfinite(value)) {
        if (choice.Level)
            choice = Pipeline->tree()->level(value);
        else if (choice.current())
            choice.Contours[choice.Current] = Pipeline->tree()->dragged(*choice.current(), value);
        Pipeline->choose(choice);
    }
    showChoice();
    Picture->setFocus();
}

void IsolithTreeExplorer::setOpacity(int percent)
{
    Choice choice = Pipeline->choice();
    if (!choice.current())
        return;
    choice.Level.reset();
    choice.Contours[choice.Current].Opacity = percent / 100.0;
    Pipeline->choose(choice);
}

void IsolithTreeExplorer::showPick(const std::vector<int> &arcIds, int contourId)
{
    if (ExtractButton->isVisibleTo(RegionRow) && arcIds.empty())
        return;
    std::vector<int> arcs;
    for (int id : arcIds)
        if (const int arc = Pipeline->tree()->arcWithId(id); arc >= 0)
            arcs.push_back(arc);
    Picture->setMarked(arcs);
    if (contourId < 0 || arcs.empty())
        return;
    Choice choice = Pipeline->choice();
    for (int i = 0; i < static_cast<int>(choice.Contours.size()); i++)
        if (choice.Contours[i].Arc == arcs.front() && (choice.Level || i == contourId))
            choice.Current = i;
    Pipeline->choose(choice);
}

void IsolithTreeExplorer::showRegion(const QString &text, bool isSelected)
{
    if (!isSelected && ExtractButton->isVisibleTo(RegionRow))
        Picture->setMarked({});
    RegionText->setText(!text.isEmpty()
                            ? text
                            : tr("Click or drag on an arc to see its contour. Ctrl-click adds one, "
                                 "the arrow keys move it, and Shift-click selects a region."));
    ExtractButton->setVisible(isSelected);
    RenderButton->setVisible(isSelected && canRenderRegion(Pipeline->source()));
}

void IsolithTreeExplorer::selectSubtree(int arc)
{
    const std::shared_ptr<Tree> tree = Pipeline->tree();
    if (arc >= 0 && !tree->isComplete())
        return showRegion(
            tr("A region would miss the branches that are not drawn. Keep %1 branches or fewer.")
                .arg(quantityText(BranchLimit)),
            false);
    const std::vector<int> arcs = arc >= 0 ? tree->subtree(arc) : std::vector<int>();
    std::vector<int> ids;
    double volume = 0;
    for (int member : arcs) {
        ids.push_back(tree->arcs()[member].Id);
        volume += tree->arcs()[member].Volume;
    }
    selectRegion(Pipeline->source(), ids);
    showRegion(arcs.empty() ? QString() : tr("Selected a region of volume %1").arg(quantityText(volume)),
               !arcs.empty());
    Picture->setMarked(arcs);
}

void IsolithTreeExplorer::exportPicture()
{
    pqFileDialog dialog(nullptr, this, tr("Export Tree"), {}, tr("SVG drawing (*.svg);;PNG image (*.png)"));
    dialog.setObjectName("exportDialog");
    dialog.setFileMode(pqFileDialog::AnyFile);
    if (dialog.exec() != QDialog::Accepted)
        return;
    const QString path = dialog.getSelectedFiles().value(0);
    if (Picture->save(path))
        return;
    QMessageBox failure(QMessageBox::Warning, tr("Export Tree"),
                        tr("Could not write %1. Choose a folder that you may write to.").arg(path),
                        QMessageBox::Ok, this);
    failure.setTextFormat(Qt::PlainText);
    failure.exec();
}
