<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="ContourTree" class="vtkContourTree" executive="vtkCompositeDataPipeline" label="Contour Tree">
      <Documentation short_help="Find the features of a scalar field."
                     long_help="Find how the contours of a scalar field appear, join, split and vanish.">
        Each arc of the tree is one contour over a range of values, and each branch is a feature: a peak or a
        pit with its surroundings. Small branches are pruned, which leaves the features without the noise.
        The Segmentation port is the input with each point's ArcId and BranchId; apply Seeded Isosurface to it
        to see the contours. The Tree port draws the tree in space, and the Tree Explorer panel draws it flat.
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
        <Documentation>
          An image, a grid or a mesh of linear cells. Each block of a composite data set gets its own tree.
        </Documentation>
      </InputProperty>

      <OutputPort name="Segmentation" index="0"/>
      <OutputPort name="Tree" index="1"/>

      <StringVectorProperty name="SelectInputScalars" label="Scalars" command="SetInputArrayToProcess"
                            number_of_elements="5" element_types="0 0 0 0 2" animateable="0"
                            default_values_delimiter=";" default_values=";0;0;0;">
        <ArrayListDomain name="array_list" attribute_type="Scalars" input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>The field. Cell values are averaged at the points.</Documentation>
      </StringVectorProperty>

      <IntVectorProperty name="TreeType" command="SetTreeType" number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Contour"/>
          <Entry value="1" text="Join"/>
          <Entry value="2" text="Split"/>
        </EnumerationDomain>
        <Documentation>
          The contour tree follows every contour. The join tree follows the regions above a value, and its
          leaves are maxima. The split tree follows those below, and its leaves are minima. On a mesh with a
          handle or tunnel, only the last two always exist.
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
        <Documentation>
          How a grid's cells are filled in. Marching Cubes gives the pieces that the Contour filter draws. The
          others split each cell into tetrahedra. The last two add points at the centres, which favours no
          diagonal but takes much longer. Meshes are always split into simplices.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="InputDataTypeDecorator" mode="visibility" exclude="1"
                                   name="vtkUnstructuredGrid vtkPolyData"/>
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="Boundary" command="SetBoundary" number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Open"/>
          <Entry value="1" text="Closed"/>
        </EnumerationDomain>
        <Documentation>
          Closed surrounds the data with a value below all others, so that every contour is closed.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="SimplifyBy" command="SetSimplifyBy" number_of_elements="1" default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Hypervolume"/>
          <Entry value="1" text="Persistence"/>
          <Entry value="2" text="Volume"/>
        </EnumerationDomain>
        <Documentation>
          The measure of a branch. Persistence is its height in value, and Volume is the size of its region.
          Hypervolume integrates the height over the region, and so ignores both narrow spikes and faint
          blotches.
        </Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="MaximumBranches" command="SetMaximumBranches" number_of_elements="1"
                         default_values="30">
        <IntRangeDomain name="range" min="0"/>
        <Documentation>
          The smallest branches are pruned until this many are left, but each connected part keeps one.
          0 keeps all. Changing it does not compute the tree again.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="Threshold" command="SetThreshold" number_of_elements="1" default_values="0">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>
          Branches that measure less are pruned. It is a difference of values for Persistence, a volume in
          world units for Volume, and their product for Hypervolume.
        </Documentation>
      </DoubleVectorProperty>

      <IntVectorProperty name="ExactVolumes" command="SetExactVolumes" number_of_elements="1"
                         default_values="0" panel_visibility="advanced">
        <BooleanDomain name="bool"/>
        <Documentation>
          Off counts each point's share of its cells. On integrates over the tetrahedra, which takes much
          longer, and on a 3D grid needs an interpolant other than Marching Cubes.
        </Documentation>
      </IntVectorProperty>

      <PropertyGroup label="Simplification">
        <Property name="SimplifyBy"/>
        <Property name="MaximumBranches"/>
        <Property name="Threshold"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="Isolith"/>
        <!-- Unasked, the lines of the tree would cross everything else in the view. -->
        <View type="None" port="1"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
