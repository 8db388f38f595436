#pragma once

#include "partonflow/data.hpp"
#include "predict/hadrons.hpp"
#include "settings/notices.hpp"

// Signs that data were misread, or compared with the wrong thing. None changes a number.
namespace partonflow::detail::inline predict {

/// Where the median of data over prediction is far from 1, by more than the errors allow.
void check_sizes(const DataSet& data, std::span<const double> predictions, Notices& notices);

/// Where the settings' polarisation or energy gives way to a file's own.
void check_beams(const DataSet& data, const DisSettings& settings, Notices& notices);

/// Where a hadron's valence numbers are not those of the proton or the nucleus that it is used as.
void check_valence(const Hadron& hadron, const Target& target, Notices& notices);

}  // namespace partonflow::detail::inline predict
