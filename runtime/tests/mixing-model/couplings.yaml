# The last lines of the Standard Model's section `couplings`.
  TPZ: [0.21, -0.13]
  TPW: [0.3 + 0.1 * i, 0.05 - 0.2 * i]
  MIXZ: [0.17 - 0.23 * i, -0.11 + 0.07 * i]
  MIXH: [0.31 + 0.19 * i, 0.08 - 0.27 * i]
  RIGHT: [0, 0.35 + 0.2 * i]
  VWX: 40 - 25 * i
  ODD: [0.2 + 0.3 * i, 0.2 - 0.3 * i]
  GGX: 2e-4
