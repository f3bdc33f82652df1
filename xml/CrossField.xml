<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="CrossField" class="vtkCrossField" executive="vtkCompositeDataPipeline" label="Cross Field">
      <Documentation short_help="A smooth four-way direction field that follows the principal directions."
                     long_help="A smooth four-way direction field that follows the principal directions.">
        Keeps the principal directions where they are reliable, and fills in the smoothest field elsewhere,
        by Hertzmann and Zorin's energy. Adds the point arrays CrossDirection and SecondCrossDirection,
        which are unit tangents at right angles, and Reliable. Curvature Lines hatches along the field, and
        Glyph shows it.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkPolyData"/>
        </DataTypeDomain>
        <Documentation>The output of Curvature Estimate or Probe Curvature on a mesh.</Documentation>
      </InputProperty>

      <DoubleVectorProperty name="Anisotropy" command="SetAnisotropy" number_of_elements="1"
                            default_values="0.5">
        <DoubleRangeDomain name="range" min="0" max="2"/>
        <Documentation>
          A point is reliable if its two curvatures differ by more than this share of the larger one. A
          cylinder has 1, and a saddle up to 2. Higher values give a smoother field.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="LeastCurvature" command="SetLeastCurvature" number_of_elements="1"
                            default_values="0" panel_visibility="advanced">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>
          A reliable point also has a curvature above this. 0 takes 1 over the diagonal of the mesh.
        </Documentation>
      </DoubleVectorProperty>

      <Hints>
        <ShowInMenu category="Isolith"/>
        <InitializationHelper class="IsolithColorMaps">
          <Categories array="Reliable">
            <Category value="0" text="Smoothed" color="0.85 0.85 0.85"/>
            <Category value="1" text="Reliable" color="0 0.45 0.7"/>
          </Categories>
        </InitializationHelper>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
