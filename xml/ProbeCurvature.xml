<ServerManagerConfiguration>
  <ProxyGroup name="filters">
    <SourceProxy name="ProbeCurvature" class="vtkProbeCurvature" executive="vtkCompositeDataPipeline" label="Probe Curvature">
      <Documentation short_help="The curvature of an image's isosurfaces, at a surface's points."
                     long_help="The curvature of an image's isosurfaces, at a surface's points.">
        Gives each point of the Input the arrays of Curvature Estimate, computed from the Volume's values
        around it instead of from the triangles. Higher values are the inside. Points outside the Volume get
        NaN, and the Status Outside.
      </Documentation>

      <InputProperty name="Input" command="SetInputConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkPointSet"/>
        </DataTypeDomain>
        <Documentation>The surface, usually a contour of the Volume, or any other points.</Documentation>
      </InputProperty>

      <InputProperty name="Volume" command="SetVolumeConnection">
        <ProxyGroupDomain name="groups">
          <Group name="sources"/>
          <Group name="filters"/>
        </ProxyGroupDomain>
        <DataTypeDomain name="input_type">
          <DataType value="vtkImageData"/>
        </DataTypeDomain>
        <InputArrayDomain name="input_array" attribute_type="any" number_of_components="1" optional="1"/>
        <Documentation>The image whose isosurfaces are measured.</Documentation>
      </InputProperty>

      <StringVectorProperty name="SelectInputScalars" label="Scalars" command="SetInputArrayToProcess"
                            number_of_elements="5" element_types="0 0 0 0 2" animateable="0"
                            default_values_delimiter=";" default_values=";1;0;0;">
        <ArrayListDomain name="array_list" attribute_type="Scalars" input_domain_name="input_array">
          <RequiredProperties>
            <Property name="Volume" function="Input"/>
          </RequiredProperties>
        </ArrayListDomain>
        <Documentation>The image's array. Its higher values are the inside.</Documentation>
      </StringVectorProperty>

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
      </IntVectorProperty>

      <DoubleVectorProperty name="Radius" command="SetRadius" number_of_elements="1"
                            default_values="0">
        <DoubleRangeDomain name="range" min="0"/>
        <Documentation>
          The size of each point's neighbourhood, in world units. A larger one smooths more. 0 picks it from
          the data.
        </Documentation>
        <Hints>
          <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
                                   property="VolumeMethod" values="0 2"/>
        </Hints>
      </DoubleVectorProperty>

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
