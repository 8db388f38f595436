#pragma once

#include <string>
#include <vector>

namespace partonflow::app {

struct GetArguments {
  std::vector<std::string> sets;
  std::string directory;
  std::string url;
  std::string max_gigabytes;
  bool replace = false;
};

/// Hands the process over to the downloader, python/partonflow/_download.py. Throws Error without Python.
[[noreturn]] void get_command(const GetArguments& arguments);

}  // namespace partonflow::app
