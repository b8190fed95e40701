! Written by `gplmp bindings`. Generalised polylogarithms for Fortran: compile gplmp.c too.
!
! Inputs are the exact binary numbers, and each part of a result is the nearest one to the true
! value. Any OpenMP thread may call. Without a status argument, a failure stops the program.

module gplmp
  use, intrinsic :: iso_c_binding, only: c_char, c_int, c_null_char, c_ptr, c_f_pointer, c_loc
  use, intrinsic :: iso_fortran_env, only: dp => real64, qp => real128, error_unit
  implicit none
  private
  public :: G, G_many, gplmp_message, gplmp_stop

  ! With any status but gplmp_ok, the value is NaN and gplmp_message() gives the cause.
  integer, parameter, public :: gplmp_ok = 0, gplmp_bad_input = 1, gplmp_divergent = 2, &
    gplmp_past_limit = 3, gplmp_unconfirmed = 4, gplmp_no_server = 5

  ! G(letters, y [, sides, y_side, status]), for real or complex numbers, double or quad.
  ! A side is +1, -1, or 0 for none.
  interface G
    module procedure G_complex_double, G_real_double, G_complex_quad, G_real_quad
  end interface

  ! call G_many(weights, letters, y, values [, sides, y_sides, statuses]) shares the work.
  ! GPL i is G(letters(1:weights(i), i); y(i)), as in a table that gplmp exports.
  interface G_many
    module procedure G_many_double, G_many_quad
  end interface

  interface
    integer(c_int) function request(bytes, count, weights, numbers, sides, values, statuses) &
        bind(c, name="gplmp_request")
      import :: c_int, c_ptr
      integer(c_int), value :: bytes, count
      integer(c_int), intent(in) :: weights(*), sides(*)
      type(c_ptr), value :: numbers, values
      integer(c_int), intent(out) :: statuses(*)
    end function

    type(c_ptr) function c_message() bind(c, name="gplmp_message")
      import :: c_ptr
    end function

    subroutine abort_with_cause() bind(c, name="gplmp_abort")
    end subroutine

    subroutine gplmp_stop() bind(c, name="gplmp_stop")
    end subroutine
  end interface

