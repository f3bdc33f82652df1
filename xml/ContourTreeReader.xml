<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="ContourTreeReader" label="Contour Tree Reader" class="vtkContourTreeReader">
      <Documentation short_help="Read a saved contour tree."
                     long_help="Read a contour tree from a .cts file.">
        Reads the text layout of Merz 2002, and gives what the Tree port of Contour Tree gives: a point per node
        and a line per arc.
      </Documentation>
      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1" animateable="0"
                            panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>The .cts file.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="VolumeFile" label="Volume File" command="SetVolumeFile" number_of_elements="1"
                            default_values="" animateable="0" panel_visibility="advanced">
        <FileListDomain name="files"/>
        <Documentation>
          The .dat volume that gives the nodes their values and positions, where the file has none. By default it
          is the one of the same name, beside the file.
        </Documentation>
        <Hints>
          <FileChooser extensions="dat" file_description="Dat and Raw Volume"/>
        </Hints>
      </StringVectorProperty>
      <Hints>
        <ReaderFactory extensions="cts CTS" file_description="Contour Tree"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
