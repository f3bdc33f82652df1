<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="SeededIsosurface" class="vtkSeededIsosurface" executive="vtkCompositeDataPipeline" label="Seeded Isosurface">
      <Documentation short_help="Whole level sets, or single contours each at its own level."
                     long_help="Extracts contours, tells them apart and measures them. Behind Contour Tree it leaves out the specks, or follows just the contours that you choose.">
        The solid is where the field is at or above the isovalue. The Surface output holds its boundary as
        triangles, or as lines for 2D data, with a ContourId for each connected piece. The Contours output is a
        table of each piece's area and, if it is closed, its volume and genus.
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

      <IntVectorProperty name="SeedMode" label="Seed Mode" command="SetSeedMode" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Level"/>
          <Entry value="1" text="Arcs"/>
          <Entry value="2" text="Leaves"/>
          <Entry value="3" text="Points"/>
        </EnumerationDomain>
        <Documentation>
          Level: every contour at each isovalue; behind a simplified tree, only those on its arcs. Arcs: one
          contour for each listed arc. Leaves: one around each extremum, each at its own level. Points: the
          contour nearest to each seed point. Arcs and Leaves need Contour Tree before this filter.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="Isovalues" command="AddIsovalue" clean_command="ClearIsovalues"
                            repeat_command="1" number_of_elements_per_command="1" number_of_elements="0"
                            animateable="1">
        <ArrayRangeDomain name="scalar_range">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
            <Property name="SelectInputScalars" function="ArraySelection"/>
          </RequiredProperties>
        </ArrayRangeDomain>
        <Documentation>
          Several values give nested shells. Arcs take one value for all, or one each. While the list is empty,
          Level takes the middle of the range, Arcs the middle of each arc, and Points the value at each point.
        </Documentation>
        <Hints>
          <NoDefault/>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="SeedMode" value="2"
                                   inverse="1"/>
        </Hints>
      </DoubleVectorProperty>

      <IntVectorProperty name="ArcIds" label="Arc Ids" command="AddArcId" clean_command="ClearArcIds"
                         repeat_command="1" number_of_elements_per_command="1" number_of_elements="0">
        <Documentation>The arcs to follow, by their ArcId in the Tree output. The tree explorer fills this in.</Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="SeedMode" value="1"/>
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="LeafType" label="Leaf Type" command="SetLeafType" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Maxima"/>
          <Entry value="1" text="Minima"/>
          <Entry value="2" text="Both"/>
        </EnumerationDomain>
        <Documentation>Which extrema of the tree get a contour.</Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="SeedMode" value="2"/>
        </Hints>
      </IntVectorProperty>

      <DoubleVectorProperty name="LeafFraction" label="Leaf Fraction" command="SetLeafFraction"
                            number_of_elements="1" default_values="0.05" animateable="1">
        <DoubleRangeDomain name="range" min="0" max="1"/>
        <Documentation>
          The level on each leaf's arc, from its saddle (0, the largest contour) to its extremum (1).
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="SeedMode" value="2"/>
        </Hints>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="SeedPoints" label="Seed Points" command="AddSeedPoint"
                            clean_command="ClearSeedPoints" repeat_command="1"
                            number_of_elements_per_command="3" number_of_elements="0">
        <Documentation>Points inside the data, in world coordinates.</Documentation>
        <Hints>
          <ShowComponentLabels>
            <ComponentLabel component="0" label="X"/>
            <ComponentLabel component="1" label="Y"/>
            <ComponentLabel component="2" label="Z"/>
          </ShowComponentLabels>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="SeedMode" value="3"/>
        </Hints>
      </DoubleVectorProperty>

      <IntVectorProperty name="Boundary" command="SetBoundary" number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Open"/>
          <Entry value="1" text="Closed"/>
        </EnumerationDomain>
        <Documentation>
          Closed caps the contours where they meet the data's boundary, so that they are watertight. Behind a
          tree, set this in Contour Tree instead.
        </Documentation>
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
        <Documentation>How a grid's cells are filled in. Behind a tree, set this in Contour Tree instead.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="Stride" command="SetStride" number_of_elements="1" default_values="1"
                         panel_visibility="advanced">
        <IntRangeDomain name="range" min="1" max="16"/>
        <Documentation>
          Uses every n-th sample of a grid, for a quick preview. A tree does not describe those samples, so the
          preview has all their contours, with ArcId -1.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility" property="SeedMode" values="0 3"/>
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="ComputeNormals" label="Compute Normals" command="SetComputeNormals"
                         number_of_elements="1" default_values="1" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>Adds normals from the field's gradient, for smooth shading.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="InterpolateArrays" label="Interpolate Arrays" command="SetInterpolateArrays"
                         number_of_elements="1" default_values="0" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>Carries the input's other point arrays onto the surface, to colour it by them.</Documentation>
      </IntVectorProperty>

      <PropertyGroup label="Isovalues (automatic if none)">
        <Property name="Isovalues"/>
      </PropertyGroup>
      <PropertyGroup label="Arc Ids">
        <Property name="ArcIds"/>
      </PropertyGroup>
      <PropertyGroup label="Leaves">
        <Property name="LeafType"/>
        <Property name="LeafFraction"/>
      </PropertyGroup>
      <PropertyGroup label="Seed Points">
        <Property name="SeedPoints"/>
      </PropertyGroup>
      <PropertyGroup label="Surface">
        <Property name="Boundary"/>
        <Property name="Interpolant"/>
        <Property name="Stride"/>
        <Property name="ComputeNormals"/>
        <Property name="InterpolateArrays"/>
      </PropertyGroup>

      <OutputPort index="0" name="Surface"/>
      <OutputPort index="1" name="Contours"/>

      <Hints>
        <ShowInMenu category="Isolith"/>
        <View type="None" port="1"/>
        <InitializationHelper class="IsolithColorMaps">
          <Categories array="ContourId" count="256"/>
        </InitializationHelper>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
