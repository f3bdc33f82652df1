#include "tree/StoredTree.h"

#include "parallel/TreeRecipe.h"

#include <vtkAlgorithm.h>
#include <vtkCellData.h>
#include <vtkDataSet.h>
#include <vtkInformation.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkStringArray.h>

#include <utility>

namespace isolith
{
namespace
{

constexpr const char *ArrayNames[ISO_STORED_ARRAYS] = {
    "IsolithTreeHeader",   "IsolithTreeNodeVertices", "IsolithTreeNodeValues", "IsolithTreeNodeTypes",
    "IsolithTreeArcNodes", "IsolithTreeSeedOffsets",  "IsolithTreeSeeds"};
constexpr const char *ScalarsArrayName = "IsolithTreeScalars";
constexpr const char *RecipeArrayName = "IsolithTreeRecipe";

std::string NameOfTreeScalars(vtkFieldData *data)
{
    auto *names = vtkStringArray::SafeDownCast(data ? data->GetAbstractArray(ScalarsArrayName) : nullptr);
    return names && names->GetNumberOfValues() > 0 ? names->GetValue(0) : vtkStdString();
}

} // namespace

Scalars ScalarsBehindTree(vtkAlgorithm *algorithm, vtkDataSet *input)
{
    const std::string name = input->GetFieldData() ? NameOfTreeScalars(input->GetFieldData()) : "";
    const char *choice = algorithm->GetInputArrayInformation(0)->Get(vtkDataObject::FIELD_NAME());
    const bool present =
        input->GetPointData()->HasArray(name.c_str()) || input->GetCellData()->HasArray(name.c_str());
    if ((choice && *choice) || name.empty() || !present)
        return ChosenScalars(algorithm, input);
    vtkNew<vtkAlgorithm> chooser;
    chooser->SetInputArrayToProcess(0, 0, 0, vtkDataObject::FIELD_ASSOCIATION_POINTS_THEN_CELLS,
                                    name.c_str());
    return ChosenScalars(chooser, input);
}

void WriteStoredTree(vtkFieldData *data, const StoredArrays &arrays, const char *scalarsName)
{
    for (size_t i = 0; i < arrays.size(); i++) {
        arrays[i]->SetName(ArrayNames[i]);
        data->AddArray(arrays[i]);
    }
    data->RemoveArray(RecipeArrayName);
    vtkNew<vtkStringArray> name;
    name->SetName(ScalarsArrayName);
    name->InsertNextValue(scalarsName ? scalarsName : "");
    data->AddArray(name);
}

void RemoveStoredTree(vtkFieldData *data)
{
    for (const char *name : ArrayNames)
        data->RemoveArray(name);
    data->RemoveArray(ScalarsArrayName);
    data->RemoveArray(RecipeArrayName);
}

bool HasStoredTree(vtkFieldData *data)
{
    return data && data->HasArray(ArrayNames[ISO_STORED_HEADER]);
}

vtkDataArray *RecipeIn(vtkFieldData *data)
{
    return data ? data->GetArray(RecipeArrayName) : nullptr;
}

void ReplaceTreeByRecipe(vtkFieldData *data, vtkDataArray *recipe)
{
    for (const char *name : ArrayNames)
        data->RemoveArray(name);
    recipe->SetName(RecipeArrayName);
    data->AddArray(recipe);
}

void TreeInput::ReadTree(Run &run, const StoredArrays &arrays, const std::string &scalarsName)
{
    iso_array views[ISO_STORED_ARRAYS] = {};
    for (size_t i = 0; i < arrays.size(); i++)
        if (arrays[i])
            views[i] = ViewOf(arrays[i], this->Storage[i]);
    iso_status status = iso_stored_tree_open(views, run.Context(), &this->Stored);
    if (status == ISO_OK)
        status = iso_stored_tree_fits(&this->Stored, &this->Field(), run.Context());
    const char *chosen = this->Values()->GetName();
    if (status == ISO_INVALID_INPUT && chosen && !scalarsName.empty() && scalarsName != chosen)
        run.Warn("The contour tree was made from '" + scalarsName + "' and does not fit the array '" +
                 chosen + "'. Choose the same Scalars for both filters. The tree is not used.");
    else if (status == ISO_INVALID_INPUT)
        run.Warn(std::string(run.Context()->message) + " The tree is not used.");
    else
        run.Check(status);
    this->Usable = status == ISO_OK;
}

bool TreeInput::Update(Run &run, vtkAlgorithm *algorithm, vtkDataSet *input)
{
    RefuseIfTooLarge(input);
    vtkFieldData *data = input->GetFieldData();
    StoredArrays arrays;
    std::vector<vtkMTimeType> stamp;
    for (size_t i = 0; i < arrays.size() && data; i++)
        if ((arrays[i] = data->GetArray(ArrayNames[i])))
            stamp.push_back(arrays[i]->GetMTime());
    vtkDataArray *recipe = stamp.empty() ? RecipeIn(data) : nullptr;
    if (recipe)
        stamp.push_back(recipe->GetMTime());
    const std::string name = stamp.empty() ? "" : NameOfTreeScalars(data);
    const Scalars scalars = ScalarsBehindTree(algorithm, input);
    const std::vector<vtkMTimeType> known = std::exchange(this->Stamp, {});
    const bool changed = this->Input.Update(run, input, scalars);
    if (changed || stamp != known || stamp.empty()) {
        this->Usable = false;
        this->Storage = {};
        if (recipe)
            arrays = TreeFromRecipe(run, recipe, this->Field());
        if (recipe ? arrays[0] != nullptr : !stamp.empty())
            this->ReadTree(run, arrays, name);
    }
    this->Stamp = stamp;
    return changed;
}

} // namespace isolith
