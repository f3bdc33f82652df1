<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="Metaballs" class="vtkMetaballs" label="Metaballs">
      <Documentation short_help="A test volume of soft balls that melt into each other."
                     long_help="Makes an image of Gaussian blobs in the unit cube, at random or where you put them.">
        Each ball adds 1 at its centre and 0.5 at its radius to the array Density, so the contour at 0.5 of a
        ball that stands alone is a sphere of that radius. Try Contour Tree and Seeded Isosurface on it.
      </Documentation>

      <IntVectorProperty name="Dimensions" command="SetDimensions" number_of_elements="3" default_values="64 64 64">
        <Documentation>Samples along each axis of the unit cube. A 1 gives the slice through its middle.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="NumberOfBalls" label="Number Of Balls" command="SetNumberOfBalls"
                         number_of_elements="1" default_values="12">
        <IntRangeDomain name="range" min="0" max="200"/>
        <Documentation>How many balls are placed at random, if no centres are given.</Documentation>
      </IntVectorProperty>

      <IntVectorProperty name="RandomSeed" label="Random Seed" command="SetRandomSeed" number_of_elements="1"
                         default_values="1">
        <Documentation>Another number gives other random balls; the same number gives the same ones.</Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="Centers" command="AddCenter" clean_command="ClearCenters" repeat_command="1"
                            number_of_elements_per_command="3" number_of_elements="0" panel_visibility="advanced">
        <Documentation>The balls' centres, in the unit cube. They replace the random balls.</Documentation>
        <Hints>
          <ShowComponentLabels>
            <ComponentLabel component="0" label="X"/>
            <ComponentLabel component="1" label="Y"/>
            <ComponentLabel component="2" label="Z"/>
          </ShowComponentLabels>
        </Hints>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="Radii" command="AddRadius" clean_command="ClearRadii" repeat_command="1"
                            number_of_elements_per_command="1" number_of_elements="0" panel_visibility="advanced">
        <Documentation>
          One radius for all centres, or one for each; 0.1 if none is given. A ball with a negative radius is
          subtracted.
        </Documentation>
      </DoubleVectorProperty>

      <PropertyGroup label="Centers">
        <Property name="Centers"/>
      </PropertyGroup>
      <PropertyGroup label="Radii">
        <Property name="Radii"/>
      </PropertyGroup>

      <Hints>
        <ShowInMenu category="Isolith"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
