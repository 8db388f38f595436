#pragma once

#include "partonflow/results.hpp"
#include "predict/hadrons.hpp"
#include "text/setting_fields.hpp"

// The resolved settings at the head of a result.
namespace partonflow::detail::inline predict {

/// With `of_set`, it also says how far the coupling is from that set's own.
void describe_theory(Entries& settings, const std::string& prefix, const Theory& theory,
                     const std::optional<PdfMember>& of_set = {});
/// Its theory, the text `input`, where it starts, and its nucleus.
void describe_subject(Entries& settings, const Hadron& hadron, const std::string& input,
                      const std::optional<PdfMember>& of_set = {});
void describe_dis(Entries& settings, const DisSettings& dis, const Theory& theory);
std::string target_text(const std::optional<Target>& target);

inline void put_at_head(const Entries& head, Results& results) {
  results.settings.insert(results.settings.begin(), head.begin(), head.end());
}

}  // namespace partonflow::detail::inline predict
