from object_library import Coupling

GC_1 = Coupling("GC_1", "-G", {"QCD": 1})
GC_2 = Coupling("GC_2", "complex(0,1)*G**2", {"QCD": 2})
GC_3 = Coupling("GC_3", "complex(0,1)*G", {"QCD": 1})
GC_4 = Coupling("GC_4", "complex(0,1)*kY/4", {"NP": 1})
GC_5 = Coupling("GC_5", "complex(0,1)*G*kY/2", {"NP": 1, "QCD": 1})
GC_6 = Coupling("GC_6", "G", {"QCD": 1})
GC_7 = Coupling("GC_7", "complex(0,1)*kS", {"NP": 1})
GC_8 = Coupling("GC_8", "complex(0,1)*kP", {"NP": 1})
GC_9 = Coupling("GC_9", "complex(0,1)*gQ", {"NP": 1})
GC_10 = Coupling("GC_10", "complex(0,1)*gC", {"NP": 1})
GC_11 = Coupling("GC_11", "complex(0,1)*kY", {"NP": 1})
