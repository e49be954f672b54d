version: 1
abi: 1
process: g g > g g
kernel: kernel-4g
coupling: -0.7071067811865476
abelian: all
denominator: 512.0
legs_of_sum:
- 1
- 2
- 3
- 4
flow_classes:
- g32 g21 > g14 g43
programs:
- name: flow g g g g
  operations: 582
- name: sum
  operations: 1529
