! Built with -ffpe-trap. It prints the value of one point of u u~ > g g, and then the status and
! the values of a batch in which that point stands among bad ones.
program traps
  use cfqcd_uux_gg
  use, intrinsic :: ieee_arithmetic
  implicit none
  double precision :: p(0:3, 4, 6), values(6), ans, nan
  integer :: status
  logical :: halts

  read (*, *) p(:, :, 1)
  call smatrix(p(:, :, 1), ans)
  call cfqcd_evaluate(p(:, :, 1:1), values(1:1))
  print "(es25.17)", ans, values(1)

  nan = transfer(-1_8, nan)
  p(:, :, 2:) = spread(p(:, :, 1), 3, 5)
  p(:, :, 1) = 0
  p(:, 3:4, 2) = p(:, 1:2, 2)
  p(1, 3, 3) = nan
  p(:, 3, 4) = 1d300
  p(0, 4, 5) = 7
  call cfqcd_evaluate(p, values, status)
  print "(i2, 6es25.16e3)", status, values
  call cfqcd_evaluate(p(:, :, 1:2), values(1:2))
  call cfqcd_set_alpha_s(nan, status)
  call cfqcd_set_mass(6, nan, status)

  call ieee_get_halting_mode(ieee_invalid, halts)
  if (.not. halts) error stop "the traps are off"
end program
