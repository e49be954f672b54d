version: 3
abi: 1
process: w+ > e+ ve
kernel: flows-0g-2f-1v
coupling: -0.7071067811865476
abelian: all
denominator: 1.0
legs_of_sum:
- 3
- 2
- 1
fields:
- f1
- f2~
- v*
inputs:
- name: coupling of ve e- w+ GWF QED
  values:
  - 0.6532329303475801
  - 0.0
  g_s_power: -1
- name: mass and width of w-
  values:
  - 80.41900244575616
  - 2.0476
  g_s_power: 0
legs_of_chain:
- legs:
  - 4
  - 5
- legs:
  - 4
- legs:
  - 5
flow_classes:
- w+ > e+ ve
programs:
- name: flow
  operations: 146
