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
VSS = Lorentz("VSS", [3, 1, 1], "P(1,2) - P(1,3)")
VVSS = Lorentz("VVSS", [3, 3, 1, 1], "Metric(1,2)")
FFSR = Lorentz("FFSR", [2, 2, 1], "ProjP(2,1)")
FFSL = Lorentz("FFSL", [2, 2, 1], "ProjM(2,1)")
