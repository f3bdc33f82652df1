// The ranks of the global controller, working on one execution of a filter.
#ifndef isolith_Team_h
#define isolith_Team_h

#include "common/Run.h"
#include "distributed/team.h"

#include <vector>

namespace isolith
{

// 1 without MPI.
int RankCount();

class Team
{
public:
    explicit Team(Run &run);

    iso_team *Core() { return &this->CoreTeam; }
    iso_context *Context() const { return this->CoreTeam.context; }
    int Rank() const { return this->CoreTeam.rank; }
    int Size() const { return this->CoreTeam.size; }

    // Throws unless the status is ISO_OK. Warnings wait for the end, where rank 0 gives each once.
    void Check(iso_status status) const;

    // One plain value from each rank.
    template <typename T> std::vector<T> Share(const T &mine)
    {
        std::vector<T> all(this->Size());
        this->Check(iso_team_share(this->Core(), &mine, sizeof mine, all.data()));
        return all;
    }

    // Rank 0's items.
    template <typename T> void Broadcast(std::vector<T> &items)
    {
        size_t count = items.size();
        this->Check(iso_team_broadcast(this->Core(), &count, sizeof count));
        items.resize(count);
        this->Check(iso_team_broadcast(this->Core(), items.data(), count * sizeof(T)));
    }

    bool Any(bool mine);

    Run &Execution;

private:
    iso_team CoreTeam{};
};

// Like Execute(), on all ranks at once. Whatever one throws ends the body on all, and rank 0 reports it.
// Returns whether the body succeeded. After an abort, every rank's outputs count as aborted.
bool ExecuteTogether(vtkAlgorithm *algorithm, vtkInformationVector *outputs,
                     const std::function<void(Team &)> &body);

} // namespace isolith

#endif
