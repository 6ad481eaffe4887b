"""The commands. `write_stubs.py` writes their types."""

from ._functions import function_of

area = function_of("area")
arrivals = function_of("arrivals")
compare = function_of("compare")
deconflict = function_of("deconflict")
descent = function_of("descent")
detect = function_of("detect")
freeflight = function_of("freeflight")
generate = function_of("generate")
landing = function_of("landing")
loads = function_of("loads")
paths = function_of("paths")
replay = function_of("replay")
risk = function_of("risk")
route = function_of("route")
slots = function_of("slots")
verify = function_of("verify")
