// A VTK user's program: the four filters on a ball of radius 8.
#include <vtkContourTree.h>
#include <vtkCurvatureEstimate.h>
#include <vtkSeededIsosurface.h>
#include <vtkShrinkWrapTetra.h>

#include <vtkDataArray.h>
#include <vtkImageData.h>
#include <vtkNew.h>
#include <vtkPointData.h>

#include <cmath>
#include <iostream>

int main()
{
    vtkNew<vtkImageData> ball;
    ball->SetExtent(-12, 12, -12, 12, -12, 12);
    ball->AllocateScalars(VTK_FLOAT, 1);
    vtkDataArray *depth = ball->GetPointData()->GetScalars();
    depth->SetName("depth");
    for (vtkIdType id = 0; id < ball->GetNumberOfPoints(); id++) {
        const double *point = ball->GetPoint(id);
        depth->SetTuple1(id, 8 - std::sqrt(point[0] * point[0] + point[1] * point[1] + point[2] * point[2]));
    }

    vtkNew<vtkContourTree> tree;
    tree->SetInputData(ball);
    vtkNew<vtkSeededIsosurface> surface;
    surface->SetInputConnection(tree->GetOutputPort(0));
    surface->AddIsovalue(0.01);
    vtkNew<vtkShrinkWrapTetra> mesh;
    mesh->SetInputConnection(surface->GetOutputPort(0));
    mesh->SetTargetTriangles(300);
    mesh->Update();
    vtkNew<vtkCurvatureEstimate> bend;
    bend->SetInputConnection(surface->GetOutputPort(0));
    bend->Update();

    vtkDataSet *curved = vtkDataSet::SafeDownCast(bend->GetOutputDataObject(0));
    std::cout << "arcs " << tree->GetOutputDataObject(1)->GetNumberOfElements(vtkDataObject::CELL) << "\n"
              << "contours " << surface->GetOutputDataObject(1)->GetNumberOfElements(vtkDataObject::ROW)
              << "\n"
              << "tetrahedra " << mesh->GetOutputDataObject(0)->GetNumberOfElements(vtkDataObject::CELL)
              << "\n"
              << "curvature " << curved->GetPointData()->GetArray("MeanCurvature")->GetTuple1(0) << "\n";
}
