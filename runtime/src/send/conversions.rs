//! Copies of strings and bytes from one flavour to the other.

use super::collections::Bytes;
use super::{List, Str};

macro_rules! copies {
    ($($From:ty => $To:ty;)*) => {$(
        impl From<$From> for $To {
            fn from(value: $From) -> Self {
                Self::from(&*value)
            }
        }

        impl From<&$From> for $To {
            fn from(value: &$From) -> Self {
                Self::from(&**value)
            }
        }
    )*};
}

copies! {
    crate::Str => Str;
    Str => crate::Str;
    crate::collections::Bytes => Bytes;
    Bytes => crate::collections::Bytes;
}

impl From<crate::List<crate::Str>> for List<Str> {
    fn from(list: crate::List<crate::Str>) -> Self {
        list.iter().map(Str::from).collect()
    }
}
