<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="CurvatureComparison" class="vtkCurvatureComparison" executive="vtkCompositeDataPipeline" label="Curvature Comparison">
      <Documentation short_help="The differences between two estimates of curvature."
                     long_help="The differences between two estimates of curvature.">
        Compares each point of the Input with the nearest point of the Reference. The first port adds the
        differences of the curvatures and, if both have directions, the angles between their maximum
        directions and between their normals, in degrees. The second port sums them up in a table.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <Documentation>The output of Curvature Estimate or Probe Curvature.</Documentation>
      </InputProperty>

      <InputProperty name="Reference" command="SetReferenceConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <Documentation>
          Another estimate, or any data with the point arrays MaximumCurvature and MinimumCurvature.
        </Documentation>
      </InputProperty>

      <OutputPort name="Differences" index="0"/>
      <OutputPort name="Summary" index="1"/>

      <Hints>
        <ShowInMenu category="Isolith"/>
        <View type="SpreadSheetView" port="1"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
