#include "boundary.hpp"

#include <new>

partonflow_table::partonflow_table(partonflow::Table made, const partonflow::DisSettings& settings)
    : table(std::move(made)), dis(settings) {
  for (const std::string& warning : table.warnings()) warnings += (warnings.empty() ? "" : "\n") + warning;
}

namespace partonflow::detail::c {
namespace {

constexpr const char* kOutOfMemory = "out of memory; ask for fewer points or threads, or for less accuracy";

thread_local std::string kept_message;
thread_local const char* last_message = "";

partonflow_status noted(partonflow_status status, const char* message) noexcept {
  try {
    last_message = kept_message.assign(message).c_str();
  } catch (const std::exception&) {
    last_message = kOutOfMemory;
  }
  return status;
}

}  // namespace

partonflow_status note_failure() noexcept {
  try {
    throw;
  } catch (const CallbackError& error) {
    return noted(PARTONFLOW_CALLBACK_ERROR, error.what());
  } catch (const BlowUpError& error) {
    return noted(PARTONFLOW_BLOW_UP, error.what());
  } catch (const WriteError& error) {
    return noted(PARTONFLOW_WRITE_ERROR, error.what());
  } catch (const FileError& error) {
    return noted(PARTONFLOW_FILE_ERROR, error.what());
  } catch (const RangeError& error) {
    return noted(PARTONFLOW_RANGE_ERROR, error.what());
  } catch (const InputError& error) {
    return noted(PARTONFLOW_INPUT_ERROR, error.what());
  } catch (const std::bad_alloc&) {
    return noted(PARTONFLOW_OUT_OF_MEMORY, kOutOfMemory);
  } catch (const std::exception& error) {
    return noted(PARTONFLOW_OTHER_ERROR, error.what());
  } catch (...) {
    return noted(PARTONFLOW_CALLBACK_ERROR,
                 "the input's function threw an exception; let it return a number instead");
  }
}

void throw_null(const char* name) {
  throw InputError(std::string(name) +
                   " is NULL; give it, and check the status of the call that should have made it");
}

Options options_from(const partonflow_options* options) {
  if (options == nullptr) return {};
  const auto stated = [](double value) { return value == 0 ? std::nullopt : std::optional(value); };
  return {.accuracy = stated(options->accuracy),
          .x_min = stated(options->x_min),
          .x_max = stated(options->x_max).value_or(Options{}.x_max),
          .q_min = stated(options->q_min),
          .q_max = stated(options->q_max)};
}

}  // namespace partonflow::detail::c

const char* partonflow_version() { return PARTONFLOW_VERSION; }
const char* partonflow_message() { return partonflow::detail::c::last_message; }

partonflow_status partonflow_refuse(const char* message) {
  using namespace partonflow::detail::c;
  return guarded({}, [&] { throw partonflow::InputError(given(message, "message")); });
}
