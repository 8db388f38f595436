! The Fortran 2018 interface of partonflow, over partonflow.h; docs/c-and-fortran.md is its manual.
!
! Every subroutine but pf_free sets `status` to pf_ok, or else pf_message() says what went wrong and the numbers
! that it returns are NaN. Scales are Q in GeV, and distributions are x f(x), as xf(-6:6) from tbar to t.
module partonflow
  use, intrinsic :: iso_c_binding
  use, intrinsic :: iso_fortran_env, only: error_unit
  use, intrinsic :: ieee_arithmetic, only: ieee_quiet_nan, ieee_value
  implicit none
  private

  public :: pf_version, pf_message, pf_check, pf_warnings, pf_free
  public :: pf_load_card, pf_parse_card, pf_write_results, pf_new_input, pf_with_photon, pf_in_nucleus
  public :: pf_new_evolver, pf_with_theory, pf_new_operator, pf_evolve, pf_save_operator, pf_load_operator
  public :: pf_matrix, pf_coverage, pf_xf, pf_error, pf_alpha_s, pf_moment, pf_luminosity
  public :: pf_structure_function, pf_new_predictor, pf_predict, pf_partons_at, pf_photon_at

  integer, parameter, public :: pf_real = c_double
  integer, parameter, public :: pf_ok = 0, pf_input_error = 1, pf_range_error = 2, pf_file_error = 3, &
    pf_write_error = 4, pf_blow_up = 5, pf_callback_error = 6, pf_out_of_memory = 7, pf_other_error = 8
  integer, parameter, public :: pf_tbar = -6, pf_bbar = -5, pf_cbar = -4, pf_sbar = -3, pf_ubar = -2, &
    pf_dbar = -1, pf_g = 0, pf_d = 1, pf_u = 2, pf_s = 3, pf_c = 4, pf_b = 5, pf_t = 6, pf_photon = 22

  ! What a table must cover, and how well. A field that is 0 has its default.
  type, public, bind(c) :: pf_options
    real(c_double) :: accuracy = 0, x_min = 0, x_max = 0, q_min = 0, q_max = 0
  end type

  ! Handles. Assignment copies no data, so free only one of two copies.
  type, abstract :: handle
    type(c_ptr), private :: p = c_null_ptr
  end type
  type, public, extends(handle) :: pf_card
  end type
  type, public, extends(handle) :: pf_input
  end type
  type, public, extends(handle) :: pf_evolver
  end type
  type, public, extends(handle) :: pf_operator
  end type
  type, public, extends(handle) :: pf_table
  end type
  type, public, extends(handle) :: pf_predictor
  end type

  abstract interface
    ! xf arrives zeroed.
    subroutine pf_partons_at(x, xf)
      import
      real(pf_real), intent(in) :: x
      real(pf_real), intent(inout) :: xf(-6:6)
    end subroutine
    function pf_photon_at(x) result(xf)
      import
      real(pf_real), intent(in) :: x
      real(pf_real) :: xf
    end function
  end interface

  interface pf_new_input
    module procedure input_from_subroutine, input_from_card
  end interface
  interface pf_new_evolver
    module procedure evolver_from_text, evolver_from_card
  end interface
  interface pf_evolve
    module procedure evolve_card, evolve_directly, evolve_by_operator, evolve_many
  end interface
  interface pf_xf
    module procedure xf_of_one, xf_of_all, xf_at_points
  end interface

  include "partonflow_c.fi"

