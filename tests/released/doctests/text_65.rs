assert_eq!(elab_runtime::Str::from("Ada").as_str(), "Ada");
