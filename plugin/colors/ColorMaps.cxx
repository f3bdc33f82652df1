#include "ColorMaps.h"

#include <vtkClientServerInterpreter.h>
#include <vtkClientServerInterpreterInitializer.h>
#include <vtkCommand.h>
#include <vtkNew.h>
#include <vtkPVXMLElement.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxyInitializationHelper.h>
#include <vtkSMTransferFunctionManager.h>
#include <vtkSMTransferFunctionProxy.h>
#include <vtkSmartPointer.h>

#include <array>
#include <cmath>
#include <optional>
#include <string_view>

namespace
{

vtkSMProxy *ColorMapOf(vtkSMProxy *filter, vtkPVXMLElement *hint)
{
    vtkNew<vtkSMTransferFunctionManager> manager;
    return manager->GetColorTransferFunction(hint->GetAttributeOrEmpty("array"),
                                             filter->GetSessionProxyManager());
}

void NameCategories(vtkSMProxy *filter, vtkPVXMLElement *hint)
{
    vtkSMProxy *map = ColorMapOf(filter, hint);
    if (!map || vtkSMPropertyHelper(map, "Annotations").GetNumberOfElements() > 0)
        return;
    vtkSMPropertyHelper names(map, "Annotations"), colors(map, "IndexedColors");
    names.SetNumberOfElements(2 * hint->GetNumberOfNestedElements());
    colors.SetNumberOfElements(3 * hint->GetNumberOfNestedElements());
    for (unsigned int i = 0; i < hint->GetNumberOfNestedElements(); i++) {
        vtkPVXMLElement *category = hint->GetNestedElement(i);
        names.Set(2 * i, category->GetAttributeOrEmpty("value"));
        names.Set(2 * i + 1, category->GetAttributeOrEmpty("text"));
        double color[3] = {0, 0, 0};
        category->GetVectorAttribute("color", 3, color);
        for (unsigned int channel = 0; channel < 3; channel++)
            colors.Set(3 * i + channel, color[channel]);
    }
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
