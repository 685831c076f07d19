//! The families of continuous distributions, by their tails.

use std::f64::consts::{SQRT_2, TAU};

use super::incomplete;
use crate::limits::MOST_NEWTON_STEPS;

/// A lognormal with a lower sd / mean is a normal to within the index error, and its own formulas
/// lose their digits.
const NEARLY_NORMAL: f64 = 1e-4;
/// The same for a gamma, and for a beta with both parameters above the inverse square.
const NEARLY_NORMAL_GAMMA: f64 = 3e-4;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Normal,
    /// With mean 1, and this standard deviation of its logarithm.
    Lognormal(f64),
    /// On \[0, 1\].
    Uniform,
    /// On \[0, 1\], with this mode.
    Triangular(f64),
    Exponential,
    /// With scale 1, and this shape parameter.
    Gamma(f64),
    Beta(f64, f64),
}

/// One side of a point x: its probability, and the expected distance beyond x.
#[derive(Clone, Copy)]
pub(super) struct Tail {
    pub(super) chance: f64,
    pub(super) excess: f64,
}

fn tail(chance: f64, excess: f64) -> Tail {
    Tail {
        chance,
        excess: excess.max(0.0),
    }
}

fn normal_above(z: f64) -> f64 {
    libm::erfc(z / SQRT_2) / 2.0
}

impl Shape {
    /// The least value, mean, greatest value and standard deviation. Beyond the ends all
    /// probability underflows.
    pub(super) fn outline(self) -> [f64; 4] {
        match self {
            Self::Normal => [-40.0, 0.0, 40.0, 1.0],
            Self::Lognormal(sigma) => [
                0.0,
                1.0,
                libm::exp(sigma * (sigma + 40.0)),
                libm::expm1(sigma * sigma).sqrt(),
            ],
            Self::Uniform => [0.0, 0.5, 1.0, (1.0_f64 / 12.0).sqrt()],
            Self::Triangular(mode) => [
                0.0,
                (1.0 + mode) / 3.0,
                1.0,
                ((1.0 - mode + mode * mode) / 18.0).sqrt(),
            ],
            Self::Exponential => [0.0, 1.0, 800.0, 1.0],
            Self::Gamma(k) => [0.0, k, k + 40.0 * k.sqrt() + 800.0, k.sqrt()],
            Self::Beta(a, b) => [
                0.0,
                a / (a + b),
                1.0,
                (a * b / (a + b + 1.0)).sqrt() / (a + b),
            ],
        }
    }

    /// The tails below and above `x`.
    pub(super) fn tails(self, x: f64) -> [Tail; 2] {
        match self {
            Self::Normal => [-x, x].map(|z| {
                tail(
                    normal_above(z),
                    libm::exp(-z * z / 2.0) / TAU.sqrt() - z * normal_above(z),
                )
            }),
            Self::Lognormal(sigma) => [-1.0, 1.0].map(|side| {
                let z = libm::log(x) / sigma + sigma / 2.0;
                tail(
                    normal_above(side * z),
                    side * (normal_above(side * (z - sigma)) - x * normal_above(side * z)),
                )
            }),
            Self::Uniform => [x, 1.0 - x].map(|width| tail(width, width * width / 2.0)),
            Self::Triangular(mode) => {
                let rising = x < mode || mode == 1.0;
                let (width, peak) = if rising {
                    (x, mode)
                } else {
                    (1.0 - x, 1.0 - mode)
                };
                let near = tail(width * width / peak, width * width * width / (3.0 * peak));
                let far = tail(1.0 - near.chance, near.excess + (1.0 + peak) / 3.0 - width);
                if rising { [near, far] } else { [far, near] }
            }
            Self::Exponential => [
                tail(-libm::expm1(-x), x + libm::expm1(-x)),
                tail(libm::exp(-x), libm::exp(-x)),
            ],
            Self::Gamma(k) => {
                let mut tails = around(
                    k,
                    x,
                    incomplete::gamma(k, x),
                    incomplete::gamma_weight(k, x),
                );
                if x < k / 2.0 {
                    tails[0] = tail(
                        tails[0].chance,
                        x * tails[0].chance - k * incomplete::gamma(k + 1.0, x)[0],
                    );
                }
                tails
            }
            Self::Beta(a, b) => {
                let (mean, weight) = (a / (a + b), incomplete::beta_weight(a, b, x) / (a + b));
                let mut tails = around(mean, x, incomplete::beta(a, b, x), weight);
                let [below, above] = tails.map(|own| own.chance);
                if x < mean / 2.0 {
                    tails[0] = tail(below, x * below - mean * incomplete::beta(a + 1.0, b, x)[0]);
                } else if 1.0 - x < (1.0 - mean) / 2.0 {
                    tails[1] = tail(
                        above,
                        (1.0 - x) * above - b / (a + b) * incomplete::beta(a, b + 1.0, x)[1],
                    );
                }
                tails
            }
        }
    }

