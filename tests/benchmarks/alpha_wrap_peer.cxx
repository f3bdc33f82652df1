// CGAL's alpha wrap as a benchmark peer: alpha_wrap_peer MESH ALPHA OFFSET
// MESH holds two int32 counts, then float64 points, then int32 triangles.
// Prints seconds, triangles, volume and the smallest triangle angle in degrees.
#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>
#include <CGAL/Polygon_mesh_processing/measure.h>
#include <CGAL/Surface_mesh.h>
#include <CGAL/alpha_wrap_3.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <vector>

using Point = CGAL::Exact_predicates_inexact_constructions_kernel::Point_3;
using Mesh = CGAL::Surface_mesh<Point>;

template <typename Item> static Item Read(std::istream &stream)
{
    Item item{};
    stream.read(reinterpret_cast<char *>(&item), sizeof item);
    return item;
}

static double SmallestAngle(const Mesh &mesh)
{
    double smallest = 180;
    for (const auto edge : mesh.halfedges())
        smallest = std::min(smallest, CGAL::approximate_angle(mesh.point(mesh.source(edge)),
                                                              mesh.point(mesh.target(edge)),
                                                              mesh.point(mesh.target(mesh.next(edge)))));
    return smallest;
}

int main(int count, char **arguments)
try {
    if (count != 4)
        return EXIT_FAILURE;
    std::ifstream file(arguments[1], std::ios::binary);
    const auto counts = Read<std::array<std::int32_t, 2>>(file);
    std::vector<Point> points(counts[0]);
    std::vector<std::array<std::size_t, 3>> triangles(counts[1]);
    for (auto &point : points) {
        const auto xyz = Read<std::array<double, 3>>(file);
        point = Point(xyz[0], xyz[1], xyz[2]);
    }
    for (auto &triangle : triangles)
        for (auto &corner : triangle)
            corner = Read<std::int32_t>(file);
    if (!file)
        return EXIT_FAILURE;

    Mesh wrap;
    const auto start = std::chrono::steady_clock::now();
    CGAL::alpha_wrap_3(points, triangles, std::atof(arguments[2]), std::atof(arguments[3]), wrap);
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    std::printf("%.6f %u %.17g %.3f\n", time.count(), static_cast<unsigned>(wrap.number_of_faces()),
                CGAL::Polygon_mesh_processing::volume(wrap), SmallestAngle(wrap));
    return EXIT_SUCCESS;
} catch (...) {
    std::fputs("The alpha wrap failed.\n", stderr);
    return EXIT_FAILURE;
}
