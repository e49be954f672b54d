C     A program as it is written for MadGraph's standalone output. It
C     prints the value of a point of five legs, and then the value with
C     the coupling G of coupl.inc set to 2.
      PROGRAM DRIVER
      IMPLICIT NONE
      INTEGER NEXTERNAL
      PARAMETER (NEXTERNAL=5)
      REAL*8 P(0:3,NEXTERNAL), ANS, G
      COMMON/STRONG/ G
      READ(*,*) P
      CALL SMATRIX(P, ANS)
      WRITE(*,'(ES25.17)') ANS
      G = 2D0
      CALL SMATRIX(P, ANS)
      WRITE(*,'(ES25.17)') ANS
      END