contains

  ! --- Messages ---

  function pf_version() result(text)
    character(len=c_strlen(partonflow_version())) :: text
    call copy_text(partonflow_version(), text)
  end function

  ! Why this thread's last failed call failed.
  function pf_message() result(text)
    character(len=c_strlen(partonflow_message())) :: text
    call copy_text(partonflow_message(), text)
  end function

  ! What calls for care, such as a missed accuracy; empty if there is nothing. Always show this.
  function pf_warnings(table) result(text)
    type(pf_table), intent(in) :: table
    character(len=c_strlen(partonflow_table_warnings(table%p))) :: text
    call copy_text(partonflow_table_warnings(table%p), text)
  end function

  ! Stops the program with the message, unless status is pf_ok. Nothing else here stops it.
  subroutine pf_check(status)
    integer, intent(in) :: status
    if (status == pf_ok) return
    write (error_unit, '(2a)') 'partonflow: error: ', pf_message()
    flush (error_unit)
    error stop 1
  end subroutine

  ! For any handle, also one that was never made or is freed already.
  impure elemental subroutine pf_free(any)
    class(handle), intent(inout) :: any
    select type (any)
    type is (pf_card); call partonflow_card_free(any%p)
    type is (pf_input); call partonflow_input_free(any%p)
    type is (pf_evolver); call partonflow_evolver_free(any%p)
    type is (pf_operator); call partonflow_operator_free(any%p)
    type is (pf_table); call partonflow_table_free(any%p)
    type is (pf_predictor); call partonflow_predictor_free(any%p)
    end select
    any%p = c_null_ptr
  end subroutine

  ! --- Cards and inputs ---

  ! Each change is 'key.subkey=value', as for the program's --set.
  subroutine pf_load_card(path, card, status, changes)
    character(*), intent(in) :: path
    type(pf_card), intent(out) :: card
    integer, intent(out) :: status
    character(*), intent(in), optional :: changes(:)
    character(kind=c_char), allocatable, target :: letters(:)
    type(c_ptr), allocatable :: texts(:)
    call to_c_texts(changes, letters, texts)
    status = partonflow_card_load(trim(path)//c_null_char, size(texts, kind=c_size_t), texts, card%p)
  end subroutine

  subroutine pf_parse_card(text, card, status, changes)
    character(*), intent(in) :: text
    type(pf_card), intent(out) :: card
    integer, intent(out) :: status
    character(*), intent(in), optional :: changes(:)
    character(kind=c_char), allocatable, target :: letters(:)
    type(c_ptr), allocatable :: texts(:)
    call to_c_texts(changes, letters, texts)
    status = partonflow_card_parse(trim(text)//c_null_char, size(texts, kind=c_size_t), texts, card%p)
  end subroutine

  ! Runs the card as the program does, and writes CSV, or JSON for '*.json'.
  subroutine pf_write_results(card, path, status)
    type(pf_card), intent(in) :: card
    character(*), intent(in) :: path
    integer, intent(out) :: status
    status = partonflow_card_write_results(card%p, trim(path)//c_null_char)
  end subroutine

  ! `partons` is called during each evolution. Without nf, the masses give the number of flavours at q.
  subroutine input_from_subroutine(q, partons, input, status, nf)
    real(pf_real), intent(in) :: q
    procedure(pf_partons_at) :: partons
    type(pf_input), intent(out) :: input
    integer, intent(out) :: status
    integer, intent(in), optional :: nf
    integer(c_int) :: flavours
    flavours = 0
    if (present(nf)) flavours = nf
    status = partonflow_input_new(q, flavours, c_funloc(call_partons), c_funloc(partons), input%p)
  end subroutine

  subroutine input_from_card(card, input, status)
    type(pf_card), intent(in) :: card
    type(pf_input), intent(out) :: input
    integer, intent(out) :: status
    status = partonflow_card_input(card%p, input%p)
  end subroutine

  subroutine pf_with_photon(partons, photon, input, status)
    type(pf_input), intent(in) :: partons
    procedure(pf_photon_at) :: photon
    type(pf_input), intent(out) :: input
    integer, intent(out) :: status
    status = partonflow_input_with_photon(partons%p, c_funloc(call_photon), c_funloc(photon), input%p)
  end subroutine

  ! With `nucleon`, that input's gluon drives recombination.
  subroutine pf_in_nucleus(per_nucleon, mass_number, input, status, nucleon)
    type(pf_input), intent(in) :: per_nucleon
    integer, intent(in) :: mass_number
    type(pf_input), intent(out) :: input
    integer, intent(out) :: status
    type(pf_input), intent(in), optional :: nucleon
    type(c_ptr) :: free
    free = c_null_ptr
    if (present(nucleon)) then
      free = nucleon%p
      if (.not. c_associated(free)) then
        call refuse('nucleon was never made, or is freed; check the status of the call that should make it', status)
        return
      end if
    end if
    status = partonflow_input_in_nucleus(per_nucleon%p, int(mass_number, c_int), free, input%p)
  end subroutine

  ! --- Evolution ---

  ! `theory` has the keys of a card's block of that name, as in '{order: NLO, flavours: {fixed: 4}}'.
  subroutine evolver_from_text(theory, evolver, status, options)
    character(*), intent(in) :: theory
    type(pf_evolver), intent(out) :: evolver
    integer, intent(out) :: status
    type(pf_options), intent(in), optional :: options
    status = partonflow_evolver_new(trim(theory)//c_null_char, options, evolver%p)
  end subroutine

  subroutine evolver_from_card(card, evolver, status, options)
    type(pf_card), intent(in) :: card
    type(pf_evolver), intent(out) :: evolver
    integer, intent(out) :: status
    type(pf_options), intent(in), optional :: options
    status = partonflow_card_evolver(card%p, options, evolver%p)
  end subroutine

  ! An evolver for another theory, given in full, that shares the options and kernel matrices of `base`.
  subroutine pf_with_theory(base, theory, evolver, status)
    type(pf_evolver), intent(in) :: base
    character(*), intent(in) :: theory
    type(pf_evolver), intent(out) :: evolver
    integer, intent(out) :: status
    status = partonflow_evolver_with_theory(base%p, trim(theory)//c_null_char, evolver%p)
  end subroutine

  subroutine pf_new_operator(evolver, example, op, status)
    type(pf_evolver), intent(in) :: evolver
    type(pf_input), intent(in) :: example
    type(pf_operator), intent(out) :: op
    integer, intent(out) :: status
    status = partonflow_operator_new(evolver%p, example%p, op%p)
  end subroutine

  subroutine evolve_card(card, table, status, options)
    type(pf_card), intent(in) :: card
    type(pf_table), intent(out) :: table
    integer, intent(out) :: status
    type(pf_options), intent(in), optional :: options
    status = partonflow_card_evolve(card%p, options, table%p)
  end subroutine

  subroutine evolve_directly(evolver, input, table, status)
    type(pf_evolver), intent(in) :: evolver
    type(pf_input), intent(in) :: input
    type(pf_table), intent(out) :: table
    integer, intent(out) :: status
    status = partonflow_evolver_evolve(evolver%p, input%p, table%p)
  end subroutine

  subroutine evolve_by_operator(op, input, table, status)
    type(pf_operator), intent(in) :: op
    type(pf_input), intent(in) :: input
    type(pf_table), intent(out) :: table
    integer, intent(out) :: status
    status = partonflow_operator_evolve(op%p, input%p, table%p)
  end subroutine

  ! One thread by default, since with more your subroutines must be safe to call at once. 0: one for each core.
  subroutine evolve_many(op, inputs, tables, status, threads)
    type(pf_operator), intent(in) :: op
    type(pf_input), intent(in) :: inputs(:)
    type(pf_table), allocatable, intent(out) :: tables(:)
    integer, intent(out) :: status
    integer, intent(in), optional :: threads
    type(c_ptr) :: given(size(inputs)), made(size(inputs))
    integer(c_int) :: workers
    workers = 1
    if (present(threads)) workers = threads
    given = inputs%p
    status = partonflow_operator_evolve_many(op%p, size(inputs, kind=c_size_t), given, workers, made)
    allocate (tables(size(inputs)))
    tables%p = made
  end subroutine

  ! xf(f) at (x(i), q) is the sum of matrix(k, f0, i, f) times the input's xf(f0) at nodes(k).
  ! The flavours run from -6 to 6; with QED, 7 is the photon.
  subroutine pf_matrix(op, q, x, nodes, matrix, status)
    type(pf_operator), intent(in) :: op
    real(pf_real), intent(in) :: q, x(:)
    real(pf_real), allocatable, intent(out) :: nodes(:), matrix(:, :, :, :)
    integer, intent(out) :: status
    integer(c_size_t) :: count, flavours
    type(c_ptr) :: first
    real(c_double), pointer :: kept(:)
    flavours = 0
    status = partonflow_operator_nodes(op%p, count, first)
    if (status == pf_ok) status = partonflow_operator_flavours(op%p, flavours)
    allocate (nodes(count), matrix(count, -6:flavours - 7, size(x), -6:flavours - 7))
    if (status /= pf_ok) return
    call c_f_pointer(first, kept, [count])
    nodes = kept
    status = partonflow_operator_matrix(op%p, q, size(x, kind=c_size_t), x, matrix)
  end subroutine

  subroutine pf_save_operator(op, path, status)
    type(pf_operator), intent(in) :: op
    character(*), intent(in) :: path
    integer, intent(out) :: status
    status = partonflow_operator_save(op%p, trim(path)//c_null_char)
  end subroutine

  subroutine pf_load_operator(path, op, status)
    character(*), intent(in) :: path
    type(pf_operator), intent(out) :: op
    integer, intent(out) :: status
    status = partonflow_operator_load(trim(path)//c_null_char, op%p)
  end subroutine

  ! --- Look-ups ---

  ! The accuracy that was reached, and the ranges that are covered.
  subroutine pf_coverage(table, coverage, status)
    type(pf_table), intent(in) :: table
    type(pf_options), intent(out) :: coverage
    integer, intent(out) :: status
    status = partonflow_table_coverage(table%p, coverage)
  end subroutine

  subroutine xf_of_one(table, flavour, x, q, xf, status)
    type(pf_table), intent(in) :: table
    integer, intent(in) :: flavour
    real(pf_real), intent(in) :: x, q
    real(pf_real), intent(out) :: xf
    integer, intent(out) :: status
    status = partonflow_table_xf(table%p, int(flavour, c_int), x, q, xf)
  end subroutine

  ! On a threshold, nf chooses the side.
  subroutine xf_of_all(table, x, q, xf, status, nf)
    type(pf_table), intent(in) :: table
    real(pf_real), intent(in) :: x, q
    real(pf_real), intent(out) :: xf(-6:6)
    integer, intent(out) :: status
    integer, intent(in), optional :: nf
    if (present(nf)) then
      status = partonflow_table_xf_with_nf(table%p, x, q, int(nf, c_int), xf)
    else
      status = partonflow_table_xf_all(table%p, x, q, xf)
    end if
  end subroutine

  ! xf(-6:6, i) at the points (x(i), q(i)).
  subroutine xf_at_points(table, x, q, xf, status)
    type(pf_table), intent(in) :: table
    real(pf_real), intent(in) :: x(:), q(:)
    real(pf_real), intent(out) :: xf(:, :)
    integer, intent(out) :: status
    if (size(q) == size(x) .and. all(shape(xf) == [13, size(x)])) then
      status = partonflow_table_xf_many(table%p, size(x, kind=c_size_t), x, q, xf)
    else
      xf = ieee_value(0._pf_real, ieee_quiet_nan)
      call refuse('the arrays differ in size; give x(n), q(n) and xf(-6:6, n)', status)
    end if
  end subroutine

  ! An estimate, on the safe side, of the absolute numerical error of xf.
  subroutine pf_error(table, flavour, x, q, error, status)
    type(pf_table), intent(in) :: table
    integer, intent(in) :: flavour
    real(pf_real), intent(in) :: x, q
    real(pf_real), intent(out) :: error
    integer, intent(out) :: status
    status = partonflow_table_error(table%p, int(flavour, c_int), x, q, error)
  end subroutine

  subroutine pf_alpha_s(table, q, alpha_s, status)
    type(pf_table), intent(in) :: table
    real(pf_real), intent(in) :: q
    real(pf_real), intent(out) :: alpha_s
    integer, intent(out) :: status
    status = partonflow_table_alpha_s(table%p, q, alpha_s)
  end subroutine

  ! The integral of x^(n-1) f, for a flavour or a sum such as 'u_v' or 'singlet'.
  subroutine pf_moment(table, name, n, q, value, error, status)
    type(pf_table), intent(in) :: table
    character(*), intent(in) :: name
    real(pf_real), intent(in) :: n, q
    real(pf_real), intent(out) :: value, error
    integer, intent(out) :: status
    status = partonflow_table_moment(table%p, trim(name)//c_null_char, n, q, value, error)
  end subroutine

  ! dL/dM^2 in GeV^-2 at Q = mass, for 'gg', 'gq', 'qq', 'qqbar' or a pair such as 'u dbar'.
  subroutine pf_luminosity(table, channel, mass, sqrt_s, value, error, status)
    type(pf_table), intent(in) :: table
    character(*), intent(in) :: channel
    real(pf_real), intent(in) :: mass, sqrt_s
    real(pf_real), intent(out) :: value, error
    integer, intent(out) :: status
    status = partonflow_table_luminosity(table%p, trim(channel)//c_null_char, mass, sqrt_s, value, error)
  end subroutine

  ! --- Structure functions ---

  ! `settings` has the keys of a card's block structure_functions. Without it, the table's card counts, if any.
  subroutine pf_structure_function(table, name, x, q, value, status, settings)
    type(pf_table), intent(in) :: table
    character(*), intent(in) :: name
    real(pf_real), intent(in) :: x, q
    real(pf_real), intent(out) :: value
    integer, intent(out) :: status
    character(*), intent(in), optional :: settings
    character(kind=c_char, len=:), allocatable, target :: kept
    type(c_ptr) :: text
    call to_c_text(settings, kept, text)
    status = partonflow_structure_function(table%p, trim(name)//c_null_char, x, q, text, value)
  end subroutine

  ! Prepares many points once, for any number of tables. y is for cross sections.
  subroutine pf_new_predictor(example, names, x, q, predictor, status, y, settings)
    type(pf_table), intent(in) :: example
    character(*), intent(in) :: names(:)
    real(pf_real), intent(in) :: x(:), q(:)
    type(pf_predictor), intent(out) :: predictor
    integer, intent(out) :: status
    real(pf_real), intent(in), optional :: y(:)
    character(*), intent(in), optional :: settings
    character(kind=c_char), allocatable, target :: letters(:)
    character(kind=c_char, len=:), allocatable, target :: kept
    type(c_ptr) :: text
    type(c_ptr), allocatable :: texts(:)
    if (any([size(x), size(q)] /= size(names)) .or. differs_in_size(y, size(names))) then
      call refuse('the arrays differ in size; give a name, an x, a q and any y for each point', status)
      return
    end if
    call to_c_text(settings, kept, text)
    call to_c_texts(names, letters, texts)
    status = partonflow_predictor_new(example%p, size(names, kind=c_size_t), texts, x, q, y, text, predictor%p)
  end subroutine

  subroutine pf_predict(predictor, table, values, status, errors)
    type(pf_predictor), intent(in) :: predictor
    type(pf_table), intent(in) :: table
    real(pf_real), intent(out) :: values(:)
    integer, intent(out) :: status
    real(pf_real), intent(out), optional :: errors(:)
    integer(c_size_t) :: points
    status = partonflow_predictor_size(predictor%p, points)
    if (status == pf_ok .and. (size(values) /= points .or. differs_in_size(errors, size(values)))) &
      call refuse('the arrays differ in size; give room for one value for each point of the predictor', status)
    if (status == pf_ok) then
      status = partonflow_predictor_values(predictor%p, table%p, values, errors)
    else
      values = ieee_value(0._pf_real, ieee_quiet_nan)
      if (present(errors)) errors = ieee_value(0._pf_real, ieee_quiet_nan)
    end if
  end subroutine

  ! --- Between the two languages ---

  ! The library calls these two, with the user's procedure as its data.
  recursive integer(c_int) function call_partons(x, xf, data) bind(c, name="")
    real(c_double), value :: x
    real(c_double), intent(inout) :: xf(-6:6)
    type(c_funptr), value :: data
    procedure(pf_partons_at), pointer :: partons
    call c_f_procpointer(data, partons)
    call partons(x, xf)
    call_partons = 0
  end function

  recursive integer(c_int) function call_photon(x, xf, data) bind(c, name="")
    real(c_double), value :: x
    real(c_double), intent(out) :: xf
    type(c_funptr), value :: data
    procedure(pf_photon_at), pointer :: photon
    call c_f_procpointer(data, photon)
    xf = photon(x)
    call_photon = 0
  end function

  subroutine refuse(message, status)
    character(*), intent(in) :: message
    integer, intent(out) :: status
    status = partonflow_refuse(message//c_null_char)
  end subroutine

  pure logical function differs_in_size(array, wanted)
    real(pf_real), intent(in), optional :: array(:)
    integer, intent(in) :: wanted
    differs_in_size = .false.
    if (present(array)) differs_in_size = size(array) /= wanted
  end function

  subroutine copy_text(from, text)
    type(c_ptr), intent(in) :: from
    character(*), intent(out) :: text
    character(kind=c_char), pointer :: letters(:)
    integer :: i
    call c_f_pointer(from, letters, [len(text)])
    do i = 1, len(text)
      text(i:i) = letters(i)
    end do
  end subroutine

  ! `text` points to `kept`, or is null.
  subroutine to_c_text(string, kept, text)
    character(*), intent(in), optional :: string
    character(kind=c_char, len=:), allocatable, target, intent(out) :: kept
    type(c_ptr), intent(out) :: text
    text = c_null_ptr
    if (.not. present(string)) return
    kept = trim(string)//c_null_char
    text = c_loc(kept)
  end subroutine

  ! `texts` points into `letters`.
  subroutine to_c_texts(strings, letters, texts)
    character(*), intent(in), optional :: strings(:)
    character(kind=c_char), allocatable, target, intent(out) :: letters(:)
    type(c_ptr), allocatable, intent(out) :: texts(:)
    integer :: i, start
    if (.not. present(strings)) then
      allocate (texts(0))
      return
    end if
    allocate (texts(size(strings)), letters(size(strings) * (len(strings) + 1)))
    do i = 1, size(strings)
      start = (i - 1) * (len(strings) + 1) + 1
      letters(start:start + len_trim(strings(i))) = transfer(trim(strings(i))//c_null_char, [c_null_char])
      texts(i) = c_loc(letters(start))
    end do
  end subroutine

end module partonflow