    /// The x whose tail on `side` (0 below, 1 above) has the `excess`, by Newton's method. The
    /// excess is convex, so the steps approach it from one side.
    pub(super) fn level(self, side: usize, excess: f64) -> f64 {
        let ([least, mean, most, _], inward) = (self.outline(), [1.0, -1.0][side]);
        let mut x = (mean + inward * excess).clamp(least, most);
        for _ in 0..MOST_NEWTON_STEPS {
            let own = self.tails(x)[side];
            if own.excess <= excess * (1.0 + cics_core::tolerance::AGREEMENT) || own.chance == 0.0 {
                break;
            }
            x = (x - inward * (own.excess - excess) / own.chance).clamp(least, most);
        }
        x
    }
}

/// The tails at `x`, from their chances and E\[(X − mean); X > x\]. Near an end of the range the
/// outer excess loses its digits this way.
fn around(mean: f64, x: f64, [below, above]: [f64; 2], moment: f64) -> [Tail; 2] {
    [
        tail(below, (x - mean) * below + moment),
        tail(above, (mean - x) * above + moment),
    ]
}

/// A shape, moved and stretched.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Continuous {
    pub(super) shape: Shape,
    location: f64,
    pub(super) scale: f64,
}

impl Continuous {
    pub(crate) fn normal(mean: f64, sd: f64) -> Self {
        Self {
            shape: Shape::Normal,
            location: mean,
            scale: sd,
        }
    }

    pub(crate) fn lognormal(mean: f64, sd: f64) -> Self {
        let spread = sd / mean;
        let shape = Shape::Lognormal(libm::log1p(spread * spread).sqrt());
        if spread < NEARLY_NORMAL {
            Self::normal(mean, sd)
        } else {
            Self {
                shape,
                location: 0.0,
                scale: mean,
            }
        }
    }

    pub(crate) fn uniform(min: f64, max: f64) -> Self {
        Self {
            shape: Shape::Uniform,
            location: min,
            scale: max - min,
        }
    }

    pub(crate) fn triangular(min: f64, mode: f64, max: f64) -> Self {
        Self {
            shape: Shape::Triangular((mode - min) / (max - min)),
            ..Self::uniform(min, max)
        }
    }

    pub(crate) fn exponential(mean: f64) -> Self {
        Self {
            shape: Shape::Exponential,
            location: 0.0,
            scale: mean,
        }
    }

    pub(crate) fn gamma(mean: f64, sd: f64) -> Self {
        let spread = sd / mean;
        if spread < NEARLY_NORMAL_GAMMA {
            return Self::normal(mean, sd);
        }
        Self {
            shape: Shape::Gamma(spread.powi(-2)),
            location: 0.0,
            scale: sd * spread,
        }
    }

    pub(crate) fn beta(alpha: f64, beta: f64, min: f64, max: f64) -> Self {
        let exact = Self {
            shape: Shape::Beta(alpha, beta),
            ..Self::uniform(min, max)
        };
        if alpha.min(beta) > NEARLY_NORMAL_GAMMA.powi(-2) {
            Self::normal(exact.mean(), exact.sd())
        } else {
            exact
        }
    }

    /// The beta whose mean is (min + 4 mode + max) / 6.
    pub(crate) fn pert(min: f64, mode: f64, max: f64) -> Self {
        let share = if max > min {
            (mode - min) / (max - min)
        } else {
            0.5
        };
        Self::beta(1.0 + 4.0 * share, 5.0 - 4.0 * share, min, max)
    }

    pub(super) fn shifted(self, by: f64) -> Self {
        Self {
            location: self.location + by,
            ..self
        }
    }

    pub(crate) fn is_normal(&self) -> bool {
        self.shape == Shape::Normal
    }

    /// Its two parameters, if it is a beta distribution from 0 to 1.
    pub(crate) fn standard_beta(&self) -> Option<(f64, f64)> {
        match self.shape {
            _ if (self.location, self.scale) != (0.0, 1.0) => None,
            Shape::Beta(alpha, beta) => Some((alpha, beta)),
            Shape::Uniform => Some((1.0, 1.0)),
            _ => None,
        }
    }

    pub(crate) fn is_sure(&self) -> bool {
        self.scale == 0.0
    }

    pub(crate) fn mean(&self) -> f64 {
        if self.is_sure() {
            self.location
        } else {
            self.value(self.shape.outline()[1])
        }
    }

    pub(crate) fn sd(&self) -> f64 {
        self.scale * self.shape.outline()[3]
    }

    /// The value at the shape's own `x`.
    pub(super) fn value(&self, x: f64) -> f64 {
        self.location + self.scale * x
    }

    pub(super) fn standard(&self, value: f64) -> f64 {
        (value - self.location) / self.scale
    }

    /// About how many points the usual cut has.
    pub(crate) fn usual_points(&self) -> usize {
        if let Shape::Lognormal(_) = self.shape {
            100 + (1000.0 * self.shape.outline()[3].sqrt()) as usize
        } else {
            100
        }
    }
}
