/**
 * @class vtkWholeFileWriter
 * @brief The base of Isolith's writers: one file, written whole or not at all.
 *
 * A failed write gives one error, sets the error code, and leaves the previous file as it was.
 */
#ifndef vtkWholeFileWriter_h
#define vtkWholeFileWriter_h

#include "IsolithFiltersModule.h"

#include <vtkWriter.h>

class vtkDataSet;
struct iso_sink;
namespace isolith
{
class Run;
}

class ISOLITHFILTERS_EXPORT vtkWholeFileWriter : public vtkWriter
{
public:
    vtkTypeMacro(vtkWholeFileWriter, vtkWriter);
    void PrintSelf(ostream &os, vtkIndent indent) override;

    vtkSetStringMacro(FileName);
    vtkGetStringMacro(FileName);

    ///@{
    /// This process's share of a distributed input. Piece 0 writes the file. ParaView sets both.
    vtkSetMacro(Piece, int);
    vtkGetMacro(Piece, int);
    vtkSetMacro(NumberOfPieces, int);
    vtkGetMacro(NumberOfPieces, int);
    ///@}

    vtkTypeBool ProcessRequest(vtkInformation *request, vtkInformationVector **inputs,
                               vtkInformationVector *outputs) override;

protected:
    vtkWholeFileWriter() = default;
    ~vtkWholeFileWriter() override;

    int FillInputPortInformation(int port, vtkInformation *information) override;
    void WriteData() override;

    virtual void WriteContent(vtkDataSet *input, const iso_sink &sink, isolith::Run &run) = 0;

private:
    vtkWholeFileWriter(const vtkWholeFileWriter &) = delete;
    void operator=(const vtkWholeFileWriter &) = delete;

    void ReplaceFile(vtkDataSet *input, isolith::Run &run);

    char *FileName = nullptr;
    int Piece = 0;
    int NumberOfPieces = 1;
};

#endif
