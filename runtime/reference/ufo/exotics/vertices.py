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
V_4 = Vertex("V_4", [P.ux, P.u, P.y], ["Identity(1,2)"], [L.FFT], {(0, 0): C.GC_4})
V_5 = Vertex("V_5", [P.ex, P.e, P.y], ["1"], [L.FFT], {(0, 0): C.GC_4})
V_6 = Vertex("V_6", [P.ux, P.u, P.g, P.y], ["T(3,2,1)"], [L.FFVT], {(0, 0): C.GC_5})
V_7 = Vertex("V_7", [P.g, P.s8, P.s8], ["f(1,2,3)"], [L.VSS], {(0, 0): C.GC_6})
V_8 = Vertex(
    "V_8",
    [P.g, P.g, P.s8, P.s8],
    ["f(-1,1,3)*f(2,4,-1)", "f(-1,1,4)*f(2,3,-1)"],
    [L.VVSS],
    {(0, 0): C.GC_2, (1, 0): C.GC_2},
)
V_9 = Vertex(
    "V_9", [P.g, P.g, P.s8], ["d(1,2,3)"], [L.FF, L.FFdual], {(0, 0): C.GC_7, (0, 1): C.GC_8}
)
V_10 = Vertex(
    "V_10", [P.ux, P.u, P.s8], ["T(3,2,1)"], [L.FFSL, L.FFSR], {(0, 0): C.GC_9, (0, 1): C.GC_9}
)
V_11 = Vertex("V_11", [P.ux, P.u, P.cv], ["T(3,2,1)"], [L.FFVL], {(0, 0): C.GC_10})
V_12 = Vertex("V_12", [P.ux, P.ex, P.lq], ["Identity(1,3)"], [L.FFVL], {(0, 0): C.GC_9})
V_13 = Vertex("V_13", [P.e, P.u, P.lqx], ["Identity(2,3)"], [L.FFVL], {(0, 0): C.GC_9})
V_14 = Vertex("V_14", [P.g, P.lqx, P.lq], ["T(1,3,2)"], [L.VVV], {(0, 0): C.GC_3})
V_15 = Vertex("V_15", [P.u, P.u, P.sixx], ["K6(3,1,2)"], [L.FFSR], {(0, 0): C.GC_9})
V_16 = Vertex("V_16", [P.ux, P.ux, P.six], ["K6Bar(3,1,2)"], [L.FFSL], {(0, 0): C.GC_9})
V_17 = Vertex("V_17", [P.gv, P.gv, P.y], ["1"], [L.RRT], {(0, 0): C.GC_11})
