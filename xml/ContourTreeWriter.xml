<ServerManagerConfiguration>
  <ProxyGroup name="writers">
    <WriterProxy name="ContourTreeWriter" label="Contour Tree Writer" class="vtkContourTreeWriter"
                 supports_parallel="1">
      <Documentation short_help="Write a contour tree as text."
                     long_help="Write a contour tree as a .cts file.">
        Writes the nodes and arcs of a contour tree in the text layout of Merz 2002. Either port of Contour Tree
        can be saved.
      </Documentation>
      <InputProperty name="Input" command="SetInputConnection" panel_visibility="never">
        <DataTypeDomain name="input_type" composite_data_supported="0">
          <DataType value="vtkDataSet"/>
        </DataTypeDomain>
        <Documentation>An output of Contour Tree.</Documentation>
      </InputProperty>
      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1" panel_visibility="never">
        <Documentation>The file to write.</Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="WriteAppendix" label="Write Appendix" command="SetWriteAppendix"
                         number_of_elements="1" default_values="1">
        <BooleanDomain name="bool"/>
        <Documentation>
          Adds the values, positions and measures, for which the layout has no place, after its end. Switch it off
          for a program that expects nothing more.
        </Documentation>
      </IntVectorProperty>
      <Hints>
        <WriterFactory extensions="cts" file_description="Contour Tree"/>
      </Hints>
    </WriterProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
