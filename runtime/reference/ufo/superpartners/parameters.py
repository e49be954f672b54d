from object_library import Parameter

ZERO = Parameter("ZERO", "internal", "real", "0.0", "0")
aS = Parameter("aS", "external", "real", 0.118, "aS", "SMINPUTS", [3])
MSQ = Parameter("MSQ", "external", "real", 300.0, "MSQ", "MASS", [1000002])
MGO = Parameter("MGO", "external", "real", 420.0, "MGO", "MASS", [1000021])
MN1 = Parameter("MN1", "external", "real", -90.0, "MN1", "MASS", [1000022])
WSQ = Parameter("WSQ", "external", "real", 1.5, "WSQ", "DECAY", [1000002])
WGO = Parameter("WGO", "external", "real", 4.0, "WGO", "DECAY", [1000021])
yL = Parameter("yL", "external", "real", 0.4, "yL", "MIX", [1])
yR = Parameter("yR", "external", "real", -0.15, "yR", "MIX", [2])
G = Parameter("G", "internal", "real", "2*cmath.sqrt(cmath.pi*aS)", "G")
