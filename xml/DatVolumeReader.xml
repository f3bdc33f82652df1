<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="DatVolumeReader" label="Dat Volume Reader" class="vtkDatVolumeReader">
      <Documentation short_help="Read a .dat header with its raw file."
                     long_help="Read a volume from a .dat header and the raw file that it names.">
        Reads the headers of OpenQVis, ImageVis3D, Voreen and Inviwo, in any common text encoding. The raw file
        must have exactly the size that the header implies. Tecplot's .dat files are left to Tecplot's reader.
      </Documentation>
      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1" animateable="0"
                            panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>The .dat header.</Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="SliceRange" label="Slice Range" command="SetSliceRange" number_of_elements="2"
                         default_values="0 -1">
        <Documentation>
          The first and the last slice to read, counted from 0. Negative numbers count from the end, so 0 and -1
          read all. A slab keeps its place in the world.
        </Documentation>
      </IntVectorProperty>
      <DoubleVectorProperty name="TimestepValues" information_only="1" repeatable="1">
        <TimeStepsInformationHelper/>
        <Documentation>The times of the volumes in the file.</Documentation>
      </DoubleVectorProperty>
      <Hints>
        <ReaderFactory extensions="dat DAT Dat" file_description="Dat and Raw Volume"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
