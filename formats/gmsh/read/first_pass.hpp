// Reading has two passes. The first, on one thread, follows the headers and notes where the tables
// of nodes and elements lie. The second reads those tables on all threads, or only validates them
// where they can be used in place.
#pragma once

#include <vector>

#include "formats/gmsh/origin.hpp"
#include "formats/gmsh/read/section_reader.hpp"

namespace meshcheck::msh {

[[nodiscard]] Source first_pass(const io::Input& input);

// The first pass over one section each.
void read_group_names(Reader& reader, Source& source);
void read_entities(Reader& reader, Source& source);
void read_partition_entities(Reader& reader, Source& source);
void read_periodic(Reader& reader, Source& source);
void find_nodes_v2(Reader& reader, Source& source);
void find_parametric_nodes_v2(Reader& reader, Source& source);
void find_elements_v2(Reader& reader, Source& source);
void find_nodes_v4(Reader& reader, Source& source);
void find_elements_v4(Reader& reader, Source& source);

// The second pass.

/// The nodes in tag order. Sets the source's `tags` and `level`.
[[nodiscard]] Column<Point> read_nodes(Source& source);
/// Blocks in the order of source.elements, for the nodes of source.tags.
[[nodiscard]] std::vector<Block> read_elements(const Source& source);
/// Those whose nodes are among source.tags.
void add_periodic_pairs(const Source& source, Mesh& mesh);

/// Version 2 lists an element once for each of its physical groups. Keeps the first copy only, in
/// all the groups, and notes that. Returns the others.
Relistings merge_relisted(MeshFile& file);

/// A file with all but its nodes and elements.
[[nodiscard]] MeshFile describe(const Source& source);
[[nodiscard]] MeshFile second_pass(Source source);

}  // namespace meshcheck::msh
