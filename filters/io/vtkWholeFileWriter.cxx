#include "vtkWholeFileWriter.h"

#include "common/Run.h"
#include "io/ReplacingFile.h"
#include "parallel/Ranks.h"

#include <vtkDataSet.h>
#include <vtkErrorCode.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkStreamingDemandDrivenPipeline.h>

using Pipeline = vtkStreamingDemandDrivenPipeline;

vtkWholeFileWriter::~vtkWholeFileWriter()
{
    delete[] this->FileName;
}

void vtkWholeFileWriter::PrintSelf(ostream &os, vtkIndent indent)
{
    this->Superclass::PrintSelf(os, indent);
    os << indent << "FileName: " << (this->FileName ? this->FileName : "(none)") << "\n";
}

int vtkWholeFileWriter::FillInputPortInformation(int, vtkInformation *information)
{
    information->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataSet");
    return 1;
}

vtkTypeBool vtkWholeFileWriter::ProcessRequest(vtkInformation *request, vtkInformationVector **inputs,
                                               vtkInformationVector *outputs)
{
    if (request->Has(Pipeline::REQUEST_UPDATE_EXTENT())) {
        vtkInformation *input = inputs[0]->GetInformationObject(0);
        input->Set(Pipeline::UPDATE_PIECE_NUMBER(), this->Piece);
        input->Set(Pipeline::UPDATE_NUMBER_OF_PIECES(), this->NumberOfPieces);
        input->Set(Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS(), 0);
        return 1;
    }
    return this->Superclass::ProcessRequest(request, inputs, outputs);
}

void vtkWholeFileWriter::ReplaceFile(vtkDataSet *input, isolith::Run &run)
{
    if (!this->FileName || !*this->FileName)
        throw isolith::Error("There is no file to write to. Set FileName.");
    try {
        isolith::ReplacingFile file(this->FileName);
        try {
            this->WriteContent(input, file.Sink(), run);
        } catch (const isolith::Error &) {
            // The system's reason says more than the core's.
            file.CheckWrites();
            throw;
        }
        file.Commit();
    } catch (const isolith::Error &error) {
        throw isolith::Error(std::string("Cannot write '") + this->FileName + "': " + error.what());
    }
}

void vtkWholeFileWriter::WriteData()
{
    this->SetErrorCode(vtkErrorCode::UnknownError);
    vtkSmartPointer<vtkDataObject> input = this->GetInput();
    if (this->NumberOfPieces > 1 && !isolith::GatherPieces(this, this->NumberOfPieces, input))
        return;
    isolith::Execute(this, nullptr, [&](isolith::Run &run) {
        if (this->Piece == 0)
            this->ReplaceFile(vtkDataSet::SafeDownCast(input), run);
        this->SetErrorCode(vtkErrorCode::NoError);
    });
}
