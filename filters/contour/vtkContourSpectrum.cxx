#include "vtkContourSpectrum.h"

#include "common/Ports.h"
#include "contour/ContourOutput.h"
#include "parallel/Ranks.h"
#include "tree/StoredTree.h"

#include <vtkDataSet.h>
#include <vtkInformation.h>
#include <vtkObjectFactory.h>
#include <vtkTable.h>

vtkStandardNewMacro(vtkContourSpectrum);

vtkContourSpectrum::vtkContourSpectrum()
{
    isolith::RunAcrossRanks(this);
}

void vtkContourSpectrum::AddIsovalue(double value)
{
    this->Isovalues.push_back(value);
    this->Modified();
}

void vtkContourSpectrum::ClearIsovalues()
{
    this->Isovalues.clear();
    this->Modified();
}

int vtkContourSpectrum::FillInputPortInformation(int port, vtkInformation *information)
{
    return isolith::AcceptAnyType(port, information);
}

int vtkContourSpectrum::RequestData(vtkInformation *, vtkInformationVector **inputs,
                                    vtkInformationVector *outputs)
{
    return isolith::Execute(this, outputs, [&](isolith::Run &run) {
        constexpr int mostSamples = 100000;
        if (this->NumberOfSamples < 1 || this->NumberOfSamples > mostSamples)
            throw isolith::Error("NumberOfSamples is out of range. Choose 1 to " +
                                 std::to_string(mostSamples) + ".");
        isolith::RemoveStoredTree(vtkTable::GetData(outputs)->GetFieldData());
        vtkDataSet *input = isolith::DataSetIn(inputs[0]);
        if (input->GetNumberOfPoints() == 0)
            return;
        isolith::TreeInput data;
        run.Stage(0, 0.02);
        data.Update(run, this, input);

        iso_contour_options options = iso_contour_default_options();
        options.isovalues = this->Isovalues.data();
        options.isovalue_count = static_cast<int32_t>(this->Isovalues.size());
        options.stride = this->Stride;
        options.interpolant = static_cast<iso_interpolant>(this->Interpolant);
        options.boundary = static_cast<iso_boundary>(this->Boundary);
        const int32_t count = this->Isovalues.empty() ? this->NumberOfSamples : options.isovalue_count;
        std::vector<iso_spectrum_row> rows(count);
        run.Stage(0.02, 1);
        run.Check(
            iso_contour_spectrum(&data.Field(), data.Tree(), &options, count, run.Context(), rows.data()));
        isolith::WriteSpectrumTable(rows.data(), count, vtkTable::GetData(outputs));
    });
}

void vtkContourSpectrum::PrintSelf(ostream &os, vtkIndent indent)
{
    this->Superclass::PrintSelf(os, indent);
    os << indent << "NumberOfSamples: " << this->NumberOfSamples << '\n'
       << indent << "Isovalues: " << this->Isovalues.size() << '\n'
       << indent << "Stride: " << this->Stride << '\n'
       << indent << "Interpolant: " << this->Interpolant << '\n'
       << indent << "Boundary: " << this->Boundary << '\n';
}
