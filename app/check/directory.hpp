// A directory as an argument.
#pragma once

#include <string>
#include <vector>

namespace meshcheck::app {

/// The meshes in a directory and below it, in order of name. A partitioned mesh is listed once,
/// and not by its pieces. Hidden entries are passed over, and links to directories are not
/// followed. Throws FileError if there is no mesh, or a directory cannot be listed.
[[nodiscard]] std::vector<std::string> meshes_under(const std::string& directory);

}  // namespace meshcheck::app
