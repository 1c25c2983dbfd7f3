//! The passes from text to the typed tree, in order.
