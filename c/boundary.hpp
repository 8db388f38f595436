#pragma once

#include <algorithm>
#include <initializer_list>
#include <limits>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "partonflow/partonflow.h"
#include "partonflow/partonflow.hpp"

// What the handles hold, and how failures cross into C.

struct partonflow_card {
  partonflow::Card card;
};

struct partonflow_input {
  partonflow::Input input;
  bool has_own_photon = false;
};

struct partonflow_evolver {
  partonflow::Evolver evolver;
  partonflow::DisSettings dis = {};
};

struct partonflow_operator {
  partonflow::Operator prepared;
  partonflow::DisSettings dis = {};
  std::vector<double> nodes = prepared.x_nodes();
};

struct partonflow_table {
  partonflow_table(partonflow::Table made, const partonflow::DisSettings& settings);

  partonflow::Table table;
  partonflow::DisSettings dis;
  std::string warnings;
};

struct partonflow_predictor {
  partonflow::Predictor predictor;
  std::size_t size = 0;
};

namespace partonflow::detail::c {

struct CallbackError : Error {
  using Error::Error;
};

/// Keeps the message of the exception that is being handled.
partonflow_status note_failure() noexcept;

[[noreturn]] void throw_null(const char* name);

template <class T>
T* given(T* pointer, const char* name) {
  if (pointer == nullptr) throw_null(name);
  return pointer;
}

/// An empty array may be NULL.
template <class T>
std::span<T> given(T* pointer, std::size_t count, const char* name) {
  return {count == 0 ? pointer : given(pointer, name), count};
}

struct Numbers {
  double* first = nullptr;
  std::size_t count = 1;
};

/// Runs `work`. If it throws, the outputs become NaN, so that an unread status gives no plausible number.
template <class Work>
partonflow_status guarded(std::initializer_list<Numbers> outputs, Work work) noexcept {
  try {
    work();
    return PARTONFLOW_OK;
  } catch (...) {
    for (const Numbers& output : outputs) {
      if (output.first != nullptr)
        std::fill_n(output.first, output.count, std::numeric_limits<double>::quiet_NaN());
    }
    return note_failure();
  }
}

/// Puts what `make` returns behind a new handle.
template <class Handle, class Make>
partonflow_status made(Handle** handle, Make make) noexcept {
  const partonflow_status status = guarded({}, [&] {
    given(handle, "the place for the new handle");
    *handle = std::make_unique<Handle>(make()).release();
  });
  if (status != PARTONFLOW_OK && handle != nullptr) *handle = nullptr;
  return status;
}

Options options_from(const partonflow_options* options);

}  // namespace partonflow::detail::c
