version: 1
abi: 1
process: u u~ > g g g g g
kernel: kernel-2q-5g
coupling: -0.7071067811865476
abelian: all
denominator: 4320.0
legs_of_sum:
- 2
- 1
- 3
- 4
- 5
- 6
- 7
flow_classes:
- u1 u6~ > g65 g54 g43 g32 g21
- u1 u5~ > g54 g43 g32 g21 g0
- u1 u4~ > g43 g32 g21 g0 g0
- u1 u3~ > g32 g21 g0 g0 g0
- u1 u2~ > g21 g0 g0 g0 g0
- u1 u1~ > g0 g0 g0 g0 g0
programs:
- name: flow q g g g g g q~
  operations: 4101
- name: flow q g g g g q~ | g
  operations: 3049
- name: flow q g g g q~ | g | g
  operations: 3000
- name: flow q g g q~ | g | g | g
  operations: 3754
- name: flow q g q~ | g | g | g | g
  operations: 4753
- name: flow q q~ | g | g | g | g | g
  operations: 4753
- name: sum
  operations: 643870
