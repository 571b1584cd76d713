// The changes of variables that unity.stan repeats for each sample or link, with their derivatives.
// Each is one node of the reverse pass, where the same lines in Stan would make dozens.
#ifndef UNITYSN_COORDINATES_HPP
#define UNITYSN_COORDINATES_HPP

#include <stan/model/model_header.hpp>

#include <algorithm>
#include <array>

namespace unitysn {

// A number, and its derivatives with respect to the N arguments that it was computed from.
template <std::size_t N>
struct Differentiated {
  double value;
  std::array<double, N> by;

  // The same as one node of Stan's reverse pass, or as a plain number if no argument is a parameter.
  template <typename... Arguments>
  auto of(const Arguments&... arguments) const {
    static_assert(sizeof...(Arguments) == N, "one argument for each derivative");
    if constexpr (stan::is_var<stan::return_type_t<Arguments...>>::value) {
      return stan::math::make_callback_var(value, [derivatives = by, arguments...](const auto& result) {
        auto next = derivatives.begin();
        (add_adjoint(arguments, result.adj() * *next++), ...);
      });
    } else {
      return value;
    }
  }

  static void add_adjoint(const stan::math::var& argument, double amount) { argument.adj() += amount; }
  static void add_adjoint(double, double) {}
};

template <std::size_t N>
struct Map {
  Differentiated<N> image, log_jacobian;

  template <typename... Arguments>
  auto of(const Arguments&... arguments) const {
    return std::make_tuple(image.of(arguments...), log_jacobian.of(arguments...));
  }
};

// low + edge (log(1 + e^a) - log(1 + e^b)), for a = (y - low) / edge and b = (y - high) / edge.
// Derivatives are by y, low and high.
inline Map<3> clip(double y, double low, double high, double edge) {
  const double a = (y - low) / edge, b = (y - high) / edge;
  const double tail_a = std::exp(-std::abs(a)), tail_b = std::exp(-std::abs(b));
  const double below = (a < 0 ? 1 : tail_a) / (1 + tail_a);  // how much the image follows `low`
  const double above = (b > 0 ? 1 : tail_b) / (1 + tail_b);  // and `high`
  const double room = -std::expm1(b - a), squeeze = (1 - room) / room;
  const double slope = room / ((1 + tail_a) * (1 + tail_b));  // without the part that can underflow
  return {{std::clamp(y, low, high) + edge * std::log((1 + tail_a) / (1 + tail_b)), {1 - below - above, below, above}},
          {std::min(a, 0.0) - std::max(b, 0.0) + std::log(slope),
           {(below - above) / edge, -(below + squeeze) / edge, (above + squeeze) / edge}}};
}

// A variance between `low` and `high`, from y = log(variance + blur). The Jacobian is that of its
// logarithm. Derivatives are by y and blur.
inline Map<2> deblur(double y, double blur, double low, double high, double edge) {
  const auto [log_total, log_slope] = clip(y, std::log(low + blur), std::log(high + blur), edge);
  auto by_blur = [&](const Differentiated<3>& f) { return f.by[1] / (low + blur) + f.by[2] / (high + blur); };
  const double total = std::exp(log_total.value), variance = total - blur;
  const double d_y = total * log_total.by[0], d_blur = total * by_blur(log_total) - 1;
  return {{variance, {d_y, d_blur}},
          {log_slope.value + std::log(total / variance),
           {log_slope.by[0] + log_total.by[0] - d_y / variance,
            by_blur(log_slope) + by_blur(log_total) - d_blur / variance}}};
}

}  // namespace unitysn

template <typename Y>
auto soft_clip(const Y& y, double low, double high, double edge, std::ostream*) {
  return unitysn::clip(stan::math::value_of(y), low, high, edge).of(y, low, high);
}

template <typename Y, typename Blur>
auto deblurred_variance(const Y& y, const Blur& blur, double low, double high, double edge, std::ostream*) {
  return unitysn::deblur(stan::math::value_of(y), stan::math::value_of(blur), low, high, edge).of(y, blur);
}

// For each link in turn, y[link[1]] += slope * y[link[2]]. `link` and `slope` outlive the reverse pass.
template <typename Raw>
auto follow_links(const Raw& raw, const std::vector<std::vector<int>>& link,
                  const Eigen::Ref<const Eigen::VectorXd>& slope, std::ostream*) {
  Eigen::VectorXd y = stan::math::value_of(raw);
  for (int k = 0; k < slope.size(); ++k) y[link[k][0] - 1] += slope[k] * y[link[k][1] - 1];
  if constexpr (stan::is_var<stan::return_type_t<Raw>>::value) {
    using Vector = Eigen::Matrix<stan::math::var, Eigen::Dynamic, 1>;
    stan::arena_t<Vector> from = raw, to = y;
    stan::math::reverse_pass_callback([from, to, &link, slopes = slope.data()]() mutable {
      Eigen::VectorXd d = to.adj();
      for (int k = link.size(); k--;) d[link[k][1] - 1] += slopes[k] * d[link[k][0] - 1];
      from.adj() += d;
    });
    return Vector(to);
  } else {
    return y;
  }
}

#endif
