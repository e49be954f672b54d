! Reads a point of eight legs, and prints its value.
program chain
  implicit none
  double precision :: momenta(0:3, 8), value
  read (*, *) momenta
  call smatrix(momenta, value)
  print '(es25.17)', value
end program
