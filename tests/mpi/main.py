"""Usage: pvbatch main.py INPUTS RESULTS [FUNCTION...]

The cases stand in another module, because programmable filters overwrite the names in this one.
"""

import sys

import cases
import session

session.run_cases(cases, sys.argv[3:])
