// What a filter keeps from one run to the next, for each block of its input.
#ifndef isolith_PerBlock_h
#define isolith_PerBlock_h

#include <vtkDataSet.h>
#include <vtkWeakPointer.h>

#include <map>

namespace isolith
{

template <typename Kept> class PerBlock
{
public:
    // `settings` is the filter's time. Data that it did not see under its last settings is no longer its
    // input.
    Kept &Of(vtkDataSet *input, vtkMTimeType settings)
    {
        // Searching only when a large number has doubled keeps thousands of blocks cheap.
        if (settings != this->Settings || this->Entries.size() >= this->SearchAt)
            this->DropStale(settings);
        Entry &entry = this->Entries[input];
        entry.Source = input;
        entry.LastUse = settings;
        return entry.Value;
    }

private:
    struct Entry {
        vtkWeakPointer<vtkDataSet> Source;
        vtkMTimeType LastUse = 0;
        Kept Value;
    };

    void DropStale(vtkMTimeType settings)
    {
        for (auto entry = this->Entries.begin(); entry != this->Entries.end();) {
            const bool recent = settings == this->Settings || entry->second.LastUse == this->Settings;
            entry = entry->second.Source && recent ? std::next(entry) : this->Entries.erase(entry);
        }
        this->Settings = settings;
        this->SearchAt = this->Entries.size() < 64 ? 0 : 2 * this->Entries.size();
    }

    std::map<vtkDataSet *, Entry> Entries;
    vtkMTimeType Settings = 0;
    size_t SearchAt = 0;
};

} // namespace isolith

#endif
