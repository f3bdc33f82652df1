<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="DensityMapReader" label="Density Map Reader" class="vtkDensityMapReader">
      <Documentation short_help="Read a CCP4 density map."
                     long_help="Read a CCP4 or MRC density map with its axis order, start indices and unit cell.">
        The image's axes run along the edges a, b and c of the unit cell, which may be oblique. Lengths are in
        angstroms, so the map lines up with an atomic model.
      </Documentation>
      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1" animateable="0"
                            panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>The map, plain or gzipped.</Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="SliceRange" label="Slice Range" command="SetSliceRange" number_of_elements="2"
                         default_values="0 -1">
        <Documentation>
          The first and the last slice to read, counted from 0. Negative numbers count from the end, so 0 and -1
          read all. A slab keeps its place in the world.
        </Documentation>
      </IntVectorProperty>
      <Hints>
        <ReaderFactory extensions="map ccp4 map.gz ccp4.gz MAP CCP4" file_description="CCP4 Density Map"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
