version: 3
abi: 1
process: t > b w+
kernel: flows-2q-0g-1v
coupling: -0.7071067811865476
abelian: all
denominator: 3.0
legs_of_sum:
- 2
- 1
- 3
fields:
- q1
- q2~*
- v*
inputs:
- name: coupling of t b w+ GWF QED
  values:
  - 0.6532329303475801
  - -0.0
  g_s_power: -1
- name: mass and width of t~
  values:
  - 173.0
  - 1.4915
  g_s_power: 0
- name: mass and width of w+
  values:
  - 80.41900244575616
  - 2.0476
  g_s_power: 0
legs_of_chain:
- legs:
  - 3
  - 4
  - 5
- legs:
  - 3
- legs:
  - 4
  - 5
  decay: 1
  waves: 1
flow_classes:
- t1 > b1 w+
programs:
- name: flow q1 q2~*
  operations: 89
