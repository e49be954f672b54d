! Reads one point of g g > t t~ g and one of u u > u u g, and prints the first value, the top mass,
! and the second value. Then it fails twice: with a status, and without.
program batch
  use cfqcd_gg_ttxg
  use cfqcd_uu_uug, only: evaluate_quarks => cfqcd_evaluate
  implicit none
  double precision :: p(0:3, cfqcd_legs, 2), values(2)
  integer :: status

  read (*, *) p
  call cfqcd_evaluate(p(:, :, 1:1), values(1:1))
  call evaluate_quarks(p(:, :, 2:2), values(2:2))
  print "(es25.17)", values(1), cfqcd_mass(3), values(2)

  call cfqcd_set_mass(6, 0d0, status)
  if (status /= 2 .or. index(cfqcd_error(), "--mass t=0") == 0) error stop 3
  call cfqcd_evaluate(p, values)
end program
