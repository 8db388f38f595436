#pragma once

#include <concepts>
#include <optional>
#include <ranges>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <variant>
#include <vector>

#include "partonflow/theory.hpp"

// What a list of fields is, and how to walk one. The lists are in fields.hpp.
namespace partonflow::detail::inline settings {

/// This stands for the key of a field that a card cannot set.
inline constexpr const char* kNoKey = "";

/// A result's header gives most fields in one entry. It groups some others, and words the rest by hand.
enum class HeaderPart { main, cross_sections, by_hand };

/// How a field departs from the usual treatment.
struct FieldNotes {
  const char* key = nullptr;  ///< The card's spelling, if that is not the name.
  bool may_be_infinite = false;
  HeaderPart part = HeaderPart::main;
  bool is_shown_at_default = true;    ///< In a header.
  int digits = 0;                     ///< In a header. With 0, it prints as many as give the number back.
  const char* help = nullptr;         ///< A field has a command-line flag if it has this text.
  const char* flag = nullptr;         ///< The default is the name with dashes, as in --x-min.
  const char* placeholder = nullptr;  ///< What the help shows for the flag's value.
};

template <class Owner, class Value>
struct Field : FieldNotes {
  constexpr Field(const char* own_name, Value Owner::*own_member, FieldNotes notes = {})
      : FieldNotes(notes), name(own_name), member(own_member) {
    if (key == nullptr) key = name;
  }
  bool has_key() const { return !std::string_view(key).empty(); }
  bool is_default(const Value& value) const { return value == Owner().*member; }

  const char* name;  ///< C++ and Python use the same one.
  Value Owner::*member;
};

/// Each struct of settings specialises this as a tuple of Field.
template <class T>
inline constexpr std::nullptr_t kFields = nullptr;

template <class T>
concept HasFields = !std::is_null_pointer_v<decltype(kFields<std::remove_const_t<T>>)>;

template <class T, template <class...> class Template>
inline constexpr bool kIsA = false;
template <template <class...> class Template, class... Arguments>
inline constexpr bool kIsA<Template<Arguments...>, Template> = true;

/// Joins lambdas into one function, which chooses among them by the type of a field.
template <class... Cases>
struct ByType : Cases... {
  using Cases::operator()...;
};
template <class... Cases>
ByType(Cases...) -> ByType<Cases...>;

/// Calls visit(field, member) in the order of the list. Cards and Python both write a Scale's fields beside
/// those of its owner, so they are visited in its place.
template <HasFields T, class Visit>
void for_each_field(T& value, const Visit& visit) {
  const auto visit_one = [&](const auto& field) {
    auto& member = value.*field.member;
    if constexpr (std::same_as<std::remove_cvref_t<decltype(member)>, Scale>) {
      for_each_field(member, visit);
    } else {
      visit(field, member);
    }
  };
  std::apply([&](const auto&... fields) { (visit_one(fields), ...); }, kFields<std::remove_const_t<T>>);
}

template <class Given, class Own>
void copy_if_same_type(const Given& given, Own& own) {
  if constexpr (std::same_as<Given, Own>) own = given;
  if constexpr (std::same_as<Given, std::optional<Own>>) own = given.value_or(own);
}

/// Copies the fields that have the same name in both. An empty optional leaves a plain field as it is.
template <HasFields From, HasFields To>
void copy_shared_fields(const From& from, To& to) {
  for_each_field(from, [&](const auto& source, const auto& given) {
    for_each_field(to, [&](const auto& target, auto& own) {
      if (std::string_view(source.name) == target.name) copy_if_same_type(given, own);
    });
  });
}

template <class T>
void append_numbers(const T& value, std::vector<double>& numbers) {
  if constexpr (std::floating_point<T>) {
    numbers.push_back(value);
  } else if constexpr (HasFields<T>) {
    for_each_field(value, [&](const auto& /*field*/, const auto& part) { append_numbers(part, numbers); });
  } else if constexpr (kIsA<T, std::optional>) {
    if (value) append_numbers(*value, numbers);
  } else if constexpr (kIsA<T, std::variant>) {
    std::visit([&](const auto& chosen) { append_numbers(chosen, numbers); }, value);
  } else if constexpr (std::ranges::range<T>) {
    for (const auto& item : value) append_numbers(item, numbers);
  } else {
    static_assert(std::integral<T> || std::is_enum_v<T>, "this type needs a list of fields");
  }
}

/// Every floating-point number in the settings, in the order of the lists. An empty optional adds none, and
/// a mass may be infinite.
template <HasFields T>
std::vector<double> numbers_of(const T& value) {
  std::vector<double> numbers;
  append_numbers(value, numbers);
  return numbers;
}

}  // namespace partonflow::detail::inline settings
