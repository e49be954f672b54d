version: 1
abi: 1
process: u d > u d g
kernel: kernel-2q-2q-1g
coupling: -0.7071067811865476
abelian: all
denominator: 36.0
legs_of_sum:
- 4
- 2
- 3
- 1
- 5
flow_classes:
- u1 d2 > u3 d1 g32
- u1 d3 > u3 d2 g21
- u1 d3 > u2 d3 g21
- u1 d2 > u1 d3 g32
- u1 d2 > u2 d1 g0
- u1 d2 > u1 d2 g0
programs:
- name: flow q q~ q g q~
  operations: 715
- name: flow q g q~ | q q~
  operations: 572
- name: flow q q~ q q~ | g
  operations: 919
- name: flow q q~ | q q~ | g
  operations: 919
- name: sum
  operations: 1364
