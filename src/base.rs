//! Containers, typed indices, the stack guard and the Luby sequence, for every layer.

/// Hash containers with a fixed hash function, so that a run can be repeated exactly.
pub type Map<K, V> = rustc_hash::FxHashMap<K, V>;
pub type Set<K> = rustc_hash::FxHashSet<K>;

/// Runs `body`, on a new stack segment if this one is nearly full.
/// Every recursion whose depth the input controls goes through here.
#[inline]
pub fn deep<R>(body: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 4 << 20, body)
}

/// Declares a 32-bit index type. It can index a `Vec` directly.
macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(u32);

        impl $name {
            #[inline]
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl<T> std::ops::Index<$name> for Vec<T> {
            type Output = T;

            #[inline]
            fn index(&self, id: $name) -> &T {
                &self[id.index()]
            }
        }

        impl<T> std::ops::IndexMut<$name> for Vec<T> {
            #[inline]
            fn index_mut(&mut self, id: $name) -> &mut T {
                &mut self[id.index()]
            }
        }
    };
}
pub(crate) use index_type;

/// 1, 1, 2, 1, 1, 2, 4, ...: lengths of attempts that waste little, whichever length is best. By Knuth's pair.
#[derive(Clone, Copy)]
pub struct Luby {
    run: u64,
    term: u64,
}

impl Luby {
    pub const START: Luby = Luby { run: 1, term: 1 };

    pub fn term(self) -> u64 {
        self.term
    }

    pub fn advance(&mut self) {
        let Luby { run, term } = *self;
        *self = if run & run.wrapping_neg() == term {
            Luby { run: run + 1, term: 1 }
        } else {
            Luby { run, term: 2 * term }
        };
    }
}
