# use elab_runtime::Str;
let name = Str::from("Ada");
assert_eq!(name, "Ada");
assert_eq!(name.len(), 3);
assert_eq!(String::from(name), "Ada");
