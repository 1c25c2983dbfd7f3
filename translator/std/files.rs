// The source of the standard library, by module name.
&[
    ("std", include_str!("std.elab")),
    ("abort", include_str!("abort.elab")),
    ("io", include_str!("io.elab")),
    ("list", include_str!("list.elab")),
    ("loop", include_str!("loop.elab")),
    ("maybe", include_str!("maybe.elab")),
    ("result", include_str!("result.elab")),
    ("state", include_str!("state.elab")),
    ("state_str", include_str!("state_str.elab")),
]
