! A program written for handyG. It reads requests of the line protocol, and prints the seconds that
! G takes over them, warm. Each round starts from an empty cache, as a fresh point would.
program relinked
  use, intrinsic :: iso_fortran_env, only: int8, int64
  use handyG, only: G, clearcache, inum, prec
  implicit none
  integer, parameter :: most_cases = 20000, most_weight = 8, rounds = 3
  type(inum), save :: z(most_weight + 1, most_cases)
  complex(prec), volatile :: value
  real(prec) :: re(most_weight + 1), im(most_weight + 1)
  integer :: weights(most_cases), sides(most_weight + 1), count, m, i, round, status
  integer(int64) :: start, finish, rate

  do count = 0, most_cases - 1
    read (*, *, iostat=status) m, (re(i), im(i), sides(i), i = 1, min(m, most_weight) + 1)
    if (status /= 0) exit
    if (m > most_weight) error stop "the weight is too high"
    weights(count + 1) = m
    do i = 1, m + 1
      z(i, count + 1) = inum(cmplx(re(i), im(i), prec), merge(-1_int8, 1_int8, sides(i) < 0))
    end do
  end do

  do round = 1, rounds
    call clearcache()
    call system_clock(start, rate)
    do i = 1, count
      value = G(z(1:weights(i), i), z(weights(i) + 1, i))
    end do
    call system_clock(finish)
  end do
  print *, real(finish - start, prec) / rate
end program
