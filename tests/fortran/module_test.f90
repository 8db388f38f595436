! Calls every procedure of the module, and stops at the first result that is wrong.
module inputs
  use partonflow
  implicit none
contains
  subroutine partons(x, xf)
    real(pf_real), intent(in) :: x
    real(pf_real), intent(inout) :: xf(-6:6)
    xf(pf_u) = 5.1072d0 * x**0.8d0 * (1 - x)**3
    xf(pf_ubar) = 0.1d0 * (1 - x)**7
    xf(pf_g) = 1.7d0 * x**(-0.1d0) * (1 - x)**5
  end subroutine

  subroutine doubled(x, xf)
    real(pf_real), intent(in) :: x
    real(pf_real), intent(inout) :: xf(-6:6)
    call partons(x, xf)
    xf = 2 * xf
  end subroutine

  real(pf_real) function photon(x)
    real(pf_real), intent(in) :: x
    photon = 0.01d0 * (1 - x)**4
  end function
end module

program module_test
  use, intrinsic :: ieee_arithmetic, only: ieee_is_nan
  use partonflow
  use inputs
  implicit none
  character(*), parameter :: card_text = '{theory: {order: LO}, structure_functions: {target: neutron}, input: {Q: 2, '// &
    'formula: {u: 5.1072 * x^0.8 * (1-x)^3, ubar: 0.1 * (1-x)^7, g: 1.7 * x^-0.1 * (1-x)^5}}}'
  type(pf_options), parameter :: ranges = pf_options(accuracy=1d-5, x_min=1d-5, q_max=100d0)
  real(pf_real), parameter :: x(2) = [0.01d0, 0.3d0], q(2) = [10d0, 50d0]
  type(pf_evolver) :: evolver
  type(pf_input) :: input
  type(pf_table) :: table
  real(pf_real) :: wanted(-6:6)
  integer :: status

  call pf_new_evolver('{order: NLO}', evolver, status, ranges); call pf_check(status)
  call pf_new_input(2d0, partons, input, status, nf=4); call pf_check(status)
  call pf_evolve(evolver, input, table, status); call pf_check(status)
  call pf_xf(table, x(1), q(1), wanted, status); call pf_check(status)
  call test_look_ups()
  call test_cards()
  call test_operators()
  call test_structure_functions()
  call test_other_inputs()
  call test_failures()
  call pf_free(table); call pf_free(table); call pf_free(input); call pf_free(evolver)
  print '(a, 1x, es24.16)', pf_version(), wanted(pf_g)

