<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="ShrinkWrapTetra" class="vtkShrinkWrapTetra" executive="vtkCompositeDataPipeline" label="Shrink Wrap Tetra">
      <Documentation short_help="Wrap an object in a coarse mesh of tetrahedra."
                     long_help="Wrap a mask, a scan or a surface in a tight, coarse mesh of well-shaped tetrahedra that contains all of it.">
        Shrinks a surface of about Target Triangles onto the object, and fills it with tetrahedra that grow towards
        the inside. The surface is closed, manifold, wound outward, free of self-intersections, and encloses the whole
        object. The tetrahedra have positive volume and fill exactly that surface. They need the program Gmsh.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkImageData"/>
          <DataType value="vtkPolyData"/>
          <DataType value="vtkUnstructuredGrid"/>
        </DataTypeDomain>
        <InputArrayDomain name="input_array" attribute_type="any" number_of_components="1" optional="1"/>
        <Documentation>
          An image, or a surface: closed, open or a soup of triangles. An unstructured grid stands for its boundary.
        </Documentation>
      </InputProperty>

      <StringVectorProperty name="Scalars" command="SetInputArrayToProcess" number_of_elements="5"
                            element_types="0 0 0 0 2" default_values_delimiter=";" default_values=";0;0;0;"
                            animateable="0">
        <ArrayListDomain name="array_list" attribute_type="Scalars" input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>The image's values. For a surface it matters only with Each Label, and is a cell array.</Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="Object" command="SetObject" number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="Range"/>
          <Entry value="2" text="Each Label"/>
        </EnumerationDomain>
        <Documentation>
          Automatic takes the non-zero voxels of a mask or label image, and the bright ones of a grey image.
          Range takes the voxels in Object Range. Each Label wraps every label by itself.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="ObjectRange" label="Object Range" command="SetObjectRange" number_of_elements="2"
                            default_values="1 1" panel_widget="double_range">
        <ArrayRangeDomain name="range">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
            <Property name="Scalars" function="ArraySelection"/>
          </RequiredProperties>
        </ArrayRangeDomain>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Object" value="1"/>
        </Hints>
        <Documentation>The lowest and highest value of the object's voxels, both included.</Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="TargetTriangles" label="Target Triangles" command="SetTargetTriangles"
                         number_of_elements="1" default_values="5000">
        <IntRangeDomain name="range" min="4"/>
        <Documentation>
          The number of surface triangles, of all labels together; at most 2,000,000. It is met within 15%.
          If the object needs more, a warning says so.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Topology" command="SetTopology" number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Adaptive"/>
          <Entry value="1" text="Sphere"/>
        </EnumerationDomain>
        <Documentation>
          Adaptive follows the object's parts and tunnels, as far as the triangles allow.
          Sphere gives one skin without tunnels or cavities.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="LargestPartOnly" label="Largest Part Only" command="SetLargestPartOnly"
                         number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Wrap only the largest connected part: that with the most voxels, or of a surface the most area.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="FillCavities" label="Fill Cavities" command="SetFillCavities" number_of_elements="1"
                         default_values="1">
        <BooleanDomain name="bool"/>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Topology" value="0"/>
        </Hints>
        <Documentation>
          Fill hollows that the wrap cannot reach from outside. When off, those larger than a triangle stay empty.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="Offset" command="SetOffset" number_of_elements="1" default_values="0"
                            panel_visibility="advanced">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>The least distance between the wrap and the object, in the data's units.</Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Smoothing" command="SetSmoothing" number_of_elements="1" default_values="0"
                            panel_visibility="advanced">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>Gaps, holes and dents narrower than this length are closed over.</Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="Tetrahedralize" command="SetTetrahedralize" number_of_elements="1" default_values="1"
                         panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>When off, only the Surface port is made, and Gmsh is not needed.</Documentation>
      </IntVectorProperty>

      <OutputPort name="Tetrahedra" index="0"/>
      <OutputPort name="Surface" index="1"/>

      <Hints>
        <ShowInMenu category="Isolith"/>
        <RepresentationType port="0" view="RenderView" type="Surface With Edges"/>
        <RepresentationType port="1" view="RenderView" type="Surface With Edges"/>
        <View type="None" port="1"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
