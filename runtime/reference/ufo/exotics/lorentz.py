from object_library import Lorentz

VVV = Lorentz(
    "VVV",
    [3, 3, 3],
    "Metric(1,2)*P(3,1) - Metric(1,2)*P(3,2) + Metric(2,3)*P(1,2) - Metric(2,3)*P(1,3) + Metric(1,3)*P(2,3) - Metric(1,3)*P(2,1)",
)
VVVVs = Lorentz("VVVVs", [3, 3, 3, 3], "Metric(1,4)*Metric(2,3) - Metric(1,3)*Metric(2,4)")
VVVVt = Lorentz("VVVVt", [3, 3, 3, 3], "Metric(1,4)*Metric(2,3) - Metric(1,2)*Metric(3,4)")
VVVVu = Lorentz("VVVVu", [3, 3, 3, 3], "Metric(1,3)*Metric(2,4) - Metric(1,2)*Metric(3,4)")
FFV = Lorentz("FFV", [2, 2, 3], "Gamma(3,2,1)")
FFT = Lorentz(
    "FFT",
    [2, 2, 5],
    "P(1003,1)*Gamma(2003,2,1) - P(1003,2)*Gamma(2003,2,1) + P(2003,1)*Gamma(1003,2,1) - P(2003,2)*Gamma(1003,2,1)",
)
FFVT = Lorentz(
    "FFVT", [2, 2, 3, 5], "Gamma(1004,2,1)*Metric(3,2004) + Gamma(2004,2,1)*Metric(3,1004)"
)
VSS = Lorentz("VSS", [3, 1, 1], "P(1,2) - P(1,3)")
VVSS = Lorentz("VVSS", [3, 3, 1, 1], "Metric(1,2)")
FF = Lorentz("FF", [3, 3, 1], "P(1,2)*P(2,1) - P(-1,1)*P(-1,2)*Metric(1,2)")
FFdual = Lorentz("FFdual", [3, 3, 1], "Epsilon(1,2,-1,-2)*P(-1,1)*P(-2,2)")
FFSL = Lorentz("FFSL", [2, 2, 1], "ProjM(2,1)")
FFSR = Lorentz("FFSR", [2, 2, 1], "ProjP(2,1)")
FFVL = Lorentz("FFVL", [2, 2, 3], "Gamma(3,2,-1)*ProjM(-1,1)")
RRT = Lorentz("RRT", [4, 4, 5], "Identity(2,1)*Metric(1,1003)*Metric(2,2003)")
