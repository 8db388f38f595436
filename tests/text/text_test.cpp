// Files as people save them, and the limits.
#include <fmt/core.h>

#include "sets/table_input.hpp"
#include "support/support.hpp"
#include "text/formula.hpp"
#include "text/yaml.hpp"

namespace partonflow::detail {
namespace {

using test::fails_with;

std::string utf16(std::string_view text, bool little_endian) {
  std::string bytes = little_endian ? "\xFF\xFE" : "\xFE\xFF";
  for (const char c : text) bytes += little_endian ? std::string{c, '\0'} : std::string{'\0', c};
  return bytes;
}

TEST(Text, IsDecodedFromEveryUsualForm) {
  for (const std::string& bytes : {std::string("é -1\nb"), std::string("\xEF\xBB\xBFé −1\r\nb"),
                                   std::string("\xE9 \x96"
                                               "1\rb"),
                                   utf16("\xE9 -1\r\nb", true), utf16("\xE9\xA0-1\nb", false)}) {
    EXPECT_EQ(decode(bytes, "f"), "é -1\nb");
  }
  EXPECT_TRUE(fails_with([] { decode(std::string("PK\3\4\0\0", 6), "f.xlsx"); }, {"f.xlsx", "no text file"}));
}

TEST(Text, NumbersAreReadAsFortranWritesThem) {
  for (const char* word : {"1e-3", "+.001", "1.D-3", "1.0d-03", "1.0-003", "0.1E-002"})
    EXPECT_EQ(parse_number(word), 1e-3) << word;
  EXPECT_EQ(parse_number("1.0-100"), 1e-100);
  EXPECT_EQ(parse_number("1e-999"), 0);
  EXPECT_EQ(parse_number("-1,5e2", true), -150);
  for (const char* word : {"", "nan", "inf", "1e999", "1-2", "1,5", "1.5.2", "0x10", "+-1", "1e", "."})
    EXPECT_FALSE(parse_number(word)) << word;
}

TEST(Text, StaysTextWhenQuoted) { EXPECT_EQ(in_quotes("a\"\\\n\xE9"), "\"a\\\"\\\\\\u000aé\""); }

TEST(Yaml, RefusesRepeatedKeysAndWhatExceedsTheLimits) {
  const auto refuses = [](const std::string& text, const char* part) {
    return fails_with([&] { parse_yaml(text, "f"); }, {part});
  };
  EXPECT_TRUE(refuses("a: 1\nb: 2\na: 3", "f:3: the key 'a' is also on line 1"));
  EXPECT_TRUE(refuses("a: [1, 2\nb: 3", "not valid YAML"));
  EXPECT_TRUE(refuses(std::string(40, '[') + std::string(40, ']'), "32 levels"));
  EXPECT_TRUE(refuses("a: &a [*a]", "own anchor"));
  EXPECT_TRUE(refuses("a: 1\n---\nb: 2", "second document"));
  std::string bomb = "a0: &a0 [x, x]\n";
  for (int k = 1; k < 25; ++k) bomb += fmt::format("a{0}: &a{0} [*a{1}, *a{1}]\n", k, k - 1);
  EXPECT_TRUE(refuses(bomb, "aliases expand"));
  EXPECT_EQ(parse_yaml("a: &v 5\nb:\n\tc: *v", "f").find("B")->text_of("c"), "5");
}

double value_of(const std::string& text) {
  std::array<double, 3> results{};
  Formulas({"x"}, {{"A", "3", ""}, {"a", "A + 1", ""}, {"", text, "here: "}})
      .evaluate(std::array{2.0}, results);
  return results.back();
}

TEST(Formula, IsReadAsOnPaper) {
  for (const auto& [text, want] : std::vector<std::pair<std::string, double>>{{"-x^2", -4},
                                                                              {"x^-1", 0.5},
                                                                              {"x**3**2", 512},
                                                                              {"x^-1*A", 1.5},
                                                                              {"a − A × X", -2},
                                                                              {"1.D-1 * [x + 8]", 1},
                                                                              {"LOG(exp(x))", 2},
                                                                              {"x <= 2 ? 5 : 6", 5},
                                                                              {"beta(x, 3) * gamma(4)", 0.5},
                                                                              {"max(x, 1) / 4 / x", 0.25},
                                                                              {"cos(pi)", -1},
                                                                              {"1.0-100", -99}}) {
    EXPECT_DOUBLE_EQ(value_of(text), want) << text;
  }
  EXPECT_TRUE(std::isnan(value_of("max(sqrt(-x), 1)")));
}

TEST(Formula, RefusesWhatItCouldMisread) {
  for (const auto& [text, part] :
       std::vector<std::pair<std::string, std::string>>{{"1,5 * x", "decimals with a point"},
                                                        {"x = 3", "right-hand side"},
                                                        {"2x", "operator is missing"},
                                                        {"(x", "bracket"},
                                                        {"sqr(x)", "did you mean 'sqrt'"},
                                                        {"x(1-x)", "product with *"},
                                                        {"", "here: "},
                                                        {std::string(5000, '1'), "4000 characters"}}) {
    const std::string formula = text;
    EXPECT_TRUE(fails_with([&] { value_of(formula); }, {"here: ", part}));
  }
}

Input table_input(const std::string& text) { return input_from({decode(text, "t"), "t"}, 2); }

Partons at(const Input& input, double x) {
  Partons xf;
  input.sample({&x, 1}, {&xf, 1});
  return xf;
}

TEST(InputTable, GivesTheSameHoweverItIsSaved) {
  const Partons want = at(table_input("x,g,ubar\n0.001,2.5,0.5\n0.1,1.5,-0.1\n0.5,0.25,0.01\n1,0,0\n"), 0.2);
  for (const char* text :
       {"My fit, 2024\n\nX;Gluon;-2\r\n0,001;2,5;0,5\r\n;;\r\n1;0;0\r\n0,5;0,25;0,01\r\n0,1;1,5;−0,1",
        "# made by hand\n#  x   xg   u_bar\n 1.D-3  2.5  0.5\n 0.1 1.5 -1.0-001 # low\n% more\n 0.5 .25 "
        "0.01\n1 0 0\n0 9 9",
        "21\tx\tanti-up\n2,5\t0,001\t0,5\n1,5\t0,1\t-0,1\n0,25\t0,5\t0,01\n0\t1\t0\n",
        "\"x\",\"g\",\"ubar\",\n\"0,001\",\"2,5\",\"0,5\",\n\"0,1\",\"1,5\",\"-0,1\",\n\"0,5\",\"0,25\",\"0,"
        "01\",\n1,0,0,\n"}) {
    EXPECT_EQ(at(table_input(text), 0.2), want) << text;
  }
}

TEST(InputTable, NamesTheLineOfAFault) {
  for (const auto& [text, part] : std::vector<std::pair<std::string, std::string>>{
           {"x,g\n0.1,1\n0.2,1\n0.1,2\n1,0", "t:4: x = 0.1 is also on line 2"},
           {"x,g,u\n0.1,1,1\n0.2,1", "t:3: this row has 2 values"},
           {"x,g\n0.1,1\n0.2,NaN", "t:3: 'NaN'"},
           {"x,g\n0.1,NaN\n0.2,1", "t:2: 'NaN'"},
           {"x,g,u\n0.1,nan,nan\n0.2,1,1", "t:2: 'nan'"},
           {"x,g\n#REF!,1\n0.2,1", "t:2: '#REF!'"},
           {"x g\n0.1 1\n#N/A 1", "t:3: '#N/A'"},
           {"x;g\n0,1;1.5", "t:2: '0,1' has a decimal comma"},
           {"x,glon\n0.1,1", "t:1: column 'glon'"},
           {"x,g,21\n0.1,1,1", "twice"},
           {"0.1,1\n0.2,1", "column names"},
           {"x,g\n0.01,1\n0.1,1\n0.2,1\n0.3,1", "x ends at 0.3"},
           {"x,g\n0,1,2,5\n", "decimal mark"},
           {"x,Q,g\n0.1,10,1", "Q = 10"},
           {"", "no row of numbers"}}) {
    const std::string table = text;
    EXPECT_TRUE(fails_with([&] { table_input(table); }, {part}));
  }
}

TEST(InputTable, EvolvesLikeItsFormulaAndWarnsOfAMissingX) {
  const auto tabulated = [](bool times_x) {
    std::string text = "x,g,u,d,s,ubar,dbar,sbar\n";
    for (int k = 0; k <= 300; ++k) {
      const double x = std::pow(1e-4, std::pow(k / 300.0, 2));
      const Partons xf = at(test::usual_input(), x);
      text += fmt::format("{}", x);
      for (const int code : {0, 2, 1, 3, -2, -1, -3})
        text += fmt::format(",{:.9e}", xf[Flavour{code}] / (times_x ? 1 : x));
      text += '\n';
    }
    return input_from({text, "t"}, std::sqrt(2.0));
  };
  const Table table = evolve(test::usual_theory(), tabulated(true));
  EXPECT_TRUE(table.warnings().empty());
  EXPECT_LT(test::difference(table, evolve(test::usual_theory(), test::usual_input()), 100), 1e-5);
  EXPECT_TRUE(test::mentions(tabulated(false).warnings, "look like f(x)"));
}

}  // namespace
}  // namespace partonflow::detail
