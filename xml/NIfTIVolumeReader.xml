<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <SourceProxy name="NIfTIVolumeReader" label="NIfTI Volume Reader" class="vtkNIfTIVolumeReader">
      <Documentation short_help="Read a NIfTI volume."
                     long_help="Read a NIfTI-1 or NIfTI-2 volume in world coordinates, with scaled values.">
        The header's sform places the image, or else its qform. Slope and intercept are applied. The fourth
        dimension becomes time, the fifth the components of the array.
      </Documentation>
      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1" animateable="0"
                            panel_visibility="never">
        <FileListDomain name="files"/>
        <Documentation>The .nii or .nii.gz file.</Documentation>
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
        <ReaderFactory extensions="nii nii.gz NII NII.GZ" file_description="NIfTI Volume"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
