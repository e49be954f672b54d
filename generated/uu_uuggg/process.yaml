version: 1
abi: 1
process: u u > u u g g g
kernel: kernel-4q-3g
coupling: -0.7071067811865476
abelian: all
denominator: 432.0
legs_of_sum:
- 3
- 1
- 4
- 2
- 5
- 6
- 7
flow_classes:
- u1 u2 > u5 u1 g54 g43 g32
- u1 u3 > u5 u2 g54 g43 g21
- u1 u4 > u5 u3 g54 g32 g21
- u1 u5 > u5 u4 g43 g32 g21
- u1 u5 > u4 u5 g43 g32 g21
- u1 u4 > u3 u5 g32 g21 g54
- u1 u2 > u4 u1 g43 g32 g0
- u1 u3 > u2 u5 g21 g54 g43
- u1 u3 > u4 u2 g43 g21 g0
- u1 u2 > u1 u5 g54 g43 g32
- u1 u4 > u4 u3 g32 g21 g0
- u1 u4 > u3 u4 g32 g21 g0
- u1 u3 > u2 u4 g21 g43 g0
- u1 u2 > u3 u1 g32 g0 g0
- u1 u2 > u1 u4 g43 g32 g0
- u1 u3 > u3 u2 g21 g0 g0
- u1 u3 > u2 u3 g21 g0 g0
- u1 u2 > u1 u3 g32 g0 g0
- u1 u2 > u2 u1 g0 g0 g0
- u1 u2 > u1 u2 g0 g0 g0
programs:
- name: flow q g q~ q g g q~
  operations: 2922
- name: flow q q~ q g g g q~
  operations: 2878
- name: flow q g g g q~ | q q~
  operations: 1761
- name: flow q g g q~ | q g q~
  operations: 1235
- name: flow q g q~ q g q~ | g
  operations: 3695
- name: flow q q~ q g g q~ | g
  operations: 3438
- name: flow q g g q~ | q q~ | g
  operations: 2346
- name: flow q g q~ | q g q~ | g
  operations: 2097
- name: flow q q~ q g q~ | g | g
  operations: 4687
- name: flow q g q~ | q q~ | g | g
  operations: 3843
- name: flow q q~ q q~ | g | g | g
  operations: 6223
- name: flow q q~ | q q~ | g | g | g
  operations: 6223
- name: sum
  operations: 317315
