# Read by CPack once for each kind of package.
if(CPACK_GENERATOR STREQUAL "DEB")
  # Lets the install scripts see the true prefix, which is ParaView's own.
  set(CPACK_SET_DESTDIR ON)
  set(CPACK_INSTALL_PREFIX /usr)
endif()
