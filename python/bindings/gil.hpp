#pragma once

#include <cxxabi.h>
#include <nanobind/nanobind.h>

#include <chrono>
#include <memory>
#include <thread>

// While Python shuts down, it ends a thread that asks for the GIL by unwinding its stack. That would abort
// the process on its way through the library, so such a thread waits here for the exit instead.
namespace partonflow::python {

template <class Work>
auto surviving_shutdown(Work work) {
#ifdef __GLIBCXX__
  try {
    return work();
  } catch (const abi::__forced_unwind&) {
    while (true) std::this_thread::sleep_for(std::chrono::hours(1));
  }
#else
  return work();
#endif
}

class ReleasedGil {
 public:
  ReleasedGil() : state_(PyEval_SaveThread()) {}
  ReleasedGil(const ReleasedGil&) = delete;
  ReleasedGil& operator=(const ReleasedGil&) = delete;
  ~ReleasedGil() {
    surviving_shutdown([this] { PyEval_RestoreThread(state_); });
  }

 private:
  PyThreadState* state_;
};

class HeldGil {
 public:
  HeldGil() : state_(surviving_shutdown(PyGILState_Ensure)) {}
  HeldGil(const HeldGil&) = delete;
  HeldGil& operator=(const HeldGil&) = delete;
  ~HeldGil() { PyGILState_Release(state_); }

 private:
  PyGILState_STATE state_;
};

template <class Work>
auto without_gil(Work work) {
  const ReleasedGil released;
  return work();
}

template <class Work>
auto with_gil(Work work) {
  const HeldGil held;
  return surviving_shutdown(work);
}

/// A Python object that may be copied and dropped without the GIL.
inline std::shared_ptr<nanobind::object> shared_object(nanobind::handle object) {
  return {new nanobind::object(nanobind::borrow(object)),
          [](nanobind::object* kept) { with_gil([&] { delete kept; }); }};
}

}  // namespace partonflow::python
