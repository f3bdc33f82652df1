// Sets up the colour maps of a new filter's arrays, as its descriptor's hints ask:
//
//   <InitializationHelper class="IsolithColorMaps">
//     <Categories array="Status"> <Category value="0" text="Regular" color="0.8 0.8 0.8"/> </Categories>
//     <Categories array="ContourId" count="256"/>
//     <Range array="MeanCurvature" property="TypicalCurvature" low="-1" high="1" power="1"/>
//   </InitializationHelper>
//
// A count gives each number below it a colour of its own, and the others grey.
// A range runs from low to high times the power of an information property, and follows that property until
// the user changes it.
#ifndef isolith_ColorMaps_h
#define isolith_ColorMaps_h

void RegisterColorMaps();

#endif
