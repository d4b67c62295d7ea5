set(scripts numbers.js element.js widening.js viewer.js views.js report.js)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page.html page.css ${scripts})

set(script "")
foreach(file IN LISTS scripts)
  file(READ ${file} text)
  string(APPEND script "${text}")
endforeach()
file(READ page.css style)
file(READ page.html page)
string(CONFIGURE "${page}" page @ONLY)
configure_file(page.cpp.in page.cpp @ONLY)

meshcheck_sources(meshcheck_formats html.cpp json.cpp lines.cpp listing.cpp nearness.cpp sketch.cpp
                  ${CMAKE_CURRENT_BINARY_DIR}/page.cpp)
