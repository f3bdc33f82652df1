<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="CurvatureEstimate" class="vtkCurvatureEstimate" executive="vtkCompositeDataPipeline" label="Curvature Estimate">
      <Documentation short_help="Principal curvatures and directions of a mesh or an image."
                     long_help="Principal curvatures and directions of a mesh or an image.">
        Adds the principal, mean and Gaussian curvatures, the principal directions, and the shape index,
        curvedness and shape class to each point. For an image, they are those of the isosurface through
        each voxel. A sphere of radius r, wound outward or bright inside, has the curvature +1/r. A value is
        NaN only where the array Status says why. The default method adapts to the surface's noise, and
        needs no tuning on marching-cubes surfaces of scans or masks.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkPolyData"/>
          <DataType value="vtkImageData"/>
        </DataTypeDomain>
        <InputArrayDomain name="input_array" attribute_type="any" number_of_components="1" optional="1"/>
        <Documentation>Any polygons or strips, with merged points or not; or an image.</Documentation>
      </InputProperty>

      <StringVectorProperty name="SelectInputScalars" label="Scalars" command="SetInputArrayToProcess"
                            number_of_elements="5" element_types="0 0 0 0 2" animateable="0"
                            default_values_delimiter=";" default_values=";0;0;0;">
        <ArrayListDomain name="array_list" attribute_type="Scalars" input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Input" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>The image's array. Its higher values are the inside.</Documentation>
        <Hints>
          <PropertyWidgetDecorator type="InputDataTypeDecorator" name="vtkImageData" mode="visibility"/>
        </Hints>
      </StringVectorProperty>

      <IntVectorProperty name="Method" command="SetMethod" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Automatic"/>
          <Entry value="1" text="Normal Fit"/>
          <Entry value="2" text="Taubin"/>
          <Entry value="3" text="Meyer"/>
          <Entry value="4" text="Quadratic"/>
          <Entry value="5" text="Cubic"/>
          <Entry value="6" text="Parametric"/>
          <Entry value="7" text="Bezier"/>
        </EnumerationDomain>
        <Documentation>
          Automatic chooses its scale point by point, and writes it to NeighborhoodRadius. Normal Fit,
          Taubin and Meyer use only a point's own triangles: they are fast, and need a clean, regular mesh.
          The last four fit a surface to the chosen neighbourhood.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="InputDataTypeDecorator" name="vtkPolyData" mode="visibility"/>
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="VolumeMethod" command="SetVolumeMethod" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Gaussian"/>
          <Entry value="1" text="Spline"/>
          <Entry value="2" text="Curve Fit"/>
        </EnumerationDomain>
        <Documentation>
          Gaussian takes derivatives of a Gaussian, and is the one for noisy scans and masks. Spline takes
          those of a cubic B-spline, which is the sharpest. Curve Fit lays circles through nearby points of
          the isosurface.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="InputDataTypeDecorator" name="vtkImageData" mode="visibility"/>
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="Neighborhood" command="SetNeighborhood" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Rings"/>
          <Entry value="1" text="Geodesic"/>
          <Entry value="2" text="Euclidean"/>
        </EnumerationDomain>
        <Documentation>
          The points that a surface is fitted to: those within a number of edges, or within Radius along the
          surface or through space. None reaches the other side of a thin wall.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="InputDataTypeDecorator" name="vtkPolyData" mode="visibility"/>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="Method" values="4 5 6 7"/>
        </Hints>
      </IntVectorProperty>

      <IntVectorProperty name="Rings" command="SetRings" number_of_elements="1"
                         default_values="2">
        <IntRangeDomain name="range" min="1" max="10"/>
        <Documentation>
          The number of edges from the point to the rim of its neighbourhood, up to 32.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="InputDataTypeDecorator" name="vtkPolyData" mode="visibility"/>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="Method" values="4 5 6 7"/>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="Neighborhood" values="0"/>
        </Hints>
      </IntVectorProperty>

      <DoubleVectorProperty name="Radius" command="SetRadius" number_of_elements="1"
                            default_values="0">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>
          The size of each point's neighbourhood, in world units. A larger one smooths more. 0 picks it from
          the data.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="CompositeDecorator">
            <Expression type="or">
              <Expression type="and">
                <PropertyWidgetDecorator type="InputDataTypeDecorator" name="vtkImageData" mode="visibility"/>
                <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                         property="VolumeMethod" values="0 2"/>
              </Expression>
              <Expression type="and">
                <PropertyWidgetDecorator type="InputDataTypeDecorator" name="vtkPolyData" mode="visibility"/>
                <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                         property="Method" values="0"/>
              </Expression>
              <Expression type="and">
                <PropertyWidgetDecorator type="InputDataTypeDecorator" name="vtkPolyData" mode="visibility"/>
                <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                         property="Method" values="4 5 6 7"/>
                <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                         property="Neighborhood" values="1 2"/>
              </Expression>
            </Expression>
          </PropertyWidgetDecorator>
        </Hints>
      </DoubleVectorProperty>

      <IntVectorProperty name="Parametrization" command="SetParametrization" number_of_elements="1"
                         default_values="0">
        <EnumerationDomain name="enum">
          <Entry value="0" text="Projection"/>
          <Entry value="1" text="Geodesic Polar"/>
          <Entry value="2" text="Harmonic"/>
        </EnumerationDomain>
        <Documentation>
          How the neighbourhood is laid out in the plane: projected onto the tangent plane, by distance and
          direction along the surface, or held by springs in a disc.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="InputDataTypeDecorator" name="vtkPolyData" mode="visibility"/>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="Method" values="4 5 6 7"/>
        </Hints>
      </IntVectorProperty>

      <IdTypeVectorProperty name="InspectPoint" command="SetInspectPoint" number_of_elements="1"
                            default_values="-1" panel_visibility="advanced">
        <IntRangeDomain name="range" min="-1"/>
        <Documentation>
          The id of a point whose neighbourhood and fitted surface the port Patch shows, or -1 for none.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="InputDataTypeDecorator" name="vtkPolyData" mode="visibility"/>
        </Hints>
      </IdTypeVectorProperty>

      <IntVectorProperty name="GradientOf" command="SetGradientOf" number_of_elements="1"
                         default_values="0" panel_visibility="advanced">
        <EnumerationDomain name="enum">
          <Entry value="0" text="None"/>
          <Entry value="1" text="Maximum Curvature"/>
          <Entry value="2" text="Minimum Curvature"/>
          <Entry value="3" text="Mean Curvature"/>
          <Entry value="4" text="Gaussian Curvature"/>
        </EnumerationDomain>
        <Documentation>
          Adds the array CurvatureGradient: the gradient of this curvature along the surface.
        </Documentation>
      </IntVectorProperty>

      <DoubleVectorProperty name="ShapeTolerance" command="SetShapeTolerance" number_of_elements="1"
                            default_values="0.15" panel_visibility="advanced">
        <DoubleRangeDomain name="range" min="0" max="0.5"/>
        <Documentation>
          For ShapeClass. A point is spherical if its two curvatures differ by less than this share of the
          larger one, and cylindrical if the smaller one is less than this share.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="PlanarCurvature" command="SetPlanarCurvature" number_of_elements="1"
                            default_values="0" panel_visibility="advanced">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>
          For ShapeClass. A point is planar if both curvatures are below this. 0 takes 0.25 over the
          diagonal of the data.
        </Documentation>
      </DoubleVectorProperty>

      <DoubleVectorProperty name="TypicalCurvature" command="GetTypicalCurvature" information_only="1"
                            number_of_elements="1" default_values="0">
        <Documentation>
          The curvedness that nine points in ten stay below. The colour ranges follow it, so that outliers
          do not wash out the picture.
        </Documentation>
      </DoubleVectorProperty>

      <OutputPort name="Curvature" index="0"/>
      <OutputPort name="Patch" index="1"/>

      <Hints>
        <ShowInMenu category="Isolith"/>
        <InitializationHelper class="IsolithColorMaps">
          <Range array="MeanCurvature" property="TypicalCurvature" low="-1" high="1"/>
          <Range array="MaximumCurvature" property="TypicalCurvature" low="-1.4" high="1.4"/>
          <Range array="MinimumCurvature" property="TypicalCurvature" low="-1.4" high="1.4"/>
          <Range array="GaussianCurvature" property="TypicalCurvature" low="-1" high="1" power="2"/>
          <Range array="Curvedness" property="TypicalCurvature" low="0" high="1.4"/>
          <Categories array="ShapeClass">
            <Category value="0" text="Planar" color="0.85 0.85 0.85"/>
            <Category value="1" text="Spherical" color="0.84 0.37 0"/>
            <Category value="2" text="Cylindrical" color="0 0.62 0.45"/>
            <Category value="3" text="Elliptic" color="0.94 0.72 0.2"/>
            <Category value="4" text="Hyperbolic" color="0 0.45 0.7"/>
            <Category value="5" text="Undefined" color="0.2 0.2 0.2"/>
          </Categories>
          <Categories array="Status">
            <Category value="0" text="Regular" color="0.85 0.85 0.85"/>
            <Category value="1" text="Boundary" color="0 0.45 0.7"/>
            <Category value="2" text="Non-manifold" color="0.84 0.37 0"/>
            <Category value="3" text="Degenerate" color="0.8 0.47 0.65"/>
            <Category value="4" text="Unused" color="0.2 0.2 0.2"/>
            <Category value="5" text="Outside" color="0.94 0.72 0.2"/>
          </Categories>
        </InitializationHelper>
      </Hints>
    </SourceProxy>
  </ProxyGroup>
</ServerManagerConfiguration>
