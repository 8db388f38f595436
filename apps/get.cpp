#include "get.hpp"

#include <unistd.h>

#include <filesystem>

#include "partonflow/errors.hpp"
#include "partonflow/lhapdf.hpp"

namespace partonflow::app {

void get_command(const GetArguments& arguments) {
  const std::string directory =
      arguments.directory.empty() ? user_set_folder().string() : arguments.directory;
  if (directory.empty())
    throw InputError("HOME is not set, so you have no folder for sets; give --directory");
  const char* script =
#include "download_script.inc"
      ;
  // -I keeps files in the working directory from standing in for Python's own modules.
  std::vector<std::string> words = {"", "-I", "-c", script, "--directory=" + directory};
  if (!arguments.url.empty()) words.push_back("--url=" + arguments.url);
  if (!arguments.max_gigabytes.empty()) words.push_back("--max-gigabytes=" + arguments.max_gigabytes);
  if (arguments.replace) words.emplace_back("--replace");
  for (const std::filesystem::path& folder : set_folders()) words.push_back("--searched=" + folder.string());
  words.emplace_back("--");
  words.insert(words.end(), arguments.sets.begin(), arguments.sets.end());

  // pip puts the program beside its environment's Python.
  std::error_code ignored;
  const std::filesystem::path beside = std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  for (const std::string& python : {(beside / "python3").string(), std::string("python3")}) {
    words.front() = python;
    std::vector<char*> pointers;
    for (std::string& word : words) pointers.push_back(word.data());
    pointers.push_back(nullptr);
    execvp(python.c_str(), pointers.data());
  }
  throw Error(
      "this command needs python3, which is not on the PATH; install it, or unpack the set's archive from "
      "lhapdf.org in " +
      directory);
}

}  // namespace partonflow::app
