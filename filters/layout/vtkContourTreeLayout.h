/**
 * @class vtkContourTreeLayout
 * @brief Draws the Tree port of vtkContourTree in the xy plane, with value along y.
 *
 * Each arc becomes a polyline, in the input's order and with its arrays. The style Ribbons adds a
 * quadrilateral for each arc, whose width shows the arc's volume. The first points are the nodes, in the
 * input's order; the corners that follow carry the arrays of the node at their height.
 */
#ifndef vtkContourTreeLayout_h
#define vtkContourTreeLayout_h

#include "IsolithFiltersModule.h"

#include <vtkPolyDataAlgorithm.h>

class ISOLITHFILTERS_EXPORT vtkContourTreeLayout : public vtkPolyDataAlgorithm
{
public:
    static vtkContourTreeLayout *New();
    vtkTypeMacro(vtkContourTreeLayout, vtkPolyDataAlgorithm);
    void PrintSelf(ostream &os, vtkIndent indent) override;

    enum Styles { LINES = 0, RIBBONS = 1 };

    ///@{
    /** LINES (the default) or RIBBONS. */
    vtkSetMacro(Style, int);
    vtkGetMacro(Style, int);
    ///@}

    ///@{
    /** A ribbon's width grows as its volume to this power: above 0, at most 1. The default is 1/3. */
    vtkSetMacro(WidthExponent, double);
    vtkGetMacro(WidthExponent, double);
    ///@}

    ///@{
    /** The drawing's width over its height. The default is 1. */
    vtkSetMacro(AspectRatio, double);
    vtkGetMacro(AspectRatio, double);
    ///@}

    vtkContourTreeLayout(const vtkContourTreeLayout &) = delete;
    void operator=(const vtkContourTreeLayout &) = delete;

protected:
    vtkContourTreeLayout();
    ~vtkContourTreeLayout() override = default;

    int FillInputPortInformation(int port, vtkInformation *info) override;
    int RequestData(vtkInformation *, vtkInformationVector **inputs, vtkInformationVector *outputs) override;

private:
    int Style = LINES;
    double WidthExponent = 1.0 / 3;
    double AspectRatio = 1;
};

#endif
