"""Isolith's filters, readers and writers as plain VTK classes, such as `isolith.vtkContourTree`."""

from .IsolithFilters import *  # noqa: F401,F403
