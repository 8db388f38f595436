! The Fortran part of main.cpp.
module loop
  use, intrinsic :: iso_c_binding
  use partonflow
  implicit none
  type(pf_table) :: table
contains
  subroutine fortran_prepare() bind(c)
    type(pf_card) :: card
    integer :: status
    call pf_parse_card('input: {preset: les-houches}', card, status)
    call pf_evolve(card, table, status)
    call pf_check(status)
    call pf_free(card)
  end subroutine

  real(c_double) function fortran_loop(what, count, x, q) bind(c)
    integer(c_int), value :: what, count
    real(c_double), intent(in) :: x(count), q(count)
    real(pf_real) :: xf(-6:6)
    integer :: i, status
    fortran_loop = 0
    do i = 1, count
      if (what == 0) then
        call pf_xf(table, pf_g, x(i), q(i), xf(0), status)
      else if (what == 1) then
        call pf_xf(table, x(i), q(i), xf, status)
      else
        call pf_alpha_s(table, q(i), xf(0), status)
      end if
      if (status == pf_ok) fortran_loop = fortran_loop + xf(0)
    end do
  end function
end module