contains

  ! The cause of this thread's last failure, padded with blanks.
  character(len=1024) function gplmp_message() result(text)
    character(kind=c_char), pointer :: letters(:)
    integer :: i
    call c_f_pointer(c_message(), letters, [len(text)])
    text = ""
    do i = 1, len(text)
      if (letters(i) == c_null_char) exit
      text(i:i) = letters(i)
    end do
  end function

  subroutine require(condition, problem)
    logical, intent(in) :: condition
    character(len=*), intent(in) :: problem
    if (condition) return
    write (error_unit, "(2a)") "gplmp: ", problem
    flush (error_unit)
    error stop 2
  end subroutine

  ! The part of G_many that is the same for both kinds. `numbers` is ready for gplmp.c.
  subroutine ask(bytes, weights, numbers, values, sides, y_sides, statuses)
    integer, intent(in) :: bytes, weights(:)
    type(c_ptr), intent(in) :: numbers, values
    integer, intent(in), optional :: sides(:, :), y_sides(:)
    integer, intent(out), optional :: statuses(:)
    integer(c_int), allocatable :: all_sides(:), found(:)
    integer :: i, last, n
    n = size(weights)
    if (present(sides)) call require(size(sides, 1) >= maxval(weights) .and. size(sides, 2) == n, &
      "there must be a side for each letter")
    if (present(y_sides)) call require(size(y_sides) == n, "there must be a side for each y")
    if (present(statuses)) call require(size(statuses) == n, "there must be a status for each GPL")
    allocate (all_sides(sum(weights) + n), found(n))
    all_sides = 0
    last = 0
    do i = 1, n
      if (present(sides)) all_sides(last + 1:last + weights(i)) = sides(1:weights(i), i)
      last = last + weights(i) + 1
      if (present(y_sides)) all_sides(last) = y_sides(i)
    end do
    i = request(int(bytes, c_int), int(n, c_int), int(weights, c_int), numbers, all_sides, values, found)
    if (present(statuses)) then
      statuses = found
    else if (i /= gplmp_ok) then
      call abort_with_cause()
    end if
  end subroutine

  ! From here on in double precision, and then the same in quad.

  subroutine G_many_double(weights, letters, y, values, sides, y_sides, statuses)
    integer, intent(in) :: weights(:)
    complex(dp), intent(in) :: letters(:, :), y(:)
    complex(dp), intent(out) :: values(:)
    integer, intent(in), optional :: sides(:, :), y_sides(:)
    integer, intent(out), optional :: statuses(:)
    complex(dp), allocatable, target :: numbers(:), found(:)
    integer :: i, last
    call require(all([size(letters, 2), size(y), size(values)] == size(weights)) .and. &
      all(weights >= 0 .and. weights <= size(letters, 1)), "the arrays do not fit the weights")
    if (size(weights) == 0) return
    allocate (numbers(sum(weights) + size(weights)), found(size(weights)))
    last = 0
    do i = 1, size(weights)
      numbers(last + 1:last + weights(i)) = letters(1:weights(i), i)
      last = last + weights(i) + 1
      numbers(last) = y(i)
    end do
    call ask(storage_size(y) / 16, weights, c_loc(numbers), c_loc(found), sides, y_sides, statuses)
    values = found
  end subroutine

  complex(dp) function G_complex_double(letters, y, sides, y_side, status) result(value)
    complex(dp), intent(in) :: letters(:), y
    integer, intent(in), optional :: sides(:), y_side
    integer, intent(out), optional :: status
    complex(dp) :: values(1)
    integer :: all_sides(size(letters), 1), y_sides(1), statuses(1)
    all_sides = 0
    y_sides = 0
    if (present(sides)) call require(size(sides) == size(letters), "there must be a side for each letter")
    if (present(sides)) all_sides(:, 1) = sides
    if (present(y_side)) y_sides = y_side
    call G_many([size(letters)], reshape(letters, [size(letters), 1]), [y], values, all_sides, &
      y_sides, statuses)
    if (present(status)) status = statuses(1)
    if (.not. present(status) .and. statuses(1) /= gplmp_ok) call abort_with_cause()
    value = values(1)
  end function

  complex(dp) function G_real_double(letters, y, sides, y_side, status) result(value)
    real(dp), intent(in) :: letters(:), y
    integer, intent(in), optional :: sides(:), y_side
    integer, intent(out), optional :: status
    value = G(cmplx(letters, kind=dp), cmplx(y, kind=dp), sides, y_side, status)
  end function

end module gplmp

! The interface of handyG (Naterop, Signer, Ulrich, arXiv:1909.01656), so that a program written for
! it can be linked against gplmp instead. It is quad if default reals are, and else double.
module handyG
  use, intrinsic :: iso_fortran_env, only: int8, real64, real128, error_unit
  use gplmp, only: oracle => G
  implicit none
  private
  public :: prec, inum, di0, izero, G, toinum, tocmplx, set_options, GPLopts, clearcache
  public :: real, aimag, abs

  integer, parameter :: prec = merge(real128, real64, kind(1.0) == real128)

  type inum
    complex(prec) :: c
    integer(int8) :: i0
  end type

  integer(int8), parameter :: di0 = 1
  type(inum), parameter :: izero = inum((0, 0), di0)

  interface G
    module procedure flat, flat_real, flat_complex
    module procedure condensed, condensed_real, condensed_complex
    module procedure with_y, with_y_integer, with_y_real, with_y_complex
  end interface

  interface toinum
    module procedure from_integer, from_real, from_complex
  end interface

  interface GPLopts
    module procedure set_options
  end interface

  interface real
    module procedure real_part
  end interface

  interface aimag
    module procedure imaginary_part
  end interface

  interface abs
    module procedure modulus
  end interface

