<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="ContourTreeLayout" class="vtkContourTreeLayout" executive="vtkCompositeDataPipeline" label="Contour Tree Layout">
      <Documentation short_help="Draw a contour tree in the plane."
                     long_help="Draw the Tree port of Contour Tree in the xy plane, with value along y.">
        Each branch stands upright and hangs from its parent by a level line. No arcs cross in a join or
        split tree, and few in a contour tree. The cells keep the arrays of their arcs, and the points
        those of their nodes. The Tree Explorer panel shows the same drawing, and lets you click on it.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkPolyData"/>
          <DataType value="vtkUnstructuredGrid"/>
        </DataTypeDomain>
        <Documentation>The Tree port of Contour Tree, or some of its arcs.</Documentation>
      </InputProperty>

      <IntVectorProperty name="Style" command="SetStyle" number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Lines"/>
          <Entry value="1" text="Ribbons"/>
        </EnumerationDomain>
        <Documentation>
          Lines gives a polyline for each arc. Ribbons adds a rectangle whose width shows the arc's volume.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="WidthExponent" command="SetWidthExponent" number_of_elements="1"
                            default_values="0.3333333333333333" panel_visibility="advanced">
        <DoubleRangeDomain name="range" min="0.1" max="1"/>
        <Documentation>
          A ribbon's width is the field array WidthScale times its volume to this power. The cube root keeps
          small arcs visible beside large ones; 1 makes the width proportional to the volume.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="Style" value="1"/>
        </Hints>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="AspectRatio" command="SetAspectRatio" number_of_elements="1"
                            default_values="1" panel_visibility="advanced">
        <DoubleRangeDomain name="range" min="0.1" max="10"/>
        <Documentation>The drawing's width over its height.</Documentation>
      </DoubleVectorProperty>

      <Hints>
        <ShowInMenu category="Isolith"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
