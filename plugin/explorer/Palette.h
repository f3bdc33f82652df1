// The colours that tell arcs, branches and contours apart.
#ifndef isolith_Palette_h
#define isolith_Palette_h

#include "Tree.h"

#include <QColor>

namespace isolith
{

// All of middling lightness, so that they show on light and on dark ground.
inline QColor paletteColor(int key)
{
    constexpr QRgb colors[ColorCount] = {0xe8a33d, 0x3d9bd9, 0x35ad7c, 0xdf5f4b, 0xa97fd4, 0xc4b82a,
                                         0xe57fb3, 0x25bcc8, 0x86b83e, 0xb9855f, 0x7482e6};
    return QColor(colors[static_cast<unsigned>(key) % ColorCount]);
}

} // namespace isolith

#endif
