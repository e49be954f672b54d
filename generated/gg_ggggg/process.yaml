version: 1
abi: 1
process: g g > g g g g g
kernel: kernel-7g
coupling: -0.7071067811865476
abelian: all
denominator: 30720.0
legs_of_sum:
- 1
- 2
- 3
- 4
- 5
- 6
- 7
flow_classes:
- g32 g21 > g17 g76 g65 g54 g43
programs:
- name: flow g g g g g g g
  operations: 5847
- name: sum
  operations: 1577201
