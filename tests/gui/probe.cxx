// Lets a Python script inside ParaView find things on the screen. It sends no input: xdotool does that.
#include <QAction>
#include <QApplication>
#include <QMenu>
#include <QMenuBar>
#include <QScreen>
#include <QTimer>
#include <QToolTip>

namespace
{

// The visible widget at the end of a path of object or class names, such as "IsolithTreeExplorer/canvas".
QWidget *widgetAt(const char *path)
{
    const QStringList names = QString(path).split('/');
    for (QWidget *widget : QApplication::allWidgets()) {
        const auto fits = [](const QObject *object, const QString &name) {
            return object->objectName() == name || object->metaObject()->className() == name;
        };
        if (!widget->isVisible() || !fits(widget, names.back()))
            continue;
        auto name = names.rbegin() + 1;
        for (const QObject *outer = widget->parent(); outer && name != names.rend(); outer = outer->parent())
            name += fits(outer, *name);
        if (name == names.rend())
            return widget;
    }
    return nullptr;
}

// The texts stay valid until the next call.
const char *answer(const QString &text)
{
    static QByteArray kept;
    kept = text.toUtf8();
    return kept.constData();
}

const char *answer(const QWidget *widget, const QRectF &box)
{
    const QPointF corner = widget->mapToGlobal(QPoint()) + box.topLeft();
    return answer(QString("%1 %2 %3 %4").arg(corner.x()).arg(corner.y()).arg(box.width()).arg(box.height()));
}

template <typename Menu> const char *entryIn(const Menu *menu, const char *text)
{
    for (QAction *action : menu->actions())
        if (action->text().remove('&') == text && action->isEnabled())
            return answer(menu, menu->actionGeometry(action));
    return nullptr;
}

} // namespace

extern "C" {

void probe_spin(int milliseconds)
{
    QEventLoop loop;
    QTimer::singleShot(milliseconds, Qt::PreciseTimer, &loop, &QEventLoop::quit);
    loop.exec();
}

void probe_sync()
{
    QCursor::pos();
}

// Calls back from inside each modal dialog, which would otherwise stop the script.
void probe_in_dialogs(void (*callback)())
{
    auto *timer = new QTimer(qApp);
    QObject::connect(timer, &QTimer::timeout, [callback] {
        if (QApplication::activeModalWidget())
            callback();
    });
    timer->start(100);
}

// "x y width height" on the screen; null, as in all that follow, if there is no such thing.
const char *probe_box(const char *path)
{
    const QWidget *widget = widgetAt(path);
    return widget ? answer(widget, widget->rect()) : nullptr;
}

const char *probe_arc(int arcId, double value)
{
    QWidget *canvas = widgetAt("IsolithTreeExplorer/canvas");
    QPointF place;
    const bool found = canvas && QMetaObject::invokeMethod(canvas, "placeOf", Q_RETURN_ARG(QPointF, place),
                                                           Q_ARG(int, arcId), Q_ARG(double, value));
    return found ? answer(canvas, {place, QSizeF(0, 0)}) : nullptr;
}

// In the open menu, or else in the menu bar.
const char *probe_menu_entry(const char *text)
{
    if (const auto *menu = qobject_cast<QMenu *>(QApplication::activePopupWidget()))
        return entryIn(menu, text);
    return entryIn(qobject_cast<QMenuBar *>(widgetAt("pqClientMainWindow/menubar")), text);
}

const char *probe_property(const char *path, const char *name)
{
    const QWidget *widget = widgetAt(path);
    return widget ? answer(widget->property(name).toString()) : nullptr;
}

const char *probe_window_id(const char *path)
{
    const QWidget *widget = widgetAt(path);
    return widget ? answer(QString::number(widget->window()->winId())) : nullptr;
}

const char *probe_tooltip()
{
    return QToolTip::isVisible() ? answer(QToolTip::text()) : nullptr;
}

// A pointer that jumps could land on it, which a hand would not.
void probe_close_tooltip()
{
    if (QWidget *tip = widgetAt("QTipLabel"))
        tip->close();
}

// Without a window manager, nothing else would size the window.
void probe_fill_screen()
{
    widgetAt("pqClientMainWindow")->setGeometry(QApplication::primaryScreen()->geometry());
}

void probe_use_theme(unsigned windowColor, unsigned baseColor)
{
    QPalette palette{QColor(windowColor), QColor(windowColor)};
    palette.setColor(QPalette::Base, QColor(baseColor));
    QApplication::setPalette(palette);
}

const char *probe_pixels(int left, int top, int width, int height)
{
    const QImage image = QApplication::primaryScreen()->grabWindow(0, left, top, width, height).toImage();
    QStringList names;
    for (int i = 0; i < width * height; i++)
        names << image.pixelColor(i % width, i / width).name();
    return answer(names.join(' '));
}

bool probe_screenshot(const char *file)
{
    return QApplication::primaryScreen()->grabWindow(0).save(file);
}

void probe_quit()
{
    QTimer::singleShot(0, qApp, &QApplication::quit);
}
}
