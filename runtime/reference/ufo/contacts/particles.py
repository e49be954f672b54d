"""Operators of dimension six: four fermions, and the color dipole of the top quark."""

import parameters as Param
from object_library import Particle

g = Particle(21, "g", "g", 3, 8, Param.ZERO, Param.ZERO, "g", "g", 0)
u = Particle(2, "u", "u~", 2, 3, Param.ZERO, Param.ZERO, "u", "u", 2 / 3)
ux = u.anti()
t = Particle(6, "t", "t~", 2, 3, Param.MT, Param.WT, "t", "t", 2 / 3)
tx = t.anti()
xd = Particle(52, "xd", "xd~", 2, 1, Param.MX, Param.ZERO, "xd", "xd", 0)
xdx = xd.anti()
