from object_library import Coupling

GC_1 = Coupling("GC_1", "-G", {"QCD": 1})
GC_2 = Coupling("GC_2", "complex(0,1)*G**2", {"QCD": 2})
GC_3 = Coupling("GC_3", "complex(0,1)*G", {"QCD": 1})
GC_4 = Coupling("GC_4", "G", {"QCD": 1})
GC_5 = Coupling("GC_5", "-complex(0,1)*G", {"QCD": 1})
GC_6 = Coupling("GC_6", "-complex(0,1)*G*cmath.sqrt(2)", {"QCD": 1})
GC_7 = Coupling("GC_7", "complex(0,1)*yL", {"QED": 1})
GC_8 = Coupling("GC_8", "complex(0,1)*yR", {"QED": 1})
