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
V_4 = Vertex("V_4", [P.go, P.go, P.g], ["f(3,2,1)"], [L.FFV], {(0, 0): C.GC_4})
V_5 = Vertex("V_5", [P.g, P.sqx, P.sq], ["T(1,3,2)"], [L.VSS], {(0, 0): C.GC_5})
V_6 = Vertex(
    "V_6",
    [P.g, P.g, P.sqx, P.sq],
    ["T(1,-1,3)*T(2,4,-1)", "T(1,4,-1)*T(2,-1,3)"],
    [L.VVSS],
    {(0, 0): C.GC_2, (1, 0): C.GC_2},
)
V_7 = Vertex("V_7", [P.ux, P.go, P.sq], ["T(2,3,1)"], [L.FFSR], {(0, 0): C.GC_6})
V_8 = Vertex("V_8", [P.go, P.u, P.sqx], ["T(1,2,3)"], [L.FFSL], {(0, 0): C.GC_6})
V_9 = Vertex(
    "V_9", [P.ux, P.n1, P.sq], ["Identity(1,3)"], [L.FFSR, L.FFSL], {(0, 0): C.GC_7, (0, 1): C.GC_8}
)
V_10 = Vertex(
    "V_10",
    [P.n1, P.u, P.sqx],
    ["Identity(2,3)"],
    [L.FFSL, L.FFSR],
    {(0, 0): C.GC_7, (0, 1): C.GC_8},
)
