<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="ContourSpectrum" class="vtkContourSpectrum" executive="vtkCompositeDataPipeline" label="Contour Spectrum">
      <Documentation short_help="Contours, area and volume over the isovalue."
                     long_help="Tabulates the number of contours, their area and the enclosed volume at many isovalues, to help in choosing one.">
        Contours and Area are those of Seeded Isosurface in the mode Level. EnclosedVolume is that of all the
        data at or above the isovalue. A level where the curves are flat separates two materials well.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <InputArrayDomain name="input_array" attribute_type="any" number_of_components="1"/>
        <Documentation>The Segmentation output of Contour Tree, or an image, grid or mesh without a tree.</Documentation>
      </InputProperty>

      <!-- Without a default association, Python takes the array of whichever source was active. -->
      <StringVectorProperty name="SelectInputScalars" label="Scalars" command="SetInputArrayToProcess"
                            number_of_elements="5" element_types="0 0 0 0 2" animateable="0"
                            default_values_delimiter=";" default_values=";0;0;0;">
        <ArrayListDomain name="array_list" attribute_type="Scalars" input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>The array to contour. A tree is used only with the array that it was made from.</Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="NumberOfSamples" label="Number Of Samples" command="SetNumberOfSamples"
                         number_of_elements="1" default_values="64">
        <IntRangeDomain name="range" min="1" max="512"/>
        <Documentation>The range is cut into this many equal parts, and measured in the middle of each.</Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="Isovalues" command="AddIsovalue" clean_command="ClearIsovalues"
                            repeat_command="1" number_of_elements_per_command="1" number_of_elements="0"
                            panel_visibility="advanced">
        <Documentation>Isovalues to measure at, in place of the even samples.</Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="Stride" command="SetStride" number_of_elements="1" default_values="1">
        <IntRangeDomain name="range" min="1" max="16"/>
        <Documentation>Uses every n-th sample of a grid, for a quick estimate.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Boundary" command="SetBoundary" number_of_elements="1" default_values="0"
                         panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Open"/>
          <Entry value="1" text="Closed"/>
        </EnumerationDomain>
        <Documentation>Closed counts the caps on the data's boundary too. A tree brings its own.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Interpolant" command="SetInterpolant" number_of_elements="1" default_values="0"
                         panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Marching Cubes"/>
          <Entry value="1" text="Six Tetrahedra"/>
          <Entry value="2" text="Five Tetrahedra"/>
          <Entry value="3" text="Body Centered"/>
          <Entry value="4" text="Face Centered"/>
        </EnumerationDomain>
        <Documentation>How a grid's cells are filled in. A tree brings its own.</Documentation>
      </IntVectorProperty>

      <PropertyGroup label="Isovalues (even samples if none)">
        <Property name="Isovalues"/>
      </PropertyGroup>
      <PropertyGroup label="Contours">
        <Property name="Stride"/>
        <Property name="Boundary"/>
        <Property name="Interpolant"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="Isolith"/>
        <View type="XYChartView"/>
        <Plotable/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
