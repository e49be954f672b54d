"""A graviton, colored bosons, and particles that cfqcd lacks: a sextet, and one of spin 3/2."""

import parameters as Param
from object_library import Particle

g = Particle(21, "g", "g", 3, 8, Param.ZERO, Param.ZERO, "g", "g", 0)
u = Particle(2, "u", "u~", 2, 3, Param.ZERO, Param.ZERO, "u", "u", 2 / 3)
ux = u.anti()
e = Particle(11, "e-", "e+", 2, 1, Param.ZERO, Param.ZERO, "e", "e", -1)
ex = e.anti()
y = Particle(39, "y", "y", 5, 1, Param.MY, Param.WY, "y", "y", 0)
lq = Particle(42, "lq", "lq~", 3, 3, Param.MLQ, Param.ZERO, "lq", "lq", -1 / 3)
lqx = lq.anti()
s8 = Particle(9000001, "s8", "s8", 1, 8, Param.MS8, Param.ZERO, "s8", "s8", 0)
cv = Particle(9000002, "cv", "cv", 3, 8, Param.MCV, Param.WCV, "cv", "cv", 0)
six = Particle(9000003, "six", "six~", 1, 6, Param.MSIX, Param.ZERO, "six", "six", 4 / 3)
sixx = six.anti()
gv = Particle(1000039, "gv", "gv", 4, 1, Param.MGV, Param.ZERO, "gv", "gv", 0)
