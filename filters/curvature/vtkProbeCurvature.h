/**
 * @class vtkProbeCurvature
 * @brief The curvature of an image's isosurfaces, at the points of a surface.
 *
 * Input 0 gives the points, and is passed on with the arrays that vtkCurvatureAlgorithm lists. Input 1 is the
 * image; choose its array with SetInputArrayToProcess(0, 1, ...). Only the voxels near the points are read.
 */
#ifndef vtkProbeCurvature_h
#define vtkProbeCurvature_h

#include "vtkCurvatureAlgorithm.h"

class ISOLITHFILTERS_EXPORT vtkProbeCurvature : public vtkCurvatureAlgorithm
{
public:
    static vtkProbeCurvature *New();
    vtkTypeMacro(vtkProbeCurvature, vtkCurvatureAlgorithm);

    void SetVolumeConnection(vtkAlgorithmOutput *volume) { this->SetInputConnection(1, volume); }
    void SetVolumeData(vtkDataObject *volume) { this->SetInputData(1, volume); }

    vtkProbeCurvature(const vtkProbeCurvature &) = delete;
    void operator=(const vtkProbeCurvature &) = delete;

protected:
    vtkProbeCurvature();
    ~vtkProbeCurvature() override = default;

    int RequestData(vtkInformation *, vtkInformationVector **inputs, vtkInformationVector *outputs) override;
};

#endif
