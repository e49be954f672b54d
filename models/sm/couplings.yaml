version: 2

parameters:
  AEWM1: 132.507 # 1/alpha
  GF: 1.16639e-5 # in 1/GeV^2
  # Wolfenstein's parameters of the quark mixing
  LAMWS: 0
  AWS: 0
  RHOWS: 0
  ETAWS: 0
  # Derived
  EE: sqrt(4 * pi / AEWM1)
  CW: WMASS / ZMASS
  SW: sqrt(1 - CW^2)
  VEV: 2 * WMASS * SW / EE
  GWL: EE / (sqrt(2) * SW)

# In GeV, by the names in particles.dat.
masses:
  ZMASS: 91.188
  WMASS: sqrt(ZMASS^2 / 2 + sqrt(ZMASS^4 / 4 - pi * ZMASS^2 / (AEWM1 * sqrt(2) * GF)))
  HMASS: 125
  TMASS: 173
  DMASS: 0
  UMASS: 0
  SMASS: 0
  CMASS: 0
  BMASS: 0
  EMASS: 0
  VEMASS: 0
  MUMASS: 0
  VMMASS: 0
  TAMASS: 0
  VTMASS: 0

widths:
  ZWIDTH: 2.441404
  WWIDTH: 2.0476
  HWIDTH: 6.382339e-3
  TWIDTH: 1.4915

# One value, or the left and the right coupling. G and GG are those of QCD, and need none.
couplings:
  # The photon has -e Q.
  GAD: EE / 3
  GAU: -2 * EE / 3
  GAL: EE
  # The Z boson has -e (T3 - Q SW^2) / (SW CW).
  GZD: [EE * (1/2 - SW^2 / 3) / (SW * CW), -EE * SW / (3 * CW)]
  GZU: [-EE * (1/2 - 2 * SW^2 / 3) / (SW * CW), 2 * EE * SW / (3 * CW)]
  GZL: [EE * (1/2 - SW^2) / (SW * CW), -EE * SW / CW]
  GZN: [-EE / (2 * SW * CW), 0]
  GWF: [-GWL, 0]
  # Quarks have that times their mixing, which stops at LAMWS^3.
  GWUD: [-GWL * (1 - LAMWS^2 / 2), 0]
  GWUS: [-GWL * LAMWS, 0]
  GWUB: [-GWL * AWS * LAMWS^3 * (RHOWS - I * ETAWS), 0]
  GWCD: [GWL * LAMWS, 0]
  GWCS: [-GWL * (1 - LAMWS^2 / 2), 0]
  GWCB: [-GWL * AWS * LAMWS^2, 0]
  GWTD: [-GWL * AWS * LAMWS^3 * (1 - RHOWS - I * ETAWS), 0]
  GWTS: [GWL * AWS * LAMWS^2, 0]
  # The Higgs boson has -m / v.
  GHD: -DMASS / VEV
  GHU: -UMASS / VEV
  GHS: -SMASS / VEV
  GHC: -CMASS / VEV
  GHB: -BMASS / VEV
  GHT: -TMASS / VEV
  GHE: -EMASS / VEV
  GHVE: -VEMASS / VEV
  GHMU: -MUMASS / VEV
  GHVM: -VMMASS / VEV
  GHTA: -TAMASS / VEV
  GHVT: -VTMASS / VEV
  # Gauge bosons. Two W bosons and two neutral ones have the product with a minus sign.
  GW: EE / SW
  GWWA: EE
  GWWZ: EE * CW / SW
  NWWA: -EE
  NWWZ: -EE * CW / SW
  # The Higgs boson and other bosons. A second Higgs boson adds GH.
  GWWH: 2 * WMASS^2 / VEV
  GZZH: 2 * ZMASS^2 / VEV
  GHHH: -3 * HMASS^2 / VEV
  GH: 1 / VEV
