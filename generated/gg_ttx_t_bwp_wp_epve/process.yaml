version: 3
abi: 1
process: g g > t t~, (t > b w+, w+ > e+ ve)
kernel: sum-2m-2g
coupling: -0.7071067811865476
abelian: all
denominator: 256.0
legs_of_sum:
- 3
- 4
- 1
- 2
fields:
- q*
- q~
- g
- g
inputs:
- name: mass and width of t
  values:
  - 173.0
  - 1.4915
  g_s_power: 0
legs_of_chain:
- legs:
  - 1
- legs:
  - 2
- legs:
  - 3
  - 4
  - 5
  decay: 2
  waves: 1
- legs:
  - 6
flow_classes:
- g32 g21 > t3 t1~
- g21 g0 > t2 t1~
- g0 g0 > t1 t1~
programs:
- name: sum
  operations: 1319
