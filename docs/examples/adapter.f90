! Lets `gplmp check --run ./adapter` drive a Fortran code. Put a call to yours in my_G.
program adapter
  use, intrinsic :: iso_fortran_env, only: dp => real64, output_unit
  implicit none
  integer, parameter :: max_weight = 64
  real(dp) :: re(max_weight + 1), im(max_weight + 1)  ! The letters, and then y.
  integer :: side(max_weight + 1), m, i, status

  do
    read (*, *, iostat=status) m, (re(i), im(i), side(i), i = 1, min(m, max_weight) + 1)
    if (status /= 0 .or. m > max_weight) exit
    write (*, *) my_G(cmplx(re(:m), im(:m), dp), side(:m), cmplx(re(m + 1), im(m + 1), dp))
    flush (output_unit)
  end do

contains

  ! An example that is right only at weight 1, for a positive y.
  complex(dp) function my_G(z, side, y)
    complex(dp), intent(in) :: z(:), y
    integer, intent(in) :: side(:)
    if (abs(z(1)) > 0) then
      my_G = log(1 - y / (z(1) + cmplx(0, side(1) * 1e-200_dp, dp)))
    else
      my_G = log(y)
    end if
  end function

end program
