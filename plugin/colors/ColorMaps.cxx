#include "ColorMaps.h"

#include <vtkClientServerInterpreter.h>
#include <vtkClientServerInterpreterInitializer.h>
#include <vtkCommand.h>
#include <vtkMath.h>
#include <vtkNew.h>
#include <vtkPVXMLElement.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxyInitializationHelper.h>
#include <vtkSMStringVectorProperty.h>
#include <vtkSMTransferFunctionManager.h>
#include <vtkSMTransferFunctionProxy.h>
#include <vtkSmartPointer.h>

#include <array>
#include <cmath>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace
{

vtkSMProxy *ColorMapOf(vtkSMProxy *filter, vtkPVXMLElement *hint)
{
    vtkNew<vtkSMTransferFunctionManager> manager;
    return manager->GetColorTransferFunction(hint->GetAttributeOrEmpty("array"),
                                             filter->GetSessionProxyManager());
}

struct Category {
    std::string Value, Text;
    std::array<double, 3> Color;
};

std::vector<Category> ListedCategories(vtkPVXMLElement *hint)
{
    std::vector<Category> categories;
    for (unsigned int i = 0; i < hint->GetNumberOfNestedElements(); i++) {
        vtkPVXMLElement *entry = hint->GetNestedElement(i);
        categories.push_back({entry->GetAttributeOrEmpty("value"), entry->GetAttributeOrEmpty("text"), {}});
        entry->GetVectorAttribute("color", 3, categories.back().Color.data());
    }
    return categories;
}

// Steps of the golden angle keep the hues of near numbers far apart.
std::vector<Category> NumberedCategories(vtkPVXMLElement *hint)
{
    int count = 0;
    hint->GetScalarAttribute("count", &count);
    std::vector<Category> categories;
    for (int id = 0; id < count; id++) {
        categories.push_back({std::to_string(id), std::to_string(id), {}});
        const double hsv[3] = {std::fmod(0.1 + 0.381966 * id, 1), 0.55, 0.95 - 0.08 * (id % 3)};
        vtkMath::HSVToRGB(hsv, categories.back().Color.data());
    }
    return categories;
}

void NameCategories(vtkSMProxy *filter, vtkPVXMLElement *hint)
{
    vtkSMProxy *map = ColorMapOf(filter, hint);
    if (!map || vtkSMPropertyHelper(map, "Annotations").GetNumberOfElements() > 0)
        return;
    std::vector<std::string> names;
    std::vector<double> colors;
    for (const Category &category :
         hint->GetAttribute("count") ? NumberedCategories(hint) : ListedCategories(hint)) {
        names.insert(names.end(), {category.Value, category.Text});
        colors.insert(colors.end(), category.Color.begin(), category.Color.end());
    }
    vtkSMStringVectorProperty::SafeDownCast(map->GetProperty("Annotations"))->SetElements(names);
    vtkSMPropertyHelper(map, "IndexedColors").Set(colors.data(), static_cast<unsigned int>(colors.size()));
    if (hint->GetAttribute("count"))
        vtkSMPropertyHelper(map, "NanColor").Set(std::array{0.7, 0.7, 0.7}.data(), 3);
    vtkSMPropertyHelper(map, "IndexedLookup").Set(1);
    map->UpdateVTKObjects();
}

class RangeFollower : public vtkCommand
{
public:
    vtkSmartPointer<vtkPVXMLElement> Hint;

    void Execute(vtkObject *caller, unsigned long, void *) override
    {
        auto *filter = static_cast<vtkSMProxy *>(caller);
        const char *property = this->Hint->GetAttributeOrEmpty("property");
        filter->UpdatePropertyInformation(filter->GetProperty(property));
        const double scale =
            std::pow(vtkSMPropertyHelper(filter, property).GetAsDouble(), this->Number("power"));
        vtkSMProxy *map = scale > 0 ? ColorMapOf(filter, this->Hint) : nullptr;
        if (!map || (this->Last && *this->Last != RangeOf(map)))
            return;
        vtkSMTransferFunctionProxy::RescaleTransferFunction(map, this->Number("low") * scale,
                                                            this->Number("high") * scale, false);
        // Otherwise ParaView would widen the range to the outliers at once.
        vtkSMPropertyHelper(map, "AutomaticRescaleRangeMode").Set(vtkSMTransferFunctionManager::NEVER);
        map->UpdateVTKObjects();
        this->Last = RangeOf(map);
    }

private:
    using Range = std::array<double, 2>;

    static Range RangeOf(vtkSMProxy *map)
    {
        Range range{};
        vtkSMTransferFunctionProxy::GetRange(map, range.data());
        return range;
    }

    double Number(const char *attribute) const
    {
        double value = 1;
        this->Hint->GetScalarAttribute(attribute, &value);
        return value;
    }

    std::optional<Range> Last;
};

class IsolithColorMaps : public vtkSMProxyInitializationHelper
{
public:
    vtkTypeMacro(IsolithColorMaps, vtkSMProxyInitializationHelper);

    static vtkObjectBase *Create(void *)
    {
        auto *helper = new IsolithColorMaps;
        helper->InitializeObjectBase();
        return helper;
    }

    void PostInitializeProxy(vtkSMProxy *filter, vtkPVXMLElement *hints, vtkMTimeType) override
    {
        for (unsigned int i = 0; i < hints->GetNumberOfNestedElements(); i++) {
            vtkPVXMLElement *hint = hints->GetNestedElement(i);
            if (hint->GetName() == std::string_view("Categories")) {
                NameCategories(filter, hint);
                continue;
            }
            auto follower = vtkSmartPointer<RangeFollower>::Take(new RangeFollower);
            follower->Hint = hint;
            // Before the views hear of the new data.
            filter->AddObserver(vtkCommand::UpdateDataEvent, follower, 1);
        }
    }
};

} // namespace

void RegisterColorMaps()
{
    vtkClientServerInterpreterInitializer::GetGlobalInterpreter()->AddNewInstanceFunction(
        "IsolithColorMaps", &IsolithColorMaps::Create);
}
