#include "Tree.h"

#include <algorithm>
#include <bitset>
#include <cmath>
#include <map>
#include <numeric>
#include <stdexcept>
#include <unordered_map>
#include <unordered_set>

namespace isolith
{
namespace
{

// How far a contour "next to" a node stays from it, as a share of its arc.
constexpr double NodeClearance = 0.01;

double ordered(double value)
{
    return std::isnan(value) ? -HUGE_VAL : value;
}

size_t linkSlot(int node, bool up)
{
    return 2 * static_cast<size_t>(node) + (up ? 1 : 0);
}

// Returns its place in the list, where a contour that is already there is not added again.
int addOnce(std::vector<Contour> &contours, const Contour &added)
{
    const auto found = std::find_if(contours.begin(), contours.end(), [&](const Contour &other) {
        return other.Arc == added.Arc && other.Value == added.Value;
    });
    const int place = static_cast<int>(found - contours.begin());
    if (found == contours.end())
        contours.push_back(added);
    return place;
}

} // namespace

Tree::Tree(std::vector<Node> nodes, std::vector<Arc> arcs, int branchCount)
    : Nodes(std::move(nodes)), Arcs(std::move(arcs)), BranchCount(branchCount), ByBranch(Arcs.size())
{
    layOut(Style); // first, because it checks the tree
    std::iota(ByBranch.begin(), ByBranch.end(), 0);
    std::stable_sort(ByBranch.begin(), ByBranch.end(),
                     [this](int a, int b) { return Arcs[a].Branch < Arcs[b].Branch; });
    linkArcs();
    assignColors(orientArcs());
    rankNodes();
    for (const Arc &arc : Arcs) {
        Lows.push_back(ordered(Nodes[arc.Low].Value));
        Highs.push_back(ordered(Nodes[arc.High].Value));
    }
    std::sort(Lows.begin(), Lows.end());
    std::sort(Highs.begin(), Highs.end());
}

void Tree::layOut(iso_layout_style style)
{
    if (style == Style && Placement.node_x)
        return;
    std::vector<double> values(Nodes.size()), volumes;
    std::vector<int32_t> ends, branches;
    // The boundary lies only just below the data. Drawn there, its arcs would be too short to see.
    std::transform(Nodes.begin(), Nodes.end(), values.begin(),
                   [](const Node &node) { return node.VertexId < 0 ? -HUGE_VAL : node.Value; });
    for (const Arc &arc : Arcs) {
        ends.insert(ends.end(), {arc.Low, arc.High});
        branches.push_back(arc.Branch);
        volumes.push_back(arc.Volume);
    }
    const iso_layout_tree plain{static_cast<int32_t>(Nodes.size()),
                                static_cast<int32_t>(Arcs.size()),
                                values.data(),
                                ends.data(),
                                branches.data(),
                                volumes.data()};
    iso_layout_options options = iso_layout_default_options();
    options.style = style;
    iso_context context = iso_default_context();
    iso_layout placed;
    if (iso_layout_build(&plain, &options, &context, &placed) != ISO_OK)
        throw std::runtime_error(context.message);
    iso_layout_free(&Placement);
    Placement = placed;
    Style = style;
}

void Tree::linkArcs()
{
    FirstLink.assign(2 * Nodes.size() + 1, 0);
    for (const Arc &arc : Arcs) {
        FirstLink[linkSlot(arc.Low, true)]++;
        FirstLink[linkSlot(arc.High, false)]++;
    }
    std::partial_sum(FirstLink.begin(), FirstLink.end(), FirstLink.begin());
    Links.resize(2 * Arcs.size());
    for (auto arc = ByBranch.rbegin(); arc != ByBranch.rend(); ++arc) {
        Links[--FirstLink[linkSlot(Arcs[*arc].Low, true)]] = *arc;
        Links[--FirstLink[linkSlot(Arcs[*arc].High, false)]] = *arc;
    }
}

Tree::ArcRange Tree::leaving(int node, bool up) const
{
    const size_t slot = linkSlot(node, up);
    return {Links.data() + FirstLink[slot], Links.data() + FirstLink[slot + 1]};
}

// Roots each tree at the foot of its trunk, or a split tree at the head. Returns the arcs, roots first.
std::vector<int> Tree::orientArcs()
{
    bool forksUp = false, forksDown = false;
    for (int node = 0; node < static_cast<int>(Nodes.size()); node++) {
        forksUp |= leaving(node, true).size() > 1;
        forksDown |= leaving(node, false).size() > 1;
    }
    const bool rootOnTop = forksDown && !forksUp;
    std::vector<int> fromRoot;
    std::vector<bool> reached(Arcs.size());
    PointsUp.resize(Arcs.size());
    const auto spread = [&](int node) {
        for (bool up : {false, true})
            for (int arc : leaving(node, up))
                if (!reached[arc]) {
                    reached[arc] = true;
                    PointsUp[arc] = up;
                    fromRoot.push_back(arc);
                }
    };
    for (int trunk : ByBranch) {
        if (reached[trunk])
            continue;
        int root = endOf(trunk, rootOnTop);
        while (leaving(root, rootOnTop).size() > 0)
            root = endOf(*leaving(root, rootOnTop).begin(), rootOnTop);
        size_t next = fromRoot.size();
        for (spread(root); next < fromRoot.size(); next++)
            spread(endOf(fromRoot[next], PointsUp[fromRoot[next]]));
    }
    return fromRoot;
}

// The largest branch that starts at the arc's outer end: its own at a tip, and -1 if that is not drawn.
int Tree::namingBranch(int arc) const
{
    int largest = -1;
    const int node = endOf(arc, PointsUp[arc]);
    for (bool up : {false, true})
        for (int next : leaving(node, up))
            if (Arcs[next].Branch != Arcs[arc].Branch && (largest < 0 || Arcs[next].Branch < largest))
                largest = Arcs[next].Branch;
    return leaving(node, PointsUp[arc]).size() == 0 ? Arcs[arc].Branch : largest;
}

// Arcs get their colours in the order in which less pruning brings them in, each avoiding the colours of
// its neighbours along the branch. So a colour does not depend on the smaller branches.
void Tree::assignColors(const std::vector<int> &fromRoot)
{
    constexpr int Neighbours = 4;
    std::vector<std::pair<int, int>> named; // branch, and place in `fromRoot`
    for (int place = 0; place < static_cast<int>(fromRoot.size()); place++)
        if (const int branch = namingBranch(fromRoot[place]); branch >= 0)
            named.emplace_back(branch, place);
    std::sort(named.begin(), named.end());

    std::map<std::pair<int, int>, int> colors; // by the arc's own branch and place
    for (const auto &[name, place] : named) {
        const int branch = Arcs[fromRoot[place]].Branch;
        std::bitset<ColorCount> taken;
        taken[name % ColorCount] = name != branch;
        auto outer = colors.lower_bound({branch, place}), inner = outer;
        for (int step = 0; step < Neighbours; step++) {
            if (outer != colors.end() && outer->first.first == branch)
                taken.set((outer++)->second);
            if (inner != colors.begin() && std::prev(inner)->first.first == branch)
                taken.set((--inner)->second);
        }
        int color = name % ColorCount;
        while (taken[color])
            color = (color + Neighbours) % ColorCount;
        colors[{branch, place}] = color;
    }
    ColorKeys.resize(Arcs.size());
    for (int place = 0; place < static_cast<int>(fromRoot.size()); place++) {
        const auto outer = colors.lower_bound({Arcs[fromRoot[place]].Branch, place});
        ColorKeys[fromRoot[place]] = outer != colors.end() ? outer->second : 0;
    }
}

void Tree::rankNodes()
{
    std::vector<int> firstBranch(Nodes.size(), -1);
    std::vector<bool> listed(Nodes.size());
    for (int arc : ByBranch) {
        for (int node : {Arcs[arc].Low, Arcs[arc].High}) {
            if (firstBranch[node] < 0)
                firstBranch[node] = Arcs[arc].Branch;
            const bool isEnd = leaving(node, true).size() == 0 || leaving(node, false).size() == 0;
            if (!listed[node] && (isEnd || firstBranch[node] != Arcs[arc].Branch)) {
                listed[node] = true;
                Landmarks.push_back(node);
            }
        }
    }
    for (int node = 0; node < static_cast<int>(Nodes.size()); node++)
        if (firstBranch[node] < 0)
            Landmarks.push_back(node);
}

double Tree::height(int node) const
{
    return std::isfinite(Nodes[node].Value) ? Nodes[node].Value : Placement.node_y[node];
}

bool Tree::hasBoundary() const
{
    return std::any_of(Nodes.begin(), Nodes.end(), [](const Node &node) { return node.VertexId < 0; });
}

int Tree::arcWithId(int id) const
{
    const auto found =
        std::lower_bound(Arcs.begin(), Arcs.end(), id, [](const Arc &arc, int key) { return arc.Id < key; });
    return found != Arcs.end() && found->Id == id ? static_cast<int>(found - Arcs.begin()) : -1;
}

bool Tree::spans(int arc, double value) const
{
    return ordered(Nodes[Arcs[arc].Low].Value) < value && value <= Nodes[Arcs[arc].High].Value;
}

int Tree::contourCount(double value) const
{
    const auto below = [value](const std::vector<double> &ends) {
        return static_cast<int>(std::lower_bound(ends.begin(), ends.end(), value) - ends.begin());
    };
    return below(Lows) - below(Highs);
}

Choice Tree::level(double value) const
{
    Choice choice;
    choice.Level = value;
    for (int arc : ByBranch)
        if (spans(arc, value))
            choice.Contours.push_back({arc, value});
    return choice;
}

std::optional<Contour> Tree::contourOn(int arc, double value) const
{
    const double clearance = NodeClearance * top(arc) - NodeClearance * bottom(arc);
    if (value <= bottom(arc))
        value = bottom(arc) + clearance;
    else if (value >= top(arc))
        value = top(arc) - clearance;
    for (double candidate : {value, top(arc)})
        if (spans(arc, candidate))
            return Contour{arc, candidate};
    return std::nullopt;
}

template <typename Visit> void Tree::climb(int node, bool up, Visit visit) const
{
    std::vector<int> pending{node};
    while (!pending.empty()) {
        const ArcRange next = leaving(pending.back(), up);
        pending.pop_back();
        for (int arc : next)
            if (visit(arc))
                pending.push_back(endOf(arc, up));
    }
}

std::vector<int> Tree::arcsReached(int node, bool up, double value) const
{
    std::vector<int> reached;
    climb(node, up, [&](int arc) {
        if (spans(arc, value))
            reached.push_back(arc);
        return up ? ordered(Nodes[Arcs[arc].High].Value) < value : Nodes[Arcs[arc].Low].Value >= value;
    });
    std::sort(reached.begin(), reached.end(),
              [this](int a, int b) { return Arcs[a].Branch < Arcs[b].Branch; });
    return reached;
}

// The arcs on which the contour goes on at the value; its own branch first, then the largest.
std::vector<int> Tree::successors(const Contour &contour, double value) const
{
    if (spans(contour.Arc, value))
        return {contour.Arc};
    const bool up = value > contour.Value;
    std::vector<int> reached = arcsReached(endOf(contour.Arc, up), up, value);
    std::stable_partition(reached.begin(), reached.end(),
                          [&](int arc) { return Arcs[arc].Branch == Arcs[contour.Arc].Branch; });
    return reached;
}

std::optional<Contour> Tree::contourBeside(int node, bool above) const
{
    const double value = height(node);
    for (bool up : {above, !above}) {
        const std::vector<int> reached = arcsReached(node, up, up ? std::nextafter(value, HUGE_VAL) : value);
        if (!reached.empty())
            return contourOn(reached.front(), value);
    }
    return std::nullopt;
}

Contour Tree::dragged(const Contour &contour, double value) const
{
    const std::vector<int> next = successors(contour, value);
    if (!next.empty())
        return {next.front(), value, contour.Opacity};
    const bool up = value > contour.Value;
    const auto reach = [&](int arc) { return up ? top(arc) : -bottom(arc); };
    int farthest = contour.Arc;
    climb(endOf(contour.Arc, up), up, [&](int arc) {
        if (reach(arc) > reach(farthest))
            farthest = arc;
        return true;
    });
    const Contour last = contourOn(farthest, value).value_or(contour);
    return (last.Value > contour.Value) == up ? Contour{last.Arc, last.Value, contour.Opacity} : contour;
}

Choice Tree::walked(const Choice &choice, double value) const
{
    const Contour *leader = choice.current();
    if (!leader)
        return choice;
    Choice result;
    for (const Contour &contour : choice.Contours) {
        if (contour.Value != leader->Value) {
            addOnce(result.Contours, contour);
            continue;
        }
        bool leads = &contour == leader;
        for (int arc : successors(contour, value)) {
            const int place = addOnce(result.Contours, {arc, value, contour.Opacity});
            if (leads || result.Current < 0)
                result.Current = place;
            leads = false;
        }
    }
    if (result.Current >= 0)
        return result;
    // Rather than lose them all, stop at the tip.
    const double tip = dragged(*leader, value).Value;
    return tip != value ? walked(choice, tip) : choice;
}

// A contour is the point at its value on the path between any node above it and any node below it.
Choice Tree::carried(const Choice &choice, const Tree &source) const
{
    if (choice.Level)
        return level(*choice.Level);
    std::unordered_multimap<long long, int> nodesAt; // each part's boundary has the same id
    for (int node = 0; node < static_cast<int>(Nodes.size()); node++)
        nodesAt.emplace(Nodes[node].VertexId, node);
    // The arcs at the contour's value, as seen from the first node on one side that both trees have.
    const auto arcsFromSide = [&](const Contour &contour, bool up) {
        std::vector<int> seen;
        const auto looksFurther = [&](int arc) {
            if (!seen.empty())
                return false;
            auto [same, last] = nodesAt.equal_range(source.Nodes[source.endOf(arc, up)].VertexId);
            for (; same != last; ++same)
                for (int reached : arcsReached(same->second, !up, contour.Value))
                    seen.push_back(reached);
            return seen.empty();
        };
        if (looksFurther(contour.Arc))
            source.climb(source.endOf(contour.Arc, up), up, looksFurther);
        return seen;
    };
    Choice result;
    for (const Contour &contour : choice.Contours) {
        const std::vector<int> fromAbove = arcsFromSide(contour, true);
        const std::unordered_set<int> candidates(fromAbove.begin(), fromAbove.end());
        for (int arc : arcsFromSide(contour, false)) {
            if (candidates.count(arc) == 0)
                continue;
            const int place = addOnce(result.Contours, {arc, contour.Value, contour.Opacity});
            if (&contour == choice.current() || result.Current < 0)
                result.Current = place;
        }
    }
    return result;
}

std::vector<int> Tree::subtree(int arc) const
{
    std::vector<int> members{arc};
    for (size_t next = 0; next < members.size(); next++) {
        const int inner = members[next];
        for (bool up : {false, true})
            for (int outer : leaving(endOf(inner, PointsUp[inner]), up))
                if (outer != inner)
                    members.push_back(outer);
    }
    return members;
}

} // namespace isolith
