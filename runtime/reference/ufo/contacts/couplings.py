from object_library import Coupling

GC_1 = Coupling("GC_1", "-G", {"QCD": 1})
GC_2 = Coupling("GC_2", "complex(0,1)*G**2", {"QCD": 2})
GC_3 = Coupling("GC_3", "complex(0,1)*G", {"QCD": 1})
GC_4 = Coupling("GC_4", "complex(0,1)*cV1/Lam**2", {"NP": 1})
GC_5 = Coupling("GC_5", "complex(0,1)*cV8/Lam**2", {"NP": 1})
GC_6 = Coupling("GC_6", "2*complex(0,1)*cUU/Lam**2", {"NP": 1})
GC_7 = Coupling("GC_7", "cX/Lam**2", {"NP": 1})
GC_8 = Coupling("GC_8", "complex(0,1)*cT/Lam**2", {"NP": 1})
GC_9 = Coupling("GC_9", "complex(0,1)*G*cDip*MT/Lam**2", {"NP": 1, "QCD": 1})
GC_10 = Coupling("GC_10", "G**2*cDip*MT/Lam**2", {"NP": 1, "QCD": 2})
