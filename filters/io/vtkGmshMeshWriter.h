/**
 * @class vtkGmshMeshWriter
 * @brief Writes tetrahedra or a surface for Gmsh and the solvers that read its files.
 *
 * A name that ends in .geo gives a script that holds the surface. Any other gives an MSH file with positive
 * tetrahedra and their boundary triangles. Each value of the cell array `Label` becomes a physical group.
 */
#ifndef vtkGmshMeshWriter_h
#define vtkGmshMeshWriter_h

#include "vtkWholeFileWriter.h"

class ISOLITHFILTERS_EXPORT vtkGmshMeshWriter : public vtkWholeFileWriter
{
public:
    static vtkGmshMeshWriter *New();
    vtkTypeMacro(vtkGmshMeshWriter, vtkWholeFileWriter);

    enum Versions { MSH_2_2 = 22, MSH_4_1 = 41 };

    ///@{
    /// The version of the MSH format. The default is MSH_4_1.
    vtkSetMacro(Version, int);
    vtkGetMacro(Version, int);
    ///@}

protected:
    vtkGmshMeshWriter() = default;
    ~vtkGmshMeshWriter() override = default;

    void WriteContent(vtkDataSet *input, const iso_sink &sink, isolith::Run &run) override;

private:
    vtkGmshMeshWriter(const vtkGmshMeshWriter &) = delete;
    void operator=(const vtkGmshMeshWriter &) = delete;

    int Version = MSH_4_1;
};

#endif
