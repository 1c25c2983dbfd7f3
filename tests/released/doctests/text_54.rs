assert_eq!(elab_runtime::Str::literal("Ada"), "Ada");
