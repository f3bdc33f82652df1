#include "vtkContourTree.h"

#include "common/Output.h"
#include "common/PerBlock.h"
#include "common/Ports.h"
#include "parallel/Plans.h"
#include "tree/FieldInput.h"
#include "tree/TreeOutput.h"

#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkStreamingDemandDrivenPipeline.h>

struct vtkContourTree::FullTree {
    isolith::FieldInput Input;
    std::vector<double> Structure;
    iso_tree_options Options{};
    isolith::Owned<iso_tree, iso_tree_free> Tree;

    void Update(isolith::Run &run, vtkDataSet *input, const isolith::Scalars &scalars,
                const iso_tree_options &options)
    {
        auto tree = std::move(this->Tree);
        run.Stage(0, 0.1);
        this->Input.Update(run, input, scalars);
        // Times cannot tell: ParaView copies the input for every run, and scripts edit it in place.
        if (!tree || this->Structure != this->Input.Structure() ||
            !iso_tree_has_values(tree.get(), &this->Input.Field().values, run.Context()) ||
            options.type != this->Options.type || options.interpolant != this->Options.interpolant ||
            options.boundary != this->Options.boundary ||
            options.exact_volumes != this->Options.exact_volumes) {
            tree.reset();
            run.Stage(0.1, 0.8);
            iso_tree *built = nullptr;
            const iso_status status = iso_tree_build(&this->Input.Field(), &options, run.Context(), &built);
            tree.reset(built);
            run.Check(status);
        }
        this->Options = options;
        this->Structure = this->Input.Structure();
        this->Tree = std::move(tree);
    }
};

namespace
{

isolith::TreeSettings SettingsOf(vtkContourTree *filter)
{
    return {{static_cast<iso_tree_type>(filter->GetTreeType()),
             static_cast<iso_interpolant>(filter->GetInterpolant()),
             static_cast<iso_boundary>(filter->GetBoundary()), filter->GetExactVolumes()},
            {static_cast<iso_measure>(filter->GetSimplifyBy()), filter->GetThreshold(),
             filter->GetMaximumBranches()}};
}

} // namespace

class vtkContourTree::FullTrees : public isolith::PerBlock<FullTree>
{
};

vtkStandardNewMacro(vtkContourTree);

vtkContourTree::vtkContourTree() : Cache(new FullTrees)
{
    this->SetNumberOfOutputPorts(2);
    isolith::RunAcrossRanks(this, isolith::TreePlan(this, [this] { return SettingsOf(this); }));
}

vtkContourTree::~vtkContourTree() = default;

void vtkContourTree::PrintSelf(ostream &os, vtkIndent indent)
{
    this->Superclass::PrintSelf(os, indent);
    os << indent << "TreeType: " << this->TreeType << "\n"
       << indent << "Interpolant: " << this->Interpolant << "\n"
       << indent << "Boundary: " << this->Boundary << "\n"
       << indent << "SimplifyBy: " << this->SimplifyBy << "\n"
       << indent << "Threshold: " << this->Threshold << "\n"
       << indent << "MaximumBranches: " << this->MaximumBranches << "\n"
       << indent << "ExactVolumes: " << this->ExactVolumes << "\n";
}

vtkPolyData *vtkContourTree::GetTreeOutput()
{
    return vtkPolyData::SafeDownCast(this->GetOutputDataObject(1));
}

int vtkContourTree::FillInputPortInformation(int port, vtkInformation *info)
{
    return isolith::AcceptAnyType(port, info);
}

int vtkContourTree::FillOutputPortInformation(int port, vtkInformation *info)
{
    info->Set(vtkDataObject::DATA_TYPE_NAME(), port == 0 ? "vtkDataSet" : "vtkPolyData");
    return 1;
}

int vtkContourTree::RequestDataObject(vtkInformation *, vtkInformationVector **inputs,
                                      vtkInformationVector *outputs)
{
    return isolith::MakeFirstOutputLikeInput(inputs, outputs);
}

int vtkContourTree::RequestInformation(vtkInformation *, vtkInformationVector **,
                                       vtkInformationVector *outputs)
{
    outputs->GetInformationObject(1)->Remove(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT());
    return 1;
}

// The tree of a part is not a part of the tree.
int vtkContourTree::RequestUpdateExtent(vtkInformation *, vtkInformationVector **inputs,
                                        vtkInformationVector *)
{
    using Pipeline = vtkStreamingDemandDrivenPipeline;
    vtkInformation *source = inputs[0]->GetInformationObject(0);
    if (source->Has(Pipeline::WHOLE_EXTENT()))
        source->Set(Pipeline::UPDATE_EXTENT(), source->Get(Pipeline::WHOLE_EXTENT()), 6);
    return 1;
}

int vtkContourTree::RequestData(vtkInformation *, vtkInformationVector **inputs,
                                vtkInformationVector *outputs)
{
    return isolith::Execute(this, outputs, [&](isolith::Run &run) {
        vtkDataSet *input = isolith::DataSetIn(inputs[0]), *segmentation = vtkDataSet::GetData(outputs, 0);
        if (input->GetNumberOfPoints() == 0)
            return;
        isolith::RefuseIfTooLarge(input);
        const isolith::Scalars scalars = isolith::ChosenScalars(this, input);
        FullTree &full = this->Cache->Of(input, this->GetMTime());
        const isolith::TreeSettings settings = SettingsOf(this);
        full.Update(run, input, scalars, settings.Build);

        run.Stage(0.8, 1);
        iso_simplified_tree *simplified = nullptr;
        run.Check(iso_tree_simplify(full.Tree.get(), &settings.Simplify, run.Context(), &simplified));
        const isolith::Owned<iso_simplified_tree, iso_simplified_tree_free> tree(simplified);
        const isolith::Array<double> positions = isolith::NewArray<double>("Points", tree->node_count, 3);
        run.Check(iso_simplified_tree_positions(simplified, &full.Input.Field(), run.Context(),
                                                positions->GetPointer(0)));

        segmentation->ShallowCopy(input);
        const char *name = isolith::ShowField(segmentation, full.Input.Values(), scalars.OnCells);
        isolith::WriteTreeOutputs(*tree, positions, name, segmentation, vtkPolyData::GetData(outputs, 1));
    });
}