contains

  ! The options tune handyG's accuracy, and its cache needs emptying. Here every result is right to
  ! the last place and no cache grows, so both routines are accepted and have nothing to change.
  ! The second argument is LiInf in the paper, and Lidel in later versions.
  subroutine set_options(MPLdel, LiInf, hCircle, Lidel)
    real(prec), intent(in), optional :: MPLdel, hCircle, Lidel
    class(*), intent(in), optional :: LiInf
    if (present(MPLdel) .or. present(LiInf) .or. present(hCircle) .or. present(Lidel)) return
  end subroutine

  subroutine clearcache()
  end subroutine

  ! A number off the real axis has the sign of its imaginary part, whatever s is.
  elemental type(inum) function from_complex(z, s) result(x)
    complex(prec), intent(in) :: z
    integer(int8), intent(in), optional :: s
    x = inum(z, di0)
    if (present(s)) x%i0 = s
    if (aimag(z) > 0) x%i0 = 1
    if (aimag(z) < 0) x%i0 = -1
  end function

  elemental type(inum) function from_real(z, s) result(x)
    real(prec), intent(in) :: z
    integer(int8), intent(in), optional :: s
    x = from_complex(cmplx(z, kind=prec), s)
  end function

  elemental type(inum) function from_integer(z, s) result(x)
    integer, intent(in) :: z
    integer(int8), intent(in), optional :: s
    x = from_complex(cmplx(z, kind=prec), s)
  end function

  elemental complex(prec) function tocmplx(z)
    type(inum), intent(in) :: z
    tocmplx = z%c
  end function

  elemental real(prec) function real_part(z)
    type(inum), intent(in) :: z
    real_part = real(z%c)
  end function

  elemental real(prec) function imaginary_part(z)
    type(inum), intent(in) :: z
    imaginary_part = aimag(z%c)
  end function

  elemental real(prec) function modulus(z)
    type(inum), intent(in) :: z
    modulus = abs(z%c)
  end function

  complex(prec) function flat(z_flat, y)
    type(inum), intent(in) :: z_flat(:), y
    integer :: turn
    ! For a complex y, handyG's side belongs to z/y, and gplmp's to z.
    turn = merge(-1, 1, abs(aimag(y%c)) > 0 .and. real(y%c) < 0)
    flat = oracle(tocmplx(z_flat), y%c, turn * merge(-1, 1, z_flat%i0 < 0), merge(-1, 1, y%i0 < 0))
  end function

  complex(prec) function flat_real(z_flat, y)
    real(prec), intent(in) :: z_flat(:), y
    flat_real = flat(toinum(z_flat), toinum(y))
  end function

  complex(prec) function flat_complex(z_flat, y)
    complex(prec), intent(in) :: z_flat(:), y
    flat_complex = flat(toinum(z_flat), toinum(y))
  end function

  subroutine refuse(problem)
    character(len=*), intent(in) :: problem
    write (error_unit, "(2a)") "gplmp: ", problem
    flush (error_unit)
    error stop 2
  end subroutine

  complex(prec) function condensed(m, z, y)
    integer, intent(in) :: m(:)
    type(inum), intent(in) :: z(:), y
    type(inum), allocatable :: letters(:)
    integer :: i
    if (size(m) /= size(z) .or. any(m < 1)) call refuse("each letter needs a weight of at least 1")
    allocate (letters(sum(m)))
    letters = izero
    do i = 1, size(m)
      letters(sum(m(1:i))) = z(i)
    end do
    condensed = flat(letters, y)
  end function

  complex(prec) function condensed_real(m, z, y)
    integer, intent(in) :: m(:)
    real(prec), intent(in) :: z(:), y
    condensed_real = condensed(m, toinum(z), toinum(y))
  end function

  complex(prec) function condensed_complex(m, z, y)
    integer, intent(in) :: m(:)
    complex(prec), intent(in) :: z(:), y
    condensed_complex = condensed(m, toinum(z), toinum(y))
  end function

  ! The letters and then y, in one array.
  complex(prec) function with_y(z)
    type(inum), intent(in) :: z(:)
    if (size(z) == 0) call refuse("the argument is missing")
    with_y = flat(z(1:size(z) - 1), z(size(z)))
  end function

  complex(prec) function with_y_integer(z)
    integer, intent(in) :: z(:)
    with_y_integer = with_y(toinum(z))
  end function

  complex(prec) function with_y_real(z)
    real(prec), intent(in) :: z(:)
    with_y_real = with_y(toinum(z))
  end function

  complex(prec) function with_y_complex(z)
    complex(prec), intent(in) :: z(:)
    with_y_complex = with_y(toinum(z))
  end function

end module handyG
