#include "conversions.hpp"
#include "data.hpp"

namespace partonflow::python {
namespace {

template <class... Details>
void raise_as(const char* kind, const Error& error, Details... details) {
  const nb::object type = nb::module_::import_("partonflow.errors").attr(kind);
  const std::string_view message = error.what();
  const nb::object text = nb::steal(PyUnicode_DecodeUTF8(message.data(), std::ssize(message), "replace"));
  PyErr_SetObject(type.ptr(), type(text, details...).ptr());
}

void translate(const std::exception_ptr& failure, void* /*payload*/) {
  try {
    std::rethrow_exception(failure);
  } catch (const BlowUpError& error) {
    raise_as("BlowUpError", error, error.x(), error.q());
  } catch (const RangeError& error) {
    raise_as("RangeError", error);
  } catch (const FileError& error) {
    raise_as("FileError", error);
  } catch (const InputError& error) {
    raise_as("InputError", error);
  } catch (const WriteError& error) {
    raise_as("WriteError", error);
  } catch (const Error& error) {
    raise_as("Error", error);
  }
}

}  // namespace
}  // namespace partonflow::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  namespace python = partonflow::python;
  // Other libraries keep users' objects alive past the exit, which is no leak of ours.
  nanobind::set_leak_warnings(false);
  nanobind::register_exception_translator(python::translate);
  module.def("version", partonflow::version);
  python::bind_evolution(module);
  python::bind_derivatives(module);
  python::bind_files(module);
  python::bind_cards(module);
  python::bind_fits(module);
  partonflow::python::bind_data(module);
}
