version: 2
abi: 1
process: g g > t t~ h
kernel: kernel-2m-2g-1s
coupling: -0.7071067811865476
abelian: all
denominator: 256.0
legs_of_sum:
- 3
- 4
- 1
- 2
- 5
fields:
- q
- q~
- g
- g
- s
inputs:
- name: coupling of t t h GHT QED
  values:
  - 0.9936661458150067
  - -0.0
  g_s_power: -1
flow_classes:
- g32 g21 > t3 t1~ h
- g21 g0 > t2 t1~ h
- g0 g0 > t1 t1~ h
programs:
- name: flow q g g q~
  operations: 733
- name: flow q g q~ | g
  operations: 822
- name: flow q q~ | g | g
  operations: 822
- name: sum
  operations: 2378
