/**
 * @class vtkContourTreeWriter
 * @brief Writes a contour tree as a .cts file, in the text layout of Merz 2002.
 *
 * The input is either port of vtkContourTree, or data that were saved from one.
 */
#ifndef vtkContourTreeWriter_h
#define vtkContourTreeWriter_h

#include "vtkWholeFileWriter.h"

class ISOLITHFILTERS_EXPORT vtkContourTreeWriter : public vtkWholeFileWriter
{
public:
    static vtkContourTreeWriter *New();
    vtkTypeMacro(vtkContourTreeWriter, vtkWholeFileWriter);

    ///@{
    /// Adds the values, positions and measures, for which the layout has no place, after its end. On by
    /// default.
    vtkSetMacro(WriteAppendix, bool);
    vtkGetMacro(WriteAppendix, bool);
    vtkBooleanMacro(WriteAppendix, bool);
    ///@}

protected:
    vtkContourTreeWriter() = default;
    ~vtkContourTreeWriter() override = default;

    void WriteContent(vtkDataSet *input, const iso_sink &sink, isolith::Run &run) override;

private:
    vtkContourTreeWriter(const vtkContourTreeWriter &) = delete;
    void operator=(const vtkContourTreeWriter &) = delete;

    bool WriteAppendix = true;
};

#endif
