#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace partonflow {

/// The base of everything that the library throws.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A setting, formula or file content that cannot be used.
class InputError : public Error {
 public:
  explicit InputError(const std::string& message, std::string key = {})
      : Error(message), key_(std::move(key)) {}
  /// The card key at fault, such as "theory.alpha_s"; empty where the message names the place.
  const std::string& key() const { return key_; }

 private:
  std::string key_;
};

/// An x or Q outside what an input, a table or the coupling covers.
class RangeError : public InputError {
 public:
  using InputError::InputError;
};

/// A file or set that cannot be found or opened.
class FileError : public InputError {
 public:
  using InputError::InputError;
};

/// An output that could not be written. Any earlier file of that name is intact.
class WriteError : public Error {
 public:
  using Error::Error;
};

/// The solution of the nonlinear equations diverges at (x, q).
class BlowUpError : public Error {
 public:
  BlowUpError(double x, double q);
  double x() const { return x_; }
  double q() const { return q_; }

 private:
  double x_;
  double q_;
};

}  // namespace partonflow
