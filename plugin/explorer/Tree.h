// The explorer's copy of a contour tree, and the ways in which a contour moves on it.
#ifndef isolith_Tree_h
#define isolith_Tree_h

#include <isolith/layout.h>

#include <optional>
#include <vector>

namespace isolith
{

// A prime, so that steps of any size visit every colour.
constexpr int ColorCount = 11;

enum class NodeType { Minimum, Saddle, Maximum };

struct Node {
    double Value;
    long long VertexId; // -1 for the closed boundary
    NodeType Type;
};

struct Arc {
    int Low, High;
    int Id; // the filter's ArcId; it differs from the index where small branches were left out
    int Branch;
    double Volume, Persistence;
};

struct Contour {
    int Arc; // an index into the tree's arcs
    double Value;
    double Opacity = 1;
};

// What the 3D view shows.
struct Choice {
    std::vector<Contour> Contours;
    std::optional<double> Level; // set while the contours are all of those at one level
    int Current = -1;            // the contour that keys and controls act on

    const Contour *current() const
    {
        return Current >= 0 && Current < static_cast<int>(Contours.size()) ? &Contours[Current] : nullptr;
    }
};

class Tree
{
public:
    // `branchCount` includes the branches that were left out. Throws std::runtime_error if this is no tree.
    Tree(std::vector<Node> nodes, std::vector<Arc> arcs, int branchCount);
    Tree(const Tree &) = delete;
    Tree &operator=(const Tree &) = delete;
    ~Tree() { iso_layout_free(&Placement); }

    const std::vector<Node> &nodes() const { return Nodes; }
    const std::vector<Arc> &arcs() const { return Arcs; }
    int branchCount() const { return BranchCount; }
    int drawnBranchCount() const { return Arcs.empty() ? 0 : Arcs[ByBranch.back()].Branch + 1; }
    bool isComplete() const { return drawnBranchCount() >= BranchCount; }

    // Largest branch first. Nodes at which only a left-out branch hangs are not listed.
    const std::vector<int> &arcsByBranch() const { return ByBranch; }
    const std::vector<int> &nodesByBranch() const { return Landmarks; }

    void layOut(iso_layout_style style);
    const iso_layout &layout() const { return Placement; }
    iso_layout_style style() const { return Style; }

    // A node's value, or where that is infinite, its height in the drawing.
    double height(int node) const;
    double bottom(int arc) const { return height(Arcs[arc].Low); }
    double top(int arc) const { return height(Arcs[arc].High); }

    // A number that picks the arc's colour, and stays while the tree is simplified.
    int colorKey(int arc) const { return ColorKeys[arc]; }
    bool reachesBoundary(int arc) const { return Nodes[Arcs[arc].Low].VertexId < 0; }
    bool hasBoundary() const;
    int arcWithId(int id) const; // -1 if it is not here

    bool spans(int arc, double value) const;
    int contourCount(double value) const;
    Choice level(double value) const;

    // The arc's contour at the value, or just inside the nearer end. None on an arc without height.
    std::optional<Contour> contourOn(int arc, double value) const;
    // A contour next to the node, on the wanted side if it has one.
    std::optional<Contour> contourBeside(int node, bool above) const;
    // The contour taken towards a value without splitting. It stops short of the last extremum.
    Contour dragged(const Contour &contour, double value) const;
    // The current contour, and those level with it, taken to a value. They split, merge and vanish.
    Choice walked(const Choice &choice, double value) const;
    // The same contours in this tree, which is another simplification of `source`.
    Choice carried(const Choice &choice, const Tree &source) const;

    // The arc and all that lie beyond it, seen from the root.
    std::vector<int> subtree(int arc) const;

private:
    struct ArcRange {
        const int *First, *Last;
        const int *begin() const { return First; }
        const int *end() const { return Last; }
        long size() const { return Last - First; }
    };

    // The arcs that leave a node upwards or downwards, largest branch first.
    ArcRange leaving(int node, bool up) const;
    int endOf(int arc, bool up) const { return up ? Arcs[arc].High : Arcs[arc].Low; }
    // Calls `visit(arc)` along every monotone path from the node, going on while it returns true.
    template <typename Visit> void climb(int node, bool up, Visit visit) const;
    std::vector<int> arcsReached(int node, bool up, double value) const;
    std::vector<int> successors(const Contour &contour, double value) const;

    void linkArcs();
    std::vector<int> orientArcs();
    int namingBranch(int arc) const;
    void assignColors(const std::vector<int> &fromRoot);
    void rankNodes();

    std::vector<Node> Nodes;
    std::vector<Arc> Arcs;
    int BranchCount;
    std::vector<int> ByBranch, Landmarks, ColorKeys;
    std::vector<int> FirstLink, Links; // per node: the arcs below it, then those above
    std::vector<bool> PointsUp;        // per arc: its high end is the one away from the root
    std::vector<double> Lows, Highs;   // sorted
    iso_layout Placement{};
    iso_layout_style Style = ISO_LAYOUT_LINES;
};

} // namespace isolith

#endif