contains

  subroutine expect(is_true, what)
    logical, intent(in) :: is_true
    character(*), intent(in) :: what
    if (.not. is_true) error stop what
  end subroutine

  subroutine expect_near(got, want, what)
    real(pf_real), intent(in) :: got, want
    character(*), intent(in) :: what
    call pf_check(status)
    call expect(abs(got - want) < 3d-5 * abs(want), what)
  end subroutine

  subroutine test_look_ups()
    real(pf_real) :: value, error, start(-6:6), many(-6:6, 2)
    type(pf_options) :: covered
    start = 0
    call partons(x(1), start)
    call pf_xf(table, pf_ubar, x(1), 2d0, value, status); call expect_near(value, start(pf_ubar), 'the start')
    call pf_xf(table, x, q, many, status); call expect_near(many(pf_u, 1), wanted(pf_u), 'many points')
    call pf_xf(table, x(1), 4.92d0, start, status, nf=4); call expect(status == pf_ok .and. abs(start(pf_b)) < 1d-12, 'nf')
    call pf_error(table, pf_g, x(1), q(1), error, status); call expect(error > 0 .and. error < 1d-4, 'the error')
    call pf_alpha_s(table, 91.1876d0, value, status); call expect_near(value, 0.118d0, 'alpha_s')
    call pf_moment(table, 'ubar', 3d0, 2d0, value, error, status); call expect_near(value, 0.1d0 / 72, 'a moment')
    call pf_luminosity(table, 'gg', 50d0, 1d3, value, error, status); call expect(value > 1d3 * error, 'a luminosity')
    call pf_coverage(table, covered, status); call expect_near(covered%q_max, 100d0, 'the coverage')
    call expect(pf_warnings(table) == '' .and. covered%accuracy < 1d-5, 'the accuracy')
  end subroutine

  subroutine test_cards()
    type(pf_card) :: card, loaded
    type(pf_evolver) :: its_evolver
    type(pf_input) :: its_input
    type(pf_table) :: tables(2)
    real(pf_real) :: value, of_neutron
    integer :: unit, i
    open (newunit=unit, file='card.yaml'); write (unit, '(a)') card_text; close (unit)
    call pf_parse_card(card_text, card, status, [character(40) :: 'accuracy=1e-5', 'theory.order=NLO'])
    call pf_load_card('card.yaml   ', loaded, status, ['theory.order=NLO']); call pf_check(status)
    call pf_evolve(card, tables(1), status); call pf_check(status)
    call pf_new_evolver(loaded, its_evolver, status, ranges); call pf_new_input(loaded, its_input, status)
    call pf_evolve(its_evolver, its_input, tables(2), status)
    call pf_structure_function(table, 'F2', x(2), q(2), of_neutron, status, settings='{target: neutron}')
    do i = 1, 2
      call pf_xf(tables(i), pf_g, x(1), q(1), value, status); call expect_near(value, wanted(pf_g), 'a card')
      call pf_structure_function(tables(i), 'F2', x(2), q(2), value, status)
      call expect_near(value, of_neutron, "the card's target")
    end do
    call pf_write_results(card, 'results.csv', status); call pf_check(status)
    call pf_free(tables); call pf_free(its_input); call pf_free(its_evolver); call pf_free(card); call pf_free(loaded)
  end subroutine

  subroutine test_operators()
    type(pf_operator) :: op, loaded
    type(pf_input) :: twice
    type(pf_table) :: one
    type(pf_table), allocatable :: tables(:)
    real(pf_real), allocatable :: nodes(:), matrix(:, :, :, :)
    real(pf_real) :: value, start(-6:6)
    integer :: k
    call pf_new_operator(evolver, input, op, status); call pf_save_operator(op, 'operator', status)
    call pf_load_operator('operator', loaded, status); call pf_evolve(loaded, input, one, status)
    call pf_xf(one, pf_g, x(1), q(1), value, status); call expect_near(value, wanted(pf_g), 'an operator')
    call pf_new_input(2d0, doubled, twice, status); call pf_evolve(op, [input, twice], tables, status, threads=2)
    call pf_xf(tables(2), pf_u, x(1), q(1), value, status); call expect_near(value, 2 * wanted(pf_u), 'a batch')
    call pf_matrix(op, q(1), x(2:1:-1), nodes, matrix, status)
    value = 0
    do k = 1, size(nodes)
      start = 0
      call partons(nodes(k), start)
      value = value + dot_product(matrix(k, :, 2, pf_ubar), start)
    end do
    call expect_near(value, wanted(pf_ubar), 'the matrix')
    call pf_free(tables); call pf_free(one); call pf_free(twice); call pf_free(op); call pf_free(loaded)
  end subroutine

  subroutine test_structure_functions()
    type(pf_predictor) :: predictor
    real(pf_real) :: f2, values(2), errors(2)
    call pf_structure_function(table, 'F2_NC', x(2), q(2), f2, status)
    call pf_new_predictor(table, [character(20) :: 'FL', 'sigma_NC_eplus'], x, q, predictor, status, y=[0.5d0, 1d-9])
    call pf_predict(predictor, table, values, status, errors); call expect_near(values(2), f2, 'a cross section')
    call expect(all(errors > 0 .and. errors < 1d-3 * values), 'its error')
    call pf_predict(predictor, table, values(1:1), status)
    call expect(status == pf_input_error .and. ieee_is_nan(values(1)), 'too short an array')
    call pf_free(predictor)
  end subroutine

  subroutine test_other_inputs()
    type(pf_evolver) :: others(2)
    type(pf_input) :: starts(2)
    type(pf_table) :: tables(2)
    real(pf_real) :: value
    call pf_with_theory(evolver, '{order: NLO, qed: true}', others(1), status)
    call pf_with_photon(input, photon, starts(1), status); call pf_evolve(others(1), starts(1), tables(1), status)
    call pf_xf(tables(1), pf_photon, x(2), 2d0, value, status); call expect_near(value, photon(x(2)), 'the photon')
    call pf_with_theory(evolver, '{order: NLO, recombination: {radius_fm: 1}}', others(2), status)
    call pf_in_nucleus(input, 208, starts(2), status, nucleon=input); call pf_evolve(others(2), starts(2), tables(2), status)
    call pf_xf(tables(2), pf_g, x(1), q(1), value, status)
    call expect(value < 0.99d0 * wanted(pf_g) .and. value > 0.8d0 * wanted(pf_g), 'recombination')
    call pf_free(others); call pf_free(starts); call pf_free(tables)
  end subroutine

  subroutine test_failures()
    type(pf_table) :: never_made
    type(pf_card) :: card
    real(pf_real) :: value, many(-6:6, 1)
    call pf_xf(table, pf_g, 1d-7, q(1), value, status)
    call expect(status == pf_range_error .and. ieee_is_nan(value), 'a range')
    call expect(index(pf_message(), 'x_min') > 0, 'its message')
    call pf_xf(never_made, pf_g, x(1), q(1), value, status); call expect(status == pf_input_error, 'no table')
    call pf_xf(table, x, q, many, status); call expect(index(pf_message(), 'differ in size') > 0, 'sizes')
    call pf_load_card('nothing.yaml', card, status); call expect(status == pf_file_error, 'no file')
  end subroutine

end program
