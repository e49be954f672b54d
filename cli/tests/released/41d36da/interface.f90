! Uses all of version 1 of the Fortran module, on one point of g g > t t~ g.
program released
  use cfqcd_gg_ttxg, only: cfqcd_legs, cfqcd_evaluate, cfqcd_set_alpha_s, cfqcd_set_mass, &
    cfqcd_mass, cfqcd_error, smatrix
  implicit none
  double precision :: p(0:3, cfqcd_legs, 1), values(3)
  integer :: status

  read (*, *) p
  call cfqcd_evaluate(p, values(1:1))
  call smatrix(p=p(:, :, 1), ans=values(2))
  call cfqcd_set_alpha_s(0.236d0)
  call cfqcd_evaluate(p=p, values=values(3:3), status=status)
  if (status /= 0) error stop "evaluate"
  print "(es25.17)", values

  call cfqcd_set_mass(6, 100d0)
  if (nint(cfqcd_mass(leg=3)) /= 100 .or. nint(cfqcd_mass(2)) /= 0) error stop "mass"
  call cfqcd_evaluate(p, values(1:1), status)
  if (status /= 1 .or. len(cfqcd_error()) == 0) error stop "a bad point"
  call cfqcd_set_mass(pdg=6, mass=0d0, status=status)
  if (status /= 2) error stop "set_mass"
  call cfqcd_set_alpha_s(alpha_s=0d0, status=status)
  if (status /= 2) error stop "set_alpha_s"
end program
