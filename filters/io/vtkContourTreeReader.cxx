#include "vtkContourTreeReader.h"

#include "common/Output.h"
#include "common/Run.h"
#include "io/InputFile.h"
#include "vtkDatVolumeReader.h"

#include <isolith/tree_file.h>

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPoints.h>

#include <filesystem>
#include <limits>
#include <vector>

vtkStandardNewMacro(vtkContourTreeReader);

namespace
{

using isolith::CopyArray;
using isolith::Error;
using isolith::Run;

// Values and positions for a file that lacks them.
struct NodePlaces {
    std::vector<double> Values, Positions;
};

NodePlaces PlacesInVolume(const iso_tree_table &tree, const std::string &fileName)
{
    vtkNew<vtkDatVolumeReader> reader;
    reader->SetFileName(fileName.c_str());
    reader->Update();
    vtkDataSet *volume = reader->GetOutput();
    vtkDataArray *samples = volume->GetPointData()->GetScalars();
    if (!samples)
        throw isolith::Aborted(); // that reader has given the error
    const std::string misfit =
        "It is not the tree of '" + fileName + "'. Set VolumeFile to the right volume.";
    NodePlaces places{std::vector<double>(tree.node_count),
                      std::vector<double>(3 * int64_t{tree.node_count})};
    for (int64_t node = 0; node < tree.node_count; node++) {
        const int64_t vertex = tree.node_vertices[node];
        if (vertex >= volume->GetNumberOfPoints())
            throw Error(misfit);
        places.Values[node] =
            vertex < 0 ? -std::numeric_limits<double>::infinity() : samples->GetComponent(vertex, 0);
        volume->GetPoint(std::max<int64_t>(vertex, 0), &places.Positions[3 * node]);
    }
    for (int64_t arc = 0; arc < tree.arc_count; arc++)
        if (places.Values[tree.arc_nodes[2 * arc]] > places.Values[tree.arc_nodes[2 * arc + 1]])
            throw Error(misfit);
    return places;
}

NodePlaces PlacesByLevel(const iso_tree_table &tree, Run &run)
{
    NodePlaces places{std::vector<double>(tree.node_count), {}};
    run.Check(iso_tree_table_levels(&tree, run.Context(), places.Values.data()));
    for (int32_t node = 0; node < tree.node_count; node++)
        places.Positions.insert(places.Positions.end(), {static_cast<double>(node), places.Values[node], 0});
    run.Warn(
        "The file has no values or positions, so 'Value' counts the levels of the tree. Set VolumeFile to "
        "the .dat volume that it was computed from.");
    return places;
}

NodePlaces MissingPlaces(const iso_tree_table &tree, const char *fileName, const char *volumeFile, Run &run)
{
    if (volumeFile && *volumeFile)
        return PlacesInVolume(tree, volumeFile);
    const std::string beside = std::filesystem::path(fileName).replace_extension(".dat");
    return vtkNew<vtkDatVolumeReader>()->CanReadFile(beside.c_str()) ? PlacesInVolume(tree, beside)
                                                                     : PlacesByLevel(tree, run);
}

template <typename T> void AddIfPresent(vtkFieldData *data, const char *name, const T *values, int32_t count)
{
    if (values)
        data->AddArray(CopyArray(name, values, count));
}

void Fill(vtkPolyData *output, const iso_tree_table &tree)
{
    output->SetPoints(isolith::PointsOf(CopyArray("Points", tree.node_positions, tree.node_count, 3)));
    output->SetLines(isolith::CellsOf(CopyArray(nullptr, tree.arc_nodes, tree.arc_count, 2), 2));
    AddIfPresent(output->GetPointData(), "VertexId", tree.node_vertices, tree.node_count);
    AddIfPresent(output->GetPointData(), "Value", tree.node_values, tree.node_count);
    AddIfPresent(output->GetPointData(), "NodeType", tree.node_types, tree.node_count);
    output->GetPointData()->SetActiveScalars("Value");

    std::vector<int32_t> ids;
    std::vector<double> low, high;
    for (int64_t arc = 0; arc < tree.arc_count; arc++) {
        ids.push_back(static_cast<int32_t>(arc));
        low.push_back(tree.node_values[tree.arc_nodes[2 * arc]]);
        high.push_back(tree.node_values[tree.arc_nodes[2 * arc + 1]]);
    }
    vtkCellData *arcs = output->GetCellData();
    AddIfPresent(arcs, "ArcId", ids.data(), tree.arc_count);
    AddIfPresent(arcs, "BranchId", tree.arc_branches, tree.arc_count);
    AddIfPresent(arcs, "LowValue", low.data(), tree.arc_count);
    AddIfPresent(arcs, "HighValue", high.data(), tree.arc_count);
    AddIfPresent(arcs, "Persistence", tree.arc_persistences, tree.arc_count);
    AddIfPresent(arcs, "Volume", tree.arc_volumes, tree.arc_count);
    AddIfPresent(arcs, "RegularVertices", tree.arc_regular_vertices, tree.arc_count);
}

void ReadTreeFile(const char *fileName, const char *volumeFile, vtkPolyData *output, Run &run)
{
    isolith::InputFile file(fileName);
    const std::string bytes = file.Bytes(0, file.Size());
    iso_tree_table *table = nullptr;
    run.Check(iso_cts_read(bytes.data(), bytes.size(), run.Context(), &table));
    const isolith::Owned<iso_tree_table, iso_cts_free> owned(table);
    iso_tree_table tree = *table;
    NodePlaces places;
    if (!tree.node_values || !tree.node_positions)
        places = MissingPlaces(tree, fileName, volumeFile, run);
    tree.node_values = tree.node_values ? tree.node_values : places.Values.data();
    tree.node_positions = tree.node_positions ? tree.node_positions : places.Positions.data();
    Fill(output, tree);
}

} // namespace

vtkContourTreeReader::vtkContourTreeReader()
{
    this->SetNumberOfInputPorts(0);
}

vtkContourTreeReader::~vtkContourTreeReader()
{
    delete[] this->FileName;
    delete[] this->VolumeFile;
}

void vtkContourTreeReader::PrintSelf(ostream &os, vtkIndent indent)
{
    this->Superclass::PrintSelf(os, indent);
    os << indent << "FileName: " << (this->FileName ? this->FileName : "(none)") << "\n";
    os << indent << "VolumeFile: " << (this->VolumeFile ? this->VolumeFile : "(none)") << "\n";
}

// VTK's pipeline runs a source like this one only for piece 0.
int vtkContourTreeReader::RequestData(vtkInformation *, vtkInformationVector **,
                                      vtkInformationVector *outputs)
{
    return isolith::Execute(this, outputs, [&](Run &run) {
        const std::string name = this->FileName ? this->FileName : "";
        try {
            ReadTreeFile(name.c_str(), this->VolumeFile, vtkPolyData::GetData(outputs), run);
        } catch (const Error &error) {
            throw Error("Cannot read '" + name + "': " + error.what());
        }
    });
}
