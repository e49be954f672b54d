version: 1
abi: 1
process: g g > t t~ g g
kernel: kernel-2m-4g
coupling: -0.7071067811865476
abelian: all
denominator: 512.0
legs_of_sum:
- 3
- 4
- 1
- 2
- 5
- 6
flow_classes:
- g54 g43 > t5 t1~ g32 g21
- g43 g32 > t4 t1~ g21 g0
- g32 g21 > t3 t1~ g0 g0
- g21 g0 > t2 t1~ g0 g0
- g0 g0 > t1 t1~ g0 g0
programs:
- name: flow q g g g g q~
  operations: 2171
- name: flow q g g g q~ | g
  operations: 1643
- name: flow q g g q~ | g | g
  operations: 1761
- name: flow q g q~ | g | g | g
  operations: 2148
- name: flow q q~ | g | g | g | g
  operations: 2148
- name: sum
  operations: 97502
