version: 2
abi: 1
process: u u~ > e+ e- g g
kernel: kernel-2q-2g-2f
coupling: -0.7071067811865476
abelian: all
denominator: 72.0
legs_of_sum:
- 2
- 1
- 5
- 6
- 4
- 3
fields:
- q
- q~
- g
- g
- f
- f~
inputs:
- name: coupling of u u a GAU QED
  values:
  - 0.2903415961472492
  - -0.0
  g_s_power: -1
- name: coupling of u u z GZU QED
  values:
  - 0.3685546980173259
  - -0.0
  g_s_power: -1
- name: coupling of u u z GZU QED
  values:
  - -0.15520500432128004
  - 0.0
  g_s_power: -1
- name: coupling of e- e- a GAL QED
  values:
  - -0.4355123942208738
  - 0.0
  g_s_power: -1
- name: coupling of e- e- z GZL QED
  values:
  - -0.29095219585668586
  - 0.0
  g_s_power: -1
- name: coupling of e- e- z GZL QED
  values:
  - 0.23280750648192006
  - -0.0
  g_s_power: -1
- name: mass and width of z
  values:
  - 91.188
  - 2.441404
  g_s_power: 0
flow_classes:
- u1 u3~ > e+ e- g32 g21
- u1 u2~ > e+ e- g21 g0
- u1 u1~ > e+ e- g0 g0
programs:
- name: flow q g g q~
  operations: 981
- name: flow q g q~ | g
  operations: 1082
- name: flow q q~ | g | g
  operations: 1082
- name: sum
  operations: 2046
