//! Exact numbers: machine words that spill to big integers on overflow.

mod gcd;
mod int;
mod rational;
#[cfg(test)]
mod tests;

pub use int::Int;
pub use rational::Rational;

/// Derives the owned and assigning forms of an operator from its form on two references.
macro_rules! forward_operator {
    ($type:ty, $operator:ident, $method:ident, $assign:ident, $assign_method:ident) => {
        impl std::ops::$operator<$type> for $type {
            type Output = $type;
            #[inline]
            fn $method(self, other: $type) -> $type {
                std::ops::$operator::$method(&self, &other)
            }
        }
        impl std::ops::$operator<&$type> for $type {
            type Output = $type;
            #[inline]
            fn $method(self, other: &$type) -> $type {
                std::ops::$operator::$method(&self, other)
            }
        }
        impl std::ops::$operator<$type> for &$type {
            type Output = $type;
            #[inline]
            fn $method(self, other: $type) -> $type {
                std::ops::$operator::$method(self, &other)
            }
        }
        impl std::ops::$assign<&$type> for $type {
            #[inline]
            fn $assign_method(&mut self, other: &$type) {
                *self = std::ops::$operator::$method(&*self, other);
            }
        }
        impl std::ops::$assign<$type> for $type {
            #[inline]
            fn $assign_method(&mut self, other: $type) {
                *self = std::ops::$operator::$method(&*self, &other);
            }
        }
    };
}
use forward_operator;
