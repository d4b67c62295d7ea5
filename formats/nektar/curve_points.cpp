#include "formats/nektar/curve_points.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "lib/basis/univariate.hpp"

namespace meshcheck::nektar {
namespace {

/// Inner points, with every permutation of the barycentric coordinates a, b and 1 - a - b.
struct Orbit {
  int degree;
  double a;
  double b;
};

// The points of Hesthaven (1998), and of Taylor, Wingate and Vincent (2000), to the ten digits at
// which Nektar++ has them.
// clang-format off
constexpr auto electrostatic_orbits = std::to_array<Orbit>({
    {3, 0.3333333333, 0.3333333333}, {4, 0.2371200168, 0.2371200168},
    {5, 0.1575181512, 0.1575181512}, {5, 0.1789696980, 0.4105151510},
    {6, 0.1061169285, 0.1061169285}, {6, 0.1332918645, 0.3097982151},
    {6, 0.3333333333, 0.3333333333}, {7, 0.0660520784, 0.0660520784},
    {7, 0.0914849272, 0.2325524777}, {7, 0.1044549894, 0.4477725053},
    {7, 0.2604038024, 0.2604038024}, {8, 0.0469685351, 0.0469685351},
    {8, 0.0679538347, 0.1801396087}, {8, 0.0840385433, 0.3617970895},
    {8, 0.2033467796, 0.2033467796}, {8, 0.2189007568, 0.3905496216},
    {9, 0.0355775717, 0.0355775717}, {9, 0.0529419344, 0.1439089974},
    {9, 0.0684032457, 0.2966333890}, {9, 0.0719393950, 0.4640303025},
    {9, 0.1633923069, 0.1633923069}, {9, 0.1806100558, 0.3225890045},
    {9, 0.3333333333, 0.3333333333}, {10, 0.0265250690, 0.0265250690},
    {10, 0.0409265838, 0.1163195333}, {10, 0.0545659823, 0.2462883939},
    {10, 0.0592706549, 0.3934913008}, {10, 0.1330857076, 0.1330857076},
    {10, 0.1481684519, 0.2707097521}, {10, 0.1535875376, 0.4232062312},
    {10, 0.2833924371, 0.2833924371}, {11, 0.0204278105, 0.0204278105},
    {11, 0.0324707491, 0.0959885136}, {11, 0.0442774816, 0.2073828199},
    {11, 0.0491488966, 0.3361965758}, {11, 0.0506633734, 0.4746683133},
    {11, 0.1104863580, 0.1104863580}, {11, 0.1234642640, 0.2299163838},
    {11, 0.1289906484, 0.3649298091}, {11, 0.2422268680, 0.2422268680},
    {11, 0.2470443140, 0.3764778430}, {12, 0.0156346170, 0.0156346170},
    {12, 0.0257050155, 0.0799959921}, {12, 0.0357329057, 0.1765067641},
    {12, 0.0401529071, 0.2890538328}, {12, 0.0424612551, 0.4145270405},
    {12, 0.0926054449, 0.0926054449}, {12, 0.1041501598, 0.1969473706},
    {12, 0.1069206829, 0.3177076680}, {12, 0.1094752968, 0.4452623516},
    {12, 0.2091994115, 0.2091994115}, {12, 0.2139555316, 0.3292603428},
    {12, 0.3333333333, 0.3333333333}});

constexpr auto fekete_orbits = std::to_array<Orbit>({
    {3, 0.3333333333, 0.3333333333}, {4, 0.2165423647, 0.2165423647},
    {5, 0.1480194713, 0.1480194713}, {5, 0.1583489214, 0.4208255393},
    {6, 0.1063354684, 0.1063354684}, {6, 0.1171809171, 0.3162697959},
    {6, 0.3333333333, 0.3333333333}, {7, 0.0795885060, 0.0795885069},
    {7, 0.0889430475, 0.2433646431}, {7, 0.0920293119, 0.4539853440},
    {7, 0.2632091050, 0.2632091050}, {8, 0.0491453558, 0.2335581033},
    {8, 0.0633389771, 0.4683305114}, {8, 0.0777500195, 0.0777500195},
    {8, 0.1479164088, 0.2667701010}, {8, 0.2292663593, 0.3853668203},
    {9, 0.0489345696, 0.0489345696}, {9, 0.0551758079, 0.1543901944},
    {9, 0.0588564879, 0.3010242110}, {9, 0.0600824712, 0.4699587644},
    {9, 0.1704318201, 0.1704318201}, {9, 0.1784337588, 0.3252434900},
    {9, 0.3333333333, 0.3333333333}, {10, 0.0370409316, 0.4814795342},
    {10, 0.0377025351, 0.2844305545}, {10, 0.0427381507, 0.0427381507},
    {10, 0.0497698178, 0.1351329831}, {10, 0.1144204229, 0.3633472465},
    {10, 0.1160977485, 0.2079572403}, {10, 0.2334490294, 0.2334490294},
    {10, 0.2398297498, 0.3800851251}, {11, 0.0290469472, 0.3066778199},
    {11, 0.0310531421, 0.1452587341}, {11, 0.0334459938, 0.4832770031},
    {11, 0.0399119670, 0.0399119670}, {11, 0.0883842943, 0.3510551601},
    {11, 0.0948345219, 0.2021386640}, {11, 0.0951291652, 0.0951291652},
    {11, 0.1599799371, 0.4200100314}, {11, 0.1754563174, 0.2661283688},
    {11, 0.2891720920, 0.2891720920}, {12, 0.0250122615, 0.2489279690},
    {12, 0.0262645218, 0.1206826354}, {12, 0.0302317829, 0.4071849276},
    {12, 0.0336975736, 0.0336975736}, {12, 0.0748751152, 0.2874821712},
    {12, 0.0807386775, 0.0807386775}, {12, 0.0887037176, 0.1697134458},
    {12, 0.1089969290, 0.3837518758}, {12, 0.1590834479, 0.2454317980},
    {12, 0.1988883477, 0.4005558261}, {12, 0.2618405201, 0.2618405201},
    {12, 0.3333333333, 0.3333333333}});
// clang-format on

struct EdgePoint {
  int degree;
  int index;
  double at;
};

/// Where Nektar++'s Fekete points leave those of Gauss and Lobatto.
constexpr auto fekete_edge_points = std::to_array<EdgePoint>({{6, 1, 0.0848854223},
                                                              {6, 2, 0.2655651402},
                                                              {9, 1, 0.0402330070},
                                                              {9, 2, 0.1306129092},
                                                              {9, 3, 0.2610371960},
                                                              {9, 4, 0.4173602935}});

std::vector<Point> inner_points(std::span<const Orbit> orbits, int degree) {
  std::vector<Point> points;
  for (const Orbit& orbit : orbits) {
    if (orbit.degree != degree) continue;
    std::array x{orbit.a, orbit.b, 1 - orbit.a - orbit.b};
    for (const int i : {1, 2}) {
      if (std::abs(x[i] - x[i - 1]) < 1e-8) x[i] = x[i - 1];
    }
    do {
      points.push_back({x[0], x[1], 0});
    } while (std::next_permutation(x.begin(), x.end()));
  }
  // The rows bend, but each lies wholly below the next.
  std::ranges::sort(points, {}, [](const Point& point) { return point[1]; });
  auto row = points.begin();
  for (int length = degree - 2; length > 0; row += length--) std::sort(row, row + length);
  return points;
}

}  // namespace

std::vector<Point> curve_points(PointsType type, int degree) {
  const bool even = type == PointsType::evenly_spaced || type == PointsType::triangle_evenly_spaced;
  std::vector<double> t;
  for (const Ball& x : basis_points(even ? Basis::equispaced : Basis::lobatto, degree + 1)) {
    t.push_back(x.value());
  }
  std::vector<Point> points;
  if (type == PointsType::lobatto || type == PointsType::evenly_spaced) {
    for (const double x : t) points.push_back({x, 0, 0});
    return points;
  }
  for (const auto& [of_degree, i, x] : fekete_edge_points) {
    if (type != PointsType::triangle_fekete || of_degree != degree) continue;
    t[i] = x;
    t[degree - i] = 1 - x;
  }

  points = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}};
  for (int i = 1; i < degree; ++i) points.push_back({t[i], 0, 0});
  for (int i = 1; i < degree; ++i) points.push_back({t[degree - i], t[i], 0});
  for (int i = 1; i < degree; ++i) points.push_back({0, t[degree - i], 0});
  if (even) {
    for (int j = 1; j < degree; ++j) {
      for (int i = 1; i + j < degree; ++i) points.push_back({t[i], t[j], 0});
    }
    return points;
  }
  const std::vector<Point> inner = type == PointsType::triangle_fekete
                                       ? inner_points(fekete_orbits, degree)
                                       : inner_points(electrostatic_orbits, degree);
  points.insert(points.end(), inner.begin(), inner.end());
  return points;
}

}  // namespace meshcheck::nektar
