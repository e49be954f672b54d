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
LL = Lorentz("LL", [2, 2, 2, 2], "Gamma(-1,2,-2)*ProjM(-2,1)*Gamma(-1,4,-3)*ProjM(-3,3)")
RL = Lorentz("RL", [2, 2, 2, 2], "Gamma(-1,2,-2)*ProjP(-2,1)*Gamma(-1,4,-3)*ProjM(-3,3)")
LLx = Lorentz("LLx", [2, 2, 2, 2], "Gamma(-1,4,-2)*ProjM(-2,1)*Gamma(-1,2,-3)*ProjM(-3,3)")
SP = Lorentz("SP", [2, 2, 2, 2], "Identity(2,1)*Gamma5(4,3)")
TT = Lorentz("TT", [2, 2, 2, 2], "Sigma(-1,-2,2,1)*Sigma(-1,-2,4,3)")
Dipole = Lorentz("Dipole", [2, 2, 3], "P(-1,3)*Gamma(-1,2,-2)*Gamma(3,-2,1) - P(3,3)*Identity(2,1)")
Dipole2 = Lorentz(
    "Dipole2", [2, 2, 3, 3], "Gamma(3,2,-1)*Gamma(4,-1,1) - Metric(3,4)*Identity(2,1)"
)
