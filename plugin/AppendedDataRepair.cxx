// VTK 9.2 expects expat to report the <AppendedData> tag as soon as it has been given the tag.
// Newer expat, also the one in Debian 12's security updates, first waits for more input. VTK then feeds it
// the binary data, and the file is refused. Scans and saved trees are such files by default.
#include "AppendedDataRepair.h"

#include <vtkCallbackCommand.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkXMLDataParser.h>

#include <sys/mman.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <sstream>
#include <string>

namespace isolith
{
namespace
{

// It has no data of its own, so its method can serve any vtkXMLDataParser.
class FlushingParser : public vtkXMLDataParser
{
public:
    static FlushingParser *New() { VTK_STANDARD_NEW_BODY(FlushingParser); }

    int ParseBuffer(const char *buffer, unsigned int count) override
    {
        int parsed = this->vtkXMLDataParser::ParseBuffer(buffer, count);
        const bool tagWasGiven = this->AppendedDataMatched == static_cast<int>(std::strlen("<AppendedData"));
        // VTK has closed the document by now, and blanks may follow that. Expat's protections stay on.
        for (unsigned int size = 4096; parsed && tagWasGiven && !this->RootElement && size <= 1U << 24;
             size *= 2)
            // NOLINTNEXTLINE(bugprone-parent-virtual-call): the blanks go straight to expat
            parsed = this->vtkXMLParser::ParseBuffer(std::string(size, ' ').c_str(), size);
        return parsed;
    }
};

bool ReadsAppendedData(vtkXMLDataParser *parser)
{
    std::istringstream file("<VTKFile>\n<AppendedData encoding=\"raw\">\n_" + std::string(1 << 14, '\1'));
    vtkNew<vtkCallbackCommand> silence;
    parser->AddObserver(vtkCommand::ErrorEvent, silence);
    parser->SetStream(&file);
    const bool parsed = parser->Parse() && parser->GetAppendedDataPosition() > 0;
    parser->SetStream(nullptr);
    return parsed;
}

// Where the object's class keeps ParseBuffer. In the Itanium C++ ABI, an object starts with the address of
// its virtual table, and a pointer to a virtual method starts with the method's offset in there, plus a flag
// bit.
void **ParseBufferSlot(const vtkXMLDataParser *parser)
{
    const auto method = &FlushingParser::ParseBuffer;
    std::uintptr_t offset = 0;
    std::memcpy(&offset, &method, sizeof offset);
    void **table = nullptr;
    std::memcpy(&table, static_cast<const void *>(parser), sizeof table);
    return table + offset / sizeof(void *);
}

// The system's word on a page, such as "r--p"; empty if it has none.
std::string ProtectionOf(const void *address)
{
    const auto wanted = reinterpret_cast<std::uintptr_t>(address);
    std::ifstream maps("/proc/self/maps");
    for (std::string line; std::getline(maps, line);) {
        std::uintptr_t from = 0, to = 0;
        char dash = 0;
        std::string protection;
        std::istringstream(line) >> std::hex >> from >> dash >> to >> protection;
        if (from <= wanted && wanted < to)
            return protection;
    }
    return "";
}

void Overwrite(void **slot, void *value)
{
    const std::string protection = ProtectionOf(slot);
    const auto pageSize = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
    char *page = reinterpret_cast<char *>(slot) - reinterpret_cast<std::uintptr_t>(slot) % pageSize;
    if (protection == "rw-p") {
        *slot = value;
    } else if (protection == "r--p" && mprotect(page, pageSize, PROT_READ | PROT_WRITE) == 0) {
        *slot = value;
        mprotect(page, pageSize, PROT_READ);
    }
}

} // namespace

void RepairAppendedDataReading()
{
    if (std::getenv("ISOLITH_NO_XML_REPAIR"))
        return;
    vtkNew<vtkXMLDataParser> hosts;
    vtkNew<FlushingParser> ours;
    // The readers make their parser without an object factory, so its class is the only place for a repair.
    if (!ReadsAppendedData(hosts) && ReadsAppendedData(ours))
        Overwrite(ParseBufferSlot(hosts), *ParseBufferSlot(ours));
}

} // namespace isolith
