#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "data/coordinates.hpp"
#include "text/namelist.hpp"

namespace partonflow::detail::inline data {

/// The namelist &Data of an xFitter file. It notes which of its keys are read, to account for the others.
class XfitterKeys {
 public:
  XfitterKeys(NamelistFile::Group keys, Ledger& ledger);

  const std::vector<std::string>& values(const std::string& key);
  /// In lower case; empty if there is none.
  std::string first_of(const std::string& key);
  /// A value of Fortran's type logical. Throws InputError for any other word.
  bool truth_of(const std::string& key, const std::string& word) const;

  /// What the reaction and the parameters of CInfo or TermInfo say. Throws InputError unless the data are of
  /// inclusive scattering.
  Meaning meaning();
  /// The energy and the polarisation of the beam.
  Coordinates beam();
  bool is_isoscalar();

  void account_for_the_rest();

 private:
  struct Parameter {
    std::string name;
    std::string text;
    bool is_used = false;
  };

  void read_parameters();
  std::string word(const std::string& name);
  std::optional<double> number(const std::string& name);
  Meaning meaning_of_reaction();
  void read_type(Meaning& meaning);
  std::optional<Target> nucleus(const std::string& which);
  void read_targets(Meaning& meaning);

  NamelistFile::Group keys_;
  Ledger& ledger_;
  std::set<const std::vector<std::string>*> used_;
  std::map<std::string, Parameter> parameters_;  ///< By their bare names.
};

}  // namespace partonflow::detail::inline data
