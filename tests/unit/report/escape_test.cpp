#include "formats/report/escape.hpp"

#include <doctest/doctest.h>

namespace meshcheck::report::escape {
namespace {

TEST_CASE("ordinary names are left as they are") {
  for (const std::string text : {"wing-2.msh", "Düse 翼 🛩", "-7", "a/b (c)"}) {
    CHECK(terminal(text) == text);
    CHECK(xml(text) == text);
    CHECK(csv(text) == text);
    CHECK(markdown(text) == text);
    CHECK(json(text) == '"' + text + '"');
  }
}

TEST_CASE("bytes that are not UTF-8 are spelled out") {
  CHECK(terminal("\xc0\xaf") == R"(\xc0\xaf)");                  // overlong
  CHECK(terminal("\xed\xa0\x80") == R"(\xed\xa0\x80)");          // a surrogate
  CHECK(terminal("\xf4\x90\x80\x80") == R"(\xf4\x90\x80\x80)");  // past U+10FFFF
  CHECK(terminal("\xe2\x82") == R"(\xe2\x82)");                  // cut short
  CHECK(json("\xfc") == R"("\u00fc")");
}

TEST_CASE("nothing commands a terminal or a CI runner") {
  CHECK(terminal("\x1b[2J\r\n\xc2\x9b") == R"(\x1b[2J\x0d\n\x9b)");
  CHECK(terminal("  ::error::a") == R"(  \x3a:error::a)");
  CHECK(terminal("a ###[error]") == R"(a ##\x23[error])");
  CHECK(annotation("5%\n::a") == "5%25%0A::a");
  CHECK(annotation_property("a,b::c") == "a%2Cb%3A%3Ac");
}

TEST_CASE("nothing is markup or a formula") {
  CHECK(xml("<a b='c'>&\"\x01") == R"(&lt;a b=&#39;c&#39;&gt;&amp;&quot;\x01)");
  CHECK(json("</script>\"\\\n") == R"("\u003c/script\u003e\"\\\u000a")");
  CHECK(markdown("a|*b*") == "a&#124;&#42;b&#42;");
  CHECK(csv(" =1") == "' =1");
  CHECK(csv("-1+1") == "'-1+1");
  CHECK(csv("@a,\"b\"") == R"("'@a,""b""")");
}

}  // namespace
}  // namespace meshcheck::report::escape
