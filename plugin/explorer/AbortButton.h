// Makes the status bar's abort button stop Isolith's filters. Before 6.1, ParaView never enables it.
#ifndef isolith_AbortButton_h
#define isolith_AbortButton_h

class QObject;

namespace isolith
{

// Lasts as long as `owner`. It reaches only filters in this process: a busy server reads no messages.
void connectAbortButton(QObject *owner);

} // namespace isolith

#endif
