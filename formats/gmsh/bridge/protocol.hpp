// How meshcheck talks to its Gmsh bridge.
//
// It puts a file with one of input_names in a fresh private folder, and runs
// "meshcheck-gmsh FOLDER NAME". The bridge leaves output_name there and exits 0, or else explains
// itself on standard error in lines that start with a mark.
#pragma once

#include <array>
#include <string_view>

namespace meshcheck::msh::bridge {

inline constexpr std::string_view msh_name = "in.msh";
inline constexpr std::string_view unv_name = "in.unv";
inline constexpr std::string_view nastran_name = "in.bdf";
inline constexpr std::string_view medit_name = "in.mesh";
inline constexpr std::string_view med_name = "in.med";
inline constexpr std::string_view cgns_name = "in.cgns";
inline constexpr std::array input_names{msh_name,   unv_name, nastran_name,
                                        medit_name, med_name, cgns_name};
inline constexpr const char* output_name = "out.msh";

/// The first bytes of a file called msh_name.
inline constexpr std::string_view msh_start = "$MeshFormat";

inline constexpr std::string_view warning_mark = "warning: ";
inline constexpr std::string_view error_mark = "error: ";

}  // namespace meshcheck::msh::bridge
