"""A squark, and two Majorana fermions: an octet, and a singlet with a negative mass."""

import parameters as Param
from object_library import Particle

g = Particle(21, "g", "g", 3, 8, Param.ZERO, Param.ZERO, "g", "g", 0)
u = Particle(2, "u", "u~", 2, 3, Param.ZERO, Param.ZERO, "u", "u", 2 / 3)
ux = u.anti()
sq = Particle(1000002, "sq", "sq~", 1, 3, Param.MSQ, Param.WSQ, "sq", "sq", 2 / 3)
sqx = sq.anti()
go = Particle(1000021, "go", "go", 2, 8, Param.MGO, Param.WGO, "go", "go", 0)
n1 = Particle(1000022, "n1", "n1", 2, 1, Param.MN1, Param.ZERO, "n1", "n1", 0)
