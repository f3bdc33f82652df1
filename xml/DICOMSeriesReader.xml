<ServerManagerConfiguration>
  <ProxyGroup name="sources">
    <!-- Of the readers for a file, ParaView takes the first by name: this one precedes DICOMReader. -->
    <SourceProxy name="DICOMPatientSeriesReader" label="DICOM Series Reader" class="vtkDICOMSeriesReader">
      <Documentation short_help="Read a DICOM series."
                     long_help="Read a DICOM series in patient coordinates, with rescaled values.">
        Open any slice of a series, or its folder. The files may be compressed or multi-frame, and have any names.
        An evenly spaced stack gives an image, sheared if the gantry was tilted. Any other gives a structured grid
        with each slice in its true place. Missing slices are reported.
      </Documentation>
      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1" animateable="0"
                            panel_visibility="never" repeat_command="1">
        <FileListDomain name="files"/>
        <Documentation>Any slice of the series, or its folder.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="AvailableSeries" command="GetAvailableSeries" information_only="1">
        <StringArrayHelper/>
        <Documentation>The series in the folder, the largest first.</Documentation>
      </StringVectorProperty>
      <StringVectorProperty name="Series" command="SetSeries" number_of_elements="1" default_values="Automatic">
        <StringListDomain name="list">
          <RequiredProperties>
            <Property name="AvailableSeries" function="ArraySelection"/>
          </RequiredProperties>
        </StringListDomain>
        <Documentation>
          Automatic takes the series of the slice that was opened, or the one with the most slices in a folder.
          A script may also give a series' number, description or UID.
        </Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="Resample" command="SetResample" number_of_elements="1" default_values="0">
        <BooleanDomain name="bool"/>
        <Documentation>
          Interpolates a tilted or unevenly spaced stack into an image with right angles, as volume rendering and
          Shrink Wrap Tetra need it. A stack that already is such an image stays as it is.
        </Documentation>
      </IntVectorProperty>
      <IntVectorProperty name="SliceRange" label="Slice Range" command="SetSliceRange" number_of_elements="2"
                         default_values="0 -1">
        <Documentation>
          The first and the last slice to read, counted from 0. Negative numbers count from the end, so 0 and -1
          read all. A slab keeps its place in the world.
        </Documentation>
      </IntVectorProperty>
      <Hints>
        <!-- Slices often have no extension. ParaView turns the patterns into regular expressions: "$" lets every
             name through to CanReadFile, without listing them all as supported in the file dialog. -->
        <ReaderFactory extensions="dcm DCM dicom ima IMA" filename_patterns="*[0-9] DICOMDIR $"
                       file_description="DICOM Series"/>
        <ReaderFactory filename_patterns="*[0-9] DICOM* $" is_directory="1" file_description="DICOM Folder"/>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
