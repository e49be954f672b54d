version: 3
abi: 1
process: u g > ul go
kernel: kernel-1q-1o-1g-1c
coupling: 0.7071067811865476
abelian: all
denominator: 96.0
legs_of_sum:
- 1
- 4
- 2
- 3
fields:
- q~
- o
- g
- c
inputs:
- name: coupling of u~ go ul GC_6
  values:
  - 1.4142135623730951
  - 0.0
  g_s_power: 0
- name: coupling of go go g GC_4
  values:
  - 1.0
  - 0.0
  g_s_power: 0
- name: coupling of g ul~ ul GC_5
  values:
  - 1.0
  - 0.0
  g_s_power: 0
flow_classes:
- u1 g32 > ul3 go21
- u1 g21 > ul3 go32
- u1 g21 > ul2 go0
- u1 g0 > ul2 go21
- u1 g0 > ul1 go0
programs:
- name: flow c o g q~
  operations: 323
- name: flow c g o q~
  operations: 282
- name: flow c o q~ | g
  operations: 252
- name: flow c g q~ | o
  operations: 252
- name: flow c q~ | g | o
  operations: 252
- name: sum
  operations: 625
