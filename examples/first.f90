! A first evolution in Fortran.
module my_input
  use partonflow
  implicit none
contains
  subroutine start(x, xf)
    real(pf_real), intent(in) :: x
    real(pf_real), intent(inout) :: xf(-6:6)
    xf(pf_u) = 5.1072d0 * x**0.8d0 * (1 - x)**3
    xf(pf_d) = 3.06432d0 * x**0.8d0 * (1 - x)**4
    xf(pf_g) = 2.4d0 * x**(-0.1d0) * (1 - x)**5
  end subroutine
end module

program first
  use partonflow
  use my_input
  implicit none
  type(pf_evolver) :: evolver
  type(pf_input) :: input
  type(pf_table) :: table
  real(pf_real) :: value, error
  integer :: status

  call pf_new_evolver('{order: NNLO, alpha_s: {value: 0.118, Q: 91.1876}}', evolver, status); call pf_check(status)
  call pf_new_input(1.4d0, start, input, status); call pf_check(status)
  call pf_evolve(evolver, input, table, status); call pf_check(status)
  if (pf_warnings(table) /= '') print '(2a)', 'warning: ', pf_warnings(table)

  call pf_xf(table, pf_g, 0.01d0, 100d0, value, status); call pf_check(status)
  call pf_error(table, pf_g, 0.01d0, 100d0, error, status); call pf_check(status)
  print '(a, f9.6, a, es7.0)', 'xg = ', value, ' +- ', error
  call pf_structure_function(table, 'F2', 0.01d0, 100d0, value, status); call pf_check(status)
  print '(a, f9.6)', 'F2 = ', value
  call pf_moment(table, 'u_v', 1d0, 100d0, value, error, status); call pf_check(status)
  print '(a, f7.4)', 'up quarks = ', value

  call pf_free(table)
  call pf_free(input)
  call pf_free(evolver)
end program
