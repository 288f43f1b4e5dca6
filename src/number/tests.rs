use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Euclid;

use super::{Int, Rational};

fn sample(rng: &mut fastrand::Rng) -> BigInt {
    match rng.u8(0..4) {
        0 => rng.i64(-4..5).into(),
        1 => BigInt::from([i64::MIN, i64::MAX][rng.usize(0..2)]) + rng.i64(-2..3),
        2 => rng.i64(..).into(),
        _ => (0..rng.u8(2..6)).map(|_| BigInt::from(rng.i64(..))).product(),
    }
}

#[test]
fn integers_agree_with_the_big_library() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let shared = sample(&mut rng);
        let (a, b) =
            (sample(&mut rng) * &shared, sample(&mut rng) * if rng.bool() { shared } else { 1.into() });
        let (x, y) = (Int::from(a.clone()), Int::from(b.clone()));
        assert_eq!(&x + &y, (&a + &b).into());
        assert_eq!(&x - &y, (&a - &b).into());
        assert_eq!(&x * &y, (&a * &b).into());
        assert_eq!(x.gcd(&y), a.gcd(&b).into());
        assert_eq!(x.cmp(&y), a.cmp(&b));
        if !y.is_zero() {
            assert_eq!(x.div_euclid(&y), a.div_euclid(&b).into());
            assert_eq!(x.rem_euclid(&y), a.rem_euclid(&b).into());
            assert_eq!((&x * &y).div_exact(&y), x);
        }
    }
}

#[test]
fn fractions_agree_with_the_big_library() {
    let mut rng = fastrand::Rng::with_seed(2);
    let ours = |r: &BigRational| Rational::new(r.numer().clone().into(), r.denom().clone().into());
    for _ in 0..2000 {
        let mut fraction = || BigRational::new(sample(&mut rng), sample(&mut rng) * 2 + 1);
        let (a, b) = (fraction(), fraction());
        let (x, y) = (ours(&a), ours(&b));
        assert_eq!(&x + &y, ours(&(&a + &b)));
        assert_eq!(&x - &y, ours(&(&a - &b)));
        assert_eq!(&x * &y, ours(&(&a * &b)));
        assert_eq!(x.cmp(&y), a.cmp(&b));
        assert_eq!(x.floor(), a.floor().to_integer().into());
        assert_eq!(x.ceil(), a.ceil().to_integer().into());
    }
}
