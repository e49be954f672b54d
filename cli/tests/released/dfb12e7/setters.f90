! Changes inputs of u u~ > w+ w-, and reads a point. It prints SMATRIX, the batch call, and the
! W mass as a parameter and as that of a leg.
program setters
  use cfqcd_uux_wpwm
  implicit none
  double precision :: p(0:3, cfqcd_legs, 1), values(2)
  character(8) :: padded = "gf"
  integer :: status

  read (*, *) p
  call cfqcd_set_mass(23, 93d0)
  call cfqcd_set_width(23, 3d0)
  call cfqcd_set_parameter(padded, 1.2d-5)
  call cfqcd_set_parameter("GF", 0d0, status)
  if (status /= 2) error stop 3
  call smatrix(p, values(1))
  call cfqcd_evaluate(p, values(2:2))
  print "(es25.17)", values, cfqcd_parameter("WMASS"), cfqcd_mass(3)
end program
