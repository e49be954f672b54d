import couplings as C
import lorentz as L
import particles as P
from object_library import Vertex

V_1 = Vertex("V_1", [P.g, P.g, P.g], ["f(1,2,3)"], [L.VVV], {(0, 0): C.GC_1})
V_2 = Vertex(
    "V_2",
    [P.g, P.g, P.g, P.g],
    ["f(-1,1,2)*f(3,4,-1)", "f(-1,1,3)*f(2,4,-1)", "f(-1,1,4)*f(2,3,-1)"],
    [L.VVVVs, L.VVVVt, L.VVVVu],
    {(0, 0): C.GC_2, (1, 1): C.GC_2, (2, 2): C.GC_2},
)
V_3 = Vertex("V_3", [P.ux, P.u, P.g], ["T(3,2,1)"], [L.FFV], {(0, 0): C.GC_3})
V_4 = Vertex("V_4", [P.tx, P.t, P.g], ["T(3,2,1)"], [L.FFV], {(0, 0): C.GC_3})
V_5 = Vertex(
    "V_5",
    [P.ux, P.u, P.tx, P.t],
    ["Identity(1,2)*Identity(3,4)", "T(-1,2,1)*T(-1,4,3)"],
    [L.LL, L.RL],
    {(0, 0): C.GC_4, (1, 1): C.GC_5},
)
V_6 = Vertex(
    "V_6",
    [P.ux, P.u, P.ux, P.u],
    ["Identity(1,2)*Identity(3,4)", "Identity(1,4)*Identity(2,3)"],
    [L.LL, L.LLx],
    {(0, 0): C.GC_6, (1, 1): C.GC_6},
)
V_7 = Vertex(
    "V_7",
    [P.ux, P.u, P.xdx, P.xd],
    ["Identity(1,2)"],
    [L.SP, L.TT],
    {(0, 0): C.GC_7, (0, 1): C.GC_8},
)
V_8 = Vertex("V_8", [P.tx, P.t, P.g], ["T(3,2,1)"], [L.Dipole], {(0, 0): C.GC_9})
V_9 = Vertex("V_9", [P.tx, P.t, P.g, P.g], ["f(-1,3,4)*T(-1,2,1)"], [L.Dipole2], {(0, 0): C.GC_10})
