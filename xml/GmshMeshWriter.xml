<ServerManagerConfiguration>
  <ProxyGroup name="writers">
    <!-- Of the writers for an extension, ParaView takes the first by name: this one precedes HoudiniWriter. -->
    <WriterProxy name="GmshMeshWriter" label="Gmsh Mesh Writer" class="vtkGmshMeshWriter" supports_parallel="1">
      <Documentation short_help="Write a mesh for Gmsh and solvers."
                     long_help="Write tetrahedra or a surface as a Gmsh mesh (.msh) or script (.geo).">
        A .msh file holds the tetrahedra, all of positive volume, and their boundary triangles. A .geo script
        holds the surface, with a volume for each closed part, ready for Gmsh to fill. Each value of the cell
        array Label becomes a physical volume and a physical surface.
      </Documentation>
      <InputProperty name="Input" command="SetInputConnection" panel_visibility="never">
        <DataTypeDomain name="input_type" composite_data_supported="0">
          <DataType value="vtkUnstructuredGrid"/>
          <DataType value="vtkPolyData"/>
        </DataTypeDomain>
        <Documentation>Tetrahedra, or a surface.</Documentation>
      </InputProperty>
      <StringVectorProperty name="FileName" command="SetFileName" number_of_elements="1" panel_visibility="never">
        <Documentation>The file to write. A name that ends in .geo gives a script.</Documentation>
      </StringVectorProperty>
      <IntVectorProperty name="Version" command="SetVersion" number_of_elements="1" default_values="41">
        <EnumerationDomain name="enum">
          <Entry value="41" text="4.1"/>
          <Entry value="22" text="2.2"/>
        </EnumerationDomain>
        <Documentation>
          The version of the MSH format. Many solvers read only 2.2. A .geo script does not depend on it.
        </Documentation>
      </IntVectorProperty>
      <Hints>
        <WriterFactory extensions="msh geo" file_description="Gmsh Mesh or Script"/>
      </Hints>
    </WriterProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
