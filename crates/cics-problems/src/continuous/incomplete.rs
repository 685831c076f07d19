//! The regularized incomplete gamma and beta functions (DLMF 8.7.1, 8.9.2 and 8.17.22).
//!
//! Each gives both tails, the smaller one with all its digits, for any parameters that a problem
//! may state. That takes O(√parameter) terms.

use crate::limits::MOST_TERMS;

/// From here on, one term of Stirling's series is exact enough.
const STIRLING: f64 = 1e4;

/// b₀ + a₁/(b₁ + a₂/(b₂ + …)) by Lentz's method, where `term(n)` is (aₙ, bₙ).
fn continued_fraction(first: f64, term: impl Fn(f64) -> (f64, f64)) -> f64 {
    let nonzero = |number: f64| {
        if number.abs() < 1e-300 {
            1e-300
        } else {
            number
        }
    };
    let (mut value, mut above, mut below) = (nonzero(first), nonzero(first), 0.0);
    for (a, b) in (1..MOST_TERMS).map(|n| term(n.into())) {
        (above, below) = (nonzero(b + a / above), 1.0 / nonzero(b + a * below));
        value *= above * below;
        if (above * below - 1.0).abs() <= f64::EPSILON {
            break;
        }
    }
    value
}

/// xᵏ e⁻ˣ / Γ(k).
pub(super) fn gamma_weight(k: f64, x: f64) -> f64 {
    libm::exp(k * libm::log(x) - x - libm::lgamma(k))
}

/// The chances that a gamma variable of shape `k` and scale 1 is below and above `x`.
pub(super) fn gamma(k: f64, x: f64) -> [f64; 2] {
    let weight = gamma_weight(k, x);
    if x >= k + 1.0 {
        let above =
            weight / continued_fraction(x + 1.0 - k, |n| (n * (k - n), x + 2.0 * n + 1.0 - k));
        return [1.0 - above, above];
    }
    let (mut term, mut sum) = (1.0 / k, 1.0 / k);
    for n in 1..MOST_TERMS {
        term *= x / (k + f64::from(n));
        sum += term;
        if term <= sum * f64::EPSILON {
            break;
        }
    }
    let below = (weight * sum).min(1.0);
    [below, 1.0 - below]
}

fn log_beta(a: f64, b: f64) -> f64 {
    let (small, large) = (a.min(b), a.max(b));
    // The two large logarithms would cancel each other's digits.
    let ratio = if large < STIRLING {
        libm::lgamma(a + b) - libm::lgamma(large)
    } else {
        small * libm::log(large) + (a + b - 0.5) * libm::log1p(small / large) - small
            + (1.0 / (a + b) - 1.0 / large) / 12.0
    };
    libm::lgamma(small) - ratio
}

/// xᵃ (1 − x)ᵇ / B(a, b).
pub(super) fn beta_weight(a: f64, b: f64, x: f64) -> f64 {
    libm::exp(a * libm::log(x) + b * libm::log1p(-x) - log_beta(a, b))
}

/// The chances that a beta variable is below and above `x`.
pub(super) fn beta(a: f64, b: f64, x: f64) -> [f64; 2] {
    let near_tail = |p: f64, q: f64, y: f64| {
        let fraction = continued_fraction(1.0, |n| {
            let m = (n / 2.0).floor();
            let top = if n % 2.0 == 0.0 {
                m * (q - m)
            } else {
                -(p + m) * (p + q + m)
            };
            (top * y / ((p + n - 1.0) * (p + n)), 1.0)
        });
        (beta_weight(a, b, x) / (p * fraction)).min(1.0)
    };
    if x < (a + 1.0) / (a + b + 2.0) {
        let below = near_tail(a, b, x);
        [below, 1.0 - below]
    } else {
        let above = near_tail(b, a, 1.0 - x);
        [1.0 - above, above]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_near(got: f64, want: f64) {
        assert!((got / want - 1.0).abs() < 1e-9, "{got} against {want}");
    }

    #[test]
    fn gamma_tails_are_poisson_sums_and_error_functions() {
        for (k, x) in [
            (1, 1e-9),
            (3, 0.2),
            (3, 60.0),
            (40, 35.0),
            (40, 41.5),
            (300, 420.0),
        ] {
            let terms = (1..2000).scan(f64::exp(-x), |term, n| {
                Some(std::mem::replace(term, *term * x / f64::from(n)))
            });
            let [below, above] = gamma(k as f64, x);
            assert_near(above, terms.clone().take(k).sum());
            assert_near(below, terms.skip(k).sum());
        }
        for x in [1e-30, 0.3, 2.0, 50.0] {
            assert_near(gamma(0.5, x)[0], libm::erf(x.sqrt()));
            assert_near(gamma(0.5, x)[1], libm::erfc(x.sqrt()));
        }
    }

    #[test]
    fn beta_tails_are_binomial_sums_and_arcsines() {
        for (a, b, x) in [
            (1, 1, 0.3),
            (2, 5, 1e-7),
            (2, 5, 0.999),
            (30, 70, 0.33),
            (3, 50_000, 1e-4),
        ] {
            let (n, odds) = (a + b - 1, x / (1.0 - x));
            let terms = (0..=n).scan(f64::powi(1.0 - x, n), |term, j| {
                Some(std::mem::replace(
                    term,
                    *term * odds * f64::from(n - j) / f64::from(j + 1),
                ))
            });
            let [below, above] = beta(a.into(), b.into(), x);
            assert_near(above, terms.clone().take(a as usize).sum());
            assert_near(below, terms.skip(a as usize).sum());
        }
        for x in [1e-20, 0.2, 0.9] {
            assert_near(
                beta(0.5, 0.5, x)[0],
                f64::sqrt(x).asin() / std::f64::consts::FRAC_PI_2,
            );
        }
    }
}
