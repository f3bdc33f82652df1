<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="CurvatureLines" class="vtkCurvatureLines" executive="vtkCompositeDataPipeline" label="Curvature Lines">
      <Documentation short_help="Hatching, ridges and valleys on a mesh."
                     long_help="Hatching, ridges and valleys on a mesh.">
        Draws evenly spaced lines along a principal direction or a cross field, or the lines where the
        surface bends most sharply. The cell array LineType tells hatches, ridges and valleys apart. The
        point arrays SurfaceNormal and NormalCurvature can shade the lines or set their width.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkPolyData"/>
        </DataTypeDomain>
        <Documentation>
          The output of Curvature Estimate or Probe Curvature on a mesh, or that of Cross Field.
        </Documentation>
      </InputProperty>

      <IntVectorProperty name="Mode" command="SetMode" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Hatching"/>
          <Entry value="1" text="Ridges"/>
          <Entry value="2" text="Valleys"/>
          <Entry value="3" text="Ridges and Valleys"/>
        </EnumerationDomain>
        <Documentation>Ridges are convex and valleys concave.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Direction" command="SetDirection" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="Maximum"/>
          <Entry value="2" text="Minimum"/>
        </EnumerationDomain>
        <Documentation>
          What the hatching follows. Automatic takes the cross field if there is one, and else the direction
          of maximum curvature.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="Mode" values="0"/>
        </Hints>
      </IntVectorProperty>

      <DoubleVectorProperty name="Spacing" command="SetSpacing" number_of_elements="1"
                            default_values="0">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>
          The distance between hatches, in world units. 0 takes a hundredth of the square root of the
          surface's area.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="Mode" values="0"/>
        </Hints>
      </DoubleVectorProperty>

      <IntVectorProperty name="CrossHatch" command="SetCrossHatch" number_of_elements="1"
                         default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>Also draws hatches at right angles.</Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="Mode" values="0"/>
        </Hints>
      </IntVectorProperty>

      <DoubleVectorProperty name="LeastStrength" command="SetLeastStrength" number_of_elements="1"
                            default_values="2">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>
          Leaves out short or faint lines. The strength of a ridge or valley is its length in radii of
          curvature.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="Mode" values="1 2 3"/>
        </Hints>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Lift" command="SetLift" number_of_elements="1"
                            default_values="0.0005" panel_visibility="advanced">
        <DoubleRangeDomain name="range" min="-0.01" max="0.01"/>
        <Documentation>
          Raises the lines along the normal by this share of the mesh's diagonal, so that the surface does
          not hide them. 0 leaves them on the triangles.
        </Documentation>
      </DoubleVectorProperty>

      <Hints>
        <ShowInMenu category="Isolith"/>
        <InitializationHelper class="IsolithColorMaps">
          <Categories array="LineType">
            <Category value="0" text="Hatch" color="0 0 0"/>
            <Category value="1" text="Ridge" color="0.75 0.1 0.1"/>
            <Category value="2" text="Valley" color="0 0.3 0.7"/>
          </Categories>
        </InitializationHelper>
        <Visibility replace_input="0"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
